//! Tells when files have changed, and have stopped changing.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::id::Id;
use crate::storage::Stamp;

/// Stands for the names, sizes and times of the files that are `wanted`, in and under `roots`.
pub fn stamp_of(roots: &[PathBuf], wanted: impl Fn(&Path) -> bool) -> Id {
    // Those are backups, git's files, and what is still being written.
    let is_seen = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = |root| {
        WalkDir::new(root)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_seen)
            .flatten()
    };
    let stamp = |entry: DirEntry| {
        let is_folder = entry.file_type().is_dir();
        let is_kept = if is_folder {
            entry.depth() <= 1
        } else {
            entry.depth() == 0 || wanted(entry.path())
        };
        is_kept.then(|| Id::of((entry.path(), Stamp::at(entry.path()).filter(|_| !is_folder))))
    };
    Id::of(
        roots
            .iter()
            .flat_map(walk)
            .filter_map(stamp)
            .collect::<Vec<_>>(),
    )
}

#[derive(Default)]
pub struct Watch {
    last_seen: Option<Id>,
    taken_in: Option<Id>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    Same,
    Changing,
    /// It is to be taken in now, and counts as such.
    Changed,
}

impl Watch {
    /// The first look needs no second.
    pub fn see(&mut self, stamp: Id) -> Sighting {
        let has_settled = self
            .last_seen
            .replace(stamp)
            .is_none_or(|last| last == stamp);
        if self.taken_in == Some(stamp) {
            Sighting::Same
        } else if has_settled {
            self.taken_in = Some(stamp);
            Sighting::Changed
        } else {
            Sighting::Changing
        }
    }
}
