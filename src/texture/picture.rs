//! Plain pixels, and the way between them and blocks.

use rayon::prelude::*;

use super::{BAND_ROWS, Band, Mips, byte_count};
use crate::codec::bc::{self, Rgba, Texels};
use crate::format::BlockFormat;
use crate::format::read::zeroed;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Rect, Size};
use crate::{Error, Result, limits};

const SIDE: usize = BLOCK_SIDE as usize;

/// About this many blocks are encoded at once: enough to fill the vectors, and few for the cache.
const RUN_BLOCKS: usize = 512;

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

    pub fn from_fn(size: Size<Pixels>, pixel: impl Fn(u32, u32) -> Rgba) -> Result<Self> {
        let mut picture = Self::new(size)?;
        for (y, row) in (0..).zip(picture.rows_mut()) {
            for (x, out) in (0..).zip(row) {
                *out = pixel(x, y);
            }
        }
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

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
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

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [Rgba]> {
        let width = self.size.width as usize;
        self.pixels_mut().chunks_mut(width)
    }

    /// Replaces each pixel.
    pub fn map(&mut self, change: impl Fn(Rgba) -> Rgba) {
        for pixel in self.pixels_mut() {
            *pixel = change(*pixel);
        }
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

    /// `halve_rows` makes one row of two.
    pub fn halved_by(&self, halve_rows: impl Fn(&[Rgba], &[Rgba], &mut [Rgba])) -> Self {
        let size = self.size.halved(1);
        let bytes = vec![0; 4 * size.area() as usize];
        let mut half = Self { size, bytes };
        for (y, out) in half.rows_mut().enumerate() {
            halve_rows(self.row(2 * y), self.row(2 * y + 1), out);
        }
        half
    }

    /// Decodes on all cores.
    pub fn decode(mips: &dyn Mips, mip: Mip) -> Result<Self> {
        let size = mips.size().halved(mip);
        let mut picture = Self::new(size)?;
        let areas: Vec<_> = mips.area(mip).bands(BAND_ROWS).collect();
        let band_pixels = size.width as usize * SIDE * BAND_ROWS as usize;
        let outs = picture.pixels_mut().par_chunks_mut(band_pixels);
        outs.zip(areas).try_for_each(|(out, area)| {
            let band = Band::decode(mips, mip, area)?;
            out.copy_from_slice(band.rows.pixels());
            Ok::<(), Error>(())
        })?;
        Ok(picture)
    }

    /// The pixels of `area`, which starts on a block and lies inside `mip`.
    pub fn decode_area(mips: &dyn Mips, mip: Mip, area: Rect<Pixels>) -> Result<Self> {
        let format = mips.format();
        let mut buffer = Vec::new();
        let block_area = area.touched(Size::new(BLOCK_SIDE, BLOCK_SIDE));
        let blocks = mips.read_to(mip, block_area, &mut buffer)?;
        let blocks = blocks.chunks(format.block_bytes());
        Self::from_blocks(area.size(), blocks.map(|block| bc::decode(format, block)))
    }

    /// Its blocks, row by row.
    pub fn encode(&self, format: BlockFormat) -> Vec<u8> {
        let size = self.size.blocks();
        let mut bytes = vec![0; byte_count(size, format)];
        let row_bytes = size.width as usize * format.block_bytes();
        let rows_per_run = RUN_BLOCKS.div_ceil(size.width as usize);
        let mut blocks = Vec::new();
        for (run, out) in bytes.chunks_mut(rows_per_run * row_bytes).enumerate() {
            blocks.clear();
            for row in 0..out.len() / row_bytes {
                self.gather_blocks(run * rows_per_run + row, &mut blocks);
            }
            bc::encode(format, &blocks, out);
        }
        bytes
    }

    /// Its blocks' pixels, row by row.
    pub fn blocks(&self) -> impl Iterator<Item = Texels> {
        (0..self.size.blocks().height as usize).flat_map(|row| {
            let mut blocks = Vec::new();
            self.gather_blocks(row, &mut blocks);
            blocks
        })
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
}

/// Lays blocks out in rows of `width` pixels, dropping what reaches past the edges.
fn scatter(mut blocks: impl Iterator<Item = Texels>, width: usize, out: &mut [Rgba]) {
    for rows in out.chunks_mut(width * SIDE) {
        for (x, texels) in (0..width).step_by(SIDE).zip(&mut blocks) {
            for (row, texels) in rows.chunks_mut(width).zip(texels.chunks_exact(SIDE)) {
                // Told apart, since a copy of a fixed size is many times quicker.
                match row.get_mut(x..x + SIDE) {
                    Some(whole) => whole.copy_from_slice(texels),
                    None => row[x..].copy_from_slice(&texels[..width - x]),
                }
            }
        }
    }
}
