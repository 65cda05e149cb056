//! Writes a DDS header.

use ddsfile::{AlphaMode, D3D10ResourceDimension, D3DFormat, DxgiFormat, Header, Header10};

use super::MAGIC;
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
