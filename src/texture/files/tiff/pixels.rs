//! From a TIFF file's samples to RGBA.

use half::f16;

use super::layout::{Colors, Layout, Sample};
use super::pieces::Plane;
use crate::codec::bc::Rgba;
use crate::texture::files::Toning;
use crate::texture::samples::{from_float, straightened, widened};

pub fn convert_row(
    layout: &Layout,
    planes: &[Plane],
    row: usize,
    toning: Toning,
    out: &mut [Rgba],
) {
    let rows: Vec<&[u8]> = planes.iter().map(|plane| plane.row(row)).collect();
    let sample = layout.sample;
    for (x, out) in out.iter_mut().enumerate() {
        let bits = |channel: usize| {
            if layout.is_planar {
                sample.bits_at(rows[channel], x)
            } else {
                sample.bits_at(rows[0], x * layout.channels + channel)
            }
        };
        let value = |channel| sample.value_of(bits(channel));
        let [red, green, blue] = match &layout.colors {
            Colors::Grey => [value(0); 3],
            Colors::Negative => [u16::MAX - value(0); 3],
            Colors::Rgb => [value(0), value(1), value(2)],
            Colors::Palette(palette) => palette[bits(0) as usize],
        };
        let alpha = layout.alpha.map_or(u16::MAX, |alpha| value(alpha.channel));
        let pixel = [red, green, blue, alpha];
        *out = if layout.alpha.is_some_and(|alpha| alpha.is_premultiplied) {
            toning.narrowed(straightened(pixel))
        } else {
            toning.narrowed(pixel)
        };
    }
}

impl Sample {
    #[inline]
    fn bits_at(self, row: &[u8], index: usize) -> u64 {
        let first_bit = index * self.bits;
        if self.bits <= 8 {
            let shift = 8 - self.bits - first_bit % 8;
            return u64::from(row[first_bit / 8] >> shift) & self.most();
        }
        let bytes = row[first_bit / 8..][..self.bits / 8].iter();
        bytes.rfold(0, |bits, &byte| bits << 8 | u64::from(byte))
    }

    #[inline]
    fn value_of(self, bits: u64) -> u16 {
        match (self.is_float, self.bits) {
            (false, 8) => bits as u16 * 257,
            (false, 16) => bits as u16,
            (false, _) => widened(bits, self.most()),
            (true, 16) => from_float(f16::from_bits(bits as u16).to_f32()),
            (true, 32) => from_float(f32::from_bits(bits as u32)),
            (true, _) => from_float(f64::from_bits(bits) as f32),
        }
    }

    fn most(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }
}
