//! Small questions about paths.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use crate::names::{folded, is_device};
use crate::{Error, Result};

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

/// All that is directly in `folder`, in order. Nothing if it cannot be listed.
pub fn entries_of(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = or_here(folder).read_dir().into_iter().flatten().flatten();
    let mut found: Vec<_> = entries
        .map(|entry| folder.join(entry.file_name()))
        .collect();
    found.sort();
    found.into_iter()
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    entries_of(folder).filter(|path| path.is_file()).collect()
}

pub fn folders_in(folder: &Path) -> Vec<PathBuf> {
    entries_of(folder).filter(|path| path.is_dir()).collect()
}

/// The files in and under `folder`, by name, but for hidden ones and those in `is_skipped` folders.
///
/// Links to folders are not followed. One that leads nowhere counts as a file.
pub fn files_under(folder: &Path, is_skipped: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let is_searched = |entry: &DirEntry| {
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        entry.depth() == 0 || !(is_hidden || entry.file_type().is_dir() && is_skipped(entry.path()))
    };
    let walk = WalkDir::new(or_here(folder)).sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(is_searched) {
        let entry = entry.map_err(|error| walk_error(folder, error))?;
        if !entry.path().is_dir() {
            files.push(
                folder.join(
                    entry
                        .path()
                        .strip_prefix(or_here(folder))
                        .unwrap_or(entry.path()),
                ),
            );
        }
    }
    Ok(files)
}

pub fn walk_error(folder: &Path, error: walkdir::Error) -> Error {
    let path = error.path().unwrap_or(folder).to_owned();
    let cause = error.into_io_error();
    Error::read(
        &path,
        cause.unwrap_or_else(|| std::io::Error::other("its links form a loop")),
    )
}

/// `folder` and each one above it, as relative as they can be.
pub fn upward(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let above = |folder: &PathBuf| match folder.components().next_back() {
        Some(Component::Normal(_)) => Some(parent(folder).to_owned()),
        _ => Some(folder.join("..")),
    };
    let depth = absolute(folder).ancestors().count();
    std::iter::successors(Some(folder.to_owned()), above).take(depth)
}

/// `path` from the root, with `.` and `..` worked out. It need not exist.
pub fn absolute(path: &Path) -> PathBuf {
    let full = std::path::absolute(or_here(path)).unwrap_or_else(|_| path.to_owned());
    let mut clean = PathBuf::new();
    for component in full.components() {
        if component == Component::ParentDir {
            clean.pop();
        } else {
            clean.push(component);
        }
    }
    clean
}

/// The same for any two ways of naming one file: with its links followed, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    if let Ok(real) = or_here(path).canonicalize() {
        return real;
    }
    let path = absolute(path);
    let from = |above: &Path| {
        Some(
            above
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(above).ok()?),
        )
    };
    path.ancestors().find_map(from).unwrap_or(path)
}

/// Whether `path` is `folder` or under it, by any name. Neither need exist.
pub fn is_under(path: &Path, folder: &Path) -> bool {
    real(path).starts_with(real(folder))
}

/// The same for any two spellings of a path that Windows takes for one.
pub fn key(path: &Path) -> String {
    folded(&absolute(path).to_string_lossy())
}

/// Fails if that cannot be told. A link that leads nowhere is there.
pub fn is_there(path: &Path) -> Result<bool> {
    match or_here(path).symlink_metadata() {
        Ok(_) => Ok(true),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(false)
        }
        Err(error) => Err(Error::read(path, error)),
    }
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// The way from `folder` to `target`.
pub fn relative(folder: &Path, target: &Path) -> PathBuf {
    let target = absolute(target);
    let mut way_up = PathBuf::new();
    for above in absolute(folder).ancestors() {
        if let Ok(way_down) = target.strip_prefix(above) {
            return way_up.join(way_down);
        }
        way_up.push("..");
    }
    target
}

/// Whether both exist, and are one file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.exists() && real(a) == real(b)
}

/// `path` with forward slashes.
pub fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// Whether a file of that name is one that people do not see.
pub fn is_hidden_name(name: &str) -> bool {
    let mut hidden_by_windows = ["Thumbs.db", "desktop.ini"].into_iter();
    name.starts_with('.') || hidden_by_windows.any(|hidden| hidden.eq_ignore_ascii_case(name))
}

/// In lower case, and empty if there is none.
pub fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

/// `name`, taken from `folder`, as a path from their common root.
///
/// `None` if it would leave that root on any system.
pub fn confined(folder: &str, name: &str) -> Option<String> {
    if name.starts_with(['/', '\\']) || name.contains(':') {
        return None;
    }
    let mut parts = Vec::new();
    for part in folder.split('/').chain(name.split(['/', '\\'])) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ if is_treacherous(part) => return None,
            _ => parts.push(part),
        }
    }
    (!parts.is_empty()).then(|| parts.join("/"))
}

/// Whether some system takes this part of a path for more than a name.
fn is_treacherous(part: &str) -> bool {
    // Windows drops trailing dots and spaces, which could make this `..` after all.
    let is_only_dots = part.trim_end_matches(['.', ' ']).is_empty();
    let names_a_stream = cfg!(windows) && part.contains(':');
    is_only_dots || names_a_stream || is_device(part) || part.contains(['\\', '\0'])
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
