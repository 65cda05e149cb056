//! The layer that a picture was made from. Where the painting does not reach, its blocks stay.
//!
//! A game's smaller mips are not plain averages of its first, so they cannot be made again.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::reading::Conversion;
use super::{Band, Mips, Picture};
use crate::Result;
use crate::codec::bc::{self, Rgba, Texels};
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Mip, Size};
use crate::texture::light::{Light, halve_rows_by};

pub struct Original<'a> {
    mips: &'a dyn Mips,
    /// That of the picture. What it drops, such as a normal map's red, does not count as painted.
    conversion: Conversion,
    was_reached: AtomicBool,
}

/// Some rows of one mip of a picture.
pub struct Painting {
    pub band: Band,
    /// For each pixel, which channels differ from the original's in any pixel that it is made of.
    pub reach: Option<Band>,
}

impl Painting {
    pub fn halved(&self, light: Light) -> Option<Self> {
        let in_any = |four: [Rgba; 4]| {
            let words = four.map(u32::from_ne_bytes);
            words
                .into_iter()
                .fold(0, |all, one| all | one)
                .to_ne_bytes()
        };
        let spread = |upper: &[Rgba], lower: &[Rgba], out: &mut [Rgba]| {
            halve_rows_by(upper, lower, out, in_any);
        };
        Some(Self {
            band: self.band.halved(light)?,
            reach: self
                .reach
                .as_ref()
                .and_then(|reach| reach.halved_by(spread)),
        })
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.band.copy_from(&source.band);
        if let Some((reach, source)) = self.reach.as_mut().zip(source.reach.as_ref()) {
            reach.copy_from(source);
        }
    }
}

/// The parts of a block that are encoded apart: their bytes, and the channels that they hold.
fn parts_of(format: BlockFormat) -> Vec<(Range<usize>, Range<usize>)> {
    match format {
        BlockFormat::Bc2 | BlockFormat::Bc3 => vec![(0..8, 3..4), (8..16, 0..3)],
        BlockFormat::Bc4 => vec![(0..8, 0..1)],
        BlockFormat::Bc5 => vec![(0..8, 0..1), (8..16, 1..2)],
        _ => vec![(0..format.block_bytes(), 0..4)],
    }
}

impl<'a> Original<'a> {
    pub fn new(mips: &'a dyn Mips, conversion: Conversion) -> Self {
        Self {
            mips,
            conversion,
            was_reached: AtomicBool::new(false),
        }
    }

    /// Whether any band so far has differed from it.
    pub fn was_reached(&self) -> bool {
        self.was_reached.load(Relaxed)
    }

    /// The [reach](Painting::reach) of a band of the first mip.
    pub fn reach_of(&self, band: &Band) -> Result<Band> {
        let mut rows = Picture::decode_area(self.mips, 0, band.area())?;
        self.conversion.round_trip(rows.pixels_mut());
        for (old, new) in rows.pixels_mut().iter_mut().zip(band.rows.pixels()) {
            *old = (u32::from_ne_bytes(*old) ^ u32::from_ne_bytes(*new)).to_ne_bytes();
        }
        if !self.was_reached() && rows.pixels().iter().any(|pixel| *pixel != [0; 4]) {
            self.was_reached.store(true, Relaxed);
        }
        Ok(Band { rows, ..*band })
    }

    /// The blocks of `band`, which is part of `mip`.
    pub fn repaint(&self, mip: Mip, band: &Band, reach: &Band) -> Result<Vec<u8>> {
        let area = band.area().touched(Size::new(BLOCK_SIDE, BLOCK_SIDE));
        let mut bytes = Vec::new();
        self.mips.read_to(mip, area, &mut bytes)?;
        if reach.rows.pixels().iter().all(|pixel| *pixel == [0; 4]) {
            return Ok(bytes);
        }

        let format = self.mips.format();
        let mut repainted = Vec::new();
        let mut pixels = Vec::new();
        let blocks = bytes.chunks_mut(format.block_bytes());
        for (block, (new, reach)) in blocks.zip(band.rows.blocks().zip(reach.rows.blocks())) {
            let reached: [bool; 4] =
                std::array::from_fn(|channel| reach.iter().any(|texel| texel[channel] != 0));
            if reached.contains(&true) {
                pixels.push(self.mixed(block, &new, &reach));
                repainted.push((block, reached));
            }
        }
        let mut encoded = vec![0; pixels.len() * format.block_bytes()];
        bc::encode(format, &pixels, &mut encoded);
        let parts = parts_of(format);
        for ((block, reached), new) in repainted
            .into_iter()
            .zip(encoded.chunks(format.block_bytes()))
        {
            for (part, _) in parts
                .iter()
                .filter(|(_, channels)| reached[channels.clone()].contains(&true))
            {
                block[part.clone()].copy_from_slice(&new[part.clone()]);
            }
        }
        Ok(bytes)
    }

    /// On a small mip, one block covers far more than the stroke that touches it.
    fn mixed(&self, old_block: &[u8], new: &Texels, reach: &Texels) -> Texels {
        let mut texels = bc::decode(self.mips.format(), old_block);
        self.conversion.round_trip(&mut texels);
        for ((texel, new), reach) in texels.iter_mut().zip(new).zip(reach) {
            for channel in (0..4).filter(|&channel| reach[channel] != 0) {
                texel[channel] = new[channel];
            }
        }
        texels
    }
}
