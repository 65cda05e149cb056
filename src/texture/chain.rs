//! A layer in memory, as the library gives and takes it.

use super::encoder::MipEncoder;
use super::light::Light;
use super::packed::MipLayout;
use super::{Band, BlockImage, Mips, Picture, WindowMut, dds};
use crate::error::InFile;
use crate::format::BlockFormat;
use crate::geometry::{Mip, Pixels, Rect, Size};
use crate::{Error, Result};

/// One layer of a texture in memory: compressed blocks for each of its mips.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MipChain {
    format: BlockFormat,
    light: Light,
    size: Size<Pixels>,
    images: Vec<BlockImage>,
}

impl MipChain {
    pub(crate) fn read_from(source: &dyn Mips, light: Light) -> Result<Self> {
        let images = (0..source.count()).map(|mip| source.image(mip));
        Ok(Self {
            format: source.format(),
            light,
            size: source.size(),
            images: images.collect::<Result<_>>()?,
        })
    }

    /// Each of `mips` has all the blocks of its size.
    pub(crate) fn of_blocks<'a>(
        format: BlockFormat,
        light: Light,
        size: Size<Pixels>,
        mips: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        let image = |(mip, bytes): (Mip, &[u8])| {
            let mut image = BlockImage::zeroed(size.halved(mip).blocks(), format);
            image.bytes.copy_from_slice(bytes);
            image
        };
        Self {
            format,
            light,
            size,
            images: (0..).zip(mips).map(image).collect(),
        }
    }

    /// BC3 with all its mips. `rgba` has four bytes for each pixel of `size`.
    pub(crate) fn encode(rgba: &[u8], size: Size<Pixels>, light: Light) -> Result<Self> {
        let band = |area: Rect<Pixels>| {
            let mut band = Band::blank(size, area).in_file("the pixels".as_ref())?;
            let rows = band.rows.pixels_mut().as_flattened_mut();
            rows.copy_from_slice(&rgba[4 * size.index_of(area.corner())..][..rows.len()]);
            Ok(band)
        };
        let layout = MipLayout::full(BlockFormat::Bc3, size);
        let mut encoder = MipEncoder::in_memory(layout, light)?;
        encoder.encode(Band::areas(size).map(band), 0..layout.count, &())?;
        Self::read_from(&encoder.finish(), light)
    }

    /// The format of the blocks.
    pub fn format(&self) -> BlockFormat {
        self.format
    }

    /// The size of the first mip. Each next one halves it.
    pub fn size(&self) -> Size<Pixels> {
        self.size
    }

    /// Each mip's blocks, row by row, finest first.
    pub fn mips(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.images.iter().map(|image| &image.bytes[..])
    }

    /// The pixels of one mip, row by row from the top, as four bytes each: red, green, blue and alpha.
    pub fn to_rgba(&self, mip: Mip) -> Result<Vec<u8>> {
        if mip >= self.count() {
            let reason = format!(
                "There is no mip {mip}, since the last is {}.",
                self.count() - 1
            );
            return Err(Error::bad_argument("mip", reason));
        }
        Ok(Picture::decode(self, mip)?.into_bytes())
    }

    /// The bytes of a DDS file with these very blocks.
    pub fn to_dds(&self) -> Result<Vec<u8>> {
        let mut file = dds::header(self.format, self.light, self.size, self.count())?;
        self.mips().for_each(|blocks| file.extend(blocks));
        Ok(file)
    }
}

impl Mips for MipChain {
    fn format(&self) -> BlockFormat {
        self.format
    }

    fn size(&self) -> Size<Pixels> {
        self.size
    }

    fn count(&self) -> Mip {
        self.images.len() as Mip
    }

    fn read(&self, mip: Mip, mut out: WindowMut<'_>) -> Result<()> {
        out.copy_from(self.images[mip as usize].window());
        Ok(())
    }
}
