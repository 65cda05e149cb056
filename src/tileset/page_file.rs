//! A page file that a set lists.

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use super::TileSet;
use super::index::cached;
use crate::error::InFile;
use crate::format::gts::records::Header;
use crate::format::{ChunkAddress, FormatError, Guid, PageFileRecord, gtp, require};
use crate::names::has_extension;
use crate::storage::{Blob, PathFinder, Reader, paths};
use crate::{Error, Result};

/// It is looked for when it is first needed.
#[derive(Debug)]
pub struct PageFile {
    pub name: String,
    pub page_count: u32,
    pub guid: Guid,
    blob: OnceLock<Blob>,
    has_right_guid: OnceLock<()>,
}

impl PageFile {
    pub(super) fn new(record: &PageFileRecord) -> Self {
        Self {
            name: record.name(),
            page_count: record.page_count,
            guid: record.guid,
            blob: OnceLock::new(),
            has_right_guid: OnceLock::new(),
        }
    }

    pub(super) fn supply(&mut self, bytes: Vec<u8>) {
        self.blob = Blob::in_memory(&self.name, bytes).into();
    }

    pub fn blob(&self, set: &TileSet) -> Result<&Blob> {
        cached(&self.blob, || match set.file.sibling(&self.name) {
            Err(Error::Read { path, .. }) => {
                let advice = "it does not exist. A tile set needs its page files beside it";
                Err(Error::read(
                    &path,
                    io::Error::new(io::ErrorKind::NotFound, advice),
                ))
            }
            found => found,
        })
    }

    /// Opens the file, and fails unless it is the one that the set was built with.
    pub fn open(&self, set: &TileSet) -> Result<Reader> {
        let blob = self.blob(set)?;
        let file = blob.open()?;
        cached(&self.has_right_guid, || {
            self.check_guid(&file).in_file(blob.path())
        })?;
        Ok(file)
    }

    fn check_guid(&self, file: &Reader) -> Result<(), FormatError> {
        let found = gtp::Header::parse(file)?.guid;
        require!(
            found == self.guid,
            "it is from another build than its .gts (its GUID is {found}, not {})",
            self.guid
        );
        Ok(())
    }
}

impl TileSet {
    pub(crate) fn page_count(&self) -> u64 {
        let page_files = self.page_files.iter();
        page_files.map(|file| u64::from(file.page_count)).sum()
    }

    pub(crate) fn page_file(&self, address: ChunkAddress) -> Result<&PageFile> {
        let ChunkAddress {
            page_file, page, ..
        } = address;
        match self.page_files.get(usize::from(page_file)) {
            Some(file) if u32::from(page) < file.page_count => Ok(file),
            _ => {
                let problem = format!(
                    "a tile is in page {page} of page file {page_file}, which the set does not list"
                );
                Err(Error::format(self.path(), FormatError::invalid(problem)))
            }
        }
    }
}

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
