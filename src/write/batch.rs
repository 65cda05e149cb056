//! A worker's job: a row of tiles, made into chunks. Duplicates are found before they are compressed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use twox_hash::XxHash3_128;

use super::LayerContent;
use super::cut::{self, Strip};
use super::plan::{PlacedLayer, Plan};
use crate::Result;
use crate::codec::Encoders;
use crate::error::InFile;
use crate::format::BlockFormat::Bc3;
use crate::format::TilePosition;
use crate::format::gtp::PageBuilder;
use crate::format::parameters::{Encoding, Parameters};
use crate::geometry::{Level, Point, Rect, Tiles};
use crate::parallel::lock;
use crate::texture::FullChain;
use crate::tileset::{ChunkReader, Extent, StoredChunk, TileBuffer, TileSet};

/// A tile's place in the order of writing, which is also the index of its flat tile.
pub type TileNumber = u32;

/// Which page file a tile belongs in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Set,
    Texture(usize),
    SharedTiles,
}

/// A hash of a tile, its embedded mip, its data type and its page file.
///
/// With 96 bits, the odds that two tiles of the largest set clash are under 1 in 10¹⁴.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fingerprint([u32; 3]);

/// The first tile with each fingerprint.
///
/// Workers come in any order, but the lowest number always wins, so which tile gets the chunk never varies.
/// A tree, since this is most of the memory that grows with a set, and a hash table can be half empty.
#[derive(Default)]
pub struct Originals(Mutex<BTreeMap<Fingerprint, TileNumber>>);

impl Originals {
    /// The earliest tile so far that equals tile `number`, which may be itself.
    pub fn earliest(&self, fingerprint: Fingerprint, number: TileNumber) -> TileNumber {
        *lock(&self.0)
            .entry(fingerprint)
            .and_modify(|first| *first = number.min(*first))
            .or_insert(number)
    }
}

pub enum Work<'a> {
    /// A row of the tiles that a texture has to itself on a level.
    Row {
        placed: PlacedLayer<'a>,
        mips: Arc<FullChain<'a>>,
        level: Level,
        tiles: Rect<Tiles>,
        row: u32,
    },
    Shared(TilePosition, Vec<u8>),
}

impl Work<'_> {
    pub fn tile_count(&self) -> TileNumber {
        if let Self::Row { tiles, .. } = self {
            tiles.width
        } else {
            1
        }
    }
}

pub struct BatchTile {
    pub position: TilePosition,
    /// `None` when duplicates are kept.
    pub fingerprint: Option<Fingerprint>,
    pub parameters: Parameters,
    /// Empty for a tile that was already known to be a duplicate.
    pub payload: Range<usize>,
    pub was_moved: bool,
}

pub struct Batch {
    pub owner: Owner,
    pub tiles: Vec<BatchTile>,
    pub payloads: Vec<u8>,
}

/// The buffers that a worker keeps from job to job.
#[derive(Default)]
pub struct Scratch {
    strips: [Strip; 2],
    tile: Vec<u8>,
    decoded: TileBuffer,
    codecs: Encoders,
}

/// A batch in the making.
struct Maker<'a> {
    plan: &'a Plan<'a>,
    originals: &'a Originals,
    first_number: TileNumber,
    batch: Batch,
}

pub fn make(
    plan: &Plan<'_>,
    originals: &Originals,
    scratch: &mut Scratch,
    first_number: TileNumber,
    work: Work<'_>,
) -> Result<Batch> {
    let owner = match &work {
        _ if !plan.settings.one_file_per_gtex => Owner::Set,
        Work::Row { placed, .. } => Owner::Texture(placed.texture),
        Work::Shared(..) => Owner::SharedTiles,
    };
    let payloads = Vec::with_capacity(work.tile_count() as usize * plan.settings.chunk_bytes(1));
    let mut maker = Maker {
        plan,
        originals,
        first_number,
        batch: Batch {
            owner,
            tiles: Vec::new(),
            payloads,
        },
    };
    match work {
        Work::Shared(position, bytes) => maker.add(position, &bytes, None, &mut scratch.codecs),
        Work::Row {
            placed,
            mips,
            level,
            tiles,
            row,
        } => {
            let positions = (tiles.x..tiles.right())
                .map(|x| TilePosition::new(placed.layer, level, Point::new(x, tiles.y + row)));
            let made = match movable(plan, placed, level) {
                Some((set, extent, from)) => maker.move_row(
                    positions,
                    set,
                    extent,
                    Point::new(from.x, from.y + row),
                    scratch,
                ),
                None => maker.cut_row(
                    positions,
                    &mips,
                    level - placed.first_level,
                    level,
                    row,
                    scratch,
                ),
            };
            made.map_err(|error| error.in_texture(&plan.textures[placed.texture].name))?;
        }
    }
    Ok(maker.batch)
}

/// Where an input set has this level's tiles just as the new set needs them.
fn movable<'a>(
    plan: &Plan<'_>,
    placed: PlacedLayer<'a>,
    level: Level,
) -> Option<(&'a TileSet, Extent, Rect<Tiles>)> {
    let LayerContent::Stored(set, extent) = placed.input else {
        return None;
    };
    let tiles = extent
        .own_tiles(set.shape, level - placed.first_level)
        .filter(|_| set.shape == plan.settings.shape())?;
    Some((set, *extent, tiles))
}

impl Maker<'_> {
    fn cut_row(
        &mut self,
        positions: impl Iterator<Item = TilePosition>,
        mips: &FullChain<'_>,
        mip: u32,
        level: Level,
        row: u32,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let settings = self.plan.settings;
        let shapes = || {
            [Some(settings.shape()), settings.embedded_shape(level)]
                .into_iter()
                .flatten()
        };
        for ((strip, shape), mip) in scratch.strips.iter_mut().zip(shapes()).zip(mip..) {
            strip.load(mips, mip, shape, row)?;
        }
        for (column, position) in (0..).zip(positions) {
            scratch.tile.clear();
            for (strip, shape) in scratch.strips.iter().zip(shapes()) {
                let start = scratch.tile.len();
                strip.cut(shape, column, &mut scratch.tile);
                if settings.zero_borders {
                    cut::zero_borders(&mut scratch.tile[start..], shape);
                }
            }
            self.add(position, &scratch.tile, None, &mut scratch.codecs);
        }
        Ok(())
    }

    /// Chunks are decoded all the same: that finds duplicates across compressions, and damage before it spreads.
    fn move_row(
        &mut self,
        positions: impl Iterator<Item = TilePosition>,
        set: &TileSet,
        extent: Extent,
        from: Point<Tiles>,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let mut chunks = ChunkReader::new(set);
        for (x, position) in (from.x..).zip(positions) {
            let address = extent.address(
                set,
                position.level() - extent.first_level,
                Point::new(x, from.y),
            )?;
            let mut chunk = chunks.decode(address, Bc3, &mut scratch.decoded)?;
            let color;
            if chunk.encoding == Encoding::Uniform {
                // The game knows only the four-byte form.
                color = chunk.color().in_file(set.path())?;
                chunk.payload = &color;
            }
            let fits = PageBuilder::smallest_page(chunk.payload.len())
                <= self.plan.settings.page_size.into();
            self.add(
                position,
                scratch.decoded.all(),
                fits.then_some(chunk),
                &mut scratch.codecs,
            );
        }
        Ok(())
    }

    /// Adds the tile whose plain bytes are `tile`. It is compressed only if it is new and has no `stored` form.
    fn add(
        &mut self,
        position: TilePosition,
        tile: &[u8],
        stored: Option<StoredChunk<'_>>,
        codecs: &mut Encoders,
    ) {
        let (
            settings,
            Batch {
                owner,
                tiles,
                payloads,
            },
        ) = (self.plan.settings, &mut self.batch);
        let data_type = self.plan.layers[position.layer()].data_type;
        let encoding = stored.map_or(Encoding::Blocks(settings.compressor().method()), |chunk| {
            chunk.encoding
        });
        let is_uniform = encoding == Encoding::Uniform;
        let embedded_mip = !is_uniform && tile.len() > settings.shape().tile_bytes(Bc3);

        let fingerprint = settings.deduplicate_tiles.then(|| {
            let file = match *owner {
                Owner::Set | Owner::SharedTiles => 0,
                Owner::Texture(index) => index as u128 + 1,
            };
            let hash = XxHash3_128::oneshot(tile)
                ^ (file << 33 | u128::from(data_type.0) << 1 | u128::from(is_uniform));
            Fingerprint([0, 32, 64].map(|shift| (hash >> shift) as u32))
        });
        let (number, start) = (
            self.first_number + tiles.len() as TileNumber,
            payloads.len(),
        );
        if fingerprint
            .is_none_or(|fingerprint| self.originals.earliest(fingerprint, number) == number)
        {
            match stored {
                Some(chunk) => payloads.extend_from_slice(chunk.payload),
                None => settings.compressor().compress(codecs, tile, payloads),
            }
        }
        let parameters = Parameters {
            encoding,
            format: Some(Bc3),
            data_type: Some(data_type),
            embedded_mip,
        };
        tiles.push(BatchTile {
            position,
            fingerprint,
            parameters,
            payload: start..payloads.len(),
            was_moved: stored.is_some(),
        });
    }
}
