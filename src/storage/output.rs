//! Output that is written aside, and appears only by renaming when it is complete.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::journal::{Journal, Staging};
use super::lock::FolderLock;
use super::{Blob, paths};
use crate::error::InFile;
use crate::format::read::ReadAt;
use crate::parallel::lock;
use crate::{Error, Observer, Result};

/// A locked output folder. Dropping it removes whatever was not put in place.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    staging: Staging,
    // Dropped in this order: the lock file must go before its folder can.
    _lock: FolderLock,
    _created: CreatedFolders,
}

/// Folders that did not exist before, innermost first. Those that stay empty are removed again.
#[derive(Debug)]
struct CreatedFolders(Vec<PathBuf>);

impl Drop for CreatedFolders {
    fn drop(&mut self) {
        let _ = self.0.iter().try_for_each(fs::remove_dir);
    }
}

impl Output {
    /// Waits for any other run in `folder`, and clears up after one that was killed.
    pub fn open(folder: &Path, observer: &dyn Observer) -> Result<Self> {
        let missing = folder
            .ancestors()
            .take_while(|above| !paths::or_here(above).exists());
        let created = CreatedFolders(missing.map(Path::to_owned).collect());
        let lock = FolderLock::take(folder, observer)?;
        let staging = Staging {
            folder: folder.join(Staging::NAME),
        };
        let output = Self {
            folder: folder.to_owned(),
            staging,
            _lock: lock,
            _created: created,
        };
        (output.staging.clear(folder))
            .and_then(|()| fs::create_dir_all(output.staging.new_files()))
            .and_then(|()| fs::create_dir(output.staging.old_files()))
            .map_err(|e| Error::write(paths::or_here(folder), e))?;
        Ok(output)
    }

    /// Whether a file or folder of this name is a run's own, and no part of any source.
    pub fn is_temporary(name: &str) -> bool {
        name == Staging::NAME
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where the file that is to become `name` waits.
    pub fn staged_path(&self, name: &str) -> PathBuf {
        self.staging.new_files().join(name)
    }

    /// Starts the file that is to become `target`, which is in or under the folder.
    pub fn stage(&self, target: &Path) -> Result<StagedFile> {
        let path = self.staged_path(&paths::file_name(target));
        let file = File::create(&path).map_err(|e| Error::write(target, e))?;
        Ok(StagedFile {
            file: Mutex::new(file),
            path,
            target: target.to_owned(),
        })
    }

    /// Puts `bytes` at `target`, which is in or under the folder.
    pub fn write(&self, target: &Path, bytes: &[u8]) -> Result<()> {
        let file = self.stage(target)?;
        file.write_at(0, bytes)?;
        file.put_in_place()
    }

    /// Puts a tile set's staged files in place, all or none, and then removes the `obsolete` ones.
    pub fn commit_set(
        self,
        page_files: &[String],
        index: &str,
        obsolete: Vec<String>,
    ) -> Result<()> {
        Journal::new(&self.folder, page_files, index, obsolete)
            .carry_out(&self.staging, &self.folder)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // If this fails, the journal stays for the next run.
        let _ = self.staging.clear(&self.folder);
    }
}

/// A file that is being written aside. Any number of threads can write to it.
#[derive(Debug)]
pub struct StagedFile {
    file: Mutex<File>,
    path: PathBuf,
    target: PathBuf,
}

impl StagedFile {
    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| file.write_all(bytes))
            .map_err(|e| Error::write(&self.target, e))
    }

    /// Whether the target has the very bytes that were written here.
    pub fn equals_target(&self) -> Result<bool> {
        const STEP: u64 = 1 << 18;
        let (new, old) = (
            Blob::loose(&self.path).open()?,
            Blob::loose(&self.target).open()?,
        );
        if new.size() != old.size() {
            return Ok(false);
        }
        for offset in (0..new.size()).step_by(STEP as usize) {
            let part = |file: &super::Reader| {
                file.bytes("the file", offset, STEP.min(file.size() - offset))
                    .in_file(&self.target)
            };
            if part(&new)? != part(&old)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn put_in_place(self) -> Result<()> {
        drop(self.file);
        check_replaceable(&self.target)?;
        (fs::create_dir_all(paths::or_here(paths::parent(&self.target))))
            .and_then(|()| fs::rename(&self.path, &self.target))
            .map_err(|e| Error::write(&self.target, e))
    }

    /// Frees the disk space at once, not when the run ends.
    pub fn discard(self) {
        drop(self.file);
        let _ = fs::remove_file(self.path);
    }
}

/// Fails if `target` is read-only or held open by another program, both of which a rename may not notice.
pub fn check_replaceable(target: &Path) -> Result<()> {
    let Ok(found) = target.metadata() else {
        return Ok(());
    };
    let outcome = if !found.is_file() {
        Err(io::Error::other(
            "something that is not a file has that name",
        ))
    } else if found.permissions().readonly() {
        Err(io::ErrorKind::PermissionDenied.into())
    } else if cfg!(windows) {
        File::options().write(true).open(target).map(drop)
    } else {
        Ok(())
    };
    outcome.map_err(|e| Error::write(target, e))
}

/// Puts `bytes` at `path`, whole or not at all.
pub fn write_file(path: &Path, bytes: &[u8], observer: &dyn Observer) -> Result<()> {
    Output::open(paths::parent(path), observer)?.write(path, bytes)
}
