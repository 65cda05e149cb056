//! The faults that `verify` knows. `docs/verify.md` lists them for users.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use crate::Error;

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

macro_rules! fault_codes {
    ($($variant:ident, $code:literal, $severity:ident, $meaning:literal, $remedy:literal;)+) => {
        /// A kind of fault. Its [name](Self::name) never changes.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum FaultCode {
            $(#[doc = $meaning] $variant,)+
        }

        impl FaultCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            fn facts(self) -> (&'static str, Severity, &'static str) {
                match self {
                    $(Self::$variant => ($code, Severity::$severity, $remedy),)+
                }
            }
        }
    };
}

fault_codes! {
    UnreadableIndex, "unreadable-index", Error, "The `.gts` is cut off, damaged, or past a limit.", "build the set again, or get a fresh copy";
    UnreadableArchive, "unreadable-archive", Error, "A `.pak` or a folder cannot be listed.", "pack the mod again, or get a fresh copy";
    BadTileIndex, "bad-tile-index", Error, "A grid entry or a flat tile points at something that is not there.", "build the set again";
    BadFallback, "bad-fallback", Error, "A place without a tile does not name the nearest coarser one.", "build the set again, or pass it through `vtex merge`";
    BadParameterBlock, "bad-parameter-block", Error, "A parameter block has an unknown codec, or its id is used twice.", "build the set again";
    PageFileMissing, "page-file-missing", Error, "A page file is not there, or its name leads outside the source.", "put the .gtp beside its .gts, or build the set again";
    PageFileSize, "page-file-size", Error, "A page file is not the size that the set lists.", "copy the .gtp again, or build the set again";
    PageFileGuid, "page-file-guid", Error, "A page file is from another build, or is no page file.", "use the .gts and .gtp of one build";
    BadChunk, "bad-chunk", Error, "A chunk does not decode to a tile.", "build the set again from its sources";
    TextureOutsideAtlas, "texture-outside-atlas", Error, "A texture is not on whole blocks inside the atlas.", "build the set again";
    TexturesOverlap, "textures-overlap", Error, "Two textures share pixels of the atlas.", "build the set again";
    DuplicateTexture, "duplicate-texture", Error, "A set lists one GTex name twice.", "remove one from the config, and build again";
    EmptyTexture, "empty-texture", Error, "No layer of a texture is stored.", "give the texture a layer, and build again";
    GameTileSize, "game-tile-size", Error, "Tiles are not 128×128 with a border of 8.", "build with the default TileWidth, TileHeight and TileBorder";
    GamePageSize, "game-page-size", Error, "Pages are not 1 MiB.", "build with the default PageSize";
    GameLayers, "game-layers", Error, "There are not three layers of the game's two data types.", "build with the Albedo, Normal and Physical layers";
    GameLevels, "game-levels", Error, "The number of levels is not the one that the game assumes.", "build the set again, or pass it through `vtex merge`";
    GameParameterBlock, "game-parameter-block", Error, "A parameter block is not one that Script Extender takes.", "extract the textures, and build them again";
    ParameterClash, "parameter-clash", Error, "Sets use one parameter block id for different encodings, so Script Extender cannot join them.", "join the sets with `vtex merge`, or pass each through it";
    ParameterTypeClash, "parameter-type-clash", Warning, "Sets use one parameter block id for different data types.", "join the sets with `vtex merge`, or pass each through it";
    SharedTexture, "shared-texture", Warning, "Several sets have one GTex name, and the one loaded last wins.", "keep the texture in one set, unless it is meant to override";
    CompressedInArchive, "compressed-in-archive", Warning, "A `.gts` or `.gtp` is compressed in its `.pak`.", "pack the mod with LSLib, which stores these files uncompressed";
    UnreadableMappings, "unreadable-mappings", Error, "`VirtualTextures.json`, or one of its entries, cannot be read.", "correct the file, or delete it and build with --mappings";
    MappingPath, "mapping-path", Warning, "A mapping's path has backslashes, or does not start at `Public/`.", "build with --mappings";
    MappingMissingSet, "mapping-missing-set", Error, "A mapping names a set that is not there.", "correct the path, or build the set";
    MappingMissingTexture, "mapping-missing-texture", Error, "A mapping names a texture that its set lacks.", "correct the name, or build with --mappings";
    UnmappedTexture, "unmapped-texture", Warning, "A mod has a texture that no mapping names, so the game does not use it.", "build with --mappings";
}

impl FaultCode {
    /// Such as `bad-chunk`.
    pub fn name(self) -> &'static str {
        self.facts().0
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

/// One thing that is wrong.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// How bad it is.
    pub severity: Severity,
    /// Its kind.
    pub code: FaultCode,
    /// The file that it is in.
    #[serde(serialize_with = "crate::names::lossy_path")]
    pub path: PathBuf,
    /// Where in the file, and what is wrong there.
    pub message: String,
    /// What to do.
    pub remedy: String,
}

/// Collects faults. One cause can spoil a million tiles, so only the first few of a kind in a file are kept.
#[derive(Debug, Default)]
pub struct Faults {
    kept: Vec<Fault>,
    /// How many there are of a kind in a file, and where in `kept` the last is.
    counts: HashMap<(FaultCode, PathBuf), (u64, usize)>,
}

impl Faults {
    const MOST_OF_A_KIND: u64 = 10;

    pub fn add(&mut self, code: FaultCode, path: &Path, message: impl fmt::Display) {
        let (count, last) = self.counts.entry((code, path.to_owned())).or_default();
        if *count < Self::MOST_OF_A_KIND {
            let ((_, severity, remedy), message) = (code.facts(), message.to_string());
            if *count > 0 && self.kept[*last].message == message {
                return;
            }
            *last = self.kept.len();
            self.kept.push(Fault {
                severity,
                code,
                path: path.to_owned(),
                message,
                remedy: remedy.to_owned(),
            });
        }
        *count += 1;
    }

    /// Adds `error` under the file that it names, or else under `path`.
    pub fn add_error(&mut self, code: FaultCode, path: &Path, error: &Error) {
        match error {
            Error::Format { path, cause } => self.add(code, path, cause),
            other => self.add(code, path, other),
        }
    }

    pub fn finish(mut self) -> Vec<Fault> {
        for (count, last) in self
            .counts
            .into_values()
            .filter(|(count, _)| *count > Self::MOST_OF_A_KIND)
        {
            self.kept[last].message +=
                &format!(" (and {} more like it)", count - Self::MOST_OF_A_KIND);
        }
        self.kept
    }
}
