//! The ways in which a DDS file stores pixels.

use ddsfile::{DxgiFormat, FourCC};
use half::f16;

use super::unsupported;
use crate::format::{BlockFormat, FormatError};
use crate::geometry::{Pixels, Size};
use crate::texture::samples::{WideRgba, from_float, widened};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PixelLayout {
    Blocks(BlockFormat),
    /// BC4 or BC5 with values from -1 to 1.
    SignedBlocks(BlockFormat),
    Plain(Plain),
}

/// Uncompressed pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Plain {
    /// The bits of red, green, blue and alpha in a little-endian number.
    Masked {
        bytes: usize,
        masks: [u64; 4],
    },
    HalfFloats,
    Floats,
}

const fn masked(bytes: usize, masks: [u64; 4]) -> PixelLayout {
    PixelLayout::Plain(Plain::masked(bytes, masks))
}

const RGBA16: PixelLayout = masked(8, [0xFFFF, 0xFFFF << 16, 0xFFFF << 32, 0xFFFF << 48]);
const BC5U: u32 = u32::from_le_bytes(*b"BC5U");

impl PixelLayout {
    pub fn from_dxgi(format: DxgiFormat) -> Result<Self, FormatError> {
        use DxgiFormat::*;
        Ok(match format {
            BC1_Typeless | BC1_UNorm | BC1_UNorm_sRGB => Self::Blocks(BlockFormat::Bc1),
            BC2_Typeless | BC2_UNorm | BC2_UNorm_sRGB => Self::Blocks(BlockFormat::Bc2),
            BC3_Typeless | BC3_UNorm | BC3_UNorm_sRGB => Self::Blocks(BlockFormat::Bc3),
            BC4_Typeless | BC4_UNorm => Self::Blocks(BlockFormat::Bc4),
            BC5_Typeless | BC5_UNorm => Self::Blocks(BlockFormat::Bc5),
            BC7_Typeless | BC7_UNorm | BC7_UNorm_sRGB => Self::Blocks(BlockFormat::Bc7),
            BC4_SNorm => Self::SignedBlocks(BlockFormat::Bc4),
            BC5_SNorm => Self::SignedBlocks(BlockFormat::Bc5),
            R8G8B8A8_Typeless | R8G8B8A8_UNorm | R8G8B8A8_UNorm_sRGB => {
                masked(4, [0xFF, 0xFF << 8, 0xFF << 16, 0xFF << 24])
            }
            B8G8R8A8_Typeless | B8G8R8A8_UNorm | B8G8R8A8_UNorm_sRGB => {
                masked(4, [0xFF << 16, 0xFF << 8, 0xFF, 0xFF << 24])
            }
            B8G8R8X8_Typeless | B8G8R8X8_UNorm | B8G8R8X8_UNorm_sRGB => {
                masked(4, [0xFF << 16, 0xFF << 8, 0xFF, 0])
            }
            R10G10B10A2_UNorm => masked(4, [0x3FF, 0x3FF << 10, 0x3FF << 20, 3 << 30]),
            B5G6R5_UNorm => masked(2, [0xF800, 0x07E0, 0x001F, 0]),
            B5G5R5A1_UNorm => masked(2, [0x7C00, 0x03E0, 0x001F, 0x8000]),
            B4G4R4A4_UNorm => masked(2, [0x0F00, 0x00F0, 0x000F, 0xF000]),
            R8G8_UNorm => masked(2, [0xFF, 0xFF << 8, 0, 0]),
            R16G16_UNorm => masked(4, [0xFFFF, 0xFFFF << 16, 0, 0]),
            R16G16B16A16_UNorm => RGBA16,
            R8_UNorm => masked(1, [0xFF, 0xFF, 0xFF, 0]),
            R16_UNorm => masked(2, [0xFFFF, 0xFFFF, 0xFFFF, 0]),
            A8_UNorm => masked(1, [0, 0, 0, 0xFF]),
            R16G16B16A16_Float => Self::Plain(Plain::HalfFloats),
            R32G32B32A32_Float => Self::Plain(Plain::Floats),
            other => return Err(unsupported(format!("{other:?}"))),
        })
    }

    pub fn from_four_cc(code: u32) -> Result<Self, FormatError> {
        Ok(match code {
            FourCC::DXT1 => Self::Blocks(BlockFormat::Bc1),
            FourCC::DXT2 | FourCC::DXT3 => Self::Blocks(BlockFormat::Bc2),
            FourCC::DXT4 | FourCC::DXT5 => Self::Blocks(BlockFormat::Bc3),
            FourCC::ATI1 | FourCC::BC4_UNORM => Self::Blocks(BlockFormat::Bc4),
            FourCC::ATI2 | BC5U => Self::Blocks(BlockFormat::Bc5),
            FourCC::BC4_SNORM => Self::SignedBlocks(BlockFormat::Bc4),
            FourCC::BC5_SNORM => Self::SignedBlocks(BlockFormat::Bc5),
            FourCC::A16B16G16R16 => RGBA16,
            FourCC::A16B16G16R16F => Self::Plain(Plain::HalfFloats),
            FourCC::A32B32G32R32F => Self::Plain(Plain::Floats),
            ..256 => return Err(unsupported(format!("Direct3D's number {code}"))),
            _ => return Err(unsupported(code.to_le_bytes().escape_ascii())),
        })
    }

    pub fn byte_count(self, size: Size<Pixels>) -> u64 {
        match self {
            Self::Blocks(format) | Self::SignedBlocks(format) => {
                size.blocks().area() * format.block_bytes() as u64
            }
            Self::Plain(plain) => size.area() * plain.pixel_bytes() as u64,
        }
    }
}

impl Plain {
    pub const fn masked(bytes: usize, masks: [u64; 4]) -> Self {
        Self::Masked { bytes, masks }
    }

    pub fn pixel_bytes(self) -> usize {
        match self {
            Self::Masked { bytes, .. } => bytes,
            Self::HalfFloats => 8,
            Self::Floats => 16,
        }
    }

    pub fn decode(self, pixel: &[u8]) -> WideRgba {
        match self {
            Self::HalfFloats => {
                let (halves, _) = pixel.as_chunks();
                std::array::from_fn(|at| from_float(f16::from_le_bytes(halves[at]).to_f32()))
            }
            Self::Floats => {
                let (floats, _) = pixel.as_chunks();
                std::array::from_fn(|at| from_float(f32::from_le_bytes(floats[at])))
            }
            Self::Masked { masks, .. } => {
                let bytes = pixel.iter();
                let bits = bytes.rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
                let [red, green, blue, alpha] = masks.map(|mask| field(bits, mask));
                let [red, green, blue] = [red, green, blue].map(Option::unwrap_or_default);
                [red, green, blue, alpha.unwrap_or(u16::MAX)]
            }
        }
    }
}

fn field(bits: u64, mask: u64) -> Option<u16> {
    let shift = mask.trailing_zeros();
    (mask != 0).then(|| widened((bits & mask) >> shift, mask >> shift))
}
