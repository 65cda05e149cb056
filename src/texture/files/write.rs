//! Writes pictures.

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tga::TgaEncoder;
use image::{ExtendedColorType, ImageEncoder};

use crate::geometry::Size;
use crate::texture::Picture;
use crate::{Error, Result};

/// The kinds of picture file that vtex writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Png,
    Tga,
}

impl PictureFormat {
    pub fn encode(self, picture: &Picture) -> Result<Vec<u8>> {
        let Size { width, height, .. } = picture.size();
        let pixels = picture.pixels().as_flattened();
        let color = ExtendedColorType::Rgba8;
        let mut out = Vec::new();
        let written = match self {
            Self::Png => {
                PngEncoder::new_with_quality(&mut out, CompressionType::Fast, FilterType::Adaptive)
                    .write_image(pixels, width, height, color)
            }
            // The encoder's runs cross from one row to the next, which most readers refuse.
            Self::Tga => TgaEncoder::new(&mut out)
                .disable_rle()
                .write_image(pixels, width, height, color),
        };
        written
            .map_err(|error| Error::Refused(format!("The picture cannot be saved: {error}.")))?;
        Ok(out)
    }
}
