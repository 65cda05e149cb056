//! What to extract, and how.

/// The kind of file that a layer is written to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// The blocks as they are stored, with mips.
    #[default]
    Dds,
    /// The first mip, decoded.
    Png,
    /// The first mip, decoded.
    Tga,
}

/// What files are named after.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// `<gtex>_<layer index>`, as LSLib does.
    #[default]
    Gtex,
    /// `<readable name>_BM`, `_NM` and `_PM`.
    Readable,
}

/// What [`extract`](super::extract) is to write, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// The textures, or none for all.
    pub names: Vec<String>,
    /// The layers, by index or by name, or none for all.
    pub layers: Vec<String>,
    /// The kind of file.
    pub format: FileFormat,
    /// Write only the first mip of a DDS file.
    pub no_mips: bool,
    /// Start at the first mip whose sides are at most this many pixels.
    pub max_size: Option<u32>,
    /// What files are named after.
    pub naming: Naming,
    /// Turn PNG and TGA pictures upside down.
    pub flip: bool,
    /// Lay out a mod of this name, and keep its edited pictures without failing.
    pub mod_name: Option<String>,
    /// Overwrite files that have other content.
    pub force: bool,
}
