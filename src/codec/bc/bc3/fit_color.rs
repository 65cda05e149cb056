//! Fits lines to the colours of a batch of blocks.
//!
//! The first line runs along the colours' principal axis. Then, twice, each pixel takes the
//! nearest place on the line, and the line moves to suit those places.

use fearless_simd::prelude::*;

use super::exact_color::Solved;
use super::lanes::{Batch, ColorEnds, Floats, Integers, Rgb};
use crate::codec::bc::halves::{self, Half, TOP_CODES};

const STEPS: f32 = halves::COLOR_STEPS as f32;

/// Each squaring of the covariance doubles the lead of the principal axis over the others.
const SQUARINGS: usize = 2;

/// A line that would end this far past black or white, of 255, may have gone astray.
const FAR_OVERSHOOT: f32 = 8.0;

/// A divisor that would be zero is this instead. The dividend is then zero too.
const TINY: f32 = 1e-6;

/// A colour half in each lane.
pub struct Fitted<S: Simd> {
    start: Integers<S>,
    end: Integers<S>,
    places: Integers<S>,
}

impl<S: Simd> Fitted<S> {
    #[inline(always)]
    pub fn half(&self, lane: usize) -> Half {
        let places = self.places[lane] as u32;
        halves::color(self.start[lane] as u16, self.end[lane] as u16, places)
    }
}

/// Blocks that are `solved` keep their ends.
#[inline(always)]
pub fn fit<S: Simd>(batch: &Batch<S>, solved: Option<Solved<S>>) -> Fitted<S> {
    let cloud = Cloud::of(batch);
    let mut ends = match &solved {
        Some(solved) if solved.is_exact.all_true() => solved.ends,
        _ => cloud.best_ends(),
    };
    if let Some(solved) = &solved {
        ends.replace_where(solved.is_exact, &solved.ends);
    }

    let line = cloud.line_of(&ends);
    let mut places: Integers<S> = cloud.zero.to_int();
    for (pixel, color) in cloud.colors.iter().enumerate() {
        places |= line.place_of(color).to_int::<Integers<S>>() << (2 * pixel as u32);
    }
    Fitted {
        start: packed::<S>(ends.start),
        end: packed::<S>(ends.end),
        places,
    }
}

#[inline(always)]
fn packed<S: Simd>([red, green, blue]: Rgb<S>) -> Integers<S> {
    (red * 2048.0 + green * 32.0 + blue).to_int()
}

#[inline(always)]
fn dot<S: Simd>(a: &Rgb<S>, b: &Rgb<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// How many of a channel's 255 values one code spans.
#[inline(always)]
fn code_size(channel: usize) -> f32 {
    255.0 / f32::from(TOP_CODES[channel])
}

struct Candidate<S: Simd> {
    ends: ColorEnds<S>,
    /// The squared error, less that of the exact mean, which is the same for every line.
    cost: Floats<S>,
    /// How far past black or white the best line would have ended.
    overshoot: Floats<S>,
}

/// A line, in the form that finds a colour's place with one product.
struct Line<S: Simd> {
    gradient: Rgb<S>,
    place_of_mean: Floats<S>,
}

impl<S: Simd> Line<S> {
    /// The line that sends each colour to the nearer end of this one.
    #[inline(always)]
    fn sharpened(&self) -> Self {
        const STEEPNESS: f32 = 256.0;
        let [red, green, blue] = self.gradient;
        let middle = STEPS / 2.0;
        Self {
            gradient: [red * STEEPNESS, green * STEEPNESS, blue * STEEPNESS],
            place_of_mean: (self.place_of_mean - middle) * STEEPNESS + middle,
        }
    }

    /// The nearest of the four places, from 0 to 3.
    #[inline(always)]
    fn place_of(&self, color: &Rgb<S>) -> Floats<S> {
        let place = dot::<S>(color, &self.gradient) + self.place_of_mean;
        place.round_ties_even().clamp(0.0, STEPS)
    }
}

/// All that least squares needs to know of the pixels' places.
struct Sums<S: Simd> {
    mean_place: Floats<S>,
    /// Of each place's squared distance from the mean place.
    squares: Floats<S>,
    /// Of each colour times its place.
    products: Rgb<S>,
}

impl<S: Simd> Sums<S> {
    /// The line of least squared error for these places, before its ends are rounded.
    #[inline(always)]
    fn best_line(&self) -> Line<S> {
        let [red, green, blue] = self.products;
        let scale = self.squares / dot::<S>(&self.products, &self.products).max(TINY);
        Line {
            gradient: [red * scale, green * scale, blue * scale],
            place_of_mean: self.mean_place,
        }
    }
}

/// The colours of each block, measured from their mean.
struct Cloud<S: Simd> {
    colors: [Rgb<S>; 16],
    mean: Rgb<S>,
    zero: Floats<S>,
}

impl<S: Simd> Cloud<S> {
    #[inline(always)]
    fn of(batch: &Batch<S>) -> Self {
        let zero = batch.splat(0.0);
        let mut colors = [[zero; 3]; 16];
        let mut mean = [zero; 3];
        for (pixel, color) in colors.iter_mut().enumerate() {
            for channel in 0..3 {
                color[channel] = batch.channel(pixel, channel);
                mean[channel] += color[channel];
            }
        }
        for sum in &mut mean {
            *sum *= 1.0 / 16.0;
        }
        for color in &mut colors {
            for channel in 0..3 {
                color[channel] -= mean[channel];
            }
        }
        Self { colors, mean, zero }
    }

    #[inline(always)]
    fn best_ends(&self) -> ColorEnds<S> {
        let rough = self.line_along(self.principal_axis());
        let refitted = self.sums_on(&rough).best_line();
        let mut best = self.ends_for(&self.sums_on(&refitted));

        // A stray pixel can push a crowd of others one place inward, and the line out of the
        // colours that there are. Then the pixels are better split in two.
        let is_astray = best.overshoot.simd_gt(FAR_OVERSHOOT);
        if is_astray.any_true() {
            let split = self.ends_for(&self.sums_on(&refitted.sharpened()));
            let is_better = is_astray & split.cost.simd_lt(best.cost);
            best.ends.replace_where(is_better, &split.ends);
            best.cost = is_better.select(split.cost, best.cost);
        }
        // Colours that differ by less than a code are often best off with one mix for all.
        let mix = self.nearest_mix();
        best.ends
            .replace_where(mix.cost.simd_lt(best.cost), &mix.ends);
        best.ends
    }

    #[inline(always)]
    fn covariance(&self) -> [Rgb<S>; 3] {
        let mut matrix = [[self.zero; 3]; 3];
        for color in &self.colors {
            for row in 0..3 {
                for column in 0..3 {
                    matrix[row][column] += color[row] * color[column];
                }
            }
        }
        matrix
    }

    /// The direction in which the colours differ most.
    ///
    /// A guess that is improved step by step fails if it starts at right angles to the answer, as
    /// grey is to red beside green. A high power of the covariance needs no guess.
    #[inline(always)]
    fn principal_axis(&self) -> Rgb<S> {
        let mut matrix = self.covariance();
        for _ in 0..SQUARINGS {
            let trace = matrix[0][0] + matrix[1][1] + matrix[2][2];
            let scale = (trace * trace).max(TINY).recip();
            let before = matrix;
            for row in 0..3 {
                for column in 0..3 {
                    matrix[row][column] = dot::<S>(&before[row], &before[column]) * scale;
                }
            }
        }
        let mut axis = matrix[0];
        let mut widest = matrix[0][0];
        for (index, row) in matrix.iter().enumerate().skip(1) {
            let is_wider = row[index].simd_gt(widest);
            widest = widest.max(row[index]);
            for channel in 0..3 {
                axis[channel] = is_wider.select(row[channel], axis[channel]);
            }
        }
        axis
    }

    /// The line along `axis` that just holds the colours.
    #[inline(always)]
    fn line_along(&self, axis: Rgb<S>) -> Line<S> {
        let mut least = self.zero;
        let mut greatest = self.zero;
        for color in &self.colors {
            let along = dot::<S>(color, &axis);
            least = least.min(along);
            greatest = greatest.max(along);
        }
        let scale = (greatest - least).max(TINY).recip() * STEPS;
        Line {
            gradient: [axis[0] * scale, axis[1] * scale, axis[2] * scale],
            place_of_mean: -least * scale,
        }
    }

    #[inline(always)]
    fn line_of(&self, ends: &ColorEnds<S>) -> Line<S> {
        let mut start = [self.zero; 3];
        let mut gradient = [self.zero; 3];
        for channel in 0..3 {
            start[channel] = ends.start[channel] * code_size(channel) - self.mean[channel];
            gradient[channel] = (ends.end[channel] - ends.start[channel]) * code_size(channel);
        }
        let scale = dot::<S>(&gradient, &gradient).max(TINY).recip() * STEPS;
        for slope in &mut gradient {
            *slope *= scale;
        }
        Line {
            gradient,
            place_of_mean: -dot::<S>(&start, &gradient),
        }
    }

    #[inline(always)]
    fn sums_on(&self, line: &Line<S>) -> Sums<S> {
        let mut places = self.zero;
        let mut squares = self.zero;
        let mut products = [self.zero; 3];
        for color in &self.colors {
            let place = line.place_of(color);
            places += place;
            squares += place * place;
            let [red, green, blue] = products;
            products = [
                red + place * color[0],
                green + place * color[1],
                blue + place * color[2],
            ];
        }
        let mean_place = places * (1.0 / 16.0);
        Sums {
            mean_place,
            squares: squares - places * mean_place,
            products,
        }
    }

    /// The ends that suit the pixels' places. Each channel has its own.
    #[inline(always)]
    fn ends_for(&self, sums: &Sums<S>) -> Candidate<S> {
        let mut found = self.black();
        let per_square = sums.squares.max(TINY).recip();
        for (channel, top_code) in TOP_CODES.into_iter().enumerate() {
            let size = code_size(channel);
            let highest_floor = f32::from(top_code - 1);
            let step = sums.products[channel] * per_square;
            let start = self.mean[channel] - step * sums.mean_place;
            let end = start + step * STEPS;
            let overshoot = (-start.min(end)).max(start.max(end) - 255.0);
            found.overshoot = found.overshoot.max(overshoot);
            let start_floor = (start * size.recip()).floor().clamp(0.0, highest_floor);
            let end_floor = (end * size.recip()).floor().clamp(0.0, highest_floor);

            // The nearest codes are not always the best pair, since their errors may cancel.
            let mut least_cost = self.zero + f32::MAX;
            let mut best_start = start_floor;
            let mut best_end = end_floor;
            for pair in 0..4u8 {
                let start = start_floor + f32::from(pair / 2);
                let end = end_floor + f32::from(pair % 2);
                let step = (end - start) * (size / STEPS);
                let shift = start * size + step * sums.mean_place - self.mean[channel];
                let slope_cost = step * (step * sums.squares - sums.products[channel] * 2.0);
                let cost = shift * shift * 16.0 + slope_cost;

                let is_better = cost.simd_lt(least_cost);
                best_start = is_better.select(start, best_start);
                best_end = is_better.select(end, best_end);
                least_cost = least_cost.min(cost);
            }
            found.ends.start[channel] = best_start;
            found.ends.end[channel] = best_end;
            found.cost += least_cost;
        }
        found
    }

    /// Neighbouring codes whose mix is nearest to the mean, as in [`halves::closest_color`].
    #[inline(always)]
    fn nearest_mix(&self) -> Candidate<S> {
        let mut found = self.black();
        for channel in 0..3 {
            let third_size = code_size(channel) / STEPS;
            let thirds = (self.mean[channel] * third_size.recip()).round_ties_even();
            let near = (thirds * STEPS.recip()).round_ties_even();
            let shift = thirds * third_size - self.mean[channel];
            found.ends.start[channel] = near;
            found.ends.end[channel] = thirds - near * 2.0;
            found.cost += shift * shift * 16.0;
        }
        found
    }

    #[inline(always)]
    fn black(&self) -> Candidate<S> {
        let ends = ColorEnds {
            start: [self.zero; 3],
            end: [self.zero; 3],
        };
        Candidate {
            ends,
            cost: self.zero,
            overshoot: self.zero,
        }
    }
}
