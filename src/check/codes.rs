//! The kinds of fault. `docs/verify.md` lists them for users.

use std::fmt;

use serde::{Serialize, Serializer};

/// How bad a fault is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Textures will be black or missing.
    Error,
    /// It may be meant, or do no harm.
    Warning,
}

struct Facts {
    name: &'static str,
    severity: Severity,
    meaning: &'static str,
    remedy: &'static str,
}

macro_rules! fault_codes {
    ($($variant:ident: $severity:ident $name:literal $meaning:literal $remedy:literal)+) => {
        /// A kind of fault. Its [name](Self::name) never changes.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum FaultCode {
            $(#[doc = $meaning] $variant,)+
        }

        impl FaultCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            fn facts(self) -> Facts {
                match self {
                    $(Self::$variant => Facts {
                        name: $name,
                        severity: Severity::$severity,
                        meaning: $meaning,
                        remedy: $remedy,
                    },)+
                }
            }
        }
    };
}

// Each has its severity, name, meaning and remedy. New ones go last, since programs see the order.
fault_codes! {
    UnreadableIndex: Error "unreadable-index"
        "A tile set's .gts file is cut off or damaged."
        "Build the set again, or get a fresh copy."
    UnreadableArchive: Error "unreadable-archive"
        "A .pak file or a folder cannot be read."
        "Pack the mod again, or get a fresh copy."
    BadTileIndex: Error "bad-tile-index"
        "A tile set points at a tile that is not there."
        "Build the set again."
    BadFallback: Error "bad-fallback"
        "Where a tile set has no tile, it does not point at the next smaller mip."
        "Build the set again, or pass it through `vtex merge`."
    BadParameterBlock: Error "bad-parameter-block"
        "A tile set does not say clearly how its tiles are compressed."
        "Build the set again."
    PageFileMissing: Error "page-file-missing"
        "A .gtp file that a tile set needs is not there."
        "Put the .gtp beside its .gts, or build the set again."
    PageFileSize: Error "page-file-size"
        "A .gtp file is not the size that its tile set expects."
        "Copy the .gtp again, or build the set again."
    PageFileGuid: Error "page-file-guid"
        "A .gtp file is not from the same build as its .gts."
        "Use the .gts and the .gtp of one build. A loose file in Data hides a packed one."
    BadChunk: Error "bad-chunk"
        "A tile is damaged."
        "Build the set again from its pictures, or get a fresh copy."
    TextureOutsideAtlas: Error "texture-outside-atlas"
        "A texture has no proper place in its tile set."
        "Build the set again."
    TexturesOverlap: Error "textures-overlap"
        "Two textures lie on top of each other."
        "Build the set again."
    DuplicateTexture: Error "duplicate-texture"
        "A tile set has two textures of one GTex name."
        "Remove one from the config, and build again."
    EmptyTexture: Error "empty-texture"
        "A texture has no layer at all."
        "Give the texture a layer, and build again."
    GameTileSize: Error "game-tile-size"
        "The tiles are not the size that the game loads."
        "Remove TileWidth, TileHeight and TileBorder from the config, and build again."
    GamePageSize: Error "game-page-size"
        "The pages are not the size that the game loads."
        "Remove PageSize from the config, and build again."
    GameLayers: Error "game-layers"
        "A tile set does not have the game's three layers."
        "Build it with the Albedo, Normal and Physical layers."
    GameLevels: Error "game-levels"
        "A tile set does not have as many mips as the game expects."
        "Build the set again, or pass it through `vtex merge`."
    GameParameterBlock: Error "game-parameter-block"
        "The tiles are stored in a way that Script Extender refuses."
        "Extract the textures, and build them again."
    ParameterClash: Error "parameter-clash"
        "Tile sets are compressed in ways that Script Extender cannot join."
        "Rewrite each of them with `vtex merge Set.gts -o Set.gts`, or merge them into one."
    ParameterTypeClash: Warning "parameter-type-clash"
        "Tile sets use one number for different kinds of layer."
        "If colours look wrong, rewrite each of them with `vtex merge Set.gts -o Set.gts`."
    SharedTexture: Warning "shared-texture"
        "Several tile sets have the same texture, and it is not known which the game shows."
        "Keep the texture in only one of them, or enable only one of the mods."
    CompressedInArchive: Warning "compressed-in-archive"
        "A .gts or .gtp is compressed inside its .pak, which the game is reported to fail on."
        "Pack the mod with vtex or LSLib, which leave these files uncompressed."
    UnreadableMappings: Error "unreadable-mappings"
        "Script Extender cannot read VirtualTextures.json, or a part of it."
        "Pack the mod with its config, which mends the file. If that fails too, correct it by hand."
    MappingPath: Warning "mapping-path"
        "A path in VirtualTextures.json is not written in the usual way."
        "Pack the mod with the config of that set, which writes the mappings."
    MappingMissingSet: Error "mapping-missing-set"
        "VirtualTextures.json names a tile set that is not there."
        "Correct the path, or pack the mod with the config of that set."
    MappingMissingTexture: Error "mapping-missing-texture"
        "VirtualTextures.json names a texture that its tile set lacks."
        "Correct the name, or pack the mod with the config of that set."
    UnmappedTexture: Warning "unmapped-texture"
        "No VirtualTextures.json names a texture, so the game does not use it."
        "Pack the mod with the config of that set, which writes the mappings."
    PageFileChanged: Error "page-file-changed"
        "A .gtp file has been damaged or changed since it was built."
        "Build the set again from its pictures, or get a fresh copy."
    ModPackedTooHigh: Error "mod-packed-too-high"
        "A mod was packed one folder too high, so the game finds none of its files."
        "Pack the folder that has Mods and Public directly in it."
    MappingsMisplaced: Error "mappings-misplaced"
        "VirtualTextures.json is in a folder where Script Extender never looks."
        "Move it to the place that Script Extender reads, or delete it if that has one already."
    MappingBackslashes: Error "mapping-backslashes"
        "A path has backslashes, so its tiles get lost once Script Extender joins several sets."
        "Use forward slashes in VirtualTextures.json, or pack the mod with its config, which mends the file."
    MetaMissing: Warning "meta-missing"
        "A mod has no usable meta.lsx, so it cannot be enabled."
        "Give the mod a meta.lsx in its folder under Mods."
    ModNotEnabled: Warning "mod-not-enabled"
        "A mod with virtual textures is installed, but not enabled."
        "Enable it in your mod manager, if you want its textures."
    OldExtenderAllowed: Warning "old-extender-allowed"
        "A mod allows a Script Extender that can crash on its tile sets."
        "Set RequiredVersion to 32 or more in its Config.json."
    LayerOrder: Warning "layer-order"
        "The layers are in the wrong order."
        "List them as Albedo, Normal, Physical under `Layers` in the config, and build again."
    StaleBuild: Warning "stale-build"
        "A tile set no longer matches its pictures."
        "Run `vtex build` again. `vtex diff` shows what has changed."
    ReadableNameAsGtex: Warning "readable-name-as-gtex"
        "A texture is called by a readable name, but the game knows it only by its GTex name."
        "Put the GTex name, which `vtex find` shows, in the config, and pack the mod again."
    TooManyToolkitSets: Warning "too-many-toolkit-sets"
        "There are more tile sets from the official Toolkit than the game is reported to take."
        "Disable some of the Toolkit mods that have virtual textures."
    UnequalSetSizes: Warning "unequal-set-sizes"
        "Script Extender joins tile sets of unequal size, which can spoil textures at a distance."
        "If textures look wrong from afar, make one set of them with `vtex merge`."
}

impl FaultCode {
    /// Such as `bad-chunk`.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// A sentence that says what all faults of this kind have in common.
    pub fn meaning(self) -> &'static str {
        self.facts().meaning
    }

    pub(super) fn severity(self) -> Severity {
        self.facts().severity
    }

    pub(super) fn remedy(self) -> &'static str {
        self.facts().remedy
    }
}

impl fmt::Display for FaultCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for FaultCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
