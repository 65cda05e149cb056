//! A worker's job: a row of tiles, made into chunks. Duplicates are found before compressing.

use std::ops::Range;
use std::sync::Arc;

use super::LayerContent;
use super::cut::{self, Strip};
use super::duplicates::{Fingerprint, Originals};
use super::plan::{PlacedLayer, Plan};
use crate::Result;
use crate::codec::Encoders;
use crate::error::InFile;
use crate::format::BlockFormat::Bc3;
use crate::format::TilePosition;
use crate::format::gtp::PageBuilder;
use crate::format::parameters::{Encoding, Parameters};
use crate::geometry::{Level, Mip, Point, Rect, Tiles};
use crate::texture::FullChain;
use crate::tileset::{ChunkReader, Extent, StoredChunk, TileBuffer, TileSet};

/// A tile's place in the order of writing, which is also the index of its flat tile.
pub type TileNumber = u32;

/// Which page file, with its continuations, a tile belongs in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileGroup {
    WholeSet,
    /// That of the texture with this index.
    Texture(usize),
    SharedTiles,
}

pub enum TileJob<'a> {
    Row(Row<'a>),
    Shared {
        position: TilePosition,
        bytes: Vec<u8>,
    },
}

impl TileJob<'_> {
    pub fn tile_count(&self) -> TileNumber {
        match self {
            Self::Row(row) => row.tiles.width,
            Self::Shared { .. } => 1,
        }
    }
}

/// A row of the tiles that a texture has to itself on a level.
pub struct Row<'a> {
    pub placed: PlacedLayer<'a>,
    pub mips: Arc<FullChain<'a>>,
    pub level: Level,
    /// All of those tiles.
    pub tiles: Rect<Tiles>,
    /// Which row of them this is.
    pub index: u32,
}

impl Row<'_> {
    fn mip(&self) -> Mip {
        self.level - self.placed.first_level
    }

    fn position(&self, column: u32) -> TilePosition {
        let tile = Point::new(self.tiles.x + column, self.tiles.y + self.index);
        TilePosition::new(self.placed.layer, self.level, tile)
    }
}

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
        scratch: &mut Scratch,
    ) -> Result<Batch> {
        let group = match job {
            _ if !plan.settings.one_file_per_gtex => FileGroup::WholeSet,
            TileJob::Row(row) => FileGroup::Texture(row.placed.texture),
            TileJob::Shared { .. } => FileGroup::SharedTiles,
        };
        let most_bytes = job.tile_count() as usize * plan.settings.chunk_bytes(1);
        let batch = Batch {
            group,
            tiles: Vec::new(),
            payloads: Vec::with_capacity(most_bytes),
        };
        let mut maker = Self {
            plan,
            originals,
            first_number,
            batch,
        };
        match job {
            TileJob::Shared { position, bytes } => {
                maker.add(*position, bytes, None, &mut scratch.encoders)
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
        // An input set may have these tiles just as the new set needs them.
        if let LayerContent::Stored(set, extent) = row.placed.content
            && set.shape == self.plan.settings.shape()
            && let Some(from) = extent.own_tiles(set.shape, row.mip())
        {
            return self.move_row(row, set, *extent, from, scratch);
        }
        self.cut_row(row, scratch)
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
            self.add(
                row.position(column),
                &scratch.tile,
                None,
                &mut scratch.encoders,
            );
        }
        Ok(())
    }

    /// Chunks are decoded all the same: that finds duplicates across compressions, and damage.
    fn move_row(
        &mut self,
        row: &Row<'_>,
        set: &TileSet,
        extent: Extent,
        from: Rect<Tiles>,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let page_size = u64::from(self.plan.settings.page_size);
        let mut chunks = ChunkReader::new(set);
        for column in 0..row.tiles.width {
            let tile = Point::new(from.x + column, from.y + row.index);
            let address = extent.address(set, row.mip(), tile)?;
            let mut chunk = chunks.decode(address, Bc3, &mut scratch.decoded)?;
            let color;
            if chunk.encoding == Encoding::Uniform {
                // The game knows only the four-byte form.
                color = chunk.color().in_file(set.path())?;
                chunk.payload = &color;
            }
            let fits = PageBuilder::smallest_page(chunk.payload.len()) <= page_size;
            let stored = fits.then_some(chunk);
            self.add(
                row.position(column),
                scratch.decoded.all(),
                stored,
                &mut scratch.encoders,
            );
        }
        Ok(())
    }

    /// `tile` is its plain bytes, which are compressed only if they are new and not `stored`.
    fn add(
        &mut self,
        position: TilePosition,
        tile: &[u8],
        stored: Option<StoredChunk<'_>>,
        encoders: &mut Encoders,
    ) {
        let settings = self.plan.settings;
        let compressor = settings.compressor();
        let data_type = self.plan.layers[position.layer()].data_type;
        let encoding = stored.map_or(Encoding::Blocks(compressor.method()), |chunk| {
            chunk.encoding
        });
        let is_uniform = encoding == Encoding::Uniform;
        let fingerprint = settings
            .deduplicate_tiles
            .then(|| Fingerprint::new(tile, data_type, is_uniform, self.batch.group));

        let number = self.first_number + self.batch.tiles.len() as TileNumber;
        let is_new =
            fingerprint.is_none_or(|found| self.originals.earliest(found, number) == number);
        let payloads = &mut self.batch.payloads;
        let start = payloads.len();
        match stored {
            _ if !is_new => {}
            Some(chunk) => payloads.extend_from_slice(chunk.payload),
            None => compressor.compress(encoders, tile, payloads),
        }
        self.batch.tiles.push(BatchTile {
            position,
            fingerprint,
            parameters: Parameters {
                encoding,
                format: Some(Bc3),
                data_type: Some(data_type),
                embedded_mip: !is_uniform && tile.len() > settings.shape().tile_bytes(Bc3),
            },
            payload: start..payloads.len(),
            was_moved: stored.is_some(),
        });
    }
}
