//! A picture as a plain texture: its file for the game, and what that cannot hold.

use super::layer_file::write_blocks;
use super::light::Light;
use super::tint::{Rule, stretched};
use super::{FullChain, Mips, PictureFile, Sink, dds};
use crate::Result;
use crate::codec::bc::LEAST_SOLID_ALPHA;
use crate::format::BlockFormat;
use crate::geometry::{Pixels, Point};
use crate::storage::{Reader, Spool};

/// Fewer pixels are no area, but a speck.
const LEAST_AREA: u64 = 16;
/// Saving as JPEG or DDS moves a value by up to this.
const NOISE: u8 = 12;

impl PictureFile {
    /// With all mips, and with the old header where the format has one.
    pub fn to_plain_dds(&self, light: Light) -> Result<Reader> {
        let mips = FullChain::new(self.load(light, &())?, light, &())?;
        let header = dds::old_header(mips.format(), mips.size(), mips.count())?;
        let sizes =
            (0..mips.count()).map(|mip| dds::byte_count(mips.format(), mips.size().halved(mip)));
        let mut spool = Spool::new(header.len() as u64 + sizes.sum::<u64>())?;
        let mut end = 0;
        let mut append = |bytes: &[u8]| {
            end += bytes.len() as u64;
            spool.write_at(end - bytes.len() as u64, bytes)
        };
        write_blocks(
            &header,
            &mips,
            0..mips.count(),
            Sink::Stream(&mut append),
            &(),
        )?;
        Ok(spool.into_reader())
    }

    /// For a mask, one place in what was painted that selects none of the twelve slots.
    pub fn slotless_painting(&self) -> Result<Option<Point<Pixels>>> {
        let original = self.original().map(Self::stored_mips).transpose()?;
        let file = self.blob().open()?;
        let mut count = 0;
        for band in self.layer_bands(&file)?.1 {
            let band = band?;
            let under = original
                .as_ref()
                .map(|mips| stretched(mips, band.whole, band.area()))
                .transpose()?;
            for (at, point) in band.area().points().enumerate() {
                let pixel = band.rows.pixels()[at];
                let old = under.as_ref().map(|under| under.pixels()[at]);
                let is_slotless = |pixel| Rule::Twelve.slot_at(pixel).is_none();
                count += u64::from(
                    old != Some(pixel) && is_slotless(pixel) && !old.is_some_and(is_slotless),
                );
                if count == LEAST_AREA {
                    return Ok(Some(point));
                }
            }
        }
        Ok(None)
    }

    /// Whether it has colours for which `format` has no channels.
    pub fn has_more_channels_than(&self, format: BlockFormat) -> Result<bool> {
        match format {
            BlockFormat::Bc4 => self.has_pixel(|&[red, green, blue, _]| {
                red.abs_diff(green).max(red.abs_diff(blue)) > NOISE
            }),
            BlockFormat::Bc5 => self.has_pixel(|&[_, _, blue, _]| blue > NOISE),
            _ => Ok(false),
        }
    }

    /// Whether it has what BC1 stores as holes, which have no colour, though its original has none.
    pub fn has_new_holes(&self) -> Result<bool> {
        if !self.has_pixel(|&[.., alpha]| alpha < LEAST_SOLID_ALPHA)? {
            return Ok(false);
        }
        let had_holes = self.original().map_or(Ok(false), Self::has_cut_outs)?;
        Ok(!had_holes)
    }
}
