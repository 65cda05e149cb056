//! Finds the alpha half that decodes to given pixels, if there is one.
//!
//! An alpha half is a ramp of even steps from a low end to a high one. It has 7 steps, or it has 5
//! and can also give 0 and 255.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u64x2};

use crate::codec::bc::halves::{self, Half};

/// A block's alphas.
type Values<S> = u8x16<S>;

const LONG_RAMP: u16 = 7;
const SHORT_RAMP: u16 = 5;

#[inline(always)]
pub fn solve<S: Simd>(values: Values<S>) -> Option<Half> {
    if values.simd_eq(values[0]).all_true() {
        return Some(halves::flat_alpha(values[0]));
    }
    let spread = Spread::of(values);
    if let Some(half) = search::<S, LONG_RAMP>(values, spread) {
        return Some(half);
    }

    // 0 and 255 need not be on a short ramp, so another of the values stands in for them.
    let is_extreme = values.simd_eq(u8::MIN) | values.simd_eq(u8::MAX);
    if is_extreme.all_false() {
        return search::<S, SHORT_RAMP>(values, spread);
    }
    let stand_in = is_extreme
        .select(Values::splat(values.simd, 0), values)
        .reduce_max();
    let inner = is_extreme.select(Values::splat(values.simd, stand_in), values);
    search::<S, SHORT_RAMP>(values, Spread::of(inner))
}

/// How the values that must be on a ramp lie.
#[derive(Clone, Copy)]
struct Spread {
    least: u16,
    greatest: u16,
    /// The least difference between two unequal values.
    gap: u16,
}

impl Spread {
    #[inline(always)]
    fn of<S: Simd>(values: Values<S>) -> Self {
        let least = values.reduce_min();
        let greatest = values.reduce_max();
        // Less 1, so that equal values wrap round to the top.
        let mut gaps = Values::splat(values.simd, u8::MAX);
        let mut others = values;
        // Half a turn brings every pair together.
        for _ in 0..8 {
            others = others.rotate_elements_left::<1>();
            gaps = gaps.min(values.max(others) - values.min(others) - 1);
        }
        Self {
            least: least.into(),
            greatest: greatest.into(),
            gap: u16::from(gaps.reduce_min()) + 1,
        }
    }

    fn range(self) -> u16 {
        self.greatest - self.least
    }
}

/// Tries every ramp of `STEPS` steps that has the least and the greatest value on it.
#[inline(always)]
fn search<S: Simd, const STEPS: u16>(values: Values<S>, spread: Spread) -> Option<Half> {
    let range = spread.range();
    // A step cannot be longer than the gap. This turns most blocks away.
    let tallest = (STEPS * (spread.gap + 1) - 1).min(255);
    if range > tallest {
        return None;
    }
    let tight = Ramp::<STEPS> {
        low: spread.least,
        height: range,
    };
    if let Some(half) = tight.half_for(values) {
        return Some(half);
    }

    // With fewer than two steps between the outermost values, the tight ramp would have done.
    for steps_between in (2..STEPS).rev() {
        // Rounding moves their distance by less than 1.
        let heights = STEPS * range.saturating_sub(1) / steps_between + 1
            ..=tallest.min(STEPS * (range + 1) / steps_between);
        for height in heights {
            for steps_below in 0..=STEPS - steps_between {
                let below = Ramp::<STEPS>::rise(height, steps_below);
                let above = Ramp::<STEPS>::rise(height, steps_below + steps_between);
                let fits = below <= spread.least && spread.least - below + height <= 255;
                if !fits || above - below != range {
                    continue;
                }
                let low = spread.least - below;
                if let Some(half) = (Ramp::<STEPS> { low, height }).half_for(values) {
                    return Some(half);
                }
            }
        }
    }
    None
}

#[derive(Clone, Copy)]
struct Ramp<const STEPS: u16> {
    low: u16,
    height: u16,
}

impl<const STEPS: u16> Ramp<STEPS> {
    /// How far a ramp of `height` has risen after `steps`, as the decoder rounds it.
    #[inline(always)]
    fn rise(height: u16, steps: u16) -> u16 {
        (height * steps + 1) / STEPS
    }

    /// The value of each index. The order of the two ends tells the decoder which ramp it is.
    #[inline(always)]
    fn palette(self) -> [u8; 8] {
        let at = |steps| (self.low + Self::rise(self.height, steps)) as u8;
        if STEPS == LONG_RAMP {
            [at(7), at(0), at(6), at(5), at(4), at(3), at(2), at(1)]
        } else {
            [at(0), at(5), at(1), at(2), at(3), at(4), u8::MIN, u8::MAX]
        }
    }

    /// The half, if it can give all of `values`.
    #[inline(always)]
    fn half_for<S: Simd>(self, values: Values<S>) -> Option<Half> {
        const NO_INDEX: u8 = u8::MAX;
        let palette = self.palette();
        let mut indices = Values::splat(values.simd, NO_INDEX);
        for (index, value) in palette.into_iter().enumerate().rev() {
            let index = Values::splat(values.simd, index as u8);
            indices = values.simd_eq(value).select(index, indices);
        }
        if indices.simd_eq(NO_INDEX).any_true() {
            return None;
        }
        let [early, late] = indices.bitcast::<u64x2<S>>().to_array().map(packed);
        Some(halves::alpha(palette[0], palette[1], early | late << 24))
    }
}

/// Packs eight indices from a byte each into three bits each.
#[inline(always)]
fn packed(bytes: u64) -> u64 {
    let pairs = (bytes | bytes >> 5) & 0x003F_003F_003F_003F;
    let fours = (pairs | pairs >> 10) & 0x0000_0FFF_0000_0FFF;
    (fours | fours >> 20) & 0xFF_FFFF
}
