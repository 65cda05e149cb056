//! DDS files.

mod pixels;
mod read;

use ddsfile::{AlphaMode, D3D10ResourceDimension, D3DFormat, DxgiFormat, Header, Header10};
pub use read::DdsInfo;

use super::light::Light;
use crate::format::BlockFormat;
use crate::geometry::{Mip, Pixels, Size};
use crate::{Error, Result};

pub const MAGIC: &[u8; 4] = b"DDS ";

/// All that comes before the blocks. BC1 to BC3 get the classic header, which every tool reads.
pub fn header(format: BlockFormat, light: Light, size: Size<Pixels>, mips: Mip) -> Result<Vec<u8>> {
    let mut out = MAGIC.to_vec();
    let classic = |format, out: &mut Vec<u8>| {
        Header::new_d3d(size.height, size.width, None, format, Some(mips), None)?.write(out)
    };
    let extended = |format, out: &mut Vec<u8>| {
        Header::new_dxgi(
            size.height,
            size.width,
            None,
            format,
            Some(mips),
            None,
            None,
        )?
        .write(out)?;
        Header10::new(
            format,
            false,
            D3D10ResourceDimension::Texture2D,
            1,
            AlphaMode::Unknown,
        )
        .write(out)
    };
    let written = match format {
        BlockFormat::Bc1 => classic(D3DFormat::DXT1, &mut out),
        BlockFormat::Bc2 => classic(D3DFormat::DXT3, &mut out),
        BlockFormat::Bc3 => classic(D3DFormat::DXT5, &mut out),
        BlockFormat::Bc4 => extended(DxgiFormat::BC4_UNorm, &mut out),
        BlockFormat::Bc5 => extended(DxgiFormat::BC5_UNorm, &mut out),
        BlockFormat::Bc6h => extended(DxgiFormat::BC6H_UF16, &mut out),
        BlockFormat::Bc7 if light == Light::Srgb => extended(DxgiFormat::BC7_UNorm_sRGB, &mut out),
        BlockFormat::Bc7 => extended(DxgiFormat::BC7_UNorm, &mut out),
    };
    written.map_err(|error| Error::Refused(format!("cannot make a DDS header: {error}")))?;
    Ok(out)
}
