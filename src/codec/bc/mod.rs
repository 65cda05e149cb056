//! 4×4 blocks, to and from pixels.

mod bc1;
mod bc3;
mod halves;
mod transcode;

pub use bc1::LEAST_SOLID_ALPHA;
use block_compression::encode::{compress_rgba8, compress_rgba16};
use block_compression::{BC6HSettings, BC7Settings, CompressionVariant};
use half::f16;
pub use transcode::to_bc3;

use crate::format::BlockFormat;

pub type Rgba = [u8; 4];
/// A block's pixels, row by row.
pub type Texels = [Rgba; 16];
/// The same for BC6H, whose values go past white.
pub type HdrTexels = [[f32; 3]; 16];

/// The numbers in a row of [`Texels`].
const PITCH: usize = 16;

/// Decodes one block. BC4 comes out grey, BC5 with no blue, and BC6H clipped at white.
pub fn decode(format: BlockFormat, block: &[u8]) -> Texels {
    let mut texels = Texels::default();
    let out = texels.as_flattened_mut();
    match format {
        BlockFormat::Bc1 => bcdec_rs::bc1(block, out, PITCH),
        BlockFormat::Bc2 => bcdec_rs::bc2(block, out, PITCH),
        BlockFormat::Bc3 => bcdec_rs::bc3(block, out, PITCH),
        BlockFormat::Bc7 => bcdec_rs::bc7(block, out, PITCH),
        BlockFormat::Uncompressed => out.copy_from_slice(block),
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
    let shift = if is_signed { 128 } else { 0 };
    let channel = |half: &[u8]| {
        let mut values = [0; 16];
        bcdec_rs::bc4(half, &mut values, 4, is_signed);
        values.map(|value| value.wrapping_add(shift))
    };
    let red = channel(&block[..8]);
    let green = block.get(8..16).map(channel);
    std::array::from_fn(|at| match green {
        Some(green) => [red[at], green[at], 0, u8::MAX],
        None => [red[at], red[at], red[at], u8::MAX],
    })
}

pub fn decode_hdr(block: &[u8]) -> HdrTexels {
    let mut texels = HdrTexels::default();
    bcdec_rs::bc6h_float(block, texels.as_flattened_mut(), 12, false);
    texels
}

/// Encodes `blocks` into `out`, which has room for just as many. BC3 is fastest in long runs.
pub fn encode(format: BlockFormat, blocks: &[Texels], out: &mut [u8]) {
    let variant = match format {
        BlockFormat::Bc3 => {
            let (halves, _) = out.as_chunks_mut();
            let (out, _) = halves.as_chunks_mut();
            return bc3::encode(blocks, out);
        }
        BlockFormat::Bc6h => {
            for (texels, out) in blocks.iter().zip(out.chunks_mut(format.block_bytes())) {
                let floats = |[r, g, b, _]: Rgba| [r, g, b].map(|byte| f32::from(byte) / 255.0);
                encode_hdr(&texels.map(floats), out);
            }
            return;
        }
        BlockFormat::Uncompressed => {
            return out.copy_from_slice(blocks.as_flattened().as_flattened());
        }
        BlockFormat::Bc1 => return bc1::encode(blocks, out),
        BlockFormat::Bc2 => CompressionVariant::BC2,
        BlockFormat::Bc4 => CompressionVariant::BC4,
        BlockFormat::Bc5 => CompressionVariant::BC5,
        BlockFormat::Bc7 => CompressionVariant::BC7(BC7Settings::alpha_fast()),
    };
    for (texels, out) in blocks.iter().zip(out.chunks_mut(format.block_bytes())) {
        compress_rgba8(variant, texels.as_flattened(), out, 4, 4, PITCH as u32);
    }
}

pub fn encode_hdr(texels: &HdrTexels, out: &mut [u8]) {
    let halves = texels.map(|[r, g, b]| [r, g, b, 1.0].map(f16::from_f32));
    let variant = CompressionVariant::BC6H(BC6HSettings::fast());
    compress_rgba16(variant, halves.as_flattened(), out, 4, 4, PITCH as u32);
}

/// The block that a uniform chunk stands for: equal ends and zero indices, where the format has
/// such.
pub fn uniform(format: BlockFormat, color @ [r, g, b, a]: Rgba) -> Vec<u8> {
    match format {
        BlockFormat::Bc1 => halves::rounded_color([r, g, b]).into(),
        BlockFormat::Bc3 => [halves::flat_alpha(a), halves::rounded_color([r, g, b])].concat(),
        BlockFormat::Bc4 => halves::flat_alpha(r).into(),
        BlockFormat::Bc5 => [halves::flat_alpha(r), halves::flat_alpha(g)].concat(),
        BlockFormat::Bc2 | BlockFormat::Bc6h | BlockFormat::Bc7 | BlockFormat::Uncompressed => {
            let mut block = vec![0; format.block_bytes()];
            encode(format, &[[color; 16]], &mut block);
            block
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BlockFormat::*;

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
