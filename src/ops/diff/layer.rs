//! Compares two layers, mip by mip.

use rayon::prelude::*;

use super::changes::{BlockRun, Changes, MipChanges};
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Rect, Size, Tiles};
use crate::texture::{FullChain, Mips};
use crate::tileset::{ChunkReader, Layer, StoredLayer};
use crate::write::LayerContent;
use crate::{Observer, Result};

/// A layer on one side of the comparison.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub content: &'a LayerContent,
    pub layer: &'a Layer,
}

impl<'a> Side<'a> {
    /// The mips that a set stores, or that a build of a picture would.
    ///
    /// Embedded ones are left out, since LSLib can give a tile another's.
    pub fn open(self, observer: &dyn Observer) -> Result<Box<dyn Mips + 'a>> {
        let light = self.layer.data_type.into();
        Ok(match self.content {
            LayerContent::Stored(set, extent) => Box::new(StoredLayer::stored_levels(set, *extent)),
            other => Box::new(FullChain::new(
                other.open(light, observer)?,
                light,
                observer,
            )?),
        })
    }
}

/// Mips are counted from the size of the smaller side.
#[derive(Default)]
pub struct LayerChanges {
    /// The first mip whose blocks differ.
    pub of_blocks: Option<MipChanges>,
    /// The first mip whose pixels differ.
    pub of_pixels: Option<MipChanges>,
}

impl LayerChanges {
    /// About how many steps [`between`](Self::between) counts: one for each pixel that it passes.
    pub fn steps(old: Side<'_>, new: Side<'_>) -> u64 {
        let compared = old.content.size().area().min(new.content.size().area());
        old.content.steps() + new.content.steps() + compared + compared / 3
    }

    pub fn between(old: Side<'_>, new: Side<'_>, observer: &dyn Observer) -> Result<Self> {
        let size = std::cmp::min_by_key(new.content.size(), old.content.size(), |size| size.area());
        let mut found = Self::default();
        let old = View::from_size(old, size, observer)?;
        let Some((old, new)) = old.zip(View::from_size(new, size, observer)?) else {
            return Ok(found);
        };
        for mip in 0..old.count().min(new.count()) {
            if size.whole().blocks_at(mip).is_none() {
                break;
            }
            let changes = MipChanges {
                mip,
                size: size.halved(mip).blocks(),
                changes: compare_mip(&old, &new, mip, observer)?,
            };
            if found.of_blocks.is_none() && !changes.changes.blocks.is_empty() {
                found.of_blocks = Some(changes.clone());
            }
            if !changes.changes.pixels.is_empty() {
                found.of_pixels = Some(changes);
                break;
            }
        }
        Ok(found)
    }
}

/// A side's mips from `first` on.
struct View<'a> {
    content: &'a LayerContent,
    mips: Box<dyn Mips + 'a>,
    first: Mip,
}

impl<'a> View<'a> {
    /// `None` if no mip has that size.
    fn from_size(
        side: Side<'a>,
        size: Size<Pixels>,
        observer: &dyn Observer,
    ) -> Result<Option<Self>> {
        let own = side.content.size();
        let Some(first) = (0..own.full_mip_count()).find(|&mip| own.halved(mip) == size) else {
            return Ok(None);
        };
        Ok(Some(Self {
            content: side.content,
            mips: side.open(observer)?,
            first,
        }))
    }

    fn count(&self) -> Mip {
        self.mips.count().saturating_sub(self.first)
    }

    fn read<'b>(
        &self,
        mip: Mip,
        band: Rect<Blocks>,
        buffer: &'b mut Vec<u8>,
    ) -> Result<BlockRun<'b>> {
        Ok(BlockRun {
            format: self.mips.format(),
            bytes: self.mips.read_to(self.first + mip, band, buffer)?,
        })
    }
}

fn compare_mip(
    old: &View<'_>,
    new: &View<'_>,
    mip: Mip,
    observer: &dyn Observer,
) -> Result<Changes> {
    let compare_band = |[old_buffer, new_buffer]: &mut [Vec<u8>; 2], band: Rect<Blocks>| {
        observer.step(band.size().area() * u64::from(BLOCK_SIDE * BLOCK_SIDE))?;
        if has_equal_chunks(old, new, mip, band)? {
            return Ok(Changes::none_in(band));
        }
        let old_blocks = old.read(mip, band, old_buffer)?;
        let new_blocks = new.read(mip, band, new_buffer)?;
        Ok(Changes::between(old_blocks, new_blocks, band))
    };
    let bands = old.mips.bands(old.first + mip).into_par_iter();
    let compared: Result<Vec<Changes>> = bands.map_init(Default::default, compare_band).collect();
    let mut changes = Changes::default();
    compared?.into_iter().for_each(|band| changes.append(band));
    Ok(changes)
}

/// Whether both sides store the band in the very same chunks, which then need no decoding.
fn has_equal_chunks(old: &View<'_>, new: &View<'_>, mip: Mip, band: Rect<Blocks>) -> Result<bool> {
    let (LayerContent::Stored(old_set, old_extent), LayerContent::Stored(new_set, new_extent)) =
        (old.content, new.content)
    else {
        return Ok(false);
    };
    let shape = old_set.shape;
    let format = old.mips.format();
    if shape != new_set.shape || format != new.mips.format() {
        return Ok(false);
    }
    let old_mip = old.first + mip;
    let new_mip = new.first + mip;
    let own_tiles = old_extent
        .own_tiles(shape, old_mip)
        .zip(new_extent.own_tiles(shape, new_mip));
    let Some((old_place, new_place)) = own_tiles else {
        return Ok(false);
    };

    let tiles = band.touched::<Tiles>(shape.inner);
    let old_tiles = tiles.moved(old_place.x, old_place.y).points();
    let new_tiles = tiles.moved(new_place.x, new_place.y).points();
    let mut old_chunks = ChunkReader::new(old_set);
    let mut new_chunks = ChunkReader::new(new_set);
    for (old_tile, new_tile) in old_tiles.zip(new_tiles) {
        let old_chunk = old_chunks.read(old_extent.address(old_set, old_mip, old_tile)?, format)?;
        let new_chunk = new_chunks.read(new_extent.address(new_set, new_mip, new_tile)?, format)?;
        // An empty chunk is damage, which decoding will report.
        if old_chunk.payload.is_empty() || old_chunk != new_chunk {
            return Ok(false);
        }
    }
    Ok(true)
}
