//! Names that were followed before. They are believed only for the very same bytes, in the same order.

use std::path::Path;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::banks::Banks;
use super::{Catalog, NameFiles};
use crate::parallel::map_files;
use crate::storage::{Memo, Shelf};

/// The game's names take some 15 MB.
const NAMES: Shelf = Shelf {
    name: "names",
    room: 6,
};

/// Most are so small that handing each to a thread would take longer.
const FILES_PER_JOB: usize = 32;

#[derive(Debug, Serialize, Deserialize)]
pub struct Followed {
    pub banks: Banks,
    pub catalog: Catalog,
    /// Why some files could not be read.
    pub failures: Vec<String>,
}

/// Where the names of some files are remembered.
pub struct Place {
    memo: Memo,
    basis: u128,
}

impl Place {
    /// `None` if one of them cannot be read just now.
    pub fn of(files: &NameFiles, language: Option<&str>, cache: &Path) -> Option<Self> {
        let lists = files.lists();
        let mut hasher = XxHash3_128::new();
        hasher.write(format!("{language:?} {:?}", lists.map(Vec::len)).as_bytes());
        let all: Vec<_> = files.all().collect();
        let hashes = map_files(all.chunks(FILES_PER_JOB), |files| {
            Vec::from_iter(files.iter().map(|file| file.blob.content_hash()))
        });
        for (file, hash) in all.iter().zip(hashes.into_iter().flatten()) {
            hasher.write(format!("{:?} {:?} {}", file.path(), file.name(), hash.ok()?).as_bytes());
        }
        let basis = hasher.finish_128();
        Some(Self {
            memo: Memo::at(cache, NAMES, basis),
            basis,
        })
    }

    pub fn read(&self) -> Option<Followed> {
        self.memo.read(self.basis)
    }

    pub fn write(&self, followed: &Followed) {
        self.memo.write(followed, self.basis);
    }
}
