//! A change to several files and folders, which is made whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use super::renames::{self, Rename};
use super::replace::{check_replaceable, through_links};
use super::{Blob, Output, StagedFile};
use crate::{Result, limits};

/// A finished file that waits for a [`Change`]. Dropping it frees its room on the disk.
#[derive(Debug)]
pub struct Draft {
    pub path: PathBuf,
    pub target: PathBuf,
}

impl Draft {
    /// Has `fill` write the file that is to become `target`.
    pub fn write<T>(
        output: &Output,
        target: &Path,
        fill: impl FnOnce(&StagedFile) -> Result<T>,
    ) -> Result<(Self, T)> {
        let draft = Self {
            path: output.free_staged_path(target),
            target: target.to_owned(),
        };
        let filled = fill(&StagedFile::create(draft.path.clone(), target)?)?;
        Ok((draft, filled))
    }

    /// A copy of the picture `file`, with its date.
    pub fn copy(output: &Output, file: &Path, target: &Path) -> Result<Self> {
        let bytes = Blob::loose(file).read_all(limits::PICTURE_FILE_BYTES)?;
        let fill = |copy: &StagedFile| copy.write_at(0, &bytes).map(|()| copy.date_like(file));
        let (draft, ()) = Self::write(output, target, fill)?;
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Its steps are taken in their order, and nothing is touched before [`make`](Self::make).
pub struct Change<'a> {
    output: &'a Output,
    renames: Vec<Rename>,
    drafts: Vec<Draft>,
}

impl<'a> Change<'a> {
    pub fn new(output: &'a Output) -> Self {
        Self {
            output,
            renames: Vec::new(),
            drafts: Vec::new(),
        }
    }

    fn place_for_old_file(&self) -> PathBuf {
        let name = self.output.free_name();
        self.output.staging().old_files().join(name)
    }

    pub fn put(&mut self, draft: Draft) -> Result<()> {
        check_replaceable(&draft.target)?;
        let to = through_links(&draft.target);
        let is_taken = to.symlink_metadata().is_ok();
        self.renames.push(Rename {
            from: draft.path.clone(),
            to,
            replaced: is_taken.then(|| self.place_for_old_file()),
        });
        self.drafts.push(draft);
        Ok(())
    }

    pub fn write(&mut self, target: &Path, bytes: &[u8]) -> Result<()> {
        let (draft, ()) = Draft::write(self.output, target, |file| file.write_at(0, bytes))?;
        self.put(draft)
    }

    pub fn remove(&mut self, file: &Path) -> Result<()> {
        check_replaceable(file)?;
        self.rename(file, &self.place_for_old_file());
        Ok(())
    }

    /// Nothing may be at `to` by then.
    pub fn rename(&mut self, from: &Path, to: &Path) {
        self.renames.push(Rename {
            from: from.to_owned(),
            to: to.to_owned(),
            replaced: None,
        });
    }

    pub fn make(self) -> Result<()> {
        if self.renames.is_empty() {
            return Ok(());
        }
        let staging = self.output.staging();
        let made = renames::make_all(&self.renames, staging);
        if staging.has_rename_list() {
            // They tell the next run which renames were not made.
            std::mem::forget(self.drafts);
        }
        made
    }
}
