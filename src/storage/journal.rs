//! Replacing several files as one: either all the new ones end up in place, or all the old ones.
//!
//! The last rename decides. Until it is made, [`Journal::settle`] undoes the others, whether this run calls it
//! after a failure or a later one after a kill.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::paths::is_plain_name;
use super::{Blob, check_replaceable};
use crate::names::has_extension;
use crate::{Error, Result, limits};

const JOURNAL_NAME: &str = "journal.json";

/// The folder, inside an output folder, where files wait.
#[derive(Debug)]
pub struct Staging {
    pub folder: PathBuf,
}

impl Staging {
    pub const NAME: &str = ".vtex-staging";

    pub fn new_files(&self) -> PathBuf {
        self.folder.join("new")
    }

    pub fn old_files(&self) -> PathBuf {
        self.folder.join("old")
    }

    /// Settles what a run left unfinished, and removes the folder.
    pub fn clear(&self, output: &Path) -> io::Result<()> {
        let is_real_folder =
            |path: &Path| path.symlink_metadata().is_ok_and(|found| found.is_dir());
        if !is_real_folder(&self.folder) {
            return allow_missing(fs::remove_file(&self.folder));
        }
        let journal = self.folder.join(JOURNAL_NAME);
        let bytes = Blob::loose(&journal)
            .read_all(limits::TEXT_BYTES)
            .unwrap_or_default();
        if let Ok(unfinished) = serde_json::from_slice::<Journal>(&bytes)
            && unfinished.is_harmless()
            && [self.new_files(), self.old_files()]
                .iter()
                .all(|path| is_real_folder(path))
        {
            unfinished.settle(self, output)?;
        }
        // First, since the journal would mean something else once the staged index is gone.
        allow_missing(fs::remove_file(journal))?;
        fs::remove_dir_all(&self.folder)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Journal {
    /// Page files that take the place of others.
    replaced: Vec<String>,
    /// Page files whose names were free.
    added: Vec<String>,
    /// The `.gts`, which goes last.
    index: String,
    /// Page files to remove once it is in place.
    obsolete: Vec<String>,
}

impl Journal {
    pub fn new(output: &Path, page_files: &[String], index: &str, obsolete: Vec<String>) -> Self {
        let (replaced, added) = page_files
            .iter()
            .cloned()
            .partition(|name| output.join(name).exists());
        Self {
            replaced,
            added,
            index: index.to_owned(),
            obsolete,
        }
    }

    /// A downloaded mod could bring a journal along, so one may touch only page files in its own folder.
    fn is_harmless(&self) -> bool {
        let mut page_files = self
            .replaced
            .iter()
            .chain(&self.added)
            .chain(&self.obsolete);
        is_plain_name(&self.index)
            && page_files.all(|name| is_plain_name(name) && has_extension(name, "gtp"))
    }

    /// Makes the renames. [`Staging::clear`] must follow, whatever the result.
    pub fn carry_out(&self, staging: &Staging, output: &Path) -> Result<()> {
        let names = || self.replaced.iter().chain(&self.added).chain([&self.index]);
        names().try_for_each(|name| check_replaceable(&output.join(name)))?;
        let record = serde_json::to_vec(self).map_err(io::Error::from);
        record
            .and_then(|record| fs::write(staging.folder.join(JOURNAL_NAME), record))
            .map_err(|e| Error::write(output, e))?;

        for name in &self.replaced {
            let (target, kept) = (output.join(name), staging.old_files().join(name));
            // A link leaves the old file in place meanwhile, but not every file system has them.
            fs::hard_link(&target, &kept)
                .or_else(|_| fs::rename(&target, &kept))
                .map_err(|e| Error::write(&target, e))?;
        }
        names().try_for_each(|name| {
            let target = output.join(name);
            fs::rename(staging.new_files().join(name), &target)
                .map_err(|e| Error::write(&target, e))
        })
    }

    fn settle(&self, staging: &Staging, output: &Path) -> io::Result<()> {
        let was_moved = |name: &&String| !staging.new_files().join(name).exists();
        if was_moved(&&self.index) {
            // The new set is whole without this, so a page file that will not go is no failure.
            self.obsolete
                .iter()
                .for_each(|name| drop(fs::remove_file(output.join(name))));
            return Ok(());
        }
        for name in self
            .replaced
            .iter()
            .filter(|name| was_moved(name) || !output.join(name).exists())
        {
            allow_missing(fs::rename(
                staging.old_files().join(name),
                output.join(name),
            ))?;
        }
        self.added
            .iter()
            .filter(was_moved)
            .try_for_each(|name| allow_missing(fs::remove_file(output.join(name))))
    }
}

fn allow_missing(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| {
        if error.kind() == io::ErrorKind::NotFound {
            Ok(())
        } else {
            Err(error)
        }
    })
}
