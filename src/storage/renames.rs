//! Renames in and under one folder that are made all or not at all.
//!
//! They are listed on disk first, and the last one decides. Until it is made, the others are
//! undone, by this run after a failure or by a later one after a kill.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::journal::Staging;
use super::replace::{move_file, patiently};
use super::{Backup, Blob, paths};
use crate::format::FormatError;
use crate::warning::ModWarning;
use crate::{Error, Observer, Result, limits};

const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Rename {
    pub from: PathBuf,
    pub to: PathBuf,
    /// Where the file that is at `to` waits until all is done.
    pub replaced: Option<PathBuf>,
}

/// Its paths start at the folder, which may be moved before the next run.
#[derive(Serialize, Deserialize)]
struct List {
    version: u32,
    renames: Vec<Rename>,
}

impl Rename {
    fn with_paths(&self, change: impl Fn(&Path) -> PathBuf) -> Self {
        Self {
            from: change(&self.from),
            to: change(&self.to),
            replaced: self.replaced.as_deref().map(change),
        }
    }

    fn make(&self) -> io::Result<()> {
        if let Some(replaced) = &self.replaced {
            // A link leaves the old file in place meanwhile, but not every file system has them.
            fs::hard_link(&self.to, replaced).or_else(|_| move_file(&self.to, replaced))?;
        }
        move_to_any_folder(&self.from, &self.to)
    }

    fn was_made(&self) -> bool {
        !is_there(&self.from) && is_there(&self.to)
    }

    fn undo(&self) -> io::Result<()> {
        if self.was_made() {
            move_to_any_folder(&self.to, &self.from)?;
        }
        match &self.replaced {
            Some(replaced) if is_there(replaced) && !is_there(&self.to) => {
                move_file(replaced, &self.to)
            }
            _ => Ok(()),
        }
    }

    /// A downloaded mod could bring a list along, so none may reach outside, even through a link.
    fn stays_in(&self, folder: &Path) -> bool {
        let is_inside = |path: &PathBuf| {
            let is_plain = |part| matches!(part, Component::Normal(_));
            path.components().all(is_plain) && paths::is_under(&folder.join(path), folder)
        };
        [&self.from, &self.to]
            .into_iter()
            .chain(&self.replaced)
            .all(is_inside)
    }
}

fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn move_to_any_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(paths::or_here(paths::parent(to)))?;
    move_file(from, to)
}

pub fn make_all(renames: &[Rename], staging: &Staging) -> Result<()> {
    let folder = staging.output();
    let from_folder = |rename: &Rename| rename.with_paths(|path| paths::relative(folder, path));
    let list = List {
        version: VERSION,
        renames: renames.iter().map(from_folder).collect(),
    };
    let record = || fs::write(staging.rename_list(), serde_json::to_vec(&list)?);
    let recorded = record().map_err(|error| Error::write(paths::or_here(folder), error));
    let make = |rename: &Rename| {
        rename
            .make()
            .map_err(|error| failure(rename, staging, error))
    };
    let made = recorded.and_then(|()| renames.iter().try_for_each(make));
    if made.is_err() {
        undo_all(renames, staging)?;
    }
    forget(staging)?;
    made
}

/// Names the one of the two files that the user knows.
fn failure(rename: &Rename, staging: &Staging, error: io::Error) -> Error {
    let is_removal = rename.to.starts_with(staging.old_files());
    Error::write(if is_removal { &rename.from } else { &rename.to }, error)
}

fn undo_all(renames: &[Rename], staging: &Staging) -> Result<()> {
    for rename in renames.iter().rev() {
        rename
            .undo()
            .map_err(|error| failure(rename, staging, error))?;
    }
    Ok(())
}

fn forget(staging: &Staging) -> Result<()> {
    let list = staging.rename_list();
    match patiently(|| fs::remove_file(&list)) {
        Err(error) if is_there(&list) => Err(Error::write(&list, error)),
        _ => Ok(()),
    }
}

/// Undoes what a killed run left unfinished.
pub fn settle(staging: &Staging, observer: &dyn Observer) -> Result<()> {
    if !staging.has_rename_list() {
        return Ok(());
    }
    let folder = staging.output();
    let renames = read_list(staging)?;
    let is_finished = renames.last().is_some_and(Rename::was_made);
    if !is_finished && renames.iter().any(Rename::was_made) {
        // The user may have painted a new file since.
        let mut backup = Backup::in_folder(folder);
        for rename in &renames {
            if rename.from.starts_with(staging.new_files()) && rename.was_made() {
                backup.keep(&rename.to)?;
            }
        }
        observer.tell(ModWarning::Settled);
        backup.warn("That change had written some files.", observer);
    }
    if !is_finished {
        undo_all(&renames, staging)?;
    }
    forget(staging)
}

fn read_list(staging: &Staging) -> Result<Vec<Rename>> {
    let path = staging.rename_list();
    let bytes = Blob::loose(&path).read_all(limits::TEXT_BYTES)?;
    // One that was cut off is from before the first rename.
    let Ok(list) = serde_json::from_slice::<List>(&bytes) else {
        return Ok(Vec::new());
    };
    if list.version != VERSION {
        let found = list.version;
        return Err(Error::format(
            &path,
            FormatError::Version { found, known: "1" },
        ));
    }
    let folder = staging.output();
    let harmless = list.renames.iter().filter(|rename| rename.stays_in(folder));
    Ok(harmless
        .map(|rename| rename.with_paths(|path| folder.join(path)))
        .collect())
}
