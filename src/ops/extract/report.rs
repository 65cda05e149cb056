//! What was extracted.

use std::path::PathBuf;

use serde::Serialize;

use crate::Error;
use crate::project::ExtractedFile;

/// What [`extract`](super::extract) did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ExtractReport {
    /// The files, texture by texture.
    pub files: Vec<ExtractedFile>,
    /// The config that rebuilds them, unless there were none.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub config: Option<PathBuf>,
    /// Why some textures were not written. The others were.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
}
