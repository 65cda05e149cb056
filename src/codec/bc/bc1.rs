//! The BC1 encoder. A BC1 block is the colour half of a BC3 block, unless it has holes.

use super::bc3::{self, Block, COLOR};
use super::halves::Half;
use super::transcode::holes_filled;
use super::{Rgba, Texels, decode};
use crate::format::BlockFormat;

pub const LEAST_SOLID_ALPHA: u8 = 128;
const HOLE: usize = 3;

pub fn encode(blocks: &[Texels], out: &mut [u8]) {
    let filled = |texels: &Texels| holes_filled(texels.map(solid_or_hole));
    let blocks: Vec<Texels> = blocks.iter().map(filled).collect();
    let mut fitted = vec![Block::default(); blocks.len()];
    bc3::encode(&blocks, &mut fitted);
    for ((texels, block), out) in blocks.iter().zip(fitted).zip(out.as_chunks_mut().0) {
        let has_holes = texels.iter().any(|&[.., alpha]| alpha == 0);
        *out = if has_holes {
            with_holes(block[COLOR], texels)
        } else {
            block[COLOR]
        };
    }
}

fn solid_or_hole([red, green, blue, alpha]: Rgba) -> Rgba {
    let is_solid = alpha >= LEAST_SOLID_ALPHA;
    [red, green, blue, u8::MAX * u8::from(is_solid)]
}

/// With the lesser end first, a block has its ends, their middle, and holes.
fn with_holes([a, b, c, d, ..]: Half, texels: &Texels) -> Half {
    let ends = if u16::from_le_bytes([a, b]) <= u16::from_le_bytes([c, d]) {
        [a, b, c, d]
    } else {
        [c, d, a, b]
    };
    let half = |indices: u32| {
        (u64::from(u32::from_le_bytes(ends)) | u64::from(indices) << 32).to_le_bytes()
    };
    let colours = decode(BlockFormat::Bc1, &half(0b10_01_00));
    let index_of = |texel: &Rgba| {
        let gap = |index: usize, at: usize| u32::from(texel[at].abs_diff(colours[index][at]));
        let distance = |&index: &usize| (0..3).map(|at| gap(index, at).pow(2)).sum::<u32>();
        let nearest = (0..HOLE).min_by_key(distance);
        nearest.filter(|_| texel[3] > 0).unwrap_or(HOLE) as u32
    };
    let indices = texels.iter().map(index_of);
    half(indices.rfold(0, |all, index| all << 2 | index))
}
