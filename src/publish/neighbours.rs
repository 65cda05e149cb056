//! Whose the page files beside a set are.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::refuse;
use crate::names::folded;
use crate::storage::paths;
use crate::tileset::own_page_files;
use crate::warning::FileWarning;
use crate::words::shown;
use crate::{Observer, Result};

/// The page files that only the old set at `gts` lists. Fails if a `new` one would destroy
/// another's.
pub fn obsolete(
    gts: &Path,
    new: &[String],
    protected: &[PathBuf],
    observer: &dyn Observer,
) -> Result<Vec<String>> {
    let protected: HashSet<PathBuf> = protected.iter().map(|path| paths::real(path)).collect();
    let is_protected = |name: &str| protected.contains(&paths::real(&gts.with_file_name(name)));
    if let Some(name) = new.iter().find(|name| is_protected(name)) {
        refuse!(
            "{} belongs to one of the inputs, and would be overwritten. Choose another name for \
            the output.",
            shown(&gts.with_file_name(name))
        );
    }

    // Where letter case counts, another spelling of an old name is another file.
    let replacing = new.iter().filter(|name| gts.with_file_name(name).exists());
    let replaced: HashSet<String> = replacing.map(|name| folded(name)).collect();
    let new: HashSet<String> = new.iter().map(|name| folded(name)).collect();
    let mut old = own_page_files(gts);
    for other in other_sets_beside(gts) {
        let theirs: HashSet<String> = own_page_files(&other).into_iter().collect();
        for name in theirs.iter().filter(|name| new.contains(&folded(name))) {
            let page_file = gts.with_file_name(name);
            if !old.contains(name) {
                refuse!(
                    "{} belongs to {}, and would be overwritten. Give the new set another name, or \
                    move that one.",
                    shown(&page_file),
                    shown(&other)
                );
            }
            observer.tell(FileWarning::SharedPageFile {
                other_set: other.clone(),
                page_file,
            });
        }
        old.retain(|name| !theirs.contains(name));
    }
    old.retain(|name| !replaced.contains(&folded(name)) && !is_protected(name));
    Ok(old)
}

fn other_sets_beside(gts: &Path) -> Vec<PathBuf> {
    let mut files = paths::files_in(paths::parent(gts));
    files.retain(|file| paths::extension(file) == "gts" && !paths::is_same_file(file, gts));
    files
}
