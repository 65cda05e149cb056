//! Finds the configs in a folder. Modders give them any name.

use std::path::{Path, PathBuf};

use walkdir::DirEntry;

use crate::config::FILE_NAME;
use crate::format::read::ReadAt;
use crate::format::text;
use crate::names::folded;
use crate::storage::{Blob, PathFinder, paths};

/// How far into a file its outer element is looked for.
const SNIFFED_BYTES: u64 = 16 << 10;

/// The `VTexConfig.xml` at the top of `folder`, or else every config in and under it.
pub fn configs_in(folder: &Path) -> Vec<PathBuf> {
    let usual = PathFinder::default().nearest(folder, FILE_NAME);
    if usual.is_file() {
        return vec![usual];
    }
    all_configs_in(folder)
}

pub fn all_configs_in(folder: &Path) -> Vec<PathBuf> {
    let entries = paths::unhidden_entries(paths::or_here(folder)).flatten();
    let paths = entries.map(DirEntry::into_path);
    paths.filter(|path| is_config(path)).collect()
}

/// Whether a file is meant as a config, even if it has mistakes.
pub fn is_config(path: &Path) -> bool {
    if paths::extension(path) != "xml" {
        return false;
    }
    let start = Blob::loose(path).parse(|file| {
        let length = SNIFFED_BYTES.min(file.size());
        file.bytes("the file", 0, length)
    });
    let is_named_so = folded(&paths::file_name(path)) == folded(FILE_NAME);
    start.is_ok_and(|start| is_named_so || has_tile_set_element(&text::decode(&start)))
}

fn has_tile_set_element(xml: &str) -> bool {
    let xml = xml.to_ascii_lowercase();
    let mut after_tags = xml.split("<tileset").skip(1);
    after_tags.any(|rest| rest.starts_with(char::is_whitespace))
}
