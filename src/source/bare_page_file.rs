//! A `.gtp` by itself, loose or in an archive, whether or not it has a set.

use std::path::Path;

use super::SourceFiles;
use super::discover::Location;
use crate::Result;
use crate::format::gtp;
use crate::format::gts::records::Header;
use crate::names::folded;
use crate::storage::{Archive, Blob, Reader, TreeFile, paths};

pub struct BarePageFile {
    pub blob: Blob,
    /// The set that lists it.
    set: Option<TreeFile>,
}

impl BarePageFile {
    /// `None` if `path` is no `.gtp`.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        if paths::extension(path) != "gtp" || path.is_dir() {
            return Ok(None);
        }
        let blob = match Location::in_archive(path)? {
            Some(Location::Inside { archive, name }) => {
                let archive = Archive::open(&archive, |entry| folded(entry) == folded(&name))?;
                let Some(entry) = archive.entries().last() else {
                    return Ok(None);
                };
                archive.blob(entry)
            }
            _ => Blob::loose(path),
        };
        let sets = SourceFiles::find(path).map(|files| files.sets);
        let set = sets.unwrap_or_default().pop();
        Ok(Some(Self { blob, set }))
    }

    pub fn has_set(&self) -> bool {
        self.set.is_some()
    }

    pub fn outline(&self) -> Result<gtp::Outline> {
        let guid = self.blob.parse(gtp::Header::parse)?.guid;
        // A set of another build may have another.
        let page_size = |set: &Reader| {
            let header = Header::parse(set)?;
            let is_listed = header
                .read_page_files(set)?
                .iter()
                .any(|record| record.guid == guid);
            Ok(is_listed.then_some(header.page_size))
        };
        let page_size = self
            .set
            .as_ref()
            .and_then(|set| set.blob.parse(page_size).ok()?);
        self.blob.parse(|file| gtp::Outline::read(file, page_size))
    }
}
