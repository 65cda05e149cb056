//! Uncompressed pixels as a classic header describes them: by a mask for each channel.

use binrw::BinRead;

use super::pixels::Plain;
use super::unsupported;
use crate::format::FormatError;

const HAS_ALPHA: u32 = 0x1;
const ONLY_ALPHA: u32 = 0x2;
const PALETTE: u32 = 0x8 | 0x20 | 0x800 | 0x1000;
const RGB: u32 = 0x40;
const YUV: u32 = 0x200;
const GREY: u32 = 0x2_0000;
const SIGNED: u32 = 0x4_0000 | 0x8_0000;

/// A header's pixel format, with the masks that `ddsfile` drops for grey.
#[derive(BinRead)]
#[br(little)]
pub struct MaskedFormat {
    #[br(pad_before = 4, pad_after = 4)]
    flags: u32,
    bits: u32,
    color: [u32; 3],
    alpha: u32,
}

impl MaskedFormat {
    fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    pub fn layout(&self) -> Result<Plain, FormatError> {
        for (flags, name) in [
            (PALETTE, "a palette"),
            (YUV, "YUV"),
            (SIGNED, "a signed bump map"),
        ] {
            if self.has(flags) {
                return Err(unsupported(name));
            }
        }
        if !self.has(RGB | GREY | ONLY_ALPHA) {
            return Err(unsupported("which has no name or masks"));
        }
        let bits = self.pixel_bits();
        if !matches!(bits, 8 | 16 | 24 | 32) {
            return Err(unsupported(format!("{bits} bits a pixel")));
        }

        let all = u32::MAX >> (32 - bits);
        let alpha = match self.alpha {
            _ if !self.has(HAS_ALPHA | ONLY_ALPHA) => 0,
            // Pillow writes grey with masks that lie outside the pixel.
            0xFF00_0000 if self.has(GREY) && bits == 16 => 0xFF00,
            alpha => alpha,
        };
        let [red, green, blue] = match self.color {
            _ if !self.has(RGB | GREY) => [0; 3],
            [grey, ..] if self.has(GREY) && grey & all == 0 => [all & !alpha; 3],
            [grey, ..] if self.has(GREY) => [grey; 3],
            // NVIDIA's tools mark grey as RGB.
            [grey, 0, 0] => [grey; 3],
            color => color,
        };
        let masks = [red, green, blue, alpha];
        if !are_sound(masks, all) {
            let masks = format!("{red:X}, {green:X}, {blue:X} and {alpha:X}");
            return Err(unsupported(format!("{bits} bits with the masks {masks}")));
        }
        Ok(Plain::masked(bits as usize / 8, masks.map(u64::from)))
    }

    /// Some tools count only the grey of a pixel that has grey and alpha.
    fn pixel_bits(&self) -> u32 {
        let is_grey_and_alpha = self.color[0] == 0xFF && self.alpha == 0xFF00;
        match self.bits {
            8 if self.has(HAS_ALPHA) && is_grey_and_alpha => 16,
            0 if self.has(ONLY_ALPHA) => 8,
            bits => bits,
        }
    }
}

/// Whether each mask is one run of bits within `all`, which only grey's masks share.
fn are_sound(masks @ [red, green, blue, alpha]: [u32; 4], all: u32) -> bool {
    let is_one_run = |&mask: &u32| {
        mask == 0 || mask.leading_zeros() + mask.count_ones() + mask.trailing_zeros() == u32::BITS
    };
    let color = red | green | blue;
    let used = color | alpha;
    let is_grey = red == green && green == blue;
    let colors_overlap = red & green != 0 || (red | green) & blue != 0;
    masks.iter().all(is_one_run)
        && used != 0
        && used & !all == 0
        && color & alpha == 0
        && (is_grey || !colors_overlap)
}
