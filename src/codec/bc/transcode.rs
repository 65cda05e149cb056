//! Blocks of other formats to BC3, losing as little as can be.

use super::bc3::{self, Block, COLOR};
use super::halves::{self, Half};
use super::{Texels, decode};
use crate::format::BlockFormat;

/// `blocks` as BC3. BC1 keeps its exact pixels wherever BC3 can show them, and BC2 its colours.
pub fn to_bc3(format: BlockFormat, blocks: &[u8]) -> Vec<u8> {
    let (halves, _) = blocks.as_chunks();
    let converted = match format {
        BlockFormat::Bc1 => from_bc1(halves),
        BlockFormat::Bc2 => {
            let mut converted = encoded(&decoded(format, blocks));
            for (block, original) in converted.iter_mut().zip(halves.chunks(2)) {
                block[COLOR] = original[COLOR];
            }
            converted
        }
        _ => encoded(&decoded(format, blocks)),
    };
    converted.into_flattened().into_flattened()
}

fn decoded(format: BlockFormat, blocks: &[u8]) -> Vec<Texels> {
    let blocks = blocks.chunks(format.block_bytes());
    blocks.map(|block| decode(format, block)).collect()
}

fn encoded(blocks: &[Texels]) -> Vec<Block> {
    let mut out = vec![Block::default(); blocks.len()];
    bc3::encode(blocks, &mut out);
    out
}

fn from_bc1(blocks: &[Half]) -> Vec<Block> {
    let opaque = halves::flat_alpha(u8::MAX);
    let mut converted: Vec<Block> = blocks.iter().map(|&color| [opaque, color]).collect();

    let cut_outs: Vec<usize> = (0..blocks.len())
        .filter(|&index| can_have_holes(blocks[index]))
        .collect();
    let pixels_of = |&index: &usize| holes_filled(decode(BlockFormat::Bc1, &blocks[index]));
    let pixels: Vec<Texels> = cut_outs.iter().map(pixels_of).collect();
    for (index, block) in cut_outs.into_iter().zip(encoded(&pixels)) {
        converted[index] = block;
    }
    converted
}

/// This mode of BC1 has a midpoint and transparent black, which BC3's colour half lacks.
fn can_have_holes([a, b, c, d, ..]: Half) -> bool {
    u16::from_le_bytes([a, b]) <= u16::from_le_bytes([c, d])
}

/// Gives the holes the colours of the other pixels, so that their black does not pull on the fit.
pub(super) fn holes_filled(mut texels: Texels) -> Texels {
    let visible = texels.into_iter().filter(|&[.., alpha]| alpha > 0);
    let holes = texels.iter_mut().filter(|[.., alpha]| *alpha == 0);
    for (hole, [red, green, blue, _]) in holes.zip(visible.cycle()) {
        *hole = [red, green, blue, 0];
    }
    texels
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error in a visible pixel. Alpha must be exact everywhere.
    fn worst_error(first: u16, second: u16, indices: u32) -> u8 {
        let block = u64::from(first) | u64::from(second) << 16 | u64::from(indices) << 32;
        let block = block.to_le_bytes();
        let before = decode(BlockFormat::Bc1, &block);
        let after = decode(BlockFormat::Bc3, &to_bc3(BlockFormat::Bc1, &block));
        assert_eq!(before.map(|texel| texel[3]), after.map(|texel| texel[3]));
        let visible = before.into_iter().zip(after).filter(|(old, _)| old[3] > 0);
        let errors = visible.flat_map(|(old, new)| [0, 1, 2].map(|at| old[at].abs_diff(new[at])));
        errors.max().unwrap_or(0)
    }

    #[test]
    fn bc1_is_exact_where_bc3_allows() {
        let cases = [
            ("four colours", 0xF81F, 0x07E0, 0xE4E4_1B1B),
            ("only the ends", 0x07E0, 0xF81F, 0x1144_0055),
            ("equal ends and holes", 0x1234, 0x1234, 0xE4E4_E4E4),
            ("one colour and holes", 0x07E0, 0xF81F, 0xCC33_F00F),
            ("both ends and holes", 0x07E0, 0xF81F, 0xD3D3_4F4F),
            ("only holes", 0x07E0, 0xF81F, 0xFFFF_FFFF),
        ];
        for (case, first, second, indices) in cases {
            assert_eq!(worst_error(first, second, indices), 0, "{case}");
        }
    }

    #[test]
    fn the_black_of_holes_does_not_pull_on_bright_colours() {
        assert!(worst_error(0xE71C, 0xFFFF, 0xE4E4_E4E4) <= 4);
    }
}
