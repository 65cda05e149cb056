//! A `.pak` and its parts, read in place.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::blob::{Blob, DiskFile, Unpacked};
use super::paths::PathFinder;
use crate::error::InFile;
use crate::format::pak::{self, Entry, Packing, Pak};
use crate::format::read::ReadAt;
use crate::limits::{self, LimitExceeded};
use crate::names::{folded, has_extension};
use crate::{Result, codec};

#[derive(Debug)]
pub struct Archive {
    path: PathBuf,
    pak: Pak,
    /// Entries by folded name.
    index: HashMap<String, usize>,
    parts: HashMap<u32, Arc<DiskFile>>,
    unpacked: Arc<Unpacked>,
}

impl Archive {
    /// Lists the entries whose names are `wanted`. A part is not opened until one of its entries is read.
    pub fn open(path: &Path, wanted: impl Fn(&str) -> bool) -> Result<Self> {
        let pak = Blob::loose(path).parse(|file| Pak::read(file, codec::unpack, wanted))?;
        let index = pak
            .entries
            .iter()
            .enumerate()
            .map(|(at, entry)| (folded(&entry.name), at))
            .collect();
        let (mut parts, finder) = (HashMap::new(), PathFinder::default());
        for entry in &pak.entries {
            parts
                .entry(entry.part)
                .or_insert_with(|| DiskFile::new(part_path(path, entry.part, &finder)));
        }
        check_total_size(&pak, &parts).in_file(path)?;
        Ok(Self {
            path: path.to_owned(),
            pak,
            index,
            parts,
            unpacked: Arc::default(),
        })
    }

    /// The main archive that `path` is a numbered part of, or `None` if it has a header of its own.
    pub fn main_of(path: &Path) -> Option<PathBuf> {
        let (stem, number) = path.file_stem()?.to_str()?.rsplit_once('_')?;
        number.parse::<u32>().ok()?;
        let has_header = Blob::loose(path)
            .parse(|file| file.expect_magic(pak::MAGIC, "an archive"))
            .is_ok();
        (!has_header).then(|| PathFinder::default().beside(path, &format!("{stem}.pak")))
    }

    pub fn priority(&self) -> u8 {
        self.pak.priority
    }

    pub fn entries(&self) -> &[Entry] {
        &self.pak.entries
    }

    /// The entry called `name`, in any letter case.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.index
            .get(&folded(name))
            .map(|&at| &self.pak.entries[at])
    }

    /// How a user names `name` in this archive. Not `join`, which an absolute name would take over.
    pub fn path_of(&self, name: &str) -> PathBuf {
        let mut path = self.path.clone().into_os_string();
        path.push(format!("/{name}"));
        path.into()
    }

    /// The bytes of one of this archive's own entries.
    pub fn blob(&self, entry: &Entry) -> Blob {
        let part = Arc::clone(&self.parts[&entry.part]);
        Blob::archived(
            self.path_of(&entry.name),
            part,
            entry.clone(),
            Arc::clone(&self.unpacked),
        )
    }

    pub(super) fn share_memory_with(&mut self, unpacked: &Arc<Unpacked>) {
        self.unpacked = Arc::clone(unpacked);
    }
}

fn check_total_size(pak: &Pak, parts: &HashMap<u32, Arc<DiskFile>>) -> Result<(), LimitExceeded> {
    let sizes: HashMap<u32, u64> = parts
        .iter()
        .filter_map(|(&number, part)| Some((number, part.size().ok()?)))
        .collect();
    let cost = |entry: &Entry| match entry.packing {
        // It fails by itself, when it is read.
        _ if sizes
            .get(&entry.part)
            .is_none_or(|&size| size < entry.stored_size) =>
        {
            0
        }
        // It is read only where a tile is.
        Packing::None if has_extension(&entry.name, "gtp") => 0,
        Packing::None => entry.size,
        _ => entry
            .size
            .min(limits::unpacked_bytes(entry.stored_size).most),
    };
    limits::archive_bytes(sizes.values().sum())
        .check(pak.entries.iter().map(cost).fold(0, u64::saturating_add))
}

fn part_path(main: &Path, part: u32, finder: &PathFinder) -> PathBuf {
    let stem = main.file_stem().unwrap_or_default().to_string_lossy();
    if part == 0 {
        main.to_owned()
    } else {
        finder.beside(main, &format!("{stem}_{part}.pak"))
    }
}
