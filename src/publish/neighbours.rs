//! Whose the page files beside a set are.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::refuse;
use crate::format::gts::records::Header;
use crate::format::{PageFileRecord, gtp};
use crate::names::{folded, has_extension};
use crate::storage::{Blob, PathFinder, paths};
use crate::warning::FileWarning;
use crate::words::shown;
use crate::{Observer, Result};

/// The page files directly beside `gts` that it lists, and that really are its own.
pub fn own_page_files(gts: &Path) -> Vec<String> {
    let records = Blob::loose(gts).parse(|file| Header::parse(file)?.read_page_files(file));
    let finder = PathFinder::default();
    let own = |record: PageFileRecord| {
        let name = record.name();
        if !paths::is_plain_name(&name) || !has_extension(&name, "gtp") {
            return None;
        }
        let path = finder.beside(gts, &name);
        let header = Blob::loose(&path).parse(gtp::Header::parse).ok()?;
        (header.guid == record.guid).then(|| paths::file_name(&path))
    };
    records.into_iter().flatten().filter_map(own).collect()
}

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
    old.retain(|name| !new.contains(&folded(name)) && !is_protected(name));
    Ok(old)
}

fn other_sets_beside(gts: &Path) -> Vec<PathBuf> {
    let mut files = paths::files_in(paths::parent(gts));
    files.retain(|file| paths::extension(file) == "gts" && !paths::is_same_file(file, gts));
    files
}
