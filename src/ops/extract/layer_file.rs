//! Writes one layer to one file.

use rayon::prelude::*;

use super::{ExtractOptions, FileFormat};
use crate::geometry::{Mip, Pixels, Size};
use crate::storage::StagedFile;
use crate::texture::light::Light;
use crate::texture::{FullChain, Mips, Picture, PictureFormat, byte_count, dds};
use crate::tileset::{Extent, StoredLayer, TileSet};
use crate::{Observer, Result};

impl FileFormat {
    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Dds => "dds",
            Self::Png => "png",
            Self::Tga => "tga",
        }
    }
}

/// Returns the size of what was written.
pub fn write(
    set: &TileSet,
    extent: Extent,
    options: &ExtractOptions,
    file: &StagedFile,
    observer: &dyn Observer,
) -> Result<Size<Pixels>> {
    let (size, light) = (
        extent.size(),
        Light::from(set.layers()[extent.layer].data_type),
    );
    let fits = |mip: &Mip| {
        options
            .max_size
            .is_none_or(|most| size.halved(*mip).longer_side() <= most.max(1))
    };
    let first = (0..size.full_mip_count()).find(fits).unwrap_or(0);
    let end = if options.no_mips || options.format != FileFormat::Dds {
        first + 1
    } else {
        size.full_mip_count()
    };
    // The coarsest levels are often in another page file, which need not be there if they are not wanted.
    let mips: Box<dyn Mips> = match end <= extent.level_count {
        true => Box::new(StoredLayer::stored_levels(set, extent)),
        false => Box::new(FullChain::streaming(
            Box::new(StoredLayer::open(set, extent)?),
            light,
        )?),
    };

    let picture_format = match options.format {
        FileFormat::Dds => {
            return write_dds(&*mips, first..end, light, file, observer)
                .map(|()| size.halved(first));
        }
        FileFormat::Png => PictureFormat::Png,
        FileFormat::Tga => PictureFormat::Tga,
    };
    let mut picture = Picture::decode(&*mips, first)?;
    if options.flip {
        picture.flip();
    }
    observer.step(0)?;
    file.write_at(0, &picture_format.encode(&picture)?)?;
    Ok(picture.size())
}

/// Each band is decoded into a buffer that stays in the cache, and written straight to its place.
fn write_dds(
    mips: &dyn Mips,
    wanted: std::ops::Range<Mip>,
    light: Light,
    file: &StagedFile,
    observer: &dyn Observer,
) -> Result<()> {
    let header = dds::header(
        mips.format(),
        light,
        mips.size().halved(wanted.start),
        wanted.len() as Mip,
    )?;
    file.write_at(0, &header)?;
    let bands = wanted.flat_map(|mip| mips.bands(mip).into_iter().map(move |band| (mip, band)));
    let placed = bands.scan(header.len() as u64, |next, (mip, band)| {
        let offset = *next;
        *next += byte_count(band.size(), mips.format()) as u64;
        Some((mip, band, offset))
    });
    // Bridged, not split, so that the file grows from its start: NTFS fills any gap with zeros first.
    placed
        .par_bridge()
        .try_for_each_init(Vec::new, |buffer, (mip, band, offset)| {
            observer.step(0)?;
            file.write_at(offset, mips.read_to(mip, band, buffer)?)
        })
}
