//! How page files are filled.

use std::collections::{BTreeMap, HashSet};

use serde::Serialize;

use crate::error::InFile;
use crate::format::gtp::{ChunkHeader, PageSpan};
use crate::format::{BlockFormat, FormatError};
use crate::parallel::map_files;
use crate::tileset::{PageFile, TileSet};
use crate::write::Settings;
use crate::{Observer, Result, limits};

/// The pages and chunks of one page file.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct PageStats {
    /// How many chunks each page has.
    pub page_chunks: Vec<u32>,
    /// How many bytes of each page are in use.
    pub page_used_bytes: Vec<u64>,
    /// How many chunks there are of each codec, such as `LZ4`.
    pub codecs: BTreeMap<String, u64>,
    /// The size of all payloads.
    pub stored_bytes: u64,
    /// Their size when decoded, going by their parameter blocks.
    pub raw_bytes: u64,
    /// How many tiles of the set are in this file.
    pub tiles: u64,
    /// How many of those share their chunk with an earlier one.
    pub duplicates: u64,
}

impl PageStats {
    pub(super) fn of_each_file(
        set: &TileSet,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<Self>>> {
        observer.start("Reading pages", set.page_count());
        let embeds_mips = Settings::of(set).embed_mips;
        // A set could have one large file read thousands of times.
        let mut seen = HashSet::new();
        let files = set.page_files.iter().map(|file| {
            let is_repeat = file.blob(set).is_ok_and(|blob| !seen.insert(blob.path()));
            (file, is_repeat)
        });
        let mut all = map_files(files, |(file, is_repeat)| {
            if is_repeat {
                let problem = FormatError::invalid(format!("it lists {} twice", file.name));
                return Err(problem).in_file(set.path());
            }
            Self::of(set, file, embeds_mips, observer)
        });
        observer.step(0)?;

        let mut addresses = set.index.addresses()?;
        addresses.sort_unstable();
        for equal in addresses.chunk_by(|a, b| a == b) {
            if let Some(Ok(stats)) = all.get_mut(usize::from(equal[0].page_file)) {
                stats.tiles += equal.len() as u64;
                stats.duplicates += equal.len() as u64 - 1;
            }
        }
        Ok(all)
    }

    fn of(
        set: &TileSet,
        page_file: &PageFile,
        embeds_mips: bool,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let file = page_file.open(set)?;
        let path = page_file.blob(set)?.path();
        limits::PAGES
            .check(page_file.page_count)
            .in_file(set.path())?;
        let mut stats = Self::default();
        for page in 0..page_file.page_count {
            let span = PageSpan::new(page, set.header.page_size);
            let chunks = span.chunks(&file).in_file(path)?;
            stats.page_chunks.push(chunks.len() as u32);
            stats.page_used_bytes.push(span.used_bytes(&chunks));
            for chunk in chunks {
                stats.count_chunk(set, chunk.header, embeds_mips);
            }
            observer.step(1)?;
        }
        Ok(stats)
    }

    fn count_chunk(&mut self, set: &TileSet, header: ChunkHeader, embeds_mips: bool) {
        let parameters = set.index.parameters(header.parameter_block).unwrap_or(None);
        let codec = match parameters {
            Some(known) => known.encoding.name().to_owned(),
            None => format!("codec {}", header.codec),
        };
        *self.codecs.entry(codec).or_default() += 1;
        self.stored_bytes += u64::from(header.size);

        let format = parameters
            .and_then(|known| known.format)
            .unwrap_or(BlockFormat::Bc3);
        self.raw_bytes += set.shape.tile_bytes(format) as u64;
        if embeds_mips && parameters.is_some_and(|known| known.embedded_mip) {
            self.raw_bytes += set.shape.embedded_mip_bytes(format) as u64;
        }
    }
}
