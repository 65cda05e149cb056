//! The input that is being searched, and comparing two places in it.
//!
//! Positions are `u16` and the input has room for 2¹⁶, so the hot loops need no bounds checks.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::{BLOCK, POSITIONS};
use crate::codec::table;

/// How many bytes are compared at once. The input has as many to spare at each end.
const STEP: usize = 32;
/// How many of those lie before the two places, when looking both ways at once.
const BEHIND: usize = 12;
const AHEAD: usize = STEP - BEHIND;

/// How many bytes are equal before two places, and from them on.
#[derive(Clone, Copy)]
pub struct Likeness {
    pub back: usize,
    pub forward: usize,
}

impl Likeness {
    /// Whether a [glance](Window::glance) has not seen all of it.
    #[inline(always)]
    pub fn may_go_on(self) -> bool {
        (self.back == BEHIND) | (self.forward == AHEAD)
    }
}

pub struct Window {
    padded: Box<[u8; STEP + POSITIONS + STEP]>,
    length: usize,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            padded: table(),
            length: 0,
        }
    }
}

impl Window {
    /// The most input that it takes.
    pub const MAX_LENGTH: usize = POSITIONS - 4 * BLOCK;

    pub fn set(&mut self, input: &[u8]) {
        self.length = input.len();
        self.padded[STEP..][..input.len()].copy_from_slice(input);
        // What the last input left must not sway this one.
        self.padded[STEP + input.len()..][..STEP].fill(0);
    }

    pub fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn bytes<const N: usize>(&self, at: usize) -> [u8; N] {
        let mut bytes = [0; N];
        bytes.copy_from_slice(&self.padded[STEP + at..][..N]);
        bytes
    }

    /// A bit for each byte that differs, of those from `behind` bytes before the two places on.
    #[inline(always)]
    fn differences<S: Simd>(&self, simd: S, places: [usize; 2], behind: usize) -> u32 {
        let [at, earlier] = places;
        let ours = u8x32::from_slice(simd, &self.padded[STEP + at - behind..][..STEP]);
        let theirs = u8x32::from_slice(simd, &self.padded[STEP + earlier - behind..][..STEP]);
        !ours.simd_eq(theirs).to_bitmask() as u32
    }

    /// Looks a little way in both directions, without a branch.
    #[inline(always)]
    pub fn glance<S: Simd>(&self, simd: S, at: u16, earlier: u16) -> Likeness {
        let differences = self.differences(simd, [at.into(), earlier.into()], BEHIND);
        Likeness {
            back: (differences << AHEAD | 1 << (AHEAD - 1)).leading_zeros() as usize,
            forward: (differences >> BEHIND | 1 << AHEAD).trailing_zeros() as usize,
        }
    }

    /// Looks as far as the input goes.
    #[inline(always)]
    pub fn compare<S: Simd>(&self, simd: S, at: u16, earlier: u16) -> Likeness {
        let at = usize::from(at);
        let earlier = usize::from(earlier);
        let mut back = 0;
        let mut equal = STEP;
        while equal == STEP && back < earlier {
            let differences = self.differences(simd, [at - back, earlier - back], STEP);
            equal = differences.leading_zeros() as usize;
            back += equal;
        }
        let mut forward = 0;
        let mut equal = STEP;
        while equal == STEP && at + forward < self.length {
            let differences = self.differences(simd, [at + forward, earlier + forward], 0);
            equal = differences.trailing_zeros() as usize;
            forward += equal;
        }
        Likeness {
            back: back.min(earlier),
            forward: forward.min(self.length - at),
        }
    }
}
