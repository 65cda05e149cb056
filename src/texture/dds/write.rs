//! Writes a DDS header.

use ddsfile::{AlphaMode, D3D10ResourceDimension, D3DFormat, DxgiFormat, Header, Header10};

use super::MAGIC;
use super::pixels::PixelLayout;
use crate::format::BlockFormat;
use crate::geometry::{Mip, Pixels, Size};
use crate::texture::light::Light;
use crate::{Error, Result};

/// All that comes before the blocks. BC1 to BC3 get the classic header, which every tool reads.
pub fn header(format: BlockFormat, light: Light, size: Size<Pixels>, mips: Mip) -> Result<Vec<u8>> {
    let written = match format {
        BlockFormat::Bc1 => classic(D3DFormat::DXT1, size, mips),
        BlockFormat::Bc2 => classic(D3DFormat::DXT3, size, mips),
        BlockFormat::Bc3 => classic(D3DFormat::DXT5, size, mips),
        BlockFormat::Uncompressed => classic(D3DFormat::A8R8G8B8, size, mips),
        BlockFormat::Bc4 => extended(DxgiFormat::BC4_UNorm, size, mips),
        BlockFormat::Bc5 => extended(DxgiFormat::BC5_UNorm, size, mips),
        BlockFormat::Bc6h => extended(DxgiFormat::BC6H_UF16, size, mips),
        BlockFormat::Bc7 if light == Light::Srgb => {
            extended(DxgiFormat::BC7_UNorm_sRGB, size, mips)
        }
        BlockFormat::Bc7 => extended(DxgiFormat::BC7_UNorm, size, mips),
    };
    written.map_err(|error| Error::Refused(format!("The DDS header cannot be made: {error}.")))
}

/// As the game's plain textures have it. It never says sRGB, since their resources do.
pub fn old_header(format: BlockFormat, size: Size<Pixels>, mips: Mip) -> Result<Vec<u8>> {
    const FOUR_CC: std::ops::Range<usize> = 84..88;
    let (same_block_size, four_cc) = match format {
        BlockFormat::Bc4 => (BlockFormat::Bc1, b"BC4U"),
        BlockFormat::Bc5 => (BlockFormat::Bc3, b"ATI2"),
        _ => return header(format, Light::Linear, size, mips),
    };
    let mut bytes = header(same_block_size, Light::Linear, size, mips)?;
    bytes[FOUR_CC].copy_from_slice(four_cc);
    Ok(bytes)
}

/// That of one mip, in a file that vtex writes.
pub fn byte_count(format: BlockFormat, size: Size<Pixels>) -> u64 {
    match format {
        BlockFormat::Uncompressed => 4 * size.area(),
        _ => PixelLayout::Blocks(format).byte_count(size),
    }
}

fn classic(format: D3DFormat, size: Size<Pixels>, mips: Mip) -> Result<Vec<u8>, ddsfile::Error> {
    let mut out = MAGIC.to_vec();
    Header::new_d3d(size.height, size.width, None, format, Some(mips), None)?.write(&mut out)?;
    Ok(out)
}

fn extended(format: DxgiFormat, size: Size<Pixels>, mips: Mip) -> Result<Vec<u8>, ddsfile::Error> {
    let mut out = MAGIC.to_vec();
    let Size { width, height, .. } = size;
    Header::new_dxgi(height, width, None, format, Some(mips), None, None)?.write(&mut out)?;
    let dimension = D3D10ResourceDimension::Texture2D;
    Header10::new(format, false, dimension, 1, AlphaMode::Unknown).write(&mut out)?;
    Ok(out)
}
