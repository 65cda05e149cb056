//! Compares two layers block by block.

use rayon::prelude::*;

use super::Side;
use crate::Result;
use crate::codec::bc;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Rect, Size, Tiles};
use crate::texture::{FullChain, Mips};
use crate::tileset::{ChunkReader, StoredLayer};
use crate::write::LayerContent;

/// How one mip differs between two layers.
pub struct Changes {
    pub mip: Mip,
    pub size: Size<Blocks>,
    /// For each block: 0 if it is the same, and otherwise the largest change of a channel, at least 1.
    pub heat: Vec<u8>,
    squared_error: u64,
}

/// A side's mips from `first` on.
struct View<'a> {
    side: Side<'a>,
    mips: Box<dyn Mips + 'a>,
    first: Mip,
}

impl<'a> Side<'a> {
    /// The mips that a set stores, or that a build of a picture file would. Embedded ones are left out, since
    /// LSLib can give a tile another's.
    pub fn open(self) -> Result<Box<dyn Mips + 'a>> {
        let light = self.layer.data_type.into();
        Ok(match self.input {
            LayerContent::Stored(set, extent) => Box::new(StoredLayer::stored_levels(set, *extent)),
            LayerContent::Picture(file) => {
                Box::new(FullChain::streaming(file.load(light)?, light)?)
            }
        })
    }
}

impl Changes {
    /// The first mip that differs, counted from the size of the smaller side.
    pub fn between(old: Side<'_>, new: Side<'_>) -> Result<Option<Self>> {
        let sizes = [old.input.size(), new.input.size()];
        let size = if sizes[0].area() < sizes[1].area() {
            sizes[0]
        } else {
            sizes[1]
        };
        let [Some(old_first), Some(new_first)] =
            sizes.map(|own| (0..own.full_mip_count()).find(|&mip| own.halved(mip) == size))
        else {
            return Ok(None);
        };
        let views = [
            View {
                side: old,
                mips: old.open()?,
                first: old_first,
            },
            View {
                side: new,
                mips: new.open()?,
                first: new_first,
            },
        ];
        let both_have = |mip: &Mip| {
            size.whole().blocks_at(*mip).is_some()
                && views
                    .iter()
                    .all(|view| view.first + mip < view.mips.count())
        };
        for mip in (0..).take_while(both_have) {
            let bands = views[0].mips.bands(old_first + mip);
            let compared = bands
                .par_iter()
                .map_init(Default::default, |buffers, &band| {
                    compare_band(&views, mip, band, buffers)
                });
            let compared = compared.collect::<Result<Vec<_>>>()?;
            if compared.iter().any(Option::is_some) {
                let (mut heat, mut squared_error) = (Vec::new(), 0);
                for (band, found) in bands.iter().zip(compared) {
                    let (band_heat, error) =
                        found.unwrap_or_else(|| (vec![0; band.size().area() as usize], 0));
                    heat.extend(band_heat);
                    squared_error += error;
                }
                return Ok(Some(Self {
                    mip,
                    size: size.halved(mip).blocks(),
                    heat,
                    squared_error,
                }));
            }
        }
        Ok(None)
    }

    pub fn share(&self) -> f64 {
        self.heat.iter().filter(|&&heat| heat > 0).count() as f64 / self.heat.len() as f64
    }

    pub fn area(&self) -> Option<Rect<Pixels>> {
        let side = BLOCK_SIDE << self.mip;
        let changed = self
            .size
            .whole()
            .points()
            .zip(&self.heat)
            .filter(|(_, heat)| **heat > 0);
        changed
            .map(|(block, _)| Rect::new(block.x * side, block.y * side, side, side))
            .reduce(Rect::union)
    }

    pub fn psnr(&self) -> Option<f64> {
        let mean = self.squared_error as f64 / (self.heat.len() * size_of::<bc::Texels>()) as f64;
        (mean > 0.0).then(|| (1000.0 * (255.0 * 255.0 / mean).log10()).round() / 100.0)
    }
}

/// The band's heat and squared error, if any of its blocks differ.
fn compare_band(
    views: &[View<'_>; 2],
    mip: Mip,
    band: Rect<Blocks>,
    buffers: &mut [Vec<u8>; 2],
) -> Result<Option<(Vec<u8>, u64)>> {
    let ([old, new], [old_buffer, new_buffer]) = (views, buffers);
    let (old_format, new_format) = (old.mips.format(), new.mips.format());
    if old_format == new_format && has_equal_chunks(views, mip, band)? {
        return Ok(None);
    }
    let (old, new) = (
        old.mips.read_to(old.first + mip, band, old_buffer)?,
        new.mips.read_to(new.first + mip, band, new_buffer)?,
    );
    if old_format == new_format && old == new {
        return Ok(None);
    }
    let mut squared_error = 0;
    let heat = old
        .chunks(old_format.block_bytes())
        .zip(new.chunks(new_format.block_bytes()))
        .map(|(old, new)| {
            if old_format == new_format && old == new {
                return 0;
            }
            let (old, new) = (bc::decode(old_format, old), bc::decode(new_format, new));
            let errors = old
                .as_flattened()
                .iter()
                .zip(new.as_flattened())
                .map(|(old, new)| old.abs_diff(*new));
            squared_error += u64::from(
                errors
                    .clone()
                    .map(|error| u32::from(error).pow(2))
                    .sum::<u32>(),
            );
            errors.fold(1, u8::max)
        });
    Ok(Some((heat.collect(), squared_error)))
}

/// Whether both sides store the band in the very same chunks, which then need no decoding.
fn has_equal_chunks([old, new]: &[View<'_>; 2], mip: Mip, band: Rect<Blocks>) -> Result<bool> {
    let (LayerContent::Stored(old_set, old_extent), LayerContent::Stored(new_set, new_extent)) =
        (old.side.input, new.side.input)
    else {
        return Ok(false);
    };
    let (shape, old_mip, new_mip) = (old_set.shape, old.first + mip, new.first + mip);
    let corners = old_extent
        .own_tiles(shape, old_mip)
        .zip(new_extent.own_tiles(shape, new_mip));
    let Some((old_corner, new_corner)) = corners.filter(|_| shape == new_set.shape) else {
        return Ok(false);
    };

    let (tiles, format) = (band.touched::<Tiles>(shape.inner), old.mips.format());
    let (mut old_chunks, mut new_chunks) = (ChunkReader::new(old_set), ChunkReader::new(new_set));
    for (old_tile, new_tile) in tiles
        .moved(old_corner.x, old_corner.y)
        .points()
        .zip(tiles.moved(new_corner.x, new_corner.y).points())
    {
        let old = old_chunks.read(old_extent.address(old_set, old_mip, old_tile)?, format)?;
        // An empty chunk is damage, which decoding will report.
        if old.payload.is_empty()
            || old != new_chunks.read(new_extent.address(new_set, new_mip, new_tile)?, format)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}
