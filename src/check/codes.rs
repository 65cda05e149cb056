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
        "Build the set again, or pass it through merge."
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
        "Build the set again, or pass it through merge."
    GameParameterBlock: Error "game-parameter-block"
        "The tiles are stored in a way that Script Extender refuses."
        "Extract the textures, and build them again."
    ParameterClash: Error "parameter-clash"
        "Tile sets are compressed in ways that Script Extender cannot join."
        "Rewrite each of them, or merge them into one."
    ParameterTypeClash: Warning "parameter-type-clash"
        "Tile sets use one number for different kinds of layer."
        "If colours look wrong, rewrite each of them."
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
        "List them as Albedo, Normal, Physical under Layers in the config, and build again."
    StaleBuild: Warning "stale-build"
        "A tile set no longer matches its pictures."
        "Build the set again."
    ReadableNameAsGtex: Warning "readable-name-as-gtex"
        "A texture is called by a readable name, but the game knows it only by its GTex name."
        "Put the GTex name in the config, and pack the mod again."
    TooManyToolkitSets: Warning "too-many-toolkit-sets"
        "There are more tile sets from the official Toolkit than the game is reported to take."
        "Disable some of the Toolkit mods that have virtual textures."
    UnequalSetSizes: Warning "unequal-set-sizes"
        "Tile sets have unequal sizes, which can spoil textures at a distance with an older Script Extender."
        "If textures look wrong from afar, put them all into one set."
    NoExtender: Warning "no-script-extender"
        "The game has no Script Extender, so no mod's virtual textures will show."
        "Install Script Extender."
    FolderInMods: Warning "folder-in-mods"
        "There is a folder among your mods, which is reported to make the game reset the load order."
        "Move the folder out of Mods. If it has a .pak in it, put that directly in Mods."
    BrokenLink: Warning "broken-link"
        "A link among your mods leads nowhere, so the game does not have that mod."
        "Delete the link, and install the mod again."
    DuplicateUuid: Warning "duplicate-uuid"
        "Installed mods have the same UUID, so the game takes them for one."
        "Keep one of them, and move the others out of Mods."
    DuplicateFolder: Warning "duplicate-folder"
        "Installed mods have the same Folder, so their files hide each other."
        "Keep one of them, and move the others out of Mods."
    BadUuid: Warning "bad-uuid"
        "A mod has no proper UUID, which is reported to make the game reset the whole load order."
        "Move it out of Mods, and tell its author."
    TakenForPart: Warning "taken-for-part"
        "BG3 Mod Manager takes a mod for a part of another archive, and does not list it."
        "Rename it, so that its name does not end in an underscore and a number."
    ResourceMissingSet: Error "resource-missing-set"
        "A texture's resource names a tile set that is not there."
        "Correct its TileSetFileName, or put that tile set into the mod."
    MaterialMissingResource: Warning "material-missing-resource"
        "A material names a virtual texture that neither its mod nor the game has."
        "Give the material the ID of the texture's resource."
    ResourceMissingTexture: Warning "resource-missing-texture"
        "A texture's resource has a GTex name that is in no tile set."
        "Make its GTexFileName the same as the texture's Name in the config."
    MappingWithoutResource: Warning "mapping-without-resource"
        "A texture is mapped under a GTex name that no resource has, so nothing shows it."
        "Make its Name in the config the same as the GTexFileName of its resource."
    UnusedTexture: Warning "unused-texture"
        "No material uses a new texture, so nothing shows it."
        "Give a material's virtual texture the ID of its resource."
    GameVersion: Error "game-version"
        "A tile set has another version than the game reads."
        "Pass it through merge, which writes the game's version."
    PageFileVersion: Error "page-file-version"
        "A .gtp file has another version than Script Extender reads."
        "Build the set again, or pass it through merge."
    UniformChunkSize: Error "uniform-chunk-size"
        "A tile of one colour is stored in a way that Script Extender cannot read."
        "Build the set again, or pass it through merge."
    PageFilePath: Error "page-file-path"
        "The path of a .gtp file is too long for Script Extender to join it."
        "Give the set a shorter name or folder, and build it again."
    PatchOutOfDate: Warning "patch-out-of-date"
        "The patch no longer has what your mods have, so the game may show old textures."
        "Make the patch again."
    PatchNotLast: Warning "patch-not-last"
        "A mod with virtual textures comes after the patch, so Script Extender joins their tile sets."
        "Move the patch to the end of the load order in your mod manager."
    PlainFileMissing: Warning "plain-file-missing"
        "A plain texture's resource names a file that is not there."
        "Correct its SourceFile, or put that DDS file into the mod."
    PlainFileCase: Warning "plain-file-case"
        "A plain texture's file is spelt in another letter case than its resource has, which can fail on Linux."
        "Rename the file, or correct the resource's SourceFile."
    PlainReplacedTwice: Warning "plain-replaced-twice"
        "Several mods replace the same plain texture, and the game shows only that of the last."
        "Put the mod whose texture you want last in the load order, or enable only that one."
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
