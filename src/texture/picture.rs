//! Plain pixels, and the way between them and blocks.

use rayon::prelude::*;

use super::light::Light;
use super::{BAND_ROWS, BlockImage, Mips};
use crate::codec::bc::{self, Rgba, Texels};
use crate::format::BlockFormat;
use crate::format::read::zeroed;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Size};
use crate::{Error, Result, limits};

const SIDE: usize = BLOCK_SIDE as usize;

/// 8-bit RGBA, row by row, of at least one pixel.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    size: Size<Pixels>,
    bytes: Vec<u8>,
}

impl Picture {
    /// Transparent black. Fails past the limit on pixels, or for want of memory.
    pub fn new(size: Size<Pixels>) -> Result<Self> {
        limits::PICTURE_PIXELS
            .check(size.area())
            .map_err(|error| Error::Refused(error.to_string()))?;
        let bytes = zeroed(4 * size.area())
            .map_err(|_| Error::Refused(format!("there is no memory for a {size} picture")))?;
        Ok(Self { size, bytes })
    }

    pub fn from_fn(size: Size<Pixels>, pixel: impl Fn(u32, u32) -> Rgba + Sync) -> Result<Self> {
        let mut picture = Self::new(size)?;
        picture
            .pixels_mut()
            .par_chunks_mut(size.width as usize)
            .enumerate()
            .for_each(|(y, row)| {
                (0..)
                    .zip(row)
                    .for_each(|(x, out)| *out = pixel(x, y as u32));
            });
        Ok(picture)
    }

    pub fn size(&self) -> Size<Pixels> {
        self.size
    }

    pub fn pixels(&self) -> &[Rgba] {
        self.bytes.as_chunks().0
    }

    pub fn pixels_mut(&mut self) -> &mut [Rgba] {
        self.bytes.as_chunks_mut().0
    }

    /// Row `y`, or the last one if there are fewer.
    pub fn row(&self, y: usize) -> &[Rgba] {
        let width = self.size.width as usize;
        &self.pixels()[y.min(self.size.height as usize - 1) * width..][..width]
    }

    pub fn flip(&mut self) {
        let mut rows = self.bytes.chunks_mut(4 * self.size.width as usize);
        while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
            top.swap_with_slice(bottom);
        }
    }

    pub fn decode(mips: &dyn Mips, mip: Mip) -> Result<Self> {
        let size = mips.size().halved(mip);
        let mut picture = Self::new(size)?;
        let band_pixels = size.width as usize * SIDE * BAND_ROWS as usize;
        picture
            .pixels_mut()
            .par_chunks_mut(band_pixels)
            .enumerate()
            .try_for_each(|(band, out)| decode_band(mips, mip, band, out))?;
        Ok(picture)
    }

    /// The same as decoding `mip` and halving it, in a quarter of the memory.
    pub fn decode_halved(mips: &dyn Mips, mip: Mip, light: Light) -> Result<Self> {
        let size = mips.size().halved(mip);
        let mut half = Self::new(size.halved(1))?;
        let (band_height, half_width) = (BLOCK_SIDE * BAND_ROWS, half.size.width as usize);
        let bands = half
            .pixels_mut()
            .par_chunks_mut(half_width * band_height as usize / 2);
        bands.enumerate().try_for_each(|(band, out)| {
            let mut strip = Self::new(Size::new(
                size.width,
                band_height.min(size.height - band as u32 * band_height),
            ))?;
            decode_band(mips, mip, band, strip.pixels_mut())?;
            out.chunks_mut(half_width)
                .enumerate()
                .for_each(|(y, out)| light.halve_rows(strip.row(2 * y), strip.row(2 * y + 1), out));
            Ok::<_, Error>(())
        })?;
        Ok(half)
    }

    pub fn halved(&self, light: Light) -> Self {
        let size = self.size.halved(1);
        let mut half = Self {
            size,
            bytes: vec![0; 4 * size.area() as usize],
        };
        let rows = half
            .pixels_mut()
            .par_chunks_mut(size.width as usize)
            .with_min_len(64);
        rows.enumerate()
            .for_each(|(y, out)| light.halve_rows(self.row(2 * y), self.row(2 * y + 1), out));
        half
    }

    /// Encodes on all cores. Blocks that reach past the edge repeat it.
    pub fn encode(&self, format: BlockFormat) -> BlockImage {
        let mut image = BlockImage::zeroed(self.size.blocks(), format);
        let last_column = self.size.width as usize - 1;
        let rows = image
            .bytes
            .par_chunks_mut(image.size.width as usize * format.block_bytes())
            .with_min_len(8);
        rows.enumerate().for_each(|(y, out)| {
            let rows: [_; SIDE] = std::array::from_fn(|row| self.row(y * SIDE + row));
            for (x, out) in out.chunks_mut(format.block_bytes()).enumerate() {
                let texels = std::array::from_fn(|at| {
                    rows[at / SIDE][last_column.min(x * SIDE + at % SIDE)]
                });
                bc::encode(format, &texels, out);
            }
        });
        image
    }

    /// This picture and each half of it down to 1×1, encoded.
    pub fn into_mips(mut self, format: BlockFormat, light: Light) -> Vec<BlockImage> {
        let mut mips = vec![self.encode(format)];
        while self.size.area() > 1 {
            self = self.halved(light);
            mips.push(self.encode(format));
        }
        mips
    }

    /// The picture of `blocks`, each of `block_bytes` bytes, that `decode` makes.
    pub fn from_blocks(
        size: Size<Pixels>,
        blocks: &[u8],
        block_bytes: usize,
        decode: impl Fn(&[u8]) -> Texels,
    ) -> Result<Self> {
        let mut picture = Self::new(size)?;
        scatter(
            blocks.chunks(block_bytes).map(decode),
            size.width as usize,
            picture.pixels_mut(),
        );
        Ok(picture)
    }
}

fn decode_band(mips: &dyn Mips, mip: Mip, band: usize, out: &mut [Rgba]) -> Result<()> {
    let (format, mut buffer) = (mips.format(), Vec::new());
    if let Some(area) = mips.area(mip).bands(BAND_ROWS).nth(band) {
        let blocks = mips
            .read_to(mip, area, &mut buffer)?
            .chunks(format.block_bytes());
        scatter(
            blocks.map(|block| bc::decode(format, block)),
            mips.size().halved(mip).width as usize,
            out,
        );
    }
    Ok(())
}

/// Lays blocks out in rows of `width` pixels, dropping what reaches past the edges.
fn scatter(mut blocks: impl Iterator<Item = Texels>, width: usize, out: &mut [Rgba]) {
    for rows in out.chunks_mut(width * SIDE) {
        for (x, texels) in (0..width).step_by(SIDE).zip(&mut blocks) {
            let columns = SIDE.min(width - x);
            for (row, texels) in rows.chunks_mut(width).zip(texels.chunks(SIDE)) {
                row[x..x + columns].copy_from_slice(&texels[..columns]);
            }
        }
    }
}
