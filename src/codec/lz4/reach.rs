//! For each position, the known match that reaches furthest.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::POSITIONS;
use super::window::Likeness;
use crate::codec::table;

const LANES: usize = 8;

/// Each has its end in the high half and its distance in the low, so the greater reaches further.
pub struct Reaches {
    by_start: Box<[u32; POSITIONS]>,
    /// How many are in use.
    length: usize,
}

impl Default for Reaches {
    fn default() -> Self {
        Self {
            by_start: table(),
            length: 0,
        }
    }
}

impl Reaches {
    pub fn clear(&mut self, length: usize) {
        self.length = length.next_multiple_of(LANES);
        self.by_start[..self.length].fill(0);
    }

    #[inline(always)]
    pub fn note(&mut self, at: u16, earlier: u16, likeness: Likeness) {
        let start = at - likeness.back.min(earlier.into()) as u16;
        let end = u32::from(at) + likeness.forward as u32;
        let known = &mut self.by_start[usize::from(start)];
        *known = (end << 16 | u32::from(at - earlier)).max(*known);
    }

    /// Makes each match known to the positions after its start too.
    #[inline(always)]
    pub fn spread<S: Simd>(&mut self, simd: S) {
        let mut furthest = u32x8::splat(simd, 0);
        for run in self.by_start[..self.length].chunks_exact_mut(LANES) {
            let mut within = u32x8::from_slice(simd, run);
            within = within.max(within.shift_elements_right::<1>(0));
            within = within.max(within.shift_elements_right::<2>(0));
            within = within.max(within.shift_elements_right::<4>(0));
            within.max(furthest).store_slice(run);
            furthest = furthest.max(u32x8::splat(simd, within[LANES - 1]));
        }
    }

    #[inline(always)]
    pub fn end(&self, position: u16) -> u32 {
        self.by_start[usize::from(position)] >> 16
    }

    #[inline(always)]
    pub fn distance(&self, position: u16) -> u16 {
        self.by_start[usize::from(position)] as u16
    }
}
