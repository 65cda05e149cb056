//! How reports give what has no JSON form of its own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serializer;

use crate::Error;

/// A path need not be Unicode.
pub fn path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

pub fn paths<S: Serializer>(paths: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}

pub fn path_if_any<S: Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match path {
        Some(path) => serializer.serialize_some(&path.to_string_lossy()),
        None => serializer.serialize_none(),
    }
}

pub fn errors<S: Serializer>(errors: &[Error], serializer: S) -> Result<S::Ok, S::Error> {
    let message = |error: &Error| BTreeMap::from([("message", error.to_string())]);
    serializer.collect_seq(errors.iter().map(message))
}

pub fn lists_of_paths<S: Serializer>(
    lists: &[Vec<PathBuf>],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let spelt = |paths: &Vec<PathBuf>| {
        Vec::from_iter(paths.iter().map(|path| path.to_string_lossy().into_owned()))
    };
    serializer.collect_seq(lists.iter().map(spelt))
}
