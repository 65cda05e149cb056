//! Single 4×4 blocks, to and from pixels.

mod flat;
mod transcode;

use block_compression::{BC6HSettings, BC7Settings, CompressionVariant};
use half::f16;
pub use transcode::to_bc3;

use crate::format::BlockFormat;

pub type Rgba = [u8; 4];
/// A block's pixels, row by row.
pub type Texels = [Rgba; 16];
/// The same for BC6H, whose values go past white.
pub type HdrTexels = [[f32; 3]; 16];

/// Decodes one block. BC4 comes out grey, BC5 with no blue, and BC6H clipped at white.
pub fn decode(format: BlockFormat, block: &[u8]) -> Texels {
    let mut texels = [[0; 4]; 16];
    let out = texels.as_flattened_mut();
    match format {
        BlockFormat::Bc1 => bcdec_rs::bc1(block, out, 16),
        BlockFormat::Bc2 => bcdec_rs::bc2(block, out, 16),
        BlockFormat::Bc3 => bcdec_rs::bc3(block, out, 16),
        BlockFormat::Bc7 => bcdec_rs::bc7(block, out, 16),
        BlockFormat::Bc4 | BlockFormat::Bc5 => return decode_channels(block, false),
        BlockFormat::Bc6h => {
            let byte = |value: f32| (value * 255.0).round() as u8;
            return decode_hdr(block).map(|[r, g, b]| [byte(r), byte(g), byte(b), u8::MAX]);
        }
    }
    texels
}

/// Decodes BC4 or, given 16 bytes, BC5. Signed values are moved up by 128.
pub fn decode_channels(block: &[u8], is_signed: bool) -> Texels {
    let channel = |half: &[u8]| {
        let mut values = [0; 16];
        bcdec_rs::bc4(half, &mut values, 4, is_signed);
        values.map(|value| {
            if is_signed {
                value.wrapping_add(128)
            } else {
                value
            }
        })
    };
    let (red, green) = (channel(&block[..8]), block.get(8..16).map(channel));
    std::array::from_fn(|at| match green {
        Some(green) => [red[at], green[at], 0, u8::MAX],
        None => [red[at], red[at], red[at], u8::MAX],
    })
}

pub fn decode_hdr(block: &[u8]) -> HdrTexels {
    let mut texels = [[0.0; 3]; 16];
    bcdec_rs::bc6h_float(block, texels.as_flattened_mut(), 12, false);
    texels
}

/// Encodes one block into `out`, which has the format's block size.
pub fn encode(format: BlockFormat, texels: &Texels, out: &mut [u8]) {
    let variant = match format {
        BlockFormat::Bc1 => CompressionVariant::BC1,
        BlockFormat::Bc2 => CompressionVariant::BC2,
        BlockFormat::Bc3 => return out.copy_from_slice(&encode_bc3(texels)),
        BlockFormat::Bc4 => CompressionVariant::BC4,
        BlockFormat::Bc5 => CompressionVariant::BC5,
        BlockFormat::Bc6h => {
            return encode_hdr(
                &texels.map(|[r, g, b, _]| [r, g, b].map(|v| f32::from(v) / 255.0)),
                out,
            );
        }
        BlockFormat::Bc7 => CompressionVariant::BC7(BC7Settings::alpha_fast()),
    };
    block_compression::encode::compress_rgba8(variant, texels.as_flattened(), out, 4, 4, 16);
}

fn encode_bc3(texels: &Texels) -> [u8; 16] {
    let [r, g, b, alpha] = texels[0];
    let is_flat_alpha = texels.iter().all(|texel| texel[3] == alpha);
    let is_flat_color = texels.iter().all(|texel| texel[..3] == [r, g, b]);
    let mut block = [0; 16];
    if !(is_flat_alpha && is_flat_color) {
        block_compression::encode::compress_rgba8(
            CompressionVariant::BC3,
            texels.as_flattened(),
            &mut block,
            4,
            4,
            16,
        );
    }
    if is_flat_alpha {
        block[..8].copy_from_slice(&flat::channel(alpha));
    }
    if is_flat_color {
        block[8..].copy_from_slice(&flat::closest_color([r, g, b]));
    }
    block
}

pub fn encode_hdr(texels: &HdrTexels, out: &mut [u8]) {
    let halves = texels.map(|[r, g, b]| [r, g, b, 1.0].map(f16::from_f32));
    let variant = CompressionVariant::BC6H(BC6HSettings::fast());
    block_compression::encode::compress_rgba16(variant, halves.as_flattened(), out, 4, 4, 16);
}

/// The block that a uniform chunk stands for: equal endpoints and zero indices, where the format has such.
pub fn uniform(format: BlockFormat, color @ [r, g, b, a]: Rgba) -> Vec<u8> {
    match format {
        BlockFormat::Bc1 => flat::rounded_color([r, g, b]).into(),
        BlockFormat::Bc3 => [flat::channel(a), flat::rounded_color([r, g, b])].concat(),
        BlockFormat::Bc4 => flat::channel(r).into(),
        BlockFormat::Bc5 => [flat::channel(r), flat::channel(g)].concat(),
        BlockFormat::Bc2 | BlockFormat::Bc6h | BlockFormat::Bc7 => {
            let mut block = vec![0; format.block_bytes()];
            encode(format, &[color; 16], &mut block);
            block
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BlockFormat::*;

    #[test]
    fn a_flat_bc3_block_is_within_one_step() {
        for value in 0..=255 {
            let decoded = decode(Bc3, &encode_bc3(&[[value; 4]; 16]));
            assert!(
                decoded
                    .as_flattened()
                    .iter()
                    .all(|found| found.abs_diff(value) <= 1),
                "{value}: {decoded:?}"
            );
            assert_eq!(decoded[0][3], value);
        }
    }

    #[test]
    fn a_uniform_block_decodes_to_its_colour_in_every_format() {
        let expected = [
            (Bc1, [255, 0, 255, 255]),
            (Bc2, [255, 0, 255, 68]),
            (Bc3, [255, 0, 255, 68]),
            (Bc4, [255, 255, 255, 255]),
            (Bc5, [255, 0, 0, 255]),
            (Bc6h, [255, 0, 255, 255]),
            (Bc7, [255, 0, 255, 68]),
        ];
        for (format, expected) in expected {
            for texel in decode(format, &uniform(format, [255, 0, 255, 68])) {
                assert!(
                    texel.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1),
                    "{format}: {texel:?}"
                );
            }
        }
    }
}
