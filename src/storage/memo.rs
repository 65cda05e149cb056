//! What vtex remembers to save time: files in the user's cache folder.
//!
//! Each ends in a seal, which is a hash of the rest, of the program, and of what it was worked out
//! from. So one that is damaged, stale or another program's is never believed, and costs only time.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;
use twox_hash::XxHash3_128;

use super::{Blob, Stamp, paths};
use crate::limits;

const EXTENSION: &str = "record";

/// Changes with the way in which memos are laid out.
const VERSION: u32 = 2;

type Seal = [u8; 16];

/// A folder in the cache, for memos of one kind.
#[derive(Clone, Copy)]
pub struct Shelf {
    pub name: &'static str,
    /// Those that were written longer ago than this many others are dropped.
    pub room: usize,
}

pub struct Memo {
    path: PathBuf,
    shelf: Shelf,
}

impl Memo {
    pub fn at(cache: &Path, shelf: Shelf, name: u128) -> Self {
        let path = cache
            .join(shelf.name)
            .join(format!("{name:032x}.{EXTENSION}"));
        Self { path, shelf }
    }

    /// What was written for the same `basis`.
    pub fn read<T: DeserializeOwned>(&self, basis: u128) -> Option<T> {
        let bytes = Blob::loose(&self.path).read_all(limits::BANK_BYTES).ok()?;
        let (body, found) = bytes.split_last_chunk()?;
        (*found == seal(body, basis)).then(|| postcard::from_bytes(body).ok())?
    }

    /// Where that fails, the next run only takes longer.
    pub fn write(&self, value: &impl Serialize, basis: u128) {
        let _ = self.try_write(value, basis);
    }

    fn try_write(&self, value: &impl Serialize, basis: u128) -> io::Result<()> {
        let body =
            postcard::to_allocvec(value).map_err(|error| io::Error::other(error.to_string()))?;
        let folder = paths::parent(&self.path);
        fs::create_dir_all(folder)?;
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(&body)?;
        file.write_all(&seal(&body, basis))?;
        file.persist(&self.path)?;
        self.drop_oldest(folder)
    }

    fn drop_oldest(&self, folder: &Path) -> io::Result<()> {
        let mut memos = paths::files_in(folder);
        memos.retain(|path| paths::extension(path) == EXTENSION);
        let Some(surplus) = memos.len().checked_sub(self.shelf.room) else {
            return Ok(());
        };
        memos.sort_by_cached_key(|path| paths::modified(path));
        memos[..surplus].iter().try_for_each(fs::remove_file)
    }
}

fn seal(body: &[u8], basis: u128) -> Seal {
    // Between releases, programs of one version can differ too.
    let program = env::current_exe()
        .ok()
        .and_then(|program| Stamp::at(&program));
    let mut hasher = XxHash3_128::new();
    hasher.write(format!("{VERSION} {} {program:?}", env!("CARGO_PKG_VERSION")).as_bytes());
    hasher.write(&basis.to_le_bytes());
    hasher.write(body);
    hasher.finish_128().to_le_bytes()
}
