//! Replacing several files as one: either all the new ones end up in place, or all the old ones.
//!
//! The last rename decides. Until it is made, [`Journal::settle`] undoes the others, whether this
//! run calls it after a failure or a later one after a kill.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Blob;
use super::paths::is_plain_name;
use super::replace::{
    check_replaceable, flush_file, flush_folder, move_file, patiently, through_links,
};
use crate::names::has_extension;
use crate::{Error, Result, limits};

/// Whether a set's files are to be on the disk before they replace the old ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// The system writes them when it likes. They can be made again.
    Cached,
    /// They survive a power cut.
    Flushed,
}

/// The folder, inside an output folder, where files wait.
#[derive(Debug)]
pub struct Staging {
    output: PathBuf,
}

impl Staging {
    pub const FOLDER_NAME: &str = ".vtex-staging";

    pub fn inside(output: &Path) -> Self {
        Self {
            output: output.to_owned(),
        }
    }

    fn folder(&self) -> PathBuf {
        self.output.join(Self::FOLDER_NAME)
    }

    pub fn new_files(&self) -> PathBuf {
        self.folder().join("new")
    }

    pub fn old_files(&self) -> PathBuf {
        self.folder().join("old")
    }

    fn journal(&self) -> PathBuf {
        self.folder().join("journal.json")
    }

    pub fn output(&self) -> &Path {
        &self.output
    }

    pub fn rename_list(&self) -> PathBuf {
        self.folder().join("renames.json")
    }

    pub fn has_rename_list(&self) -> bool {
        is_real_folder(&self.folder()) && self.rename_list().is_file()
    }

    /// The file that the staged file `name` is to replace.
    fn target(&self, name: &str) -> PathBuf {
        through_links(&self.output.join(name))
    }

    /// Makes the folder anew, after settling what a killed run left in it.
    pub fn prepare(&self) -> io::Result<()> {
        self.clear()?;
        fs::create_dir_all(self.new_files())?;
        fs::create_dir(self.old_files())
    }

    /// Settles what a run left unfinished, and removes the folder.
    pub fn clear(&self) -> io::Result<()> {
        if !is_real_folder(&self.folder()) {
            return allow_missing(fs::remove_file(self.folder()));
        }
        if self.has_rename_list() {
            return Err(io::Error::other(
                "an earlier change to it could not be undone",
            ));
        }
        if let Some(unfinished) = self.read_journal() {
            unfinished.settle(self)?;
        }
        // First, since the journal would mean something else once the staged index is gone.
        allow_missing(patiently(|| fs::remove_file(self.journal())))?;
        patiently(|| fs::remove_dir_all(self.folder()))
    }

    fn read_journal(&self) -> Option<Journal> {
        let bytes = Blob::loose(&self.journal()).read_all(limits::TEXT_BYTES);
        let journal: Journal = serde_json::from_slice(&bytes.ok()?).ok()?;
        let has_folders = is_real_folder(&self.new_files()) && is_real_folder(&self.old_files());
        (has_folders && journal.is_harmless()).then_some(journal)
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
        let names = page_files.iter().cloned();
        let (replaced, added) = names.partition(|name| output.join(name).exists());
        Self {
            replaced,
            added,
            index: index.to_owned(),
            obsolete,
        }
    }

    /// A downloaded mod could bring a journal along, so one may touch only page files beside it.
    fn is_harmless(&self) -> bool {
        let mut page_files = self.new_page_files().chain(&self.obsolete);
        is_plain_name(&self.index)
            && page_files.all(|name| is_plain_name(name) && has_extension(name, "gtp"))
    }

    fn new_page_files(&self) -> impl Iterator<Item = &String> {
        self.replaced.iter().chain(&self.added)
    }

    /// In the order of their renames.
    fn new_files(&self) -> impl Iterator<Item = &String> {
        self.new_page_files().chain([&self.index])
    }

    /// Makes the renames. [`Staging::clear`] must follow, whatever the result.
    pub fn carry_out(&self, staging: &Staging, durability: Durability) -> Result<()> {
        for name in self.new_files() {
            check_replaceable(&staging.output.join(name))?;
        }
        self.record(staging, durability)
            .map_err(|error| Error::write(&staging.output, error))?;

        for name in &self.replaced {
            let target = staging.target(name);
            let kept = staging.old_files().join(name);
            // A link leaves the old file in place meanwhile, but not every file system has them.
            fs::hard_link(&target, &kept)
                .or_else(|_| move_file(&target, &kept))
                .map_err(|error| Error::write(&target, error))?;
        }
        if durability == Durability::Flushed {
            flush_folder(&staging.old_files());
        }
        for name in self.new_files() {
            let target = staging.target(name);
            move_file(&staging.new_files().join(name), &target)
                .map_err(|error| Error::write(&target, error))?;
        }
        if durability == Durability::Flushed {
            flush_folder(&staging.output);
        }
        Ok(())
    }

    fn record(&self, staging: &Staging, durability: Durability) -> io::Result<()> {
        fs::write(staging.journal(), serde_json::to_vec(self)?)?;
        if durability == Durability::Flushed {
            for name in self.new_files() {
                flush_file(&staging.new_files().join(name))?;
            }
            flush_file(&staging.journal())?;
            flush_folder(&staging.new_files());
            flush_folder(&staging.folder());
        }
        Ok(())
    }

    fn settle(&self, staging: &Staging) -> io::Result<()> {
        let was_moved = |name: &str| !staging.new_files().join(name).exists();
        if was_moved(&self.index) {
            for name in &self.obsolete {
                // The new set is whole without this, so a file that will not go is no failure.
                let _ = fs::remove_file(staging.output.join(name));
            }
            return Ok(());
        }
        for name in &self.replaced {
            let target = staging.target(name);
            if was_moved(name) || !target.exists() {
                allow_missing(move_file(&staging.old_files().join(name), &target))?;
            }
        }
        for name in self.added.iter().filter(|name| was_moved(name)) {
            allow_missing(fs::remove_file(staging.target(name)))?;
        }
        Ok(())
    }
}

fn is_real_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_dir())
}

fn allow_missing(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    }
}
