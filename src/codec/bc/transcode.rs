//! Blocks of other formats to BC3, losing as little as can be.

use super::{Texels, decode, encode_bc3, flat};
use crate::format::BlockFormat;

/// `block` as BC3. BC1 keeps its exact pixels wherever BC3 can show them, and BC2 its exact colours.
pub fn to_bc3(format: BlockFormat, block: &[u8]) -> [u8; 16] {
    match (format, block.first_chunk::<8>()) {
        (BlockFormat::Bc1, Some(block)) => from_bc1(block),
        (BlockFormat::Bc2, _) => {
            let mut converted = encode_bc3(&decode(format, block));
            converted[8..].copy_from_slice(&block[8..]);
            converted
        }
        _ => encode_bc3(&decode(format, block)),
    }
}

fn from_bc1(block: &[u8; 8]) -> [u8; 16] {
    let [first, second] = [0, 2].map(|at| u16::from_le_bytes([block[at], block[at + 1]]));
    if first > second {
        return joined(flat::channel(u8::MAX), *block);
    }
    // This mode has a midpoint and transparent black, which BC3's colour half lacks.
    let texels = decode(BlockFormat::Bc1, block);
    let exact = [(second, first), (second, 0), (first, 0)]
        .into_iter()
        .find_map(|(a, b)| exact_color(&texels, a, b));
    let color = exact.unwrap_or_else(|| encode_bc3(&texels).as_chunks().0[1]);
    joined(on_off_alpha(&texels), color)
}

/// The colour half with these endpoints, if every pixel is one of its four colours.
fn exact_color(texels: &Texels, first: u16, second: u16) -> Option<[u8; 8]> {
    let palette = decode(
        BlockFormat::Bc3,
        &joined([0; 8], flat::color_half(first, second, 0b11_10_01_00)),
    );
    let indices = texels.iter().rev().try_fold(0, |indices, texel| {
        Some(
            indices << 2
                | palette[..4]
                    .iter()
                    .position(|color| color[..3] == texel[..3])? as u32,
        )
    })?;
    Some(flat::color_half(first, second, indices))
}

fn on_off_alpha(texels: &Texels) -> [u8; 8] {
    let clear = texels.iter().rev().fold(0u64, |indices, texel| {
        indices << 3 | u64::from(texel[3] == 0)
    });
    if clear == 0 {
        flat::channel(u8::MAX)
    } else {
        (clear << 16 | 0x00FF).to_le_bytes()
    }
}

fn joined(alpha: [u8; 8], color: [u8; 8]) -> [u8; 16] {
    std::array::from_fn(|at| if at < 8 { alpha[at] } else { color[at - 8] })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(first: u16, second: u16, indices: u32) -> (Texels, Texels) {
        let block = flat::color_half(first, second, indices);
        (
            decode(BlockFormat::Bc1, &block),
            decode(BlockFormat::Bc3, &to_bc3(BlockFormat::Bc1, &block)),
        )
    }

    #[test]
    fn bc1_is_exact_where_bc3_allows() {
        let cases = [
            ("four colours", 0xF81F, 0x07E0, 0xE4E4_1B1B),
            ("only the endpoints", 0x07E0, 0xF81F, 0x1144_0055),
            ("equal endpoints and holes", 0x1234, 0x1234, 0xE4E4_E4E4),
            ("one colour and holes", 0x07E0, 0xF81F, 0xCC33_F00F),
            ("the other colour and holes", 0x07E0, 0xF81F, 0xDD77_F55F),
        ];
        for (case, first, second, indices) in cases {
            let (before, after) = both(first, second, indices);
            assert_eq!(before, after, "{case}");
        }
    }

    #[test]
    fn a_midpoint_keeps_exact_alpha_and_close_colour() {
        let (before, after) = both(0x2104, 0x4208, 0xE4E4_E4E4);
        for (before, after) in before.iter().zip(after) {
            assert_eq!(before[3], after[3]);
            assert!(
                before.iter().zip(after).all(|(a, b)| a.abs_diff(b) <= 12),
                "{before:?} {after:?}"
            );
        }
    }
}
