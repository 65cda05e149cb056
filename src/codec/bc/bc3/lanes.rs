//! Blocks side by side, one in each lane of a vector.
//!
//! No lane's result depends on another's, and the fits use only arithmetic that IEEE 754 defines
//! to the last bit: no fused multiply-add, no estimates, and never a NaN. That is why every
//! processor gives the same bytes.
//!
//! Whatever touches vectors is `inline(always)`, to be compiled with the instructions that were
//! picked at run time.

use fearless_simd::prelude::*;

use crate::codec::bc::Texels;

/// AVX-512 holds 16 floats.
const MOST_LANES: usize = 16;

/// One number for each block of a batch.
pub type Floats<S> = <S as Simd>::f32s;
pub type Integers<S> = <S as Simd>::i32s;
pub type Mask<S> = <S as Simd>::mask32s;

/// Red, green and blue.
pub type Rgb<S> = [Floats<S>; 3];

/// The ends of a colour half, as 5:6:5 codes.
#[derive(Clone, Copy)]
pub struct ColorEnds<S: Simd> {
    pub start: Rgb<S>,
    pub end: Rgb<S>,
}

impl<S: Simd> ColorEnds<S> {
    /// Takes `other` in the lanes of `mask`.
    #[inline(always)]
    pub fn replace_where(&mut self, mask: Mask<S>, other: &Self) {
        for channel in 0..3 {
            self.start[channel] = mask.select(other.start[channel], self.start[channel]);
            self.end[channel] = mask.select(other.end[channel], self.end[channel]);
        }
    }
}

/// Blocks that wait to be fitted.
pub struct Batch<S> {
    simd: S,
    /// For each of a block's pixels, its RGBA in each lane.
    pixels: [[i32; MOST_LANES]; 16],
    /// For each lane, which block it holds.
    blocks: [usize; MOST_LANES],
    count: usize,
}

impl<S: Simd> Batch<S> {
    const LANES: usize = S::f32s::LEN;

    pub fn new(simd: S) -> Self {
        Self {
            simd,
            pixels: Default::default(),
            blocks: Default::default(),
            count: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn is_full(&self) -> bool {
        self.count == Self::LANES
    }

    #[inline(always)]
    pub fn push(&mut self, block: usize, texels: &Texels) {
        let lane = self.count;
        for (lanes, texel) in self.pixels.iter_mut().zip(texels) {
            lanes[lane] = i32::from_le_bytes(*texel);
        }
        self.blocks[lane] = block;
        self.count += 1;
    }

    /// Empties the batch, and gives each lane with the block that it held.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, usize)> {
        let count = std::mem::take(&mut self.count);
        self.blocks[..count].iter().copied().enumerate()
    }

    #[inline(always)]
    fn rgba(&self, pixel: usize) -> Integers<S> {
        S::i32s::from_slice(self.simd, &self.pixels[pixel][..Self::LANES])
    }

    /// One pixel's red, green and blue, packed into one number.
    #[inline(always)]
    pub fn color(&self, pixel: usize) -> Integers<S> {
        self.rgba(pixel) & 0xFF_FFFF
    }

    /// One channel of one pixel, from 0 to 255.
    #[inline(always)]
    pub fn channel(&self, pixel: usize, channel: usize) -> Floats<S> {
        (self.rgba(pixel) >> (8 * channel as u32) & 0xFF).to_float()
    }

    #[inline(always)]
    pub fn all_lanes(&self) -> Mask<S> {
        S::mask32s::splat(self.simd, true)
    }

    #[inline(always)]
    pub fn splat(&self, value: f32) -> Floats<S> {
        S::f32s::splat(self.simd, value)
    }
}
