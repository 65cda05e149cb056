//! Checks every byte of the page files whose GUID is a hash of their content.

use std::thread;

use super::FaultCode::{BadChunk, PageFileChanged, PageFileSize};
use super::Faults;
use crate::format::FormatError;
use crate::format::gtp::{self, PageSpan};
use crate::format::page_hash::{self, PageHash};
use crate::format::read::{ReadAt, Record};
use crate::parallel::{heavy_workers, ordered_map};
use crate::storage::Reader;
use crate::tileset::{PageFile, TileSet};
use crate::{Error, Observer, Result};

pub fn check(set: &TileSet, faults: &mut Faults, observer: &dyn Observer) -> Result<()> {
    let all = set.page_files.iter();
    let hashed: Vec<&PageFile> = all.filter(|file| page_hash::is_hash(file.guid)).collect();
    let pages: u64 = hashed.iter().map(|file| u64::from(file.page_count)).sum();
    let page_size = set.header.page_size;
    // A set can list the same bytes over and over.
    if set
        .check_claimed_bytes(pages * u64::from(page_size), &())
        .is_err()
    {
        return Ok(());
    }

    observer.start("Checking pages", pages);
    for page_file in hashed {
        // A file that does not open has its fault already.
        let (Ok(blob), Ok(file)) = (page_file.blob(set), page_file.open(set)) else {
            continue;
        };
        let path = blob.path();
        if faults.has(PageFileSize, path) || faults.has(BadChunk, path) {
            continue;
        }
        let verdict = has_its_hash(&file, page_file, page_size, observer);
        observer.step(0)?;
        match verdict {
            Ok(true) => {}
            Ok(false) => faults.add(
                PageFileChanged,
                path,
                "Its bytes are not those that vtex wrote.",
            ),
            Err(error) => faults.add(PageFileChanged, path, error),
        }
    }
    Ok(())
}

/// Whether every page file of `set` is there, with the very bytes that vtex wrote.
pub fn is_as_written(set: &TileSet, observer: &dyn Observer) -> Result<bool> {
    let page_size = set.header.page_size;
    observer.start("Checking pages", set.page_count());
    let is_whole = |page_file: &PageFile| {
        page_file.open(set).is_ok_and(|file| {
            file.size() == u64::from(page_file.page_count) * u64::from(page_size)
                && has_its_hash(&file, page_file, page_size, observer).unwrap_or(false)
        })
    };
    let are_all_whole = set.page_files.iter().all(is_whole);
    observer.step(0)?;
    Ok(are_all_whole)
}

/// Fails if `set` claims too much, or a page file that carries a hash no longer has it.
pub fn require_whole(set: &TileSet, observer: &dyn Observer) -> Result<()> {
    set.check_claim(set.textures(), observer)?;
    let mut faults = Faults::default();
    check(set, &mut faults, observer)?;
    match faults.finish().pop() {
        Some(fault) => Err(Error::format(
            &fault.path,
            FormatError::invalid("it has changed since it was built"),
        )),
        None => Ok(()),
    }
}

fn has_its_hash(
    file: &Reader,
    page_file: &PageFile,
    page_size: u32,
    observer: &dyn Observer,
) -> Result<bool, FormatError> {
    let hashes = hash_pages(file, page_file.page_count, page_size, observer)?;
    let version = gtp::Header::parse(file)?.version;
    Ok(version == gtp::Header::VERSION && page_hash::matches(page_file.guid, &hashes))
}

fn hash_pages(
    file: &Reader,
    page_count: u32,
    page_size: u32,
    observer: &dyn Observer,
) -> Result<Vec<PageHash>, FormatError> {
    let hash = |page: &mut Vec<u8>, number: u32| {
        page.resize(page_size as usize, 0);
        file.read_into("a page", PageSpan::new(number, page_size).start(), page)?;
        if number == 0 {
            page[..gtp::Header::SIZE as usize].fill(0);
        }
        observer.advance(1);
        Ok(PageHash::of(&[page]))
    };
    let numbers = (0..page_count).take_while(|_| !observer.is_cancelled());
    let workers = heavy_workers(page_size.into()).min(page_count as usize);
    thread::scope(|scope| ordered_map(scope, numbers, workers, 64, hash).collect())
}
