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

/// The rows of pixels in a band of blocks.
const BAND_HEIGHT: u32 = BLOCK_SIDE * BAND_ROWS;

/// How many pixels are worth handing to another thread.
const PIXELS_PER_TASK: usize = 1 << 15;

/// 8-bit RGBA, row by row, of at least one pixel.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    size: Size<Pixels>,
    bytes: Vec<u8>,
}

impl Picture {
    /// Transparent black. Fails past the limit on pixels, or for want of memory.
    pub fn new(size: Size<Pixels>) -> Result<Self> {
        let within_limit = limits::PICTURE_PIXELS.check(size.area());
        within_limit.map_err(|error| Error::Refused(error.to_string()))?;
        let bytes = zeroed(4 * size.area())
            .map_err(|_| Error::Refused(format!("There is no memory for a {size} picture.")))?;
        Ok(Self { size, bytes })
    }

    pub fn from_fn(size: Size<Pixels>, pixel: impl Fn(u32, u32) -> Rgba + Sync) -> Result<Self> {
        let mut picture = Self::new(size)?;
        picture.par_rows_mut().for_each(|(y, row)| {
            for (x, out) in (0..).zip(row) {
                *out = pixel(x, y as u32);
            }
        });
        Ok(picture)
    }

    /// From its blocks' pixels, row by row.
    pub fn from_blocks(size: Size<Pixels>, blocks: impl Iterator<Item = Texels>) -> Result<Self> {
        let mut picture = Self::new(size)?;
        scatter(blocks, size.width as usize, picture.pixels_mut());
        Ok(picture)
    }

    pub fn size(&self) -> Size<Pixels> {
        self.size
    }

    pub fn pixels(&self) -> &[Rgba] {
        let (pixels, _) = self.bytes.as_chunks();
        pixels
    }

    pub fn pixels_mut(&mut self) -> &mut [Rgba] {
        let (pixels, _) = self.bytes.as_chunks_mut();
        pixels
    }

    /// Row `y`, or the last one if there are fewer.
    pub fn row(&self, y: usize) -> &[Rgba] {
        let width = self.size.width as usize;
        let y = y.min(self.size.height as usize - 1);
        &self.pixels()[y * width..][..width]
    }

    fn par_rows_mut(&mut self) -> impl IndexedParallelIterator<Item = (usize, &mut [Rgba])> {
        let width = self.size.width as usize;
        let rows = self.pixels_mut().par_chunks_mut(width);
        rows.enumerate().with_min_len(PIXELS_PER_TASK / width)
    }

    /// Replaces each pixel.
    pub fn map(&mut self, change: impl Fn(Rgba) -> Rgba + Sync) {
        self.par_rows_mut().for_each(|(_, row)| {
            for pixel in row {
                *pixel = change(*pixel);
            }
        });
    }

    pub fn flip(&mut self) {
        let mut rows = self.bytes.chunks_mut(4 * self.size.width as usize);
        while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
            top.swap_with_slice(bottom);
        }
    }

    /// With each pixel repeated to fill `size`, whose sides are multiples of this one's.
    pub fn enlarged(&self, size: Size<Pixels>) -> Result<Self> {
        let across = size.width / self.size.width;
        let down = size.height / self.size.height;
        Self::from_fn(size, |x, y| {
            self.row((y / down) as usize)[(x / across) as usize]
        })
    }

    pub fn halved(&self, light: Light) -> Self {
        let size = self.size.halved(1);
        let bytes = vec![0; 4 * size.area() as usize];
        let mut half = Self { size, bytes };
        half.par_rows_mut()
            .for_each(|(y, out)| self.halve_row(y, light, out));
        half
    }

    /// Fills `out` with row `y` of this picture at half its size.
    fn halve_row(&self, y: usize, light: Light, out: &mut [Rgba]) {
        light.halve_rows(self.row(2 * y), self.row(2 * y + 1), out);
    }

    pub fn decode(mips: &dyn Mips, mip: Mip) -> Result<Self> {
        let size = mips.size().halved(mip);
        let mut picture = Self::new(size)?;
        let band_pixels = size.width as usize * BAND_HEIGHT as usize;
        let bands = picture.pixels_mut().par_chunks_mut(band_pixels).enumerate();
        bands.try_for_each(|(band, out)| decode_band(mips, mip, band, out))?;
        Ok(picture)
    }

    /// The same as decoding `mip` and halving it, in a quarter of the memory.
    pub fn decode_halved(mips: &dyn Mips, mip: Mip, light: Light) -> Result<Self> {
        let size = mips.size().halved(mip);
        let mut half = Self::new(size.halved(1))?;
        let half_width = half.size.width as usize;
        let band_pixels = half_width * BAND_HEIGHT as usize / 2;
        let bands = half.pixels_mut().par_chunks_mut(band_pixels).enumerate();
        bands.try_for_each(|(band, out)| -> Result<()> {
            let height = BAND_HEIGHT.min(size.height - band as u32 * BAND_HEIGHT);
            let mut strip = Self::new(Size::new(size.width, height))?;
            decode_band(mips, mip, band, strip.pixels_mut())?;
            for (y, out) in out.chunks_mut(half_width).enumerate() {
                strip.halve_row(y, light, out);
            }
            Ok(())
        })?;
        Ok(half)
    }

    /// Encodes on all cores.
    pub fn encode(&self, format: BlockFormat) -> BlockImage {
        let mut image = BlockImage::zeroed(self.size.blocks(), format);
        let row_bytes = image.size.width as usize * format.block_bytes();
        let rows_per_task = (PIXELS_PER_TASK / SIDE).div_ceil(self.size.width as usize);
        let tasks = image.bytes.par_chunks_mut(rows_per_task * row_bytes);
        tasks
            .enumerate()
            .for_each_init(Vec::new, |blocks, (task, out)| {
                blocks.clear();
                for row in 0..out.len() / row_bytes {
                    self.gather_blocks(task * rows_per_task + row, blocks);
                }
                bc::encode(format, blocks, out);
            });
        image
    }

    /// Appends one row of blocks. Those that reach past the edge repeat it.
    fn gather_blocks(&self, block_row: usize, blocks: &mut Vec<Texels>) {
        let rows: [&[Rgba]; SIDE] = std::array::from_fn(|y| self.row(block_row * SIDE + y));
        let width = self.size.width as usize;
        for x in (0..width).step_by(SIDE) {
            let mut texels = Texels::default();
            for (out, row) in texels.chunks_exact_mut(SIDE).zip(rows) {
                if let Some(whole) = row.get(x..x + SIDE) {
                    out.copy_from_slice(whole);
                } else {
                    out.fill(row[width - 1]);
                    out[..width - x].copy_from_slice(&row[x..]);
                }
            }
            blocks.push(texels);
        }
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
}

fn decode_band(mips: &dyn Mips, mip: Mip, band: usize, out: &mut [Rgba]) -> Result<()> {
    let Some(area) = mips.area(mip).bands(BAND_ROWS).nth(band) else {
        return Ok(());
    };
    let format = mips.format();
    let mut buffer = Vec::new();
    let blocks = mips.read_to(mip, area, &mut buffer)?;
    let blocks = blocks.chunks(format.block_bytes());
    let width = mips.size().halved(mip).width as usize;
    scatter(blocks.map(|block| bc::decode(format, block)), width, out);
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
