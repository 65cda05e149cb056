//! One run at a time in an output folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::paths::or_here;
use crate::warning::FileWarning;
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
        let mut failures = 0;
        let mut is_waiting = false;
        loop {
            match Self::try_take(folder) {
                Ok(Some(lock)) => return Ok(lock),
                Ok(None) if is_waiting => {}
                Ok(None) => {
                    observer.tell(FileWarning::Waiting(or_here(folder).to_owned()));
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
        let found = path.symlink_metadata();
        if found.is_ok_and(|found| !found.is_file() || found.len() > 0) {
            fs::remove_file(&path)?;
        }
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)?;
        if is_taken(file.try_lock()) {
            return Ok(None);
        }
        let is_void = file.metadata()?.len() > 0;
        Ok((!is_void).then(|| Self { file, path }))
    }
}

/// Network and shared drives that have no locks say so in many ways. None is a reason to stop.
fn is_taken(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // A run that opened the file before now will get its lock, and must see that it is void.
        if fs::remove_file(&self.path).is_ok() {
            let _ = self.file.write_all(b"released");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_without_locks_is_written_to() {
        const NO_LOCKS_AVAILABLE: i32 = 37;
        let refusal = io::Error::from_raw_os_error(NO_LOCKS_AVAILABLE);
        assert!(!is_taken(Err(TryLockError::Error(refusal))));
        assert!(is_taken(Err(TryLockError::WouldBlock)));
    }
}
