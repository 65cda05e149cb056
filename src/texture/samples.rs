//! From the numbers that a picture file stores to 8-bit RGBA.

use crate::codec::bc::Rgba;

/// Red, green, blue and alpha at 16 bits, which is enough to undo premultiplying.
pub type WideRgba = [u16; 4];

/// `sample`, of at most `most`, scaled to 16 bits.
#[inline]
pub fn widened(sample: u64, most: u64) -> u16 {
    match most {
        // The usual case is spared the division.
        0xFF => sample as u16 * 257,
        _ => ((sample * u64::from(u16::MAX) + most / 2) / most) as u16,
    }
}

/// Black is 0 and white is 1. What lies outside is clipped.
#[inline]
pub fn from_float(sample: f32) -> u16 {
    (sample * f32::from(u16::MAX)).round() as u16
}

#[inline]
pub fn narrowed(pixel: WideRgba) -> Rgba {
    pixel.map(|sample| ((u32::from(sample) + 128) / 257) as u8)
}

/// Undoes the multiplying of colour by alpha. Where alpha is 0, there is nothing to undo it with.
#[inline]
pub fn straightened(pixel @ [red, green, blue, alpha]: WideRgba) -> WideRgba {
    if alpha == 0 {
        return pixel;
    }
    let straight = |sample: u16| widened(sample.min(alpha).into(), alpha.into());
    [straight(red), straight(green), straight(blue), alpha]
}

/// The same for a pixel that has only 8 bits.
pub fn straightened_bytes(pixel: Rgba) -> Rgba {
    narrowed(straightened(pixel.map(|byte| u16::from(byte) * 257)))
}
