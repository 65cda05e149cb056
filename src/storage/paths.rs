//! Paths that were written on Windows, followed on any system.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use crate::names::{folded, is_device};
use crate::parallel::lock;

/// Finds files whatever the letter case and the slashes. Each folder is listed at most once.
#[derive(Debug, Default)]
pub struct PathFinder(Mutex<HashMap<PathBuf, HashMap<String, Vec<OsString>>>>);

impl PathFinder {
    /// The entries of `folder` that Windows would take for `name`.
    fn spellings(&self, folder: &Path, name: &str) -> Vec<PathBuf> {
        let mut listings = lock(&self.0);
        let listing = listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut listing = HashMap::<_, Vec<_>>::new();
            for entry in or_here(folder).read_dir().into_iter().flatten().flatten() {
                listing
                    .entry(folded(&entry.file_name().to_string_lossy()))
                    .or_default()
                    .push(entry.file_name());
            }
            listing
        });
        let mut found: Vec<_> = listing
            .get(&folded(name))
            .into_iter()
            .flatten()
            .map(|name| folder.join(name))
            .collect();
        found.sort();
        found
    }

    /// Follows `written` from `base`. Names that do not exist stay as written.
    ///
    /// Fails with the rivals where only their letter case could decide.
    pub fn follow(&self, base: &Path, written: &str) -> Result<PathBuf, Vec<PathBuf>> {
        let (mut path, written) = (base.to_owned(), written.replace('\\', "/"));
        for component in Path::new(&written)
            .components()
            .filter(|&component| component != Component::CurDir)
        {
            let exact = path.join(component);
            path = match component {
                Component::Normal(name) if !exact.exists() => {
                    match self.spellings(&path, &name.to_string_lossy()) {
                        rivals if rivals.len() > 1 => return Err(rivals),
                        mut found => found.pop().unwrap_or(exact),
                    }
                }
                _ => exact,
            };
        }
        Ok(path)
    }

    /// As [`follow`](Self::follow), but a twin of the file is a rival even where one matches exactly: the two
    /// could not both go to Windows.
    pub fn follow_to_file(&self, base: &Path, written: &str) -> Result<PathBuf, Vec<PathBuf>> {
        let path = self.follow(base, written)?;
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Ok(path);
        };
        let rivals = self.spellings(folder, &name.to_string_lossy());
        if rivals.len() > 1 {
            Err(rivals)
        } else {
            Ok(path)
        }
    }

    /// As [`follow`](Self::follow), keeping to `written` where there are rivals.
    pub fn nearest(&self, base: &Path, written: &str) -> PathBuf {
        self.follow(base, written)
            .unwrap_or_else(|_| base.join(written))
    }

    pub fn beside(&self, file: &Path, name: &str) -> PathBuf {
        let exact = file.with_file_name(name);
        if exact.exists() {
            exact
        } else {
            self.spellings(parent(file), name).pop().unwrap_or(exact)
        }
    }
}

/// The folder of `path`, which is empty for a bare name.
pub fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// `folder`, or `.` for the empty path, which system calls do not take.
pub fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}

/// The files directly in `folder`, in order. None if it cannot be listed.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = or_here(folder).read_dir().into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| path.is_file())
        .collect();
    files.sort();
    files
}

/// `folder` and each one above it, as relative as they can be.
pub fn upward(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let up = |folder: &PathBuf| match folder.components().next_back() {
        Some(Component::Normal(_)) => Some(parent(folder).to_owned()),
        _ => Some(folder.join("..")),
    };
    std::iter::successors(Some(folder.to_owned()), up).take(absolute(folder).ancestors().count())
}

/// `path` from the root, with `.` and `..` worked out. It need not exist.
pub fn absolute(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in std::path::absolute(or_here(path))
        .unwrap_or_else(|_| path.to_owned())
        .components()
    {
        match component {
            Component::ParentDir => drop(clean.pop()),
            other => clean.push(other),
        }
    }
    clean
}

/// The way from `folder` to `target`.
pub fn relative(folder: &Path, target: &Path) -> PathBuf {
    let (folder, target) = (absolute(folder), absolute(target));
    match folder
        .ancestors()
        .enumerate()
        .find_map(|(up, above)| Some((up, target.strip_prefix(above).ok()?)))
    {
        Some((up, rest)) => std::iter::repeat_n(Path::new(".."), up)
            .chain([rest])
            .collect(),
        None => target,
    }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize()
        .is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// `path` with forward slashes.
pub fn slashed(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// `name`, taken from `folder`, as a path from their common root. `None` if it would leave that root on any system.
pub fn confined(folder: &str, name: &str) -> Option<String> {
    if name.starts_with(['/', '\\']) || name.contains(':') {
        return None;
    }
    let mut parts = Vec::new();
    for part in folder.split('/').chain(name.split(['/', '\\'])) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            // Windows drops trailing dots and spaces, which could make this `..` after all.
            _ if part.trim_end_matches(['.', ' ']).is_empty()
                || is_device(part)
                || part.contains(['\\', '\0']) =>
            {
                return None;
            }
            _ if cfg!(windows) && part.contains(':') => return None,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/")).filter(|path| !path.is_empty())
}

/// Whether `name` is that of a file directly in a folder.
pub fn is_plain_name(name: &str) -> bool {
    !name.contains('/') && confined("", name).as_deref() == Some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_leave_their_root() {
        for name in [
            "../../x",
            r"..\..\x",
            "/etc/x",
            r"\\host\share\x",
            "C:x",
            r"C:\x",
            "x:stream",
            ".. /x",
            "NUL",
            "..",
        ] {
            assert_eq!(confined("a", name), None, "{name}");
        }
        assert_eq!(
            confined("a/b", r"..\c\.\x.gtp").as_deref(),
            Some("a/c/x.gtp")
        );
    }

    #[test]
    fn a_relative_path_goes_up_and_down() {
        assert_eq!(
            relative(Path::new("a/b/c"), Path::new("a/x/y.dds")),
            Path::new("../../x/y.dds")
        );
        assert_eq!(
            relative(Path::new("a/."), Path::new("a/y.dds")),
            Path::new("y.dds")
        );
    }

    #[test]
    fn going_upward_passes_the_working_folder() {
        let folders: Vec<_> = upward(Path::new("a/b")).take(4).collect();
        assert_eq!(folders, ["a/b", "a", "", ".."].map(PathBuf::from));
    }
}
