//! One function for each command. They return reports, and tell progress and warnings to an
//! [`Observer`](crate::Observer).
//!
//! A `source` is a `.gts`; a `.gtp`, meaning the textures in it; a `.pak` or any of its parts;
//! `ARCHIVE.pak/path/inside.gts`; or a folder, which is searched for all of these. A name is a GTex name or a
//! readable name, in any letter case, with `*` and `?`.

mod build;
mod diff;
mod extract;
mod find;
mod info;
mod init;
mod input;
mod mapping;
mod merge;
mod page_stats;
mod preview;
mod publish;
mod thumbnail;
mod verify;

pub use build::{BuildOptions, build};
pub use diff::{ChangedLayer, ChangedTexture, DiffOptions, DiffReport, diff};
pub use extract::{
    ExtractOptions, ExtractReport, ExtractedFile, FileFormat, Naming, Outcome, extract,
};
pub use find::{FindReport, FoundTexture, find};
pub use info::{InfoOptions, InfoReport, LayerInfo, PageFileInfo, SetInfo, TextureInfo, info};
pub use init::{InitOptions, InitReport, Unplaced, init};
pub use mapping::MappingsTarget;
pub use merge::{MergeOptions, MergeReport, Replacement, merge};
pub use page_stats::PageStats;
pub use preview::{PreviewOptions, PreviewReport, preview};
pub use publish::SetReport;
pub use verify::{Fault, FaultCode, Severity, VerifyReport, verify};

pub use crate::write::Compression;

/// Writes a path into JSON even if it is not Unicode.
fn lossy_path<S: serde::Serializer>(
    path: &std::path::Path,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}
