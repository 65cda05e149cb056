//! Measures how the blocks of one mip differ.

use crate::codec::bc::{self, Texels};
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Point, Rect, Size};

/// Blocks of one format, row by row.
#[derive(Clone, Copy)]
pub struct BlockRun<'a> {
    pub format: BlockFormat,
    pub bytes: &'a [u8],
}

/// How many things differ, and the smallest rectangle of the mip that holds them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spread {
    count: u64,
    area: Option<Rect<Pixels>>,
}

impl Spread {
    fn add(&mut self, count: u64, area: Option<Rect<Pixels>>) {
        self.count += count;
        self.area = self.area.into_iter().chain(area).reduce(Rect::union);
    }

    pub fn is_empty(self) -> bool {
        self.count == 0
    }
}

/// How one mip, or a band of it, differs between two layers.
#[derive(Debug, Clone, Default)]
pub struct Changes {
    /// For each block, the largest change of a channel.
    pub heat: Vec<u8>,
    /// Blocks can differ in their bytes and yet show the same pixels.
    pub blocks: Spread,
    pub pixels: Spread,
    squared_error: u64,
}

impl Changes {
    pub fn none_in(band: Rect<Blocks>) -> Self {
        Self {
            heat: vec![0; band.size().area() as usize],
            ..Self::default()
        }
    }

    pub fn between(old: BlockRun<'_>, new: BlockRun<'_>, band: Rect<Blocks>) -> Self {
        let mut changes = Self::none_in(band);
        let old_blocks = old.bytes.chunks(old.format.block_bytes());
        let new_blocks = new.bytes.chunks(new.format.block_bytes());
        let pairs = band.points().zip(old_blocks.zip(new_blocks));
        for (index, (place, (old_block, new_block))) in pairs.enumerate() {
            if old.format != new.format || old_block != new_block {
                let old_texels = bc::decode(old.format, old_block);
                let new_texels = bc::decode(new.format, new_block);
                changes.heat[index] = changes.add_block(place, &old_texels, &new_texels);
            }
        }
        changes
    }

    /// Returns the largest change of a channel.
    fn add_block(&mut self, place: Point<Blocks>, old: &Texels, new: &Texels) -> u8 {
        let area = Size::new(BLOCK_SIDE, BLOCK_SIDE).at(place.x * BLOCK_SIDE, place.y * BLOCK_SIDE);
        self.blocks.add(1, Some(area));
        let mut largest = 0;
        let mut changed_pixels = 0u16;
        for (index, (old, new)) in old.iter().zip(new).enumerate() {
            changed_pixels |= u16::from(old != new) << index;
            for (old, new) in old.iter().zip(new) {
                let error = old.abs_diff(*new);
                largest = largest.max(error);
                self.squared_error += u64::from(error).pow(2);
            }
        }
        let bounds = bounds_of(changed_pixels).map(|bounds| bounds.moved(area.x, area.y));
        self.pixels.add(changed_pixels.count_ones().into(), bounds);
        largest
    }

    /// Adds the band that comes next.
    pub fn append(&mut self, band: Self) {
        self.heat.extend(band.heat);
        self.blocks.add(band.blocks.count, band.blocks.area);
        self.pixels.add(band.pixels.count, band.pixels.area);
        self.squared_error += band.squared_error;
    }
}

/// The rectangle around some of a block's pixels, which are given as one bit each, row by row.
fn bounds_of(pixels: u16) -> Option<Rect<Pixels>> {
    let top = pixels.trailing_zeros() / BLOCK_SIDE;
    let bottom = pixels.checked_ilog2()? / BLOCK_SIDE;
    let columns = (pixels | pixels >> 4 | pixels >> 8 | pixels >> 12) & 0xF;
    let left = columns.trailing_zeros();
    let right = columns.ilog2();
    Some(Rect::new(left, top, right - left + 1, bottom - top + 1))
}

/// The changes of a whole mip.
#[derive(Debug, Clone)]
pub struct MipChanges {
    pub mip: Mip,
    pub size: Size<Blocks>,
    pub changes: Changes,
}

impl MipChanges {
    fn pixel_count(&self) -> f64 {
        (self.size.area() * u64::from(BLOCK_SIDE * BLOCK_SIDE)) as f64
    }

    pub fn share_of_blocks(&self) -> f64 {
        self.changes.blocks.count as f64 / self.size.area() as f64
    }

    pub fn share_of_pixels(&self) -> f64 {
        self.changes.pixels.count as f64 / self.pixel_count()
    }

    /// Where `spread` is in mip 0.
    pub fn full_size_area(&self, spread: Spread) -> Option<Rect<Pixels>> {
        let Rect {
            x,
            y,
            width,
            height,
            ..
        } = spread.area?;
        Some(Rect::new(
            x << self.mip,
            y << self.mip,
            width << self.mip,
            height << self.mip,
        ))
    }

    /// In dB, to two places. `None` if the pixels are equal.
    pub fn psnr(&self) -> Option<f64> {
        let mean = self.changes.squared_error as f64 / (4.0 * self.pixel_count());
        let decibels = 10.0 * (255.0 * 255.0 / mean).log10();
        (mean > 0.0).then(|| (100.0 * decibels).round() / 100.0)
    }
}
