//! Keeps what a run would destroy and could not make again.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use super::replace::{check_replaceable, copy_whole, through_links};
use super::{Blob, paths};
use crate::warning::FileWarning;
use crate::{Error, Observer, Result};

/// The old files that one run has kept.
#[derive(Debug, Default)]
pub struct Backup {
    /// The folder that it is in. By default, that of the first file.
    home: Option<PathBuf>,
    /// It is made when the first file needs it.
    dated_folder: Option<PathBuf>,
    originals: BTreeSet<PathBuf>,
}

impl Backup {
    pub const FOLDER_NAME: &str = ".vtex-backup";

    pub fn in_folder(home: &Path) -> Self {
        Self {
            home: Some(home.to_owned()),
            ..Self::default()
        }
    }

    /// Where the files are, if there are any.
    pub fn folder(&self) -> Option<&Path> {
        self.dated_folder.as_deref()
    }

    /// Keeps the present content of `file`, which stays in place until a rename replaces it.
    pub fn keep(&mut self, file: &Path) -> Result<()> {
        check_replaceable(file)?;
        if self.originals.contains(file) {
            return Ok(());
        }
        let home = self
            .home
            .get_or_insert_with(|| paths::parent(file).to_owned());
        let folder = match self.dated_folder.take() {
            Some(folder) => folder,
            None => create_dated_folder(home)?,
        };
        let kept = self
            .dated_folder
            .insert(folder)
            .join(place_in_backup(home, file));
        let original = through_links(file);
        let keep = || {
            fs::create_dir_all(paths::parent(&kept))?;
            let is_linked = !original.is_symlink() && fs::hard_link(&original, &kept).is_ok();
            if is_linked {
                Ok(())
            } else {
                copy_whole(&original, &kept)
            }
        };
        keep().map_err(|error| Error::write(&kept, error))?;
        self.originals.insert(file.to_owned());
        Ok(())
    }

    /// Whether one of the backups in `home` has `file` as it is now.
    pub fn has(home: &Path, file: &Path) -> bool {
        let place = place_in_backup(home, file);
        let is_it = |kept: PathBuf| {
            Blob::loose(&kept)
                .has_bytes_of(&Blob::loose(file))
                .unwrap_or(false)
        };
        let dated_folders = paths::folders_in(&home.join(Self::FOLDER_NAME));
        dated_folders
            .iter()
            .map(|folder| folder.join(&place))
            .any(is_it)
    }

    /// Tells what was kept and where, after the sentence `reason`. Silent if nothing was.
    pub fn warn(&self, reason: &str, observer: &dyn Observer) {
        let Some(folder) = self.dated_folder.as_ref() else {
            return;
        };
        let names = self.originals.iter().map(|file| paths::file_name(file));
        observer.tell(FileWarning::BackedUp {
            reason: reason.to_owned(),
            names: names.collect(),
            folder: folder.clone(),
        });
    }
}

/// Its path from `home`, less any steps upward.
fn place_in_backup(home: &Path, file: &Path) -> PathBuf {
    let way = paths::relative(home, file);
    way.components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .collect()
}

fn create_dated_folder(beside: &Path) -> Result<PathBuf> {
    let all_backups = beside.join(Backup::FOLDER_NAME);
    fs::create_dir_all(&all_backups).map_err(|error| Error::write(&all_backups, error))?;
    let date = folder_name(SystemTime::now());
    let mut folder = all_backups.join(&date);
    for number in 2.. {
        match fs::create_dir(&folder) {
            Ok(()) => break,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                folder = all_backups.join(format!("{date}_{number}"));
            }
            Err(error) => return Err(Error::write(&folder, error)),
        }
    }
    Ok(folder)
}

/// The time in UTC, without the colons that Windows forbids.
fn folder_name(time: SystemTime) -> String {
    let time = time.max(SystemTime::UNIX_EPOCH);
    let standard = humantime::format_rfc3339_seconds(time).to_string();
    standard.replace('T', "_").replace(':', "-")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_folder_is_named_after_the_date_and_time() {
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
        assert_eq!(folder_name(time), "2023-11-14_22-13-20Z");
    }
}
