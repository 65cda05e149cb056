//! A `.pak` and its parts, read in place.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::blob::{Blob, DiskFile};
use super::unpacked::UnpackedCache;
use super::{PathFinder, paths};
use crate::error::InFile;
use crate::format::pak::{self, Entry, Packing, Pak};
use crate::format::read::ReadAt;
use crate::limits::{self, LimitExceeded};
use crate::names::{folded, has_extension};
use crate::{Result, codec};

/// The main archive is part 0.
type PartNumber = u32;

#[derive(Debug)]
pub struct Archive {
    path: PathBuf,
    priority: u8,
    entries: Vec<Entry>,
    /// Where each folded name is in `entries`.
    positions: HashMap<String, usize>,
    /// The folded names that it deletes from archives of lower priority.
    deleted: HashSet<String>,
    parts: HashMap<PartNumber, Arc<DiskFile>>,
    cache: Arc<UnpackedCache>,
}

impl Archive {
    /// Lists the entries whose names are `wanted`. A part is not opened until it is read.
    pub fn open(path: &Path, wanted: impl Fn(&str) -> bool) -> Result<Self> {
        let pak =
            Blob::loose(path).parse(|file| Pak::read(file, codec::unpack_in_pieces, wanted))?;
        let finder = PathFinder::default();
        let mut positions = HashMap::new();
        let mut parts = HashMap::new();
        for (position, entry) in pak.entries.iter().enumerate() {
            positions.insert(folded(&entry.name), position);
            parts
                .entry(entry.part)
                .or_insert_with(|| DiskFile::new(find_part(path, entry.part, &finder)));
        }
        check_total_size(&pak.entries, &parts).in_file(path)?;
        Ok(Self {
            path: path.to_owned(),
            priority: pak.priority,
            entries: pak.entries,
            positions,
            deleted: pak.deleted.iter().map(|name| folded(name)).collect(),
            parts,
            cache: Arc::default(),
        })
    }

    /// The main archive that `path` is a numbered part of, or `None` if it has a header of its own.
    pub fn main_of(path: &Path) -> Option<PathBuf> {
        let (stem, number) = path.file_stem()?.to_str()?.rsplit_once('_')?;
        number.parse::<PartNumber>().ok()?;
        let header = Blob::loose(path).parse(|file| file.expect_magic(pak::MAGIC, "an archive"));
        let main = || PathFinder::default().beside(path, &format!("{stem}.pak"));
        header.is_err().then(main)
    }

    /// `main`, and the later parts that are beside it.
    pub fn files_of(main: &Path) -> Vec<PathBuf> {
        let later = (1..).map(|number| part_path(main, number));
        let own = later.take_while(|path| path.exists() && Self::main_of(path).is_some());
        std::iter::once(main.to_owned()).chain(own).collect()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn priority(&self) -> u8 {
        self.priority
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(super) fn entry(&self, folded_name: &str) -> Option<&Entry> {
        let position = *self.positions.get(folded_name)?;
        Some(&self.entries[position])
    }

    pub(super) fn deletes(&self, folded_name: &str) -> bool {
        self.deleted.contains(folded_name)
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
        let cache = Arc::clone(&self.cache);
        Blob::archived(self.path_of(&entry.name), part, entry.clone(), cache)
    }

    pub(super) fn share_cache(&mut self, cache: &Arc<UnpackedCache>) {
        self.cache = Arc::clone(cache);
    }
}

fn check_total_size(
    entries: &[Entry],
    parts: &HashMap<PartNumber, Arc<DiskFile>>,
) -> Result<(), LimitExceeded> {
    let part_sizes: HashMap<PartNumber, u64> = parts
        .iter()
        .filter_map(|(&number, part)| Some((number, part.size().ok()?)))
        .collect();
    // An entry that does not fit its part fails by itself, when it is read.
    let fits = |entry: &&Entry| part_sizes.get(&entry.part) >= Some(&entry.stored_size);
    let total = entries.iter().filter(fits).map(bytes_to_read);
    limits::archive_bytes(part_sizes.values().sum()).check(total.fold(0, u64::saturating_add))
}

fn bytes_to_read(entry: &Entry) -> u64 {
    match entry.packing {
        Packing::Solid => 0,
        // It is read only where a tile is.
        Packing::None if has_extension(&entry.name, "gtp") => 0,
        Packing::None => entry.size,
        _ => limits::unpacked_bytes(entry.stored_size)
            .most
            .min(entry.size),
    }
}

/// In whatever letter case.
fn find_part(main: &Path, part: PartNumber, finder: &PathFinder) -> PathBuf {
    if part == 0 {
        return main.to_owned();
    }
    finder.beside(main, &paths::file_name(&part_path(main, part as usize)))
}

/// The path of a part, of which the main archive is number 0.
pub fn part_path(main: &Path, number: usize) -> PathBuf {
    let stem = main.file_stem().unwrap_or_default().to_string_lossy();
    match number {
        0 => main.to_owned(),
        _ => main.with_file_name(format!("{stem}_{number}.pak")),
    }
}
