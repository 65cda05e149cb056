//! Fits ramps to the alphas of a batch of blocks.

use fearless_simd::prelude::*;

use super::lanes::{Batch, Floats};
use crate::codec::bc::halves::{self, Half};

const ALPHA: usize = 3;
const LONG_RAMP: f32 = 7.0;
const SHORT_RAMP: f32 = 5.0;

/// An alpha half in each lane.
#[derive(Clone, Copy)]
pub struct Fitted<S: Simd> {
    first: Floats<S>,
    second: Floats<S>,
    /// Those of the first 8 pixels and of the last 8: a float holds 24 bits exactly.
    indices: [Floats<S>; 2],
    /// The sum of the squared errors.
    error: Floats<S>,
}

impl<S: Simd> Fitted<S> {
    #[inline(always)]
    pub fn half(&self, lane: usize) -> Half {
        let [early, late] = &self.indices;
        let indices = early[lane] as u64 | (late[lane] as u64) << 24;
        halves::alpha(self.first[lane] as u8, self.second[lane] as u8, indices)
    }

    /// In each lane, the one with less error.
    #[inline(always)]
    fn or_better(self, other: Self) -> Self {
        let is_better = other.error.simd_lt(self.error);
        Self {
            first: is_better.select(other.first, self.first),
            second: is_better.select(other.second, self.second),
            indices: [
                is_better.select(other.indices[0], self.indices[0]),
                is_better.select(other.indices[1], self.indices[1]),
            ],
            error: self.error.min(other.error),
        }
    }
}

/// The ends of a ramp: whole numbers, of which `high` is the greater.
#[derive(Clone, Copy)]
struct Ends<S: Simd> {
    low: Floats<S>,
    high: Floats<S>,
}

impl<S: Simd> Ends<S> {
    #[inline(always)]
    fn near(low: Floats<S>, high: Floats<S>) -> Self {
        let low = low.round_ties_even().clamp(0.0, 254.0);
        let high = high.round_ties_even().clamp(low + 1.0, 255.0);
        Self { low, high }
    }

    /// The nearest step to `value`, on a ramp of `steps`.
    #[inline(always)]
    fn place_of(self, value: Floats<S>, steps: f32) -> Floats<S> {
        let steps_per_unit = (self.high - self.low).recip() * steps;
        let place = (value - self.low) * steps_per_unit;
        place.round_ties_even().clamp(0.0, steps)
    }

    /// What that step decodes to.
    #[inline(always)]
    fn value_at(self, place: Floats<S>, steps: f32) -> Floats<S> {
        // The decoder adds 1 and rounds down. Another half keeps rounding errors off the edge.
        let rise = ((self.high - self.low) * place + 1.5) * steps.recip();
        self.low + rise.floor()
    }
}

#[inline(always)]
pub fn fit<S: Simd>(batch: &Batch<S>) -> Fitted<S> {
    let mut values = [batch.splat(0.0); 16];
    let mut least = batch.splat(255.0);
    let mut greatest = batch.splat(0.0);
    for (pixel, value) in values.iter_mut().enumerate() {
        *value = batch.channel(pixel, ALPHA);
        least = least.min(*value);
        greatest = greatest.max(*value);
    }

    let ends = refitted(batch, &values, Ends::near(least, greatest));
    let long = long_ramp(batch, &values, ends);

    // Short ramps are for the edges of cut-outs.
    let has_extreme = least.simd_eq(0.0) | greatest.simd_eq(255.0);
    if has_extreme.all_false() {
        return long;
    }
    let mut short = short_ramp(batch, &values);
    short.error = has_extreme.select(short.error, long.error);
    long.or_better(short)
}

/// The ends of least squared error, if each pixel keeps the place that it has between `ends`.
#[inline(always)]
fn refitted<S: Simd>(batch: &Batch<S>, values: &[Floats<S>; 16], ends: Ends<S>) -> Ends<S> {
    let mut value_sum = batch.splat(0.0);
    let mut place_sum = batch.splat(0.0);
    let mut square_sum = batch.splat(0.0);
    let mut product_sum = batch.splat(0.0);
    for &value in values {
        let place = ends.place_of(value, LONG_RAMP);
        value_sum += value;
        place_sum += place;
        square_sum += place * place;
        product_sum += place * value;
    }
    let variance = square_sum * 16.0 - place_sum * place_sum;
    let covariance = product_sum * 16.0 - place_sum * value_sum;
    let step = covariance / variance.max(1.0);
    let low = (value_sum - step * place_sum) * (1.0 / 16.0);
    Ends::near(low, low + step * LONG_RAMP)
}

#[inline(always)]
fn long_ramp<S: Simd>(batch: &Batch<S>, values: &[Floats<S>; 16], ends: Ends<S>) -> Fitted<S> {
    let mut fitted = Fitted::<S> {
        first: ends.high,
        second: ends.low,
        indices: [batch.splat(0.0); 2],
        error: batch.splat(0.0),
    };
    for (pixel, &value) in values.iter().enumerate().rev() {
        let place = ends.place_of(value, LONG_RAMP);
        let miss = ends.value_at(place, LONG_RAMP) - value;
        // From the low end up, the format numbers the places 1, 7, 6, 5, 4, 3, 2, 0.
        let index = -place + 8.0;
        let index = place.simd_eq(0.0).select(batch.splat(1.0), index);
        let index = place.simd_eq(LONG_RAMP).select(batch.splat(0.0), index);
        fitted.indices[pixel / 8] = fitted.indices[pixel / 8] * 8.0 + index;
        fitted.error += miss * miss;
    }
    fitted
}

/// The ramp over the values other than 0 and 255, which have indices of their own.
#[inline(always)]
fn short_ramp<S: Simd>(batch: &Batch<S>, values: &[Floats<S>; 16]) -> Fitted<S> {
    let mut least = batch.splat(255.0);
    let mut greatest = batch.splat(0.0);
    for &value in values {
        least = value.simd_eq(0.0).select(least, least.min(value));
        greatest = value.simd_eq(255.0).select(greatest, greatest.max(value));
    }
    let ends = Ends::<S>::near(least, greatest);

    let mut fitted = Fitted::<S> {
        first: ends.low,
        second: ends.high,
        indices: [batch.splat(0.0); 2],
        error: batch.splat(0.0),
    };
    for (pixel, &value) in values.iter().enumerate().rev() {
        let place = ends.place_of(value, SHORT_RAMP);
        let miss = ends.value_at(place, SHORT_RAMP) - value;
        // The places are numbered 0, 2, 3, 4, 5, 1. Then 6 is for 0, and 7 for 255.
        let index = place.simd_eq(0.0).select(place, place + 1.0);
        let index = place.simd_eq(SHORT_RAMP).select(batch.splat(1.0), index);
        let index = value.simd_eq(0.0).select(batch.splat(6.0), index);
        let index = value.simd_eq(255.0).select(batch.splat(7.0), index);
        fitted.indices[pixel / 8] = fitted.indices[pixel / 8] * 8.0 + index;
        fitted.error += index.simd_lt(6.0).select(miss * miss, batch.splat(0.0));
    }
    fitted
}
