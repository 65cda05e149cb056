//! The BC3 encoder.
//!
//! Colour and alpha are taken apart. A half whose pixels some BC3 half decodes to is found again
//! exactly, so pictures survive a trip through PNG. The other halves are fitted, many at a time.

mod exact_alpha;
mod exact_color;
mod fit_alpha;
mod fit_color;
mod lanes;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};

use super::Texels;
use super::halves::{self, Half};
use lanes::Batch;

/// The alpha half, and then the colour half.
pub type Block = [Half; 2];

pub const ALPHA: usize = 0;
pub const COLOR: usize = 1;

/// Encodes each of `blocks` into its place in `out`, with the processor's widest instructions.
pub fn encode(blocks: &[Texels], out: &mut [Block]) {
    encode_with(Level::new(), blocks, out);
}

/// Every `level` gives the same bytes.
fn encode_with(level: Level, blocks: &[Texels], out: &mut [Block]) {
    dispatch!(level, simd => encode_all(simd, blocks, out));
}

#[inline(always)]
fn encode_all<S: Simd>(simd: S, blocks: &[Texels], out: &mut [Block]) {
    let mut alphas = Batch::new(simd);
    let mut colors = Batch::new(simd);
    for (index, texels) in blocks.iter().enumerate() {
        let [red, green, blue, alpha] = u8x16::load_four_interleaved(simd, texels.as_flattened());
        match exact_alpha::solve(alpha) {
            Some(half) => out[index][ALPHA] = half,
            None => alphas.push(index, texels),
        }
        let [r, g, b, _] = texels[0];
        if (red.simd_eq(r) & green.simd_eq(g) & blue.simd_eq(b)).all_true() {
            out[index][COLOR] = halves::closest_color([r, g, b]);
        } else {
            colors.push(index, texels);
        }

        let is_last = index + 1 == blocks.len();
        if alphas.is_full() || is_last && !alphas.is_empty() {
            let fitted = fit_alpha::fit(&alphas);
            for (lane, index) in alphas.drain() {
                out[index][ALPHA] = fitted.half(lane);
            }
        }
        if colors.is_full() || is_last && !colors.is_empty() {
            let fitted = fit_color::fit(&colors, exact_color::solve(&colors));
            for (lane, index) in colors.drain() {
                out[index][COLOR] = fitted.half(lane);
            }
        }
    }
}

#[cfg(test)]
mod tests;
