//! What `pack` did.

use std::path::PathBuf;

use serde::Serialize;

use crate::Error;
use crate::check::Fault;
use crate::project::contents::LeftOut;
use crate::publish::SetReport;

/// What [`pack`](super::pack()) did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PackReport {
    /// The sets that were built.
    pub sets: Vec<SetReport>,
    /// How many plain textures were written.
    pub plain_textures: usize,
    /// Why the other configs were not. If there are any, there is no archive.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
    /// The sets that were packed as they are, since no config builds them.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub unbuilt_sets: Vec<PathBuf>,
    /// What [`verify`](crate::ops::verify()) finds in the mod. If any is an error, there is no archive.
    pub faults: Vec<Fault>,
    /// The archive, or its main part. With one option asked for, it is that of the option.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub archive: Option<PathBuf>,
    /// The options that were packed.
    pub options: Vec<PackedOption>,
    /// Its copy in the player's `Mods` folder.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub installed: Option<PathBuf>,
    /// The `meta.lsx`, if the mod had none.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub new_meta: Option<PathBuf>,
    /// How many files the archive holds.
    pub files: usize,
    /// How many files it is split into.
    pub parts: usize,
    /// Their size in bytes.
    pub bytes: u64,
    /// What it does not hold, by reason.
    pub left_out: Vec<LeftOut>,
}

/// The archive of an option.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct PackedOption {
    /// The option's name.
    pub name: String,
    /// The archive, or its main part.
    #[serde(serialize_with = "crate::serialized::path")]
    pub archive: PathBuf,
    /// The sets in which it differs from the mod itself. They are only in the archive.
    pub sets: Vec<SetReport>,
}
