//! Keeps what a run would destroy and could not make again.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::paths;
use super::replace::{check_replaceable, copy_whole, through_links};
use crate::warning::FileWarning;
use crate::{Error, Observer, Result};

/// The old files of one folder that one run has kept.
#[derive(Debug, Default)]
pub struct Backup {
    /// It is made when the first file needs it.
    dated_folder: Option<PathBuf>,
    originals: Vec<PathBuf>,
}

impl Backup {
    pub const FOLDER_NAME: &str = ".vtex-backup";

    /// Keeps the present content of `file`, which stays in place until a rename replaces it.
    pub fn keep(&mut self, file: &Path) -> Result<()> {
        check_replaceable(file)?;
        let folder = match self.dated_folder.take() {
            Some(folder) => folder,
            None => create_dated_folder(paths::parent(file))?,
        };
        let folder = self.dated_folder.insert(folder);
        let kept = folder.join(paths::file_name(file));
        let original = through_links(file);
        let is_linked = !original.is_symlink() && fs::hard_link(&original, &kept).is_ok();
        if !is_linked {
            copy_whole(&original, &kept).map_err(|error| Error::write(&kept, error))?;
        }
        self.originals.push(file.to_owned());
        Ok(())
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
