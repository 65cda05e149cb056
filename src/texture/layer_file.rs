//! Writes one layer to one file.

use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use rayon::prelude::*;

use super::light::Light;
use super::{Band, FullChain, Mips, PictureFile, PictureFormat, Reading, byte_count, dds};
use crate::error::InFile;
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Rect, Size};
use crate::parallel::lock;
use crate::storage::{Spool, StagedFile, paths};
use crate::{Observer, Result};

/// The kind of file that a layer is written to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// The blocks as they are stored, with mips.
    #[default]
    Dds,
    /// The first mip, decoded.
    Png,
    /// The first mip, decoded.
    Tga,
}

impl FileFormat {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let extension = paths::extension(path);
        [Self::Dds, Self::Png, Self::Tga]
            .into_iter()
            .find(|format| format.extension() == extension)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Dds => "dds",
            Self::Png => "png",
            Self::Tga => "tga",
        }
    }

    fn of_pixels(self) -> Option<PictureFormat> {
        match self {
            Self::Dds => None,
            Self::Png => Some(PictureFormat::Png),
            Self::Tga => Some(PictureFormat::Tga),
        }
    }
}

/// Where a file's bytes go.
pub enum Sink<'a> {
    File(&'a StagedFile),
    /// Takes them in order.
    Stream(&'a mut dyn FnMut(&[u8]) -> Result<()>),
}

impl<'a> Sink<'a> {
    pub fn in_order(mut self) -> impl FnMut(&[u8]) -> Result<()> + 'a {
        let mut offset = 0;
        move |bytes| {
            let start = offset;
            offset += bytes.len() as u64;
            match &mut self {
                Self::File(file) => file.write_at(start, bytes),
                Self::Stream(emit) => emit(bytes),
            }
        }
    }
}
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
    /// For all of a layer.
    pub fn whole(format: FileFormat, reading: Reading) -> Self {
        Self {
            format,
            with_mips: true,
            max_side: None,
            reading,
        }
    }

    /// About how many steps [`write`](Self::write) counts for a layer of that size: one for each pixel.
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

    /// The mips of a layer of that size that go into the file.
    pub fn mips_of(self, size: Size<Pixels>) -> Range<Mip> {
        let max_side = self.max_side.unwrap_or(u32::MAX).max(1);
        let fits = |mip: &Mip| size.halved(*mip).longer_side() <= max_side;
        let first = (0..size.full_mip_count()).find(fits).unwrap_or(0);
        if self.with_mips && self.format == FileFormat::Dds {
            first..size.full_mip_count()
        } else {
            first..first + 1
        }
    }
    /// Computes the mips that `mips` lack. Returns the size of what was written.
    pub fn write(
        self,
        mips: &dyn Mips,
        light: Light,
        sink: Sink<'_>,
        observer: &dyn Observer,
    ) -> Result<Size<Pixels>> {
        let wanted = self.mips_of(mips.size());
        if wanted.end > mips.count() {
            return self.write(
                &FullChain::new(Box::new(mips), light, &())?,
                light,
                sink,
                observer,
            );
        }
        let size = mips.size().halved(wanted.start);
        match self.format.of_pixels() {
            None => {
                let header = dds::header(mips.format(), light, size, wanted.len() as Mip)?;
                write_blocks(&header, mips, wanted, sink, observer)?;
            }
            Some(format) => {
                let decode = |area| Band::decode(mips, wanted.start, area);
                format.write_bands(
                    size,
                    mips.bands(wanted.start),
                    decode,
                    self.reading,
                    observer,
                    sink.in_order(),
                )?;
            }
        }
        Ok(size)
    }

    /// Writes the layer that `picture` stands for. To PNG and TGA, no pixel changes on the way.
    pub fn rewrite(
        self,
        picture: &PictureFile,
        light: Light,
        sink: Sink<'_>,
    ) -> Result<Size<Pixels>> {
        let Some(format) = self.format.of_pixels() else {
            return self.write(&*picture.load(light, &())?, light, sink, &());
        };
        let size = picture.size();
        let offset = |area: Rect<Pixels>| 4 * size.index_of(area.corner()) as u64;
        // The file may have its rows in any order.
        let mut spool = Spool::new(4 * size.area())?;
        let file = picture.blob().open()?;
        let (_, bands) = picture.layer_bands(&file)?;
        for band in bands {
            let band = band?;
            spool.write_at(offset(band.area()), band.rows.pixels().as_flattened())?;
        }
        let spool = Mutex::new(spool);
        let read = |area| {
            let mut band = Band::blank(size, area).in_file(picture.path())?;
            lock(&spool).read_at(offset(area), band.rows.pixels_mut().as_flattened_mut())?;
            Ok(band)
        };
        format.write_bands(
            size,
            Band::areas(size).collect(),
            read,
            self.reading,
            &(),
            sink.in_order(),
        )?;
        Ok(size)
    }
}

/// Each band is decoded into a buffer that stays in the cache, and written straight to its place.
pub(super) fn write_blocks(
    header: &[u8],
    mips: &dyn Mips,
    wanted: Range<Mip>,
    sink: Sink<'_>,
    observer: &dyn Observer,
) -> Result<()> {
    if mips.format() == BlockFormat::Uncompressed {
        return write_rows(header, mips, wanted, sink.in_order());
    }
    let mut placed_bands = Vec::new();
    let mut offset = header.len() as u64;
    for mip in wanted {
        for band in mips.bands(mip) {
            placed_bands.push((mip, band, offset));
            offset += byte_count(band.size(), mips.format()) as u64;
        }
    }
    match sink {
        Sink::Stream(emit) => {
            emit(header)?;
            let mut buffer = Vec::new();
            let mut in_order = placed_bands.into_iter();
            in_order.try_for_each(|(mip, band, _)| emit(mips.read_to(mip, band, &mut buffer)?))
        }
        Sink::File(file) => {
            file.write_at(0, header)?;
            // Bridged, not split, so that the file grows from its start: NTFS zeroes any gap.
            let in_order = placed_bands.into_iter().par_bridge();
            in_order.try_for_each_init(Vec::new, |buffer, (mip, band, offset)| {
                observer.step(band.size().area() * u64::from(BLOCK_SIDE * BLOCK_SIDE))?;
                file.write_at(offset, mips.read_to(mip, band, buffer)?)
            })
        }
    }
}

/// An uncompressed DDS file has rows of pixels, with blue first.
fn write_rows(
    header: &[u8],
    mips: &dyn Mips,
    wanted: Range<Mip>,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    emit(header)?;
    for mip in wanted {
        for area in mips.bands(mip) {
            let mut rows = Band::decode(mips, mip, area)?.rows;
            rows.map(|[red, green, blue, alpha]| [blue, green, red, alpha]);
            emit(rows.pixels().as_flattened())?;
        }
    }
    Ok(())
}
