//! What vtex remembers to save time: files in the user's cache folder.
//!
//! Each ends in a seal, which is a hash of the rest, of the program, and of what it was worked out
//! from. So one that is damaged, stale or another program's is never believed, and costs only time.

use std::io::{self, BufWriter, IntoInnerError, Write};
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
        let mut hasher = sealer(basis);
        hasher.write(body);
        (*found == seal(&hasher)).then(|| postcard::from_bytes(body).ok())?
    }

    /// Where that fails, the next run only takes longer.
    pub fn write(&self, value: &impl Serialize, basis: u128) {
        let _ = self.try_write(value, basis);
    }

    fn try_write(&self, value: &impl Serialize, basis: u128) -> io::Result<()> {
        let folder = paths::parent(&self.path);
        fs::create_dir_all(folder)?;
        let mut file = NamedTempFile::new_in(folder)?;
        let mut body = BufWriter::new(Sealing {
            file: &mut file,
            hasher: sealer(basis),
        });
        postcard::to_io(value, &mut body).map_err(io::Error::other)?;
        let Sealing { hasher, .. } = body.into_inner().map_err(IntoInnerError::into_error)?;
        file.write_all(&seal(&hasher))?;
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

/// Hashes what it writes, so that a large memo is never whole in memory.
struct Sealing<'a> {
    file: &'a mut NamedTempFile,
    hasher: XxHash3_128,
}

impl Write for Sealing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write_all(bytes)?;
        self.hasher.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// It is yet to be given the body.
fn sealer(basis: u128) -> XxHash3_128 {
    // Between releases, programs of one version can differ too.
    let program = env::current_exe()
        .ok()
        .and_then(|program| Stamp::at(&program));
    let mut hasher = XxHash3_128::new();
    hasher.write(format!("{VERSION} {} {program:?}", env!("CARGO_PKG_VERSION")).as_bytes());
    hasher.write(&basis.to_le_bytes());
    hasher
}

fn seal(hasher: &XxHash3_128) -> Seal {
    hasher.finish_128().to_le_bytes()
}
