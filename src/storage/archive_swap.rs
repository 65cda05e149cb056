//! Replaces an archive of one or more parts, so that it appears whole or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::lock::FolderLock;
use super::replace::{
    PARTIAL_COPY, check_replaceable, copy_whole, move_file, patiently, through_links,
};
use super::{Archive, Output, part_path, paths};
use crate::{Error, Observer, Result};

const WAITING_PART: &str = ".vtex-part-";

#[derive(Debug, Clone, Copy)]
pub enum Transfer {
    Move,
    Copy,
}

/// New files that wait under hidden names beside their targets. Dropping this removes them.
struct Waiting(Vec<PathBuf>);

impl Drop for Waiting {
    fn drop(&mut self) {
        let Self(files) = self;
        for file in files {
            let _ = fs::remove_file(file);
        }
    }
}

/// Makes `parts`, of which the main one is first, the archive `main`.
///
/// `make_way` is called just before anything is replaced. `held` is locked by this run already.
pub fn replace_archive(
    parts: &[PathBuf],
    main: &Path,
    transfer: Transfer,
    held: &Output,
    make_way: impl FnOnce() -> Result<()>,
    observer: &dyn Observer,
) -> Result<()> {
    let failed = |error: io::Error| Error::write(main, error);
    let folder = paths::or_here(paths::parent(main));
    let is_held = paths::real(folder) == paths::real(held.folder());
    let _lock = (!is_held)
        .then(|| FolderLock::take(folder, observer))
        .transpose()?;
    remove_leftovers(folder);
    let old_files = Archive::files_of(main);
    old_files
        .iter()
        .try_for_each(|file| check_replaceable(file))?;

    // All that can fail for want of room comes before anything is replaced.
    let mut waiting = Waiting(Vec::new());
    let Waiting(files) = &mut waiting;
    for (number, part) in parts.iter().enumerate() {
        let hidden = main.with_file_name(format!("{WAITING_PART}{}-{number}", std::process::id()));
        let transferred = match transfer {
            Transfer::Move => move_file(part, &hidden),
            Transfer::Copy => copy_whole(part, &hidden),
        };
        transferred.map_err(failed)?;
        files.push(hidden);
    }
    make_way()?;
    // The old list must never be seen with the new parts.
    if parts.len() > 1 && old_files.len() > 1 && main.exists() {
        patiently(|| fs::remove_file(through_links(main))).map_err(failed)?;
    }
    for (number, file) in files.iter().enumerate().rev() {
        move_file(file, &through_links(&part_path(main, number))).map_err(failed)?;
    }
    old_files
        .iter()
        .skip(parts.len())
        .try_for_each(|surplus| remove(surplus))
}

pub fn remove_archive(main: &Path) -> Result<()> {
    Archive::files_of(main)
        .iter()
        .try_for_each(|file| remove(file))
}

fn remove(file: &Path) -> Result<()> {
    patiently(|| fs::remove_file(file)).map_err(|error| Error::write(file, error))
}

/// Those of a run that was killed, since any other would hold the folder's lock.
fn remove_leftovers(folder: &Path) {
    for file in paths::files_in(folder) {
        let name = paths::file_name(&file);
        if name.starts_with(WAITING_PART) || name.starts_with(PARTIAL_COPY) {
            let _ = fs::remove_file(file);
        }
    }
}
