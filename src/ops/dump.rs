//! The whole model of tile sets and page files, read while it is serialized.

use std::collections::HashSet;

use std::path::Path;
use std::sync::Mutex;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::format::gts::records::{Header, Table};
use crate::format::{Gts, gtp, gts};
use crate::parallel::lock;
use crate::source::{BarePageFile, SourceFiles, no_sets};
use crate::storage::{Blob, TreeFile};
use crate::{Error, Result};

/// What [`dump`] found. Serializing it reads the files, of which it holds one at a time.
///
/// Each is given as its [`Gts`] or its [`Gtp`](crate::format::Gtp) is, with its path.
#[derive(Debug)]
pub struct Dump {
    sets: Vec<TreeFile>,
    /// The one that was asked for by its own path.
    page_file: Option<(Blob, gtp::Outline)>,
    failures: Mutex<Vec<Error>>,
}

/// Finds the tile sets of `source` and those of their page files that are there, or just the page
/// file that `source` is.
pub fn dump(source: &Path) -> Result<Dump> {
    if let Some(bare) = BarePageFile::at(source)? {
        let outline = bare.outline()?;
        return Ok(Dump {
            sets: Vec::new(),
            page_file: Some((bare.blob, outline)),
            failures: Mutex::default(),
        });
    }
    let files = SourceFiles::find(source)?;
    match &files.sets[..] {
        [] => return Err(no_sets(source, &files)),
        // Better an error than an empty list.
        [only] => drop(DumpedSet::read(only)?),
        _ => {}
    }
    Ok(Dump {
        sets: files.sets,
        page_file: None,
        failures: files.game.unreadable.into(),
    })
}

impl Dump {
    /// Why some files were left out when it was serialized.
    pub fn into_failures(self) -> Vec<Error> {
        std::mem::take(&mut lock(&self.failures))
    }

    fn unless_failed<T>(&self, read: Result<T>) -> Option<T> {
        read.map_err(|error| lock(&self.failures).push(error)).ok()
    }

    /// Those that are there, each with its page size.
    fn page_files_of(&self, set: &TreeFile) -> Vec<(Blob, u32)> {
        let listed = set.blob.parse(|file| {
            let header = Header::parse(file)?;
            Ok((header.read_page_files(file)?, header.page_size))
        });
        // Why not has been told with the set.
        let (records, page_size) = listed.unwrap_or_default();
        let found = records
            .iter()
            .filter_map(|record| match set.sibling(&record.name()) {
                Err(error) if error.missing_file().is_some() => None,
                found => self.unless_failed(found),
            });
        found.map(|blob| (blob, page_size)).collect()
    }
}

impl Serialize for Dump {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Dump", 2)?;
        fields.serialize_field("tile_sets", &Sets(self))?;
        fields.serialize_field("page_files", &PageFiles(self))?;
        fields.end()
    }
}

struct Sets<'a>(&'a Dump);

impl Serialize for Sets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(dump) = self;
        let read = |set| dump.unless_failed(DumpedSet::read(set));
        serializer.collect_seq(dump.sets.iter().filter_map(read))
    }
}

struct PageFiles<'a>(&'a Dump);

impl Serialize for PageFiles<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(dump) = self;
        if let Some((blob, outline)) = &dump.page_file {
            return serializer.collect_seq([WithPath::of(blob, outline)]);
        }
        let read = |(blob, page_size): (Blob, u32)| {
            let outline = blob.parse(|file| gtp::Outline::read(file, Some(page_size)));
            Some(WithPath::of(&blob, dump.unless_failed(outline)?))
        };
        let mut seen = HashSet::new();
        let listed = dump.sets.iter().flat_map(|set| dump.page_files_of(set));
        let distinct = listed.filter(|(blob, _)| seen.insert(blob.path().to_owned()));
        serializer.collect_seq(distinct.filter_map(read))
    }
}

#[derive(serde::Serialize)]
struct WithPath<T> {
    path: String,
    #[serde(flatten)]
    file: T,
}

impl<T> WithPath<T> {
    fn of(blob: &Blob, file: T) -> Self {
        Self {
            path: blob.path().display().to_string(),
            file,
        }
    }
}

#[derive(serde::Serialize)]
struct DumpedSet {
    tables: Tables,
    #[serde(flatten)]
    gts: Gts,
}

/// The fields of the header that a [`Gts`] has resolved.
#[derive(serde::Serialize)]
struct Tables {
    layers: Table,
    levels: Table,
    flat_tiles: Table,
    tile_positions: Table,
    page_files: Table,
    metadata: Table,
    parameter_blocks: Table,
    thumbnails_offset: u64,
}

impl DumpedSet {
    fn read(set: &TreeFile) -> Result<WithPath<Self>> {
        set.blob.parse(|file| {
            let outline = gts::Outline::read(file)?;
            let gts = Gts::read(file, &outline)?;
            outline.check_grids(&gts)?;
            let header = outline.header;
            let tables = Tables {
                layers: header.layers,
                levels: header.levels,
                flat_tiles: header.flat_tiles,
                tile_positions: header.tile_positions,
                page_files: header.page_files,
                metadata: header.metadata,
                parameter_blocks: header.parameter_blocks,
                thumbnails_offset: header.thumbnails_offset,
            };
            Ok(WithPath::of(&set.blob, Self { tables, gts }))
        })
    }
}
