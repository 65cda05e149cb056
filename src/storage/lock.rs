//! One run at a time in an output folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::paths::or_here;
use crate::names::shown;
use crate::{Error, Observer, Result};

const LOCK_NAME: &str = ".vtex-lock";
const POLL: Duration = Duration::from_millis(40);
/// How often an error is put down to a lock file that another run is just removing.
const RETRIES: u32 = 10;

/// Held through the system, so a killed run holds nothing.
#[derive(Debug)]
pub struct FolderLock {
    file: File,
    path: PathBuf,
}

impl FolderLock {
    /// Creates `folder` if need be, and waits until no other run is writing to it.
    pub fn take(folder: &Path, observer: &dyn Observer) -> Result<Self> {
        let (mut failures, mut is_waiting) = (0, false);
        loop {
            match Self::try_take(folder) {
                Ok(Some(lock)) => return Ok(lock),
                Ok(None) if is_waiting => {}
                Ok(None) => {
                    observer.warn(&format!(
                        "waiting for another vtex that is writing to {}",
                        shown(or_here(folder))
                    ));
                    is_waiting = true;
                }
                Err(_) if failures < RETRIES => failures += 1,
                Err(error) => return Err(Error::write(or_here(folder), error)),
            }
            observer.step(0)?;
            std::thread::sleep(POLL);
        }
    }

    fn try_take(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(or_here(folder))?;
        let path = folder.join(LOCK_NAME);
        // No run leaves anything but an empty file here. A link could lead out of the folder.
        if path
            .symlink_metadata()
            .is_ok_and(|found| !found.is_file() || found.len() > 0)
        {
            fs::remove_file(&path)?;
        }
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) if error.kind() != io::ErrorKind::Unsupported => {
                Err(error)
            }
            _ if file.metadata()?.len() > 0 => Ok(None),
            _ => Ok(Some(Self { file, path })),
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // A run that opened the file before it was removed will get its lock, and must see that it is void.
        if fs::remove_file(&self.path).is_ok() {
            let _ = self.file.write_all(b"released");
        }
    }
}
