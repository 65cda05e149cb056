//! Finds the colour half that decodes to given pixels, for each block of a batch that has one.
//!
//! Counted in thirds of a 5:6:5 code, a half's four colours are whole numbers, evenly spaced. So
//! the two outermost pixels and one between them leave only a few lines to try.

use fearless_simd::prelude::*;

use super::lanes::{Batch, ColorEnds, Floats, Integers, Mask, Rgb};
use crate::codec::bc::halves::{COLOR_STEPS, TOP_CODES};

const STEPS: f32 = COLOR_STEPS as f32;

/// The places that the outermost pixels can have, the widest last. They need not be at the ends.
const OUTER_PLACES: [[f32; 2]; 6] = [
    [2.0, 3.0],
    [1.0, 2.0],
    [0.0, 1.0],
    [1.0, 3.0],
    [0.0, 2.0],
    [0.0, 3.0],
];

pub struct Solved<S: Simd> {
    pub is_exact: Mask<S>,
    pub ends: ColorEnds<S>,
}

/// `None` if no block of the batch is exact.
#[inline(always)]
pub fn solve<S: Simd>(batch: &Batch<S>) -> Option<Solved<S>> {
    // Each channel only rises or only falls along a line, so packed colours sort along it.
    let mut least = batch.color(0);
    let mut greatest = least;
    for pixel in 1..16 {
        least = least.min(batch.color(pixel));
        greatest = greatest.max(batch.color(pixel));
    }
    let from = nearest_thirds::<S>(least);
    let to = nearest_thirds::<S>(greatest);
    // Nine colours in ten are none that BC3 can decode to.
    let could_be = decoded::<S>(&from).simd_eq(least) & decoded::<S>(&to).simd_eq(greatest);
    if could_be.all_false() {
        return None;
    }

    let mut second = greatest;
    for pixel in 0..16 {
        let color = batch.color(pixel);
        second = color.simd_eq(least).select(second, second.min(color));
    }
    let line = Line::through(batch, &from, &nearest_thirds::<S>(second), &to);

    let palette = [0.0, 1.0, 2.0, 3.0];
    let mut colors = [least; 4];
    for (color, place) in colors.iter_mut().zip(palette) {
        *color = decoded::<S>(&line.at(place));
    }
    let mut is_exact = could_be;
    for pixel in 0..16 {
        let color = batch.color(pixel);
        let [a, b, c, d] = colors;
        is_exact &= color.simd_eq(a) | color.simd_eq(b) | color.simd_eq(c) | color.simd_eq(d);
    }
    Some(Solved {
        is_exact,
        ends: line.ends(),
    })
}

#[inline(always)]
fn top_third(channel: usize) -> f32 {
    STEPS * f32::from(TOP_CODES[channel])
}

#[inline(always)]
fn nearest_thirds<S: Simd>(color: Integers<S>) -> Rgb<S> {
    let mut thirds: Rgb<S> = [color.to_float(); 3];
    for (channel, third) in thirds.iter_mut().enumerate() {
        let value: Floats<S> = (color >> (8 * channel as u32) & 0xFF).to_float();
        *third = (value * (top_third(channel) / 255.0)).round_ties_even();
    }
    thirds
}

/// The packed colour that `thirds` decodes to.
#[inline(always)]
fn decoded<S: Simd>(thirds: &Rgb<S>) -> Integers<S> {
    let mut values = *thirds;
    for (channel, value) in values.iter_mut().enumerate() {
        *value = (*value * (255.0 / top_third(channel))).round_ties_even();
    }
    let [red, green, blue] = values;
    (red + green * 256.0 + blue * 65536.0).to_int()
}

/// The four colours of a half, in thirds.
#[derive(Clone, Copy)]
struct Line<S: Simd> {
    start: Rgb<S>,
    step: Rgb<S>,
}

impl<S: Simd> Line<S> {
    /// A line between 5:6:5 colours on which `second` comes next after `from`, and `to` last.
    /// It is black where there is none.
    #[inline(always)]
    fn through(batch: &Batch<S>, from: &Rgb<S>, second: &Rgb<S>, to: &Rgb<S>) -> Self {
        let mut found = Self {
            start: [batch.splat(0.0); 3],
            step: [batch.splat(0.0); 3],
        };
        for [from_place, to_place] in OUTER_PLACES {
            let mut line = found;
            let mut is_sound = batch.all_lanes();
            let mut is_one_on = batch.all_lanes();
            let mut is_two_on = batch.all_lanes();
            let mut is_last = batch.all_lanes();
            for channel in 0..3 {
                let span = to_place - from_place;
                let distance = to[channel] - from[channel];
                let step = (distance * span.recip()).round_ties_even();
                let start = from[channel] - step * from_place;
                let end = start + step * STEPS;
                let nearest_code = (start * STEPS.recip()).round_ties_even();

                is_sound &= (step * span).simd_eq(distance) & (nearest_code * STEPS).simd_eq(start);
                is_sound &= start.min(end).simd_ge(0.0);
                is_sound &= start.max(end).simd_le(top_third(channel));
                is_one_on &= second[channel].simd_eq(from[channel] + step);
                is_two_on &= second[channel].simd_eq(from[channel] + step * 2.0);
                is_last &= second[channel].simd_eq(to[channel]);
                line.start[channel] = start;
                line.step[channel] = step;
            }
            let fits = is_sound & (is_one_on | is_two_on | is_last);
            for channel in 0..3 {
                found.start[channel] = fits.select(line.start[channel], found.start[channel]);
                found.step[channel] = fits.select(line.step[channel], found.step[channel]);
            }
        }
        found
    }

    #[inline(always)]
    fn at(&self, place: f32) -> Rgb<S> {
        let mut thirds = self.start;
        for (third, &step) in thirds.iter_mut().zip(&self.step) {
            *third += step * place;
        }
        thirds
    }

    #[inline(always)]
    fn ends(&self) -> ColorEnds<S> {
        let mut ends = ColorEnds::<S> {
            start: self.at(0.0),
            end: self.at(STEPS),
        };
        for channel in 0..3 {
            ends.start[channel] = (ends.start[channel] * STEPS.recip()).round_ties_even();
            ends.end[channel] = (ends.end[channel] * STEPS.recip()).round_ties_even();
        }
        ends
    }
}
