//! Small questions about paths.

use std::path::{Component, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::names::is_device;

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
fn entries_of(folder: &Path) -> impl Iterator<Item = PathBuf> {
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

/// All that is in and under `folder`, by name, but for what starts with a dot.
pub fn unhidden_entries(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let walk = WalkDir::new(folder).sort_by_file_name();
    walk.into_iter().filter_entry(is_shown)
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

/// The same for any two ways of naming one file, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    let real = or_here(path).canonicalize();
    real.unwrap_or_else(|_| absolute(path))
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
