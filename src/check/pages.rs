//! Checks the page files, and that every chunk decodes.

use std::{fmt, thread};

use super::FaultCode::{
    BadChunk, PageFileGuid, PageFileMissing, PageFileSize, PageFileVersion, UniformChunkSize,
    UnreadableIndex,
};
use super::tables::ExpectedChunk;
use super::{Demand, Faults, check_packing};
use crate::format::parameters::Encoding;
use crate::format::read::ReadAt;
use crate::format::{ChunkAddress, Gts, gtp};
use crate::game::layout;
use crate::parallel::{heavy_workers, ordered_map};
use crate::tileset::{ChunkReader, Layer, PageFile, Texture, TileBuffer, TileSet};
use crate::words::{counted, printable, quoted};
use crate::{Error, Observer, Result};

const CHUNKS_PER_JOB: usize = 256;

/// Returns those of `chunks` whose pages can be read.
pub fn check_files(
    set: &TileSet,
    mut chunks: Vec<ExpectedChunk>,
    demand: Demand,
    faults: &mut Faults,
) -> Vec<ExpectedChunk> {
    let files = set.page_files.iter();
    let readable_pages: Vec<u64> = files
        .map(|file| check_file(set, file, demand, faults))
        .collect();
    // Chunks in pages that are not there would only repeat the file's fault.
    chunks.retain(|ExpectedChunk { address, .. }| {
        let pages = readable_pages.get(usize::from(address.page_file));
        pages.is_some_and(|&pages| u64::from(address.page) < pages)
    });
    chunks
}

pub fn check_chunks(
    set: &TileSet,
    gts: &Gts,
    chunks: &[ExpectedChunk],
    demand: Demand,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> Result<()> {
    let sizes = chunks
        .iter()
        .map(|chunk| set.shape.tile_bytes(chunk.format) as u64);
    if let Err(error) = set.check_claimed_bytes(sizes.sum(), observer) {
        faults.add_error(UnreadableIndex, set.path(), &error);
        return Ok(());
    }

    observer.start("Checking tiles", chunks.len() as u64);
    let is_read_by_extender =
        demand.applies_to(set) && !layout::is_generated(set.file.name()) || demand == Demand::All;
    let jobs = chunks.chunks(CHUNKS_PER_JOB);
    let decode = |buffer: &mut TileBuffer, job: &[ExpectedChunk]| {
        observer.advance(job.len() as u64);
        bad_chunks(set, job, buffer)
    };
    thread::scope(|scope| {
        for bad_chunks in ordered_map(scope, jobs, heavy_workers(0), 64, decode) {
            for (address, flaw) in bad_chunks {
                let place = ChunkPlace { set, gts, address };
                match flaw {
                    Flaw::Damage(error) => add_bad_chunk(place, &error, faults),
                    Flaw::ShortColor if is_read_by_extender => faults.add(
                        UniformChunkSize,
                        set.path(),
                        format_args!("{place}a tile's colour has 2 bytes, and not 4"),
                    ),
                    Flaw::ShortColor => {}
                }
            }
            observer.step(0)?;
        }
        Ok(())
    })
}

enum Flaw {
    Damage(Error),
    ShortColor,
}

fn bad_chunks(
    set: &TileSet,
    chunks: &[ExpectedChunk],
    buffer: &mut TileBuffer,
) -> Vec<(ChunkAddress, Flaw)> {
    let mut reader = ChunkReader::new(set);
    let mut bad = Vec::new();
    for chunk in chunks {
        match reader.decode(chunk.address, chunk.format, buffer) {
            Err(error) => bad.push((chunk.address, Flaw::Damage(error))),
            Ok(stored) if stored.encoding == Encoding::Uniform && stored.payload.len() != 4 => {
                bad.push((chunk.address, Flaw::ShortColor))
            }
            Ok(_) => {}
        }
    }
    bad
}

fn add_bad_chunk(place: ChunkPlace<'_>, error: &Error, faults: &mut Faults) {
    match error {
        Error::Format { path, cause } if path != place.set.path() => {
            faults.add(BadChunk, path, format_args!("{place}{cause}"));
        }
        _ => faults.add_error(BadChunk, place.set.path(), error),
    }
}

/// The texture and layer that a chunk is part of. The search is slow, so it waits to be shown.
#[derive(Clone, Copy)]
struct ChunkPlace<'a> {
    set: &'a TileSet,
    gts: &'a Gts,
    address: ChunkAddress,
}

impl<'a> ChunkPlace<'a> {
    fn find(self) -> Option<(&'a Texture, &'a Layer)> {
        let flat = self
            .gts
            .flat_tiles
            .iter()
            .find(|flat| flat.address == self.address)?;
        let position = *self.gts.tile_positions.get(flat.first_position as usize)?;
        let tile_size = self.set.shape.inner_pixels();
        let texture = self.set.textures().iter().find(|texture| {
            let tiles = texture.area.tiles_at(position.level(), tile_size);
            tiles.contains(position.tile())
        })?;
        Some((texture, self.set.layers().get(position.layer())?))
    }
}

impl fmt::Display for ChunkPlace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((texture, layer)) = self.find() else {
            return Ok(());
        };
        write!(
            f,
            "texture {}, {}, ",
            quoted(&texture.name),
            printable(&layer.name)
        )
    }
}

/// Returns how many of its pages can be read.
fn check_file(set: &TileSet, page_file: &PageFile, demand: Demand, faults: &mut Faults) -> u64 {
    let blob = page_file.blob(set);
    if blob
        .as_ref()
        .is_ok_and(|blob| !check_packing(blob, demand, faults))
    {
        return 0;
    }
    let blob = match blob.and_then(|blob| blob.disk_size().map(|_| blob)) {
        Ok(blob) => blob,
        Err(error) => {
            faults.add(PageFileMissing, set.path(), error);
            return 0;
        }
    };
    let page_size = u64::from(set.header.page_size);
    let listed_pages = u64::from(page_file.page_count);
    let listed_size = listed_pages * page_size;
    let size = blob.open().map_or(listed_size, |file| file.size());
    if size != listed_size {
        let pages = counted(listed_pages, "page");
        let message = format!("It is {size} bytes, but its set lists {pages} of {page_size}.");
        faults.add(PageFileSize, blob.path(), message);
    }
    match page_file.open(set) {
        Ok(file) => {
            let version =
                gtp::Header::parse(&file).map_or(gtp::Header::VERSION, |header| header.version);
            if version != gtp::Header::VERSION && demand.applies_to(set) {
                let message = format!("It is version {version}, and not {}.", gtp::Header::VERSION);
                faults.add(PageFileVersion, blob.path(), message);
            }
            return listed_pages.min(size / page_size);
        }
        Err(error @ Error::Format { .. }) => faults.add_error(PageFileGuid, blob.path(), &error),
        Err(error) => faults.add_error(PageFileMissing, blob.path(), &error),
    }
    0
}
