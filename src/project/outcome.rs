//! What became of the files that a command was to write.

use std::path::PathBuf;

use serde::Serialize;

use crate::geometry::{LayerIndex, Pixels, Size};

/// What became of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// It was written.
    Written,
    /// It was there already, with the same pixels.
    Unchanged,
    /// It was there already with other content, which was kept.
    Kept,
}

/// One layer's file.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ExtractedFile {
    /// The GTex name.
    pub texture: String,
    /// The layer's index.
    pub layer: LayerIndex,
    /// Where the file is.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// The size of the picture.
    pub size: Size<Pixels>,
    /// What became of it.
    pub outcome: Outcome,
}
