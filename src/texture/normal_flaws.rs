//! Judges a Normal layer by the pixels of its first mip.

use super::light::Light;
use super::{Mips, PictureFile};
use crate::Result;
use crate::codec::bc::{self, Rgba, Texels};
use crate::format::BlockFormat::Bc3;
use crate::warning::NormalFlaw;

/// Real maps have a stray pixel or two that look filled.
const MIN_FILLED_PIXELS: usize = 32;
/// About this many blocks, from all over, tell what a map is like as a whole.
const SAMPLED_BLOCKS: u64 = 1024;

impl PictureFile {
    /// Why the game would light it wrongly. `mips` are its BC3, if that is at hand.
    pub fn normal_flaw(&self, mips: Option<&dyn Mips>) -> Result<Option<NormalFlaw>> {
        let look = || match mips {
            Some(mips) => flaw_of(self, mips),
            None => flaw_of(self, &*self.load(Light::Linear, &())?),
        };
        self.findings.one(|all| &mut all.normal_flaw, look)
    }
}

fn flaw_of(file: &PictureFile, mips: &dyn Mips) -> Result<Option<NormalFlaw>> {
    let original = file.original_of_its_size()?;
    let [mut buffer, mut old_buffer] = [Vec::new(), Vec::new()];
    let mut seen = Seen::default();
    // Odd, so that they are not all in a few columns.
    let stride = (mips.area(0).size().area() / SAMPLED_BLOCKS) as usize | 1;
    let mut is_painted = original.is_none();
    for band in mips.bands(0) {
        let blocks = mips.read_to(0, band, &mut buffer)?;
        let old_blocks = match &original {
            Some(original) => original.read_to(0, band, &mut old_buffer)?,
            None => &[],
        };
        is_painted |= blocks != old_blocks;
        for block in blocks.chunks(Bc3.block_bytes()).step_by(stride) {
            seen.sample.add(&bc::decode(Bc3, block));
        }
        let mut old_blocks = old_blocks.chunks(Bc3.block_bytes());
        for block in blocks.chunks(Bc3.block_bytes()) {
            seen.add(block, old_blocks.next());
        }
    }
    let is_converted = file.reading().normals.is_some();
    Ok(seen.flaw(is_converted).filter(|_| is_painted))
}

#[derive(Default)]
struct Sample {
    pixels: u64,
    red_sum: u64,
    green_sum: u64,
    /// How many have an alpha that is nearly black or white.
    sideways_pixels: u64,
}

impl Sample {
    fn add(&mut self, texels: &Texels) {
        // Paint programs clear what is transparent.
        for &[red, green, _, alpha] in texels.iter().filter(|pixel| **pixel != [0; 4]) {
            self.pixels += 1;
            self.red_sum += u64::from(red);
            self.green_sum += u64::from(green);
            self.sideways_pixels += u64::from(!(16..240).contains(&alpha));
        }
    }

    /// A surface leans one way about as much as the other, so X and Y are mid-grey on average.
    /// A map that was flattened on white has such a red too, but its green is pale.
    fn has_x_in_red(&self) -> bool {
        let mean = |sum: u64| sum / self.pixels.max(1);
        (32..224).contains(&mean(self.red_sum)) && mean(self.green_sum) < 176
    }

    /// No surface points sideways nearly everywhere.
    fn has_opacity_in_alpha(&self) -> bool {
        2 * self.sideways_pixels > self.pixels
    }
}

#[derive(Default)]
struct Seen {
    sample: Sample,
    /// Whether some alpha is neither black nor white.
    has_x: bool,
    has_z: bool,
    /// How many pixels a brush or a fill has made opaque.
    filled_pixels: usize,
}

impl Seen {
    fn add(&mut self, block: &[u8], old_block: Option<&[u8]>) {
        if !(self.has_x && self.has_z) {
            self.add_pixels(&bc::decode(Bc3, block));
        }
        if may_have_full_alpha(block) {
            self.filled_pixels += count_filled(block, old_block);
        }
    }

    fn add_pixels(&mut self, texels: &Texels) {
        for &[_, _, blue, alpha] in texels {
            self.has_x |= alpha != u8::MIN && alpha != u8::MAX;
            self.has_z |= blue > 0;
        }
    }

    fn flaw(&self, is_converted: bool) -> Option<NormalFlaw> {
        let looks_ordinary = self.sample.has_x_in_red();
        let has_x = self.has_x && !(looks_ordinary && self.sample.has_opacity_in_alpha());
        match (has_x, self.has_z) {
            (true, true) if is_converted || self.filled_pixels < MIN_FILLED_PIXELS => None,
            _ if is_converted => Some(NormalFlaw::ConvertedTwice),
            (true, false) => Some(NormalFlaw::NoZ),
            (false, _) if looks_ordinary => Some(NormalFlaw::Ordinary),
            _ => Some(NormalFlaw::AlphaLost),
        }
    }
}

/// Spares nearly every block from being decoded.
fn may_have_full_alpha(block: &[u8]) -> bool {
    const LOWEST_BITS: u64 = 0o1111_1111_1111_1111;
    let Some(&alpha @ [first, second, ..]) = block.first_chunk::<8>() else {
        return false;
    };
    let indices = u64::from_le_bytes(alpha) >> 16;
    let has_last_index = indices & (indices >> 1) & (indices >> 2) & LOWEST_BITS != 0;
    first == u8::MAX || second == u8::MAX || (first <= second && has_last_index)
}

/// No normal points wholly sideways and well outward at once.
fn count_filled(block: &[u8], old_block: Option<&[u8]>) -> usize {
    let looks_filled = |&[_, _, blue, alpha]: &Rgba| alpha == u8::MAX && blue > 160;
    let texels = bc::decode(Bc3, block);
    let Some(old_block) = old_block else {
        // With nothing to compare with, only whole blocks tell.
        return usize::from(texels.iter().all(looks_filled)) * texels.len();
    };
    let pairs = texels.iter().zip(bc::decode(Bc3, old_block));
    let filled = pairs.filter(|(new, [.., old_alpha])| looks_filled(new) && *old_alpha < 224);
    filled.count()
}
