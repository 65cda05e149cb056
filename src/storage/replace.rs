//! Moving one file into the place of another, on any file system.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::paths;
use crate::error::is_held_open;
use crate::{Error, Result};

/// Virus scanners and OneDrive hold a new file for a moment. These add up to about two seconds.
const PAUSES_MS: [u64; 7] = [10, 20, 50, 100, 250, 500, 1000];
/// More links in a row than this are a loop.
const MAX_LINKS: usize = 16;
pub const PARTIAL_COPY: &str = ".vtex-copy-";

/// The file that writing to `path` should replace: where it leads, if it is a link.
///
/// A downloaded mod could bring a link to any file, so only one to the same kind is followed.
pub fn through_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(paths::parent(link).join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain
        .take(MAX_LINKS)
        .last()
        .filter(|end| paths::extension(end) == paths::extension(path) && !end.is_symlink())
        .unwrap_or_else(|| path.to_owned())
}

/// Renames `from` to `to`, which appears whole or not at all even if it is on another disk.
pub fn move_file(from: &Path, to: &Path) -> io::Result<()> {
    match patiently(|| fs::rename(from, to)) {
        Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
            copy_whole(from, to)?;
            patiently(|| fs::remove_file(from))
        }
        outcome => outcome,
    }
}

/// Copies `from` to `to`, by way of a hidden file beside `to`.
pub fn copy_whole(from: &Path, to: &Path) -> io::Result<()> {
    let partial = to.with_file_name(format!("{PARTIAL_COPY}{}", std::process::id()));
    let copy = || {
        let mut file = File::create_new(&partial)?;
        io::copy(&mut File::open(from)?, &mut file)?;
        file.sync_all()
    };
    let outcome = copy().and_then(|()| patiently(|| fs::rename(&partial, to)));
    if outcome.is_err() {
        let _ = fs::remove_file(&partial);
    }
    outcome
}

/// Waits until the bytes of a file are on the disk.
pub fn flush_file(path: &Path) -> io::Result<()> {
    patiently(|| File::options().write(true).open(path))?.sync_all()
}

/// Waits until the names in a folder are on the disk, where the system offers that.
pub fn flush_folder(folder: &Path) {
    let _ = File::open(paths::or_here(folder)).and_then(|folder| folder.sync_all());
}

/// Fails if `target` is read-only or held open by another program. A rename may notice neither.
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
        patiently(|| File::options().write(true).open(target)).map(drop)
    } else {
        Ok(())
    };
    outcome.map_err(|error| Error::write(target, error))
}

/// Does `action`, and on Windows tries it again for a while if another program is in its way.
pub fn patiently<T>(action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let may_pass = |error: &io::Error| {
        cfg!(windows) && (is_held_open(error) || error.kind() == io::ErrorKind::PermissionDenied)
    };
    retry(action, may_pass, &PAUSES_MS)
}

fn retry<T>(
    mut action: impl FnMut() -> io::Result<T>,
    may_pass: impl Fn(&io::Error) -> bool,
    pauses_ms: &[u64],
) -> io::Result<T> {
    for &pause in pauses_ms {
        match action() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(pause)),
            outcome => return outcome,
        }
    }
    action()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether an action that fails `failures` times gets through, and how often it is tried.
    fn tried(failures: u32, may_pass: bool) -> (bool, u32) {
        let mut tries = 0;
        let action = || {
            tries += 1;
            if tries > failures {
                return Ok(());
            }
            Err(io::ErrorKind::PermissionDenied.into())
        };
        let outcome = retry(action, |_| may_pass, &[0; 3]);
        (outcome.is_ok(), tries)
    }

    #[test]
    fn a_held_file_is_waited_for_but_not_for_ever() {
        assert_eq!(tried(2, true), (true, 3));
        assert_eq!(tried(99, true), (false, 4));
        assert_eq!(tried(2, false), (false, 1));
    }
}
