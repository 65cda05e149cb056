//! Pictures in linear light, as GIMP and Photoshop save those of more than 8 bits.
//!
//! Only a colour profile is believed. texconv writes a gamma of 1.0 on sRGB pixels.

use moxcms::{ColorProfile, ToneReprCurve};

use crate::codec::bc::Rgba;
use crate::texture::light::Light;
use crate::texture::samples::{WideRgba, narrowed};

/// Whether an ICC profile says that the numbers are in proportion to light.
pub fn is_linear(profile: &[u8]) -> bool {
    let is_straight = |curve: &ToneReprCurve| {
        let stays = |value: f32| {
            let light = curve
                .make_linear_evaluator()
                .map(|curve| curve.evaluate_value(value));
            light.is_ok_and(|light| (light - value).abs() < 0.02)
        };
        [0.25, 0.5, 0.75].into_iter().all(stays)
    };
    let profile = ColorProfile::new_from_slice(profile).ok();
    let curve = profile.and_then(|profile| profile.green_trc.or(profile.gray_trc));
    curve.as_ref().is_some_and(is_straight)
}

/// How a file's numbers become bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Toning {
    None,
    /// Before they are narrowed, or the shadows would have steps.
    LinearToSrgb,
}

impl Toning {
    #[inline]
    pub fn narrowed(self, pixel: WideRgba) -> Rgba {
        if self == Self::None {
            return narrowed(pixel);
        }
        let curves = Light::Srgb.curves();
        std::array::from_fn(|channel| curves[channel].byte(pixel[channel]))
    }

    /// For pixels that were stored as bytes.
    pub fn apply(self, pixels: &mut [Rgba]) {
        if self != Self::None {
            for pixel in pixels {
                *pixel = self.narrowed(pixel.map(|byte| u16::from(byte) * 257));
            }
        }
    }
}
