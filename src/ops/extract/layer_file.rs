//! Writes one layer to one file.

use std::ops::Range;

use rayon::prelude::*;

use super::FileFormat;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Size};
use crate::storage::StagedFile;
use crate::texture::light::Light;
use crate::texture::{FullChain, Mips, PictureFormat, Reading, byte_count, dds};
use crate::tileset::{Extent, StoredLayer, TileSet};
use crate::{Observer, Result};

/// What a layer's file is to be like.
#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    pub format: FileFormat,
    pub with_mips: bool,
    /// The longest side that the first mip may have, in pixels.
    pub max_side: Option<u32>,
    /// The file is written so that this gives the layer back.
    pub reading: Reading,
}

impl Recipe {
    /// About how many steps [`write`] counts for a layer of that size: one for each pixel.
    pub fn steps(self, size: Size<Pixels>) -> u64 {
        self.mips_of(size).map(|mip| size.halved(mip).area()).sum()
    }

    /// About the most memory that it takes, in bytes, if the layer comes in bands of that size.
    pub fn memory(self, band: Size<Pixels>) -> u64 {
        match self.format {
            FileFormat::Dds => 0,
            FileFormat::Png | FileFormat::Tga => PictureFormat::memory(band),
        }
    }

    fn mips_of(self, size: Size<Pixels>) -> Range<Mip> {
        let max_side = self.max_side.unwrap_or(u32::MAX).max(1);
        let fits = |mip: &Mip| size.halved(*mip).longer_side() <= max_side;
        let first = (0..size.full_mip_count()).find(fits).unwrap_or(0);
        if self.with_mips && self.format == FileFormat::Dds {
            first..size.full_mip_count()
        } else {
            first..first + 1
        }
    }
}

/// Returns the size of what was written.
pub fn write(
    set: &TileSet,
    extent: Extent,
    recipe: Recipe,
    file: &StagedFile,
    observer: &dyn Observer,
) -> Result<Size<Pixels>> {
    let light = Light::from(set.layers()[extent.layer].data_type);
    let wanted = recipe.mips_of(extent.size());
    // The coarsest levels are often in another page file, which need not be there if not wanted.
    let mips: Box<dyn Mips> = if wanted.end <= extent.level_count {
        Box::new(StoredLayer::stored_levels(set, extent))
    } else {
        let stored = StoredLayer::open(set, extent)?;
        Box::new(FullChain::new(Box::new(stored), light, &())?)
    };

    let write_picture = |format: PictureFormat| {
        let mut offset = 0;
        format.write_mip(&*mips, wanted.start, recipe.reading, observer, |bytes| {
            file.write_at(offset, bytes)?;
            offset += bytes.len() as u64;
            Ok(())
        })
    };
    match recipe.format {
        FileFormat::Dds => write_dds(&*mips, wanted.clone(), light, file, observer)?,
        FileFormat::Png => write_picture(PictureFormat::Png)?,
        FileFormat::Tga => write_picture(PictureFormat::Tga)?,
    }
    Ok(extent.size().halved(wanted.start))
}

/// Each band is decoded into a buffer that stays in the cache, and written straight to its place.
fn write_dds(
    mips: &dyn Mips,
    wanted: Range<Mip>,
    light: Light,
    file: &StagedFile,
    observer: &dyn Observer,
) -> Result<()> {
    let size = mips.size().halved(wanted.start);
    let header = dds::header(mips.format(), light, size, wanted.len() as Mip)?;
    file.write_at(0, &header)?;

    let mut placed_bands = Vec::new();
    let mut offset = header.len() as u64;
    for mip in wanted {
        for band in mips.bands(mip) {
            placed_bands.push((mip, band, offset));
            offset += byte_count(band.size(), mips.format()) as u64;
        }
    }
    // Bridged, not split, so that the file grows from its start: NTFS fills any gap with zeros.
    let in_order = placed_bands.into_iter().par_bridge();
    in_order.try_for_each_init(Vec::new, |buffer, (mip, band, offset)| {
        observer.step(band.size().area() * u64::from(BLOCK_SIDE * BLOCK_SIDE))?;
        file.write_at(offset, mips.read_to(mip, band, buffer)?)
    })
}
