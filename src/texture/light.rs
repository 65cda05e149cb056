//! Mixing pixels. Alpha is data: it is mixed like any channel, and never weighs the others.

use std::sync::LazyLock;

use crate::codec::bc::Rgba;
use crate::format::DataType;

/// How a layer's colour channels relate to light.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Light {
    Linear,
    Srgb,
}

impl From<DataType> for Light {
    fn from(data_type: DataType) -> Self {
        if data_type.is_srgb() {
            Self::Srgb
        } else {
            Self::Linear
        }
    }
}

/// Tables between a channel's bytes and 16-bit linear values.
///
/// Integers give the same result on every processor.
pub struct Curve {
    to_linear: [u16; 256],
    to_byte: Vec<u8>,
}

impl Curve {
    fn new(curve: impl Fn(f64) -> f64) -> Self {
        let linear = |byte: f64| (curve(byte / 255.0) * 65535.0).round() as u16;
        let halfway: Vec<u16> = (0..255).map(|byte| linear(f64::from(byte) + 0.5)).collect();
        Self {
            to_linear: std::array::from_fn(|byte| linear(byte as f64)),
            to_byte: (0..=u16::MAX)
                .map(|value| halfway.partition_point(|&step| step <= value) as u8)
                .collect(),
        }
    }

    pub fn linear(&self, byte: u8) -> u16 {
        self.to_linear[usize::from(byte)]
    }

    pub fn byte(&self, linear: u16) -> u8 {
        self.to_byte[usize::from(linear)]
    }
}

static PLAIN: LazyLock<Curve> = LazyLock::new(|| Curve::new(|value| value));
static SRGB: LazyLock<Curve> = LazyLock::new(|| {
    Curve::new(|value| {
        if value <= 0.04045 {
            value / 12.92
        } else {
            ((value + 0.055) / 1.055).powf(2.4)
        }
    })
});

impl Light {
    /// The curves of red, green, blue and alpha.
    pub fn curves(self) -> [&'static Curve; 4] {
        let color: &Curve = if self == Self::Srgb { &SRGB } else { &PLAIN };
        [color, color, color, &PLAIN]
    }

    /// Averages two rows of pixels into one of half the width.
    pub fn halve_rows(self, upper: &[Rgba], lower: &[Rgba], out: &mut [Rgba]) {
        match self {
            Self::Linear => halve_rows_by(upper, lower, out, plain_mean),
            Self::Srgb => {
                let curve = &*SRGB;
                halve_rows_by(upper, lower, out, |four| curved_mean(curve, four));
            }
        }
    }
}

#[inline]
pub fn halve_rows_by(
    upper: &[Rgba],
    lower: &[Rgba],
    out: &mut [Rgba],
    mean: impl Fn([Rgba; 4]) -> Rgba,
) {
    if let ([above], [below]) = (upper, lower) {
        return out.fill(mean([*above, *above, *below, *below]));
    }
    let pairs = upper.chunks_exact(2).zip(lower.chunks_exact(2));
    for (out, (above, below)) in out.iter_mut().zip(pairs) {
        *out = mean([above[0], above[1], below[0], below[1]]);
    }
}

#[inline]
fn mean_of(values: [u16; 4]) -> u16 {
    let sum: u32 = values.into_iter().map(u32::from).sum();
    ((sum + 2) / 4) as u16
}

#[inline]
fn plain_mean(four: [Rgba; 4]) -> Rgba {
    std::array::from_fn(|channel| mean_of(four.map(|pixel| pixel[channel].into())) as u8)
}

#[inline]
fn curved_mean(curve: &Curve, four: [Rgba; 4]) -> Rgba {
    let color =
        |channel: usize| curve.byte(mean_of(four.map(|pixel| curve.linear(pixel[channel]))));
    let [.., alpha] = plain_mean(four);
    [color(0), color(1), color(2), alpha]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mixed(light: Light, a: Rgba, b: Rgba) -> Rgba {
        let mut out = [[0; 4]];
        light.halve_rows(&[a, b], &[b, a], &mut out);
        out[0]
    }

    #[test]
    fn srgb_colour_is_mixed_in_linear_light_and_alpha_is_not() {
        assert_eq!(mixed(Light::Srgb, [0; 4], [255; 4]), [188, 188, 188, 128]);
        assert_eq!(mixed(Light::Linear, [0; 4], [255; 4]), [128; 4]);
    }

    #[test]
    fn a_transparent_pixel_counts_in_full() {
        assert_eq!(
            mixed(Light::Linear, [200, 0, 0, 0], [0, 0, 100, 255]),
            [100, 0, 50, 128]
        );
    }

    #[test]
    fn a_flat_colour_stays_as_it_is() {
        for value in 0..=255 {
            assert_eq!(mixed(Light::Srgb, [value; 4], [value; 4]), [value; 4]);
        }
    }
}
