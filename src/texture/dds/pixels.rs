//! The ways in which a DDS file stores pixels.

use ddsfile::{DxgiFormat, FourCC, PixelFormat, PixelFormatFlags};
use half::f16;

use crate::codec::bc::Rgba;
use crate::format::{BlockFormat, FormatError, require};
use crate::geometry::{Pixels, Size};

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
    /// The bits of red, green, blue and alpha in a little-endian number of this many bytes.
    Masked(usize, [u64; 4]),
    HalfFloats,
    Floats,
}

const fn grey(bytes: usize, mask: u64, alpha: u64) -> PixelLayout {
    PixelLayout::Plain(Plain::Masked(bytes, [mask, mask, mask, alpha]))
}

const fn masked(bytes: usize, masks: [u64; 4]) -> PixelLayout {
    PixelLayout::Plain(Plain::Masked(bytes, masks))
}

const RGBA16: PixelLayout = masked(8, [0xFFFF, 0xFFFF << 16, 0xFFFF << 32, 0xFFFF << 48]);

fn unsupported(name: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!(
        "its pixel format, {name}, is not one that vtex reads; save it as BC3 (DXT5) or PNG"
    ))
}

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
            R8_UNorm => grey(1, 0xFF, 0),
            R16_UNorm => grey(2, 0xFFFF, 0),
            A8_UNorm => grey(1, 0, 0xFF),
            R16G16B16A16_Float => Self::Plain(Plain::HalfFloats),
            R32G32B32A32_Float => Self::Plain(Plain::Floats),
            other => return Err(unsupported(format!("{other:?}"))),
        })
    }

    pub fn from_classic(format: &PixelFormat) -> Result<Self, FormatError> {
        let Some(FourCC(code)) = format.fourcc else {
            return Self::from_masks(format);
        };
        Ok(match code {
            FourCC::DXT1 => Self::Blocks(BlockFormat::Bc1),
            FourCC::DXT2 | FourCC::DXT3 => Self::Blocks(BlockFormat::Bc2),
            FourCC::DXT4 | FourCC::DXT5 => Self::Blocks(BlockFormat::Bc3),
            FourCC::ATI1 | FourCC::BC4_UNORM => Self::Blocks(BlockFormat::Bc4),
            _ if code == FourCC::ATI2 || code.to_le_bytes() == *b"BC5U" => {
                Self::Blocks(BlockFormat::Bc5)
            }
            FourCC::BC4_SNORM => Self::SignedBlocks(BlockFormat::Bc4),
            FourCC::BC5_SNORM => Self::SignedBlocks(BlockFormat::Bc5),
            FourCC::A16B16G16R16 => RGBA16,
            FourCC::A16B16G16R16F => Self::Plain(Plain::HalfFloats),
            FourCC::A32B32G32R32F => Self::Plain(Plain::Floats),
            _ => return Err(unsupported(code.to_le_bytes().escape_ascii())),
        })
    }

    fn from_masks(format: &PixelFormat) -> Result<Self, FormatError> {
        let masks = [
            format.r_bit_mask,
            format.g_bit_mask,
            format.b_bit_mask,
            format.a_bit_mask,
        ];
        let masks @ [.., alpha] = masks.map(|mask| u64::from(mask.unwrap_or(0)));
        let Some(bits) = format.rgb_bit_count else {
            return if alpha == 0xFF {
                Ok(grey(1, 0, alpha))
            } else {
                Err(unsupported("a palette or YUV"))
            };
        };
        require!(
            matches!(bits, 8 | 16 | 24 | 32),
            "{}",
            unsupported(format!("{bits} bits a pixel"))
        );
        let bytes = bits as usize / 8;
        let is_grey = format.flags.contains(PixelFormatFlags::LUMINANCE);
        Ok(if is_grey {
            grey(bytes, ((1 << bits) - 1) & !alpha, alpha)
        } else {
            masked(bytes, masks)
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

    pub fn has_alpha(self) -> bool {
        use BlockFormat::*;
        !matches!(
            self,
            Self::Blocks(Bc1 | Bc4 | Bc5)
                | Self::SignedBlocks(_)
                | Self::Plain(Plain::Masked(_, [.., 0]))
        )
    }
}

impl Plain {
    pub fn pixel_bytes(self) -> usize {
        match self {
            Self::Masked(bytes, _) => bytes,
            Self::HalfFloats => 8,
            Self::Floats => 16,
        }
    }

    pub fn decode(self, pixel: &[u8]) -> Rgba {
        let byte = |value: f32| (value * 255.0).round() as u8;
        std::array::from_fn(|channel| match self {
            Self::HalfFloats => byte(f16::from_le_bytes(pixel.as_chunks().0[channel]).to_f32()),
            Self::Floats => byte(f32::from_le_bytes(pixel.as_chunks().0[channel])),
            Self::Masked(_, masks) if masks[channel] == 0 => [0, 0, 0, u8::MAX][channel],
            Self::Masked(_, masks) => {
                let bits = pixel
                    .iter()
                    .rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
                let shift = masks[channel].trailing_zeros();
                let most = masks[channel] >> shift;
                (((bits >> shift & most) * 255 + most / 2) / most) as u8
            }
        })
    }
}
