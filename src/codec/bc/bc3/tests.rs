use proptest::prelude::*;

use super::*;
use crate::codec::bc::{Rgba, decode};
use crate::codec::every_level;
use crate::format::BlockFormat::Bc3;

fn decoded(block: &Block) -> Texels {
    decode(Bc3, block.as_flattened())
}

fn encoded_with(level: Level, blocks: &[Texels]) -> Vec<Block> {
    let mut out = vec![Block::default(); blocks.len()];
    encode_with(level, blocks, &mut out);
    out
}

fn round_trip(blocks: &[Texels]) -> Vec<Texels> {
    let encoded = encoded_with(Level::new(), blocks);
    encoded.iter().map(decoded).collect()
}

/// Any bytes, but often with close ends, and often with only some of the indices in use.
fn any_block(random: &mut fastrand::Rng) -> Block {
    let mut half = |end_bits: u32, index_bits: u32| {
        let ends = 1 << end_bits;
        let first = random.u64(..ends);
        let second = if random.bool() {
            random.u64(..ends)
        } else {
            first ^ (random.u64(..ends) & random.u64(..ends) & 0x18E7)
        };
        let count = random.usize(1..=8);
        let used: Vec<u64> = (0..count).map(|_| random.u64(..1 << index_bits)).collect();
        let push = |indices, _| indices << index_bits | used[random.usize(..count)];
        let indices = (0..16).fold(0, push);
        (first | second << end_bits | indices << (2 * end_bits)).to_le_bytes()
    };
    [half(8, 3), half(16, 2)]
}

/// One to four patches of colour, with more or less grain.
fn any_painting(random: &mut fastrand::Rng) -> Texels {
    let count = random.usize(1..=4);
    let mut channel = || [0, 255, random.u8(..), random.u8(..)][random.usize(..4)];
    let patches: [Rgba; 4] = [(); 4].map(|()| [(); 4].map(|()| channel()));
    let grain = [0, 2, 10, 60][random.usize(..4)];
    std::array::from_fn(|_| {
        let patch = patches[random.usize(..count)];
        patch.map(|value| value.saturating_add_signed(random.i8(-grain..=grain)))
    })
}

fn several<T>(seed: u64, count: usize, make: fn(&mut fastrand::Rng) -> T) -> Vec<T> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| make(&mut random)).collect()
}

fn color_error(a: Rgba, b: Rgba) -> u32 {
    (0..3)
        .map(|at| u32::from(a[at].abs_diff(b[at])).pow(2))
        .sum()
}

/// The error if each pixel took the nearer of the best two of them, rounded to 5:6:5.
fn two_color_error(texels: &Texels) -> u32 {
    let rounded =
        texels.map(|[r, g, b, _]| decoded(&[[0; 8], halves::rounded_color([r, g, b])])[0]);
    let error = |a: Rgba, b: Rgba| {
        let nearer = |&texel| color_error(texel, a).min(color_error(texel, b));
        texels.iter().map(nearer).sum()
    };
    let pairs = rounded.iter().flat_map(|&a| rounded.map(|b| error(a, b)));
    pairs.min().unwrap()
}

proptest! {
    #[test]
    fn what_a_block_decodes_to_comes_back_exactly(seed: u64) {
        let blocks: Vec<Texels> = several(seed, 1001, any_block).iter().map(decoded).collect();
        for (before, after) in blocks.iter().zip(round_trip(&blocks)) {
            prop_assert_eq!(*before, after);
        }
    }

    #[test]
    fn painting_colour_or_alpha_leaves_the_other_exact(seed: u64) {
        let blocks = several(seed, 100, any_block);
        for (block, paint) in blocks.iter().zip(several(seed, 100, any_painting)) {
            let original = decoded(block);
            let with_alpha = |colors: Texels, alphas: Texels| -> Texels {
                std::array::from_fn(|at| {
                    let [r, g, b, _] = colors[at];
                    [r, g, b, alphas[at][3]]
                })
            };
            let after = round_trip(&[with_alpha(paint, original), with_alpha(original, paint)]);
            prop_assert_eq!(with_alpha(after[1], after[0]), original);
        }
    }
}

#[test]
fn no_block_is_far_worse_than_two_colours() {
    let blocks = several(1, 20_000, any_painting);
    for (before, after) in blocks.iter().zip(round_trip(&blocks)) {
        let error: u32 = (0..16).map(|at| color_error(before[at], after[at])).sum();
        let allowed = 2 * (two_color_error(before) + 16 * 3);
        assert!(error <= allowed, "{error} against {allowed}: {before:?}");
    }
}

#[test]
fn red_beside_green_stays_red_and_green() {
    let block = std::array::from_fn(|at| [[201, 9, 50, 255], [9, 201, 50, 255]][at % 2]);
    for (before, after) in block.iter().zip(round_trip(&[block])[0]) {
        assert!(color_error(*before, after) <= 3 * 4 * 4, "{after:?}");
    }
}

#[test]
fn alpha_is_never_off_by_more_than_a_step() {
    let blocks = several(2, 20_000, any_painting);
    for (before, after) in blocks.iter().zip(round_trip(&blocks)) {
        let alphas = before.map(|texel| texel[3]);
        let range = alphas.iter().max().unwrap() - alphas.iter().min().unwrap();
        for (alpha, texel) in alphas.into_iter().zip(after) {
            assert!(alpha.abs_diff(texel[3]) <= range / 5 + 1, "{alphas:?}");
        }
    }
}

#[test]
fn a_flat_block_is_within_one_of_255() {
    for value in 0..=255 {
        let [red, green, blue, alpha] = round_trip(&[[[value; 4]; 16]])[0][0];
        assert!(
            [red, green, blue]
                .iter()
                .all(|found| found.abs_diff(value) <= 1)
        );
        assert_eq!(alpha, value);
    }
}

/// The hash is for processors that this run does not have, such as ARM's.
#[test]
fn every_instruction_set_gives_the_same_bytes() {
    let mut blocks = several(3, 5000, any_painting);
    blocks.extend(several(3, 5000, any_block).iter().map(decoded));
    fastrand::Rng::with_seed(3).shuffle(&mut blocks);

    for level in every_level() {
        let bytes = encoded_with(level, &blocks).concat().concat();
        let hash = twox_hash::XxHash3_128::oneshot(&bytes);
        assert_eq!(hash as u64, 0x6803_A109_806D_A74D, "{level:?}");
    }
}
