//! What vtex remembers of a build: one small file for each set, in the cache folder.
//!
//! It ends in a seal, which is a hash of the rest, of the program, and of the set's `.gts`. So a
//! record that is damaged, stale or another program's is never believed, and costs only time.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use binrw::{BinRead, BinWrite, binrw};
use tempfile::NamedTempFile;
use twox_hash::XxHash3_128;

use super::keys::{Key, Keys};
use crate::limits;
use crate::storage::{Blob, Stamp, paths};
use crate::warning::NormalFlaw;
use crate::write::NormalMaps;

const FOLDER: &str = "builds";
const EXTENSION: &str = "record";
/// The records of sets that were built longer ago than this many others are dropped.
const MAX_RECORDS: usize = 500;

type Seal = [u8; 16];

#[binrw]
#[brw(little)]
pub struct Record {
    pub tiles: u64,
    pub duplicates: u64,
    pub keys: Keys,
    #[bw(calc = flaws.len() as u32)]
    flaw_count: u32,
    /// Of normal maps, so that they are told of again without being read again.
    #[br(count = flaw_count)]
    pub flaws: Vec<(Key, NormalFlaw)>,
}

impl Record {
    /// Notes the flaws that it has for any of `keys`.
    pub fn recall_flaws(&self, keys: &Keys, normal_maps: &NormalMaps) {
        let flaws: HashMap<Key, NormalFlaw> = self.flaws.iter().copied().collect();
        for (key, place) in keys.layers() {
            if let Some(&flaw) = flaws.get(&key) {
                normal_maps.note(place, flaw);
            }
        }
    }
}

/// The place of one set's record.
pub struct RecordFile {
    path: PathBuf,
}

impl RecordFile {
    pub fn of(gts: &Path, cache: &Path) -> Self {
        let gts = paths::absolute(gts);
        let name = XxHash3_128::oneshot(gts.as_os_str().as_encoded_bytes());
        let path = cache.join(FOLDER).join(format!("{name:032x}.{EXTENSION}"));
        Self { path }
    }

    /// The record, if it is that of the `.gts` with this hash.
    pub fn read(&self, index_hash: u128) -> Option<Record> {
        let bytes = Blob::loose(&self.path).read_all(limits::TEXT_BYTES).ok()?;
        let (body, found) = bytes.split_last_chunk()?;
        if *found != seal(body, index_hash) {
            return None;
        }
        Record::read(&mut Cursor::new(body)).ok()
    }

    pub fn write(&self, record: &Record, index_hash: u128) -> io::Result<()> {
        let mut body = Cursor::new(Vec::new());
        record.write(&mut body).map_err(io::Error::other)?;
        let body = body.into_inner();

        let folder = paths::parent(&self.path);
        fs::create_dir_all(folder)?;
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(&body)?;
        file.write_all(&seal(&body, index_hash))?;
        file.persist(&self.path)?;
        drop_oldest(folder)
    }
}

fn seal(body: &[u8], index_hash: u128) -> Seal {
    // Between releases, programs of one version can differ too.
    let program = env::current_exe().and_then(fs::metadata).ok();
    let program = program.as_ref().map(Stamp::of);
    let mut hasher = XxHash3_128::new();
    hasher.write(format!("{} {program:?}", env!("CARGO_PKG_VERSION")).as_bytes());
    hasher.write(&index_hash.to_le_bytes());
    hasher.write(body);
    hasher.finish_128().to_le_bytes()
}

fn drop_oldest(folder: &Path) -> io::Result<()> {
    let mut records = paths::files_in(folder);
    records.retain(|path| paths::extension(path) == EXTENSION);
    let Some(surplus) = records.len().checked_sub(MAX_RECORDS) else {
        return Ok(());
    };
    records.sort_by_cached_key(|path| path.metadata().and_then(|file| file.modified()).ok());
    records[..surplus].iter().try_for_each(fs::remove_file)
}
