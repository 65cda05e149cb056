//! What was extracted.

use std::path::PathBuf;

use crate::Error;
use crate::project::ExtractedFile;

/// What [`extract`](super::extract) did.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ExtractReport {
    /// The files, texture by texture.
    pub files: Vec<ExtractedFile>,
    /// The config that rebuilds them, unless there were none.
    pub config: Option<PathBuf>,
    /// Why some textures were not written. The others were.
    pub failures: Vec<Error>,
}
