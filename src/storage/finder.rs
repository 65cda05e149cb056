//! Paths that were written on Windows, followed on any system.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use super::paths::{or_here, parent};
use crate::names::folded;
use crate::parallel::lock;

/// The names in a folder, by their folded form.
type Listing = HashMap<String, Vec<OsString>>;

/// Files whose names differ only in letter case, so that a path could mean any of them.
pub type Rivals = Vec<PathBuf>;

/// Finds files whatever the letter case and the slashes. Each folder is listed at most once.
#[derive(Debug, Default)]
pub struct PathFinder {
    listings: Mutex<HashMap<PathBuf, Listing>>,
}

impl PathFinder {
    /// The entries of `folder` that Windows would take for `name`.
    fn spellings(&self, folder: &Path, name: &str) -> Vec<PathBuf> {
        let mut listings = lock(&self.listings);
        let listing = listings
            .entry(folder.to_owned())
            .or_insert_with(|| list(folder));
        let names = listing.get(&folded(name)).into_iter().flatten();
        let mut found: Vec<_> = names.map(|name| folder.join(name)).collect();
        found.sort();
        found
    }

    /// Follows `written` from `base`. Names that do not exist stay as written.
    pub fn follow(&self, base: &Path, written: &str) -> Result<PathBuf, Rivals> {
        let mut path = base.to_owned();
        for component in Path::new(&written.replace('\\', "/")).components() {
            let exact = path.join(component);
            path = match component {
                Component::CurDir => continue,
                // Windows goes back out of a folder that does not exist.
                Component::ParentDir if path.file_name().is_some() && !path.is_symlink() => {
                    parent(&path).to_owned()
                }
                Component::Normal(name) if !exact.exists() => {
                    let mut found = self.spellings(&path, &name.to_string_lossy());
                    if found.len() > 1 {
                        return Err(found);
                    }
                    found.pop().unwrap_or(exact)
                }
                _ => exact,
            };
        }
        Ok(path)
    }

    /// As [`follow`](Self::follow), but a twin of the file is a rival even where one matches
    /// exactly: the two could not both go to Windows.
    pub fn follow_to_file(&self, base: &Path, written: &str) -> Result<PathBuf, Rivals> {
        let path = self.follow(base, written)?;
        if let Some(name) = path.file_name() {
            let spellings = self.spellings(parent(&path), &name.to_string_lossy());
            if spellings.len() > 1 {
                return Err(spellings);
            }
        }
        Ok(path)
    }

    /// As [`follow`](Self::follow), keeping to `written` where there are rivals.
    pub fn nearest(&self, base: &Path, written: &str) -> PathBuf {
        self.follow(base, written)
            .unwrap_or_else(|_| base.join(written))
    }

    /// The file at the slashed path `name` under `base`, if there is one.
    ///
    /// This goes by the listings alone, so it is cheap to ask for many that are not there.
    pub fn file_under(&self, base: &Path, name: &str) -> Option<PathBuf> {
        let mut path = base.to_owned();
        for part in name.split('/') {
            let exact = path.join(part);
            let mut found = self.spellings(&path, part);
            path = if found.contains(&exact) {
                exact
            } else {
                found.pop()?
            };
        }
        path.is_file().then_some(path)
    }

    pub fn beside(&self, file: &Path, name: &str) -> PathBuf {
        let exact = file.with_file_name(name);
        if exact.exists() {
            return exact;
        }
        self.spellings(parent(file), name).pop().unwrap_or(exact)
    }
}

fn list(folder: &Path) -> Listing {
    let mut listing = Listing::new();
    for entry in or_here(folder).read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let key = folded(&name.to_string_lossy());
        listing.entry(key).or_default().push(name);
    }
    listing
}
