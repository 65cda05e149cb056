//! Comparing pictures by their pixels. Their bytes depend on the program that saved them.

use std::fmt;

use twox_hash::XxHash3_128;

use super::band::UsualBands;
use super::original::Original;
use super::stale_mips::has_stale_mips;
use super::{Band, Mips, PictureFile};
use crate::codec::bc::{self, Rgba};
use crate::format::BlockFormat;
use crate::geometry::{Mip, Pixels, Size};
use crate::{Error, Result};

/// Any set stores the mips that fill a tile. Smaller ones may have been computed, in any way.
const ALWAYS_STORED: Size<Pixels> = Size::new(128, 128);
/// An alpha over this looks opaque.
const NEARLY_OPAQUE: u8 = 240;

/// The same for any two files with the same pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PixelHash(u128);

impl PixelHash {
    /// Configs hold these, so another way of hashing needs another start.
    const START: &str = "v1:";

    pub fn parse(text: &str) -> Option<Self> {
        u128::from_str_radix(text.strip_prefix(Self::START)?, 16)
            .ok()
            .map(Self)
    }
}

impl fmt::Display for PixelHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(hash) = self;
        write!(f, "{}{hash:032x}", Self::START)
    }
}

impl PictureFile {
    pub fn pixel_hash(&self) -> Result<PixelHash> {
        let file = self.blob().open()?;
        let mut sum = 0u128;
        // Added up, since a file's bands come in any order.
        for band in UsualBands::new(self.bands(&file)?) {
            let Band { rows, top, whole } = band?;
            let place = u64::from(whole.width) << 32 | u64::from(top);
            let pixels = rows.pixels().as_flattened();
            sum = sum.wrapping_add(XxHash3_128::oneshot_with_seed(place, pixels));
        }
        Ok(PixelHash(sum))
    }

    pub fn has_pixels_of(&self, other: &Self) -> Result<bool> {
        Ok(self.size() == other.size() && self.pixel_hash()? == other.pixel_hash()?)
    }

    /// Whether it shows anything else than `original`.
    pub fn is_painted_over(&self, original: &dyn Mips) -> Result<bool> {
        if self.size() != original.size() {
            return Ok(true);
        }
        let file = self.blob().open()?;
        let (conversion, bands) = self.layer_bands(&file)?;
        let under = Original::new(original, conversion);
        // Turned over, a file's bands need not start on a block.
        for band in UsualBands::new(bands) {
            under.reach_of(&band?)?;
            if under.was_reached() {
                return Ok(true);
            }
        }
        // A build takes such a file's own mips.
        Ok(self.is_ready() && has_other_small_mips(&self.stored_mips()?, original)?)
    }

    /// Whether it shows anything else than its own original. Without one, it does.
    pub fn is_painted(&self) -> Result<bool> {
        let Some(original) = self.original() else {
            return Ok(true);
        };
        let is_a_copy = || {
            Ok::<_, Error>(
                self.is_ready() && self.blob().content_hash()? == original.blob().content_hash()?,
            )
        };
        self.findings.one(
            |all| &mut all.is_painted,
            || Ok(!is_a_copy()? && self.is_painted_over(&original.stored_mips()?)?),
        )
    }

    /// Whether a build takes smaller mips from it that lack what was painted on the first.
    pub fn has_stale_mips(&self) -> Result<bool> {
        let look = || {
            Ok(self.gives_its_own_mips()
                && has_stale_mips(&self.stored_mips()?)?
                && self.is_painted()?)
        };
        self.findings.one(|all| &mut all.has_stale_mips, look)
    }

    /// Whether it is opaque all over, and its original is not.
    pub fn has_lost_alpha(&self) -> Result<bool> {
        let Some(original) = self.original() else {
            return Ok(false);
        };
        self.findings.one(
            |all| &mut all.has_lost_alpha,
            || Ok(original.has_cut_outs()? && self.is_opaque()?),
        )
    }

    /// For a DDS file of blocks.
    pub fn has_cut_outs(&self) -> Result<bool> {
        has_cut_outs(&self.stored_mips()?)
    }

    pub fn is_opaque(&self) -> Result<bool> {
        Ok(!self.has_pixel(|&[.., alpha]| alpha < u8::MAX)?)
    }

    /// Whether any pixel of the layer passes `test`.
    pub fn has_pixel(&self, test: impl Fn(&Rgba) -> bool) -> Result<bool> {
        let file = self.blob().open()?;
        let (_, bands) = self.layer_bands(&file)?;
        for band in bands {
            if band?.rows.pixels().iter().any(&test) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The share of its pixels that pass `test`, from 0 to 1.
    pub fn share_of(&self, test: impl Fn(&Rgba) -> bool) -> Result<f64> {
        let file = self.blob().open()?;
        let mut count = 0;
        for band in self.bands(&file)? {
            count += band?
                .rows
                .pixels()
                .iter()
                .filter(|pixel| test(pixel))
                .count();
        }
        Ok(count as f64 / self.size().area() as f64)
    }
}

fn has_cut_outs(mips: &dyn Mips) -> Result<bool> {
    let format = mips.format();
    // An opaque layer is runs of one alpha, which spares nearly every block from being decoded.
    let has_same_alpha = |a: &&[u8], b: &&[u8]| format == BlockFormat::Bc3 && a[..8] == b[..8];
    let is_cut_out = |block: &&[u8]| {
        bc::decode(format, block)
            .iter()
            .any(|[.., alpha]| *alpha < NEARLY_OPAQUE)
    };
    let mut buffer = Vec::new();
    for band in mips.bands(0) {
        let mut blocks: Vec<&[u8]> = mips
            .read_to(0, band, &mut buffer)?
            .chunks(format.block_bytes())
            .collect();
        blocks.dedup_by(|a, b| has_same_alpha(a, b));
        if blocks.iter().any(is_cut_out) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn has_other_small_mips(ours: &dyn Mips, theirs: &dyn Mips) -> Result<bool> {
    let is_stored = |&mip: &Mip| ours.size().halved(mip).holds(ALWAYS_STORED);
    for mip in (1..ours.count().min(theirs.count())).take_while(is_stored) {
        for area in ours.bands(mip) {
            if Band::decode(ours, mip, area)? != Band::decode(theirs, mip, area)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether the first `count` mips of both are the same blocks.
pub fn have_equal_blocks(ours: &dyn Mips, theirs: &dyn Mips, count: Mip) -> Result<bool> {
    let have_them = ours.count().min(theirs.count()) >= count;
    if !have_them || ours.size() != theirs.size() || ours.format() != theirs.format() {
        return Ok(false);
    }
    let [mut our_buffer, mut their_buffer] = [Vec::new(), Vec::new()];
    for mip in 0..count {
        for band in ours.bands(mip) {
            let our_blocks = ours.read_to(mip, band, &mut our_buffer)?;
            if our_blocks != theirs.read_to(mip, band, &mut their_buffer)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
