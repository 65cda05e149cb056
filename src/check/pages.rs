//! Checks the page files, and that every chunk decodes.

use std::{fmt, thread};

use super::FaultCode::{
    BadChunk, CompressedInArchive, PageFileGuid, PageFileMissing, PageFileSize, UnreadableIndex,
};
use super::Faults;
use crate::format::read::ReadAt;
use crate::format::{BlockFormat, ChunkAddress, Gts};
use crate::geometry::Size;
use crate::names::{counted, quoted};
use crate::parallel::{heavy_workers, ordered_map};
use crate::tileset::{ChunkReader, PageFile, Texture, TileBuffer, TileSet};
use crate::{Error, Observer, Result};

const CHUNKS_PER_JOB: usize = 256;

pub fn check(
    set: &TileSet,
    gts: &Gts,
    mut chunks: Vec<(ChunkAddress, BlockFormat)>,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> Result<()> {
    // Chunks in pages that are not there would only repeat the file's fault.
    let readable_pages: Vec<u64> = set
        .page_files
        .iter()
        .map(|file| check_file(set, file, faults))
        .collect();
    chunks.retain(|(address, _)| {
        readable_pages
            .get(usize::from(address.page_file))
            .is_some_and(|&pages| u64::from(address.page) < pages)
    });
    let claimed = chunks
        .iter()
        .map(|&(_, format)| set.shape.tile_bytes(format) as u64)
        .sum();
    if let Err(error) = set.check_claimed_bytes(claimed, observer) {
        faults.add_error(UnreadableIndex, set.path(), &error);
        return Ok(());
    }

    observer.start("Verifying", chunks.len() as u64);
    let decode = |decoded: &mut TileBuffer, job: &[(ChunkAddress, BlockFormat)]| {
        let mut reader = ChunkReader::new(set);
        (
            job.len(),
            job.iter()
                .filter_map(|&(address, format)| {
                    Some((address, reader.decode(address, format, decoded).err()?))
                })
                .collect::<Vec<_>>(),
        )
    };
    thread::scope(|scope| {
        ordered_map(
            scope,
            chunks.chunks(CHUNKS_PER_JOB),
            heavy_workers(0),
            64,
            decode,
        )
        .try_for_each(|(count, errors)| {
            for (address, error) in errors {
                match &error {
                    Error::Format { path, cause } if path != set.path() => faults.add(
                        BadChunk,
                        path,
                        format_args!("{}{cause}", ChunkPlace { set, gts, address }),
                    ),
                    _ => faults.add_error(BadChunk, set.path(), &error),
                }
            }
            observer.step(count as u64)
        })
    })
}

/// The texture and layer that a chunk is part of. The search is slow, so it waits until a fault is to be shown.
struct ChunkPlace<'a> {
    set: &'a TileSet,
    gts: &'a Gts,
    address: ChunkAddress,
}

impl fmt::Display for ChunkPlace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let find = || {
            let flat = self
                .gts
                .flat_tiles
                .iter()
                .find(|flat| flat.address == self.address)?;
            let position = *self.gts.tile_positions.get(flat.first_position as usize)?;
            let tile = Size::new(1, 1).at(position.x(), position.y());
            let touches = |texture: &&Texture| {
                texture
                    .area
                    .tiles_at(position.level(), self.set.shape.inner_pixels())
                    .intersection(tile)
                    .is_some()
            };
            Some((
                self.set.textures().iter().find(touches)?,
                self.set.layers().get(position.layer())?,
            ))
        };
        find().map_or(Ok(()), |(texture, layer)| {
            write!(f, "texture {}, {}: ", quoted(&texture.name), layer.name)
        })
    }
}

/// Returns how many of its pages can be read.
fn check_file(set: &TileSet, page_file: &PageFile, faults: &mut Faults) -> u64 {
    let blob = match page_file
        .blob(set)
        .and_then(|blob| blob.disk_size().map(|_| blob))
    {
        Ok(blob) => blob,
        Err(error) => {
            faults.add(
                PageFileMissing,
                set.path(),
                format_args!("page file {}: {error}", quoted(&page_file.name)),
            );
            return 0;
        }
    };
    if blob.is_compressed() {
        faults.add(
            CompressedInArchive,
            blob.path(),
            "it is compressed, which the game is reported to fail on",
        );
    }
    let (page_size, listed) = (
        u64::from(set.header.page_size),
        u64::from(page_file.page_count),
    );
    let size = blob.open().map_or(listed * page_size, |file| file.size());
    if size != listed * page_size {
        faults.add(
            PageFileSize,
            blob.path(),
            format_args!(
                "it is {size} bytes, but its set lists {} of {page_size}",
                counted(listed, "page")
            ),
        );
    }
    match page_file.open(set) {
        Ok(_) => return listed.min(size / page_size),
        Err(error @ Error::Format { .. }) => faults.add_error(PageFileGuid, blob.path(), &error),
        Err(error) => faults.add_error(PageFileMissing, blob.path(), &error),
    }
    0
}
