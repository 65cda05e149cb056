//! A worker's job: a row of tiles, made into chunks. Duplicates are found before compressing.

use std::ops::Range;
use std::sync::Mutex;

use super::cut::{self, Strip};
use super::duplicates::{Fingerprint, Form, Originals};
use super::job::{FileGroup, Origin, Row, TileJob, TileNumber};
use super::plan::Plan;
use crate::Result;
use crate::codec::Encoders;
use crate::error::InFile;
use crate::format::BlockFormat::Bc3;
use crate::format::gtp::PageBuilder;
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{FormatError, TilePosition};
use crate::geometry::Point;
use crate::parallel::lock;
use crate::tileset::{ChunkReader, StoredChunk, TileBuffer};

pub struct BatchTile {
    pub position: TilePosition,
    /// `None` when duplicates are kept.
    pub fingerprint: Option<Fingerprint>,
    pub parameters: Parameters,
    /// Where it is in [`Batch::payloads`]. Empty for a tile that was known to be a duplicate.
    pub payload: Range<usize>,
    pub was_moved: bool,
}

pub struct Batch {
    pub group: FileGroup,
    pub tiles: Vec<BatchTile>,
    pub payloads: Vec<u8>,
}

/// The payload buffers of batches that have been written. Fresh memory costs more than a copy.
#[derive(Default)]
pub struct SpareBuffers(Mutex<Vec<Vec<u8>>>);

impl SpareBuffers {
    pub fn take(&self) -> Vec<u8> {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub fn put_back(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        lock(&self.0).push(buffer);
    }
}

/// The buffers that a worker keeps from job to job.
#[derive(Default)]
pub struct Scratch {
    /// For the tiles, and for their embedded mips.
    strips: [Strip; 2],
    tile: Vec<u8>,
    decoded: TileBuffer,
    encoders: Encoders,
}

pub struct BatchMaker<'a> {
    plan: &'a Plan<'a>,
    originals: &'a Originals,
    first_number: TileNumber,
    batch: Batch,
}

impl<'a> BatchMaker<'a> {
    pub fn make(
        plan: &'a Plan<'a>,
        originals: &'a Originals,
        first_number: TileNumber,
        job: &TileJob<'_>,
        mut payloads: Vec<u8>,
        scratch: &mut Scratch,
    ) -> Result<Batch> {
        let group = match job {
            _ if !plan.settings.one_file_per_gtex => FileGroup::WholeSet,
            TileJob::Row(row) => FileGroup::Texture(row.placed.texture),
            TileJob::Shared { .. } => FileGroup::SharedTiles,
        };
        payloads.reserve_exact(job.tile_count() as usize * plan.settings.chunk_bytes(1));
        let batch = Batch {
            group,
            tiles: Vec::new(),
            payloads,
        };
        let mut maker = Self {
            plan,
            originals,
            first_number,
            batch,
        };
        match job {
            TileJob::Shared { position, bytes } => {
                maker.add_plain(*position, bytes, &mut scratch.encoders)
            }
            TileJob::Row(row) => {
                let name = &plan.textures[row.placed.texture].name;
                maker
                    .add_row(row, scratch)
                    .map_err(|error| error.in_texture(name))?;
            }
        }
        Ok(maker.batch)
    }

    fn add_row(&mut self, row: &Row<'_>, scratch: &mut Scratch) -> Result<()> {
        let (Origin::Input(set, extent) | Origin::Earlier(set, extent)) = row.origin else {
            return self.cut_row(row, scratch);
        };
        // A set may have these tiles just as the new one needs them.
        let from = extent.own_tiles(set.shape, row.mip());
        let Some(from) = from.filter(|_| set.shape == self.plan.settings.shape()) else {
            return self.cut_row(row, scratch);
        };
        let mut chunks = ChunkReader::new(set);
        for column in 0..row.tiles.width {
            let tile = Point::new(from.x + column, from.y + row.index);
            let address = extent.address(set, row.mip(), tile)?;
            let position = row.position(column);
            match row.origin {
                Origin::Earlier(..) => self.add_reused(position, chunks.read(address, Bc3)?),
                _ => {
                    let chunk = chunks.decode(address, Bc3, &mut scratch.decoded)?;
                    self.add_moved(position, chunk, scratch)
                        .in_file(set.path())?;
                }
            }
        }
        Ok(())
    }

    fn cut_row(&mut self, row: &Row<'_>, scratch: &mut Scratch) -> Result<()> {
        let settings = self.plan.settings;
        let shapes = settings.shapes(row.level);
        for ((strip, shape), mip) in scratch
            .strips
            .iter_mut()
            .zip(shapes.clone())
            .zip(row.mip()..)
        {
            strip.load(&*row.mips, mip, shape, row.index)?;
        }
        for column in 0..row.tiles.width {
            scratch.tile.clear();
            for (strip, shape) in scratch.strips.iter().zip(shapes.clone()) {
                let start = scratch.tile.len();
                strip.cut(shape, column, &mut scratch.tile);
                if settings.zero_borders {
                    cut::zero_borders(&mut scratch.tile[start..], shape);
                }
            }
            self.add_plain(row.position(column), &scratch.tile, &mut scratch.encoders);
        }
        Ok(())
    }

    /// Compresses `blocks`, unless they are known to be a duplicate.
    fn add_plain(&mut self, position: TilePosition, blocks: &[u8], encoders: &mut Encoders) {
        let compressor = self.plan.settings.compressor();
        let encoding = Encoding::Blocks(compressor.method());
        let mut tile = self.start_tile(position, encoding, blocks.len());
        if self.identify(&mut tile, blocks, Form::Blocks) == Novelty::MayBeNew {
            compressor.compress(encoders, blocks, &mut self.batch.payloads);
            if self.originals.compares_compressed {
                let start = tile.payload.start;
                self.identify(&mut tile, &self.batch.payloads[start..], Form::Compressed);
            }
        }
        self.finish_tile(tile);
    }

    fn add_reused(&mut self, position: TilePosition, chunk: StoredChunk<'_>) {
        let plain_bytes = self.plan.settings.chunk_bytes(position.level());
        let mut tile = self.start_tile(position, chunk.encoding, plain_bytes);
        if self.identify(&mut tile, chunk.payload, Form::Compressed) == Novelty::MayBeNew {
            self.batch.payloads.extend_from_slice(chunk.payload);
        }
        self.finish_tile(tile);
    }

    /// `chunk` was decoded all the same: that finds duplicates across compressions, and damage.
    fn add_moved(
        &mut self,
        position: TilePosition,
        chunk: StoredChunk<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), FormatError> {
        let blocks = scratch.decoded.all();
        let color;
        let (payload, form) = match chunk.encoding {
            Encoding::Blocks(_) => (chunk.payload, Form::Blocks),
            Encoding::Uniform => {
                // The game knows only the four-byte form.
                color = chunk.color()?;
                (&color[..], Form::UniformBlocks)
            }
        };
        if PageBuilder::smallest_page(payload.len()) > self.plan.settings.page_size.into() {
            self.add_plain(position, blocks, &mut scratch.encoders);
            return Ok(());
        }
        let mut tile = self.start_tile(position, chunk.encoding, blocks.len());
        tile.was_moved = true;
        if self.identify(&mut tile, blocks, form) == Novelty::MayBeNew {
            self.batch.payloads.extend_from_slice(payload);
        }
        self.finish_tile(tile);
        Ok(())
    }

    /// Its payload is whatever is added to the batch until it is finished.
    fn start_tile(
        &self,
        position: TilePosition,
        encoding: Encoding,
        plain_bytes: usize,
    ) -> BatchTile {
        let has_mip = plain_bytes > self.plan.settings.shape().tile_bytes(Bc3);
        let start = self.batch.payloads.len();
        BatchTile {
            position,
            fingerprint: None,
            parameters: Parameters {
                encoding,
                format: Some(Bc3),
                data_type: Some(self.plan.layers[position.layer()].data_type),
                embedded_mip: has_mip && encoding != Encoding::Uniform,
            },
            payload: start..start,
            was_moved: false,
        }
    }

    /// Gives `tile` the fingerprint of `bytes`, and makes that known to the other workers.
    fn identify(&self, tile: &mut BatchTile, bytes: &[u8], form: Form) -> Novelty {
        if !self.plan.settings.deduplicate_tiles {
            return Novelty::MayBeNew;
        }
        let data_type = self.plan.layers[tile.position.layer()].data_type;
        let fingerprint = Fingerprint::new(bytes, form, data_type, self.batch.group);
        tile.fingerprint = Some(fingerprint);
        let number = self.first_number + self.batch.tiles.len() as TileNumber;
        if self.originals.earliest(fingerprint, number) == number {
            Novelty::MayBeNew
        } else {
            Novelty::Duplicate
        }
    }

    fn finish_tile(&mut self, mut tile: BatchTile) {
        tile.payload.end = self.batch.payloads.len();
        self.batch.tiles.push(tile);
    }
}

#[derive(PartialEq, Eq)]
enum Novelty {
    /// Another worker may yet come to an equal tile that has a lower number.
    MayBeNew,
    Duplicate,
}
