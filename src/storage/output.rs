//! Output that is written aside, and appears only by renaming when it is complete.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::journal::{Durability, Journal, Staging};
use super::lock::FolderLock;
use super::replace::{check_replaceable, move_file, through_links};
use super::{Backup, paths, renames};
use crate::parallel::lock;
use crate::{Error, Observer, Result};

/// A locked output folder. Dropping it removes whatever was not put in place.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    staging: Staging,
    names_given: AtomicU64,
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
        let is_missing = |above: &&Path| !paths::or_here(above).exists();
        let missing = folder.ancestors().take_while(is_missing);
        let created = CreatedFolders(missing.map(Path::to_owned).collect());
        let output = Self {
            folder: folder.to_owned(),
            staging: Staging::inside(folder),
            names_given: AtomicU64::new(0),
            _lock: FolderLock::take(folder, observer)?,
            _created: created,
        };
        renames::settle(&output.staging, observer)?;
        let prepared = output.staging.prepare();
        prepared.map_err(|error| Error::write(paths::or_here(folder), error))?;
        Ok(output)
    }

    /// Whether no run is writing to `folder`, and none was killed there.
    pub fn is_at_rest(folder: &Path) -> bool {
        fs::symlink_metadata(folder.join(Staging::FOLDER_NAME)).is_err()
    }

    /// Whether a [`Change`](super::Change) in `folder` is under way, or was killed halfway.
    pub fn is_half_changed(folder: &Path) -> bool {
        Staging::inside(folder).has_rename_list()
    }

    /// Whether a folder of this name holds unfinished or replaced files, which no search wants.
    pub fn is_own_folder(name: &str) -> bool {
        name == Staging::FOLDER_NAME || name == Backup::FOLDER_NAME
    }

    /// Whether vtex itself made the file or folder of this name, for its own use.
    pub fn is_own_file(name: &str) -> bool {
        name.starts_with(".vtex-")
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where the file that is to become `name` waits.
    pub fn staged_path(&self, name: &str) -> PathBuf {
        self.staging.new_files().join(name)
    }

    pub(super) fn staging(&self) -> &Staging {
        &self.staging
    }

    pub(super) fn free_name(&self) -> String {
        format!("~{}", self.names_given.fetch_add(1, Ordering::Relaxed))
    }

    /// It keeps the extension, by which a TGA file is known.
    pub(super) fn free_staged_path(&self, target: &Path) -> PathBuf {
        self.staged_path(&self.free_name())
            .with_extension(paths::extension(target))
    }

    /// Starts the file that is to become `target`, which is in or under the folder.
    pub fn stage(&self, target: &Path) -> Result<StagedFile> {
        StagedFile::create(self.staged_path(&paths::file_name(target)), target)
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
        durability: Durability,
    ) -> Result<()> {
        let journal = Journal::new(&self.folder, page_files, index, obsolete);
        journal.carry_out(&self.staging, durability)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // If this fails, the journal stays for the next run.
        let _ = self.staging.clear();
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
    pub(super) fn create(path: PathBuf, target: &Path) -> Result<Self> {
        let file = File::create(&path).map_err(|error| Error::write(target, error))?;
        Ok(Self {
            file: Mutex::new(file),
            path,
            target: target.to_owned(),
        })
    }

    /// Gives it the date of `other`, where the system allows that.
    pub fn date_like(&self, other: &Path) {
        if let Some(time) = paths::modified(other) {
            let _ = lock(&self.file).set_modified(time);
        }
    }

    /// Where it waits.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| file.write_all(bytes))
            .map_err(|error| Error::write(&self.target, error))
    }

    pub fn put_in_place(self) -> Result<()> {
        drop(self.file);
        check_replaceable(&self.target)?;
        let folder = paths::or_here(paths::parent(&self.target));
        fs::create_dir_all(folder)
            .and_then(|()| move_file(&self.path, &through_links(&self.target)))
            .map_err(|error| Error::write(&self.target, error))
    }

    /// Frees the disk space at once, not when the run ends.
    pub fn discard(self) {
        drop(self.file);
        let _ = fs::remove_file(self.path);
    }
}
