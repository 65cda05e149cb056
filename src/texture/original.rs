//! The layer that a picture was made from. Where the painting does not reach, its blocks stay.
//!
//! A game's smaller mips are not plain averages of its first, so they cannot be made again.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::reading::Conversion;
use super::{Band, Mips, Picture};
use crate::Result;
use crate::codec::bc::{self, Rgba, Texels};
use crate::format::BlockFormat::Bc3;
use crate::geometry::{BLOCK_SIDE, Mip, Size};
use crate::texture::light::{Light, halve_rows_by};

/// A BC3 block has its alpha in its first half, and its colour in its second.
const HALF_BYTES: usize = 8;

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

fn has_colour([red, green, blue, _]: &Rgba) -> bool {
    red | green | blue != 0
}

fn has_alpha([.., alpha]: &Rgba) -> bool {
    *alpha != 0
}

/// A block that is to be encoded again, and which of its halves.
struct Repainted {
    index: usize,
    in_alpha: bool,
    in_colour: bool,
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

    /// The BC3 blocks of `band`, which is part of `mip`.
    pub fn repaint(&self, mip: Mip, band: &Band, reach: &Band) -> Result<Vec<u8>> {
        let area = band.area().touched(Size::new(BLOCK_SIDE, BLOCK_SIDE));
        let mut bytes = Vec::new();
        self.mips.read_to(mip, area, &mut bytes)?;
        if reach.rows.pixels().iter().all(|pixel| *pixel == [0; 4]) {
            return Ok(bytes);
        }

        let (blocks, _) = bytes.as_chunks_mut::<{ 2 * HALF_BYTES }>();
        let mut repainted = Vec::new();
        let mut pixels = Vec::new();
        for (index, (new, reach)) in band.rows.blocks().zip(reach.rows.blocks()).enumerate() {
            let in_alpha = reach.iter().any(has_alpha);
            let in_colour = reach.iter().any(has_colour);
            if in_alpha || in_colour {
                pixels.push(self.mixed(&blocks[index], &new, &reach));
                repainted.push(Repainted {
                    index,
                    in_alpha,
                    in_colour,
                });
            }
        }

        let mut encoded = vec![0; pixels.len() * Bc3.block_bytes()];
        bc::encode(Bc3, &pixels, &mut encoded);
        for (block, new) in repainted.iter().zip(encoded.chunks(Bc3.block_bytes())) {
            let (alpha, colour) = blocks[block.index].split_at_mut(HALF_BYTES);
            if block.in_alpha {
                alpha.copy_from_slice(&new[..HALF_BYTES]);
            }
            if block.in_colour {
                colour.copy_from_slice(&new[HALF_BYTES..]);
            }
        }
        Ok(bytes)
    }

    /// On a small mip, one block covers far more than the stroke that touches it.
    fn mixed(&self, old_block: &[u8], new: &Texels, reach: &Texels) -> Texels {
        let mut texels = bc::decode(Bc3, old_block);
        self.conversion.round_trip(&mut texels);
        for ((texel, new), reach) in texels.iter_mut().zip(new).zip(reach) {
            for channel in (0..4).filter(|&channel| reach[channel] != 0) {
                texel[channel] = new[channel];
            }
        }
        texels
    }
}
