//! PNG and TGA files.

use std::io::{BufRead, Seek};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tga::TgaEncoder;
use image::{ColorType, ExtendedColorType, ImageDecoder, ImageEncoder, ImageFormat, ImageReader};

use super::Picture;
use crate::format::FormatError;
use crate::format::read::{ReadAt, zeroed};
use crate::geometry::{Pixels, Size};
use crate::{Error, Result, limits};

/// The kinds of picture file that vtex both reads and writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Png,
    Tga,
}

impl PictureFormat {
    pub fn name(self) -> &'static str {
        if self == Self::Png { "PNG" } else { "TGA" }
    }

    pub fn encode(self, picture: &Picture) -> Result<Vec<u8>> {
        let (mut out, Size { width, height, .. }) = (Vec::new(), picture.size());
        let (pixels, color) = (picture.pixels().as_flattened(), ExtendedColorType::Rgba8);
        let written = match self {
            Self::Png => {
                PngEncoder::new_with_quality(&mut out, CompressionType::Fast, FilterType::Adaptive)
                    .write_image(pixels, width, height, color)
            }
            Self::Tga => TgaEncoder::new(&mut out).write_image(pixels, width, height, color),
        };
        written.map_err(|error| {
            Error::Refused(format!("cannot make a {} file: {error}", self.name()))
        })?;
        Ok(out)
    }

    fn damaged(self, error: impl std::fmt::Display) -> FormatError {
        FormatError::invalid(format!(
            "the {} file is cut off or damaged ({error}); save it again",
            self.name()
        ))
    }

    fn decoder<'a>(
        self,
        file: impl BufRead + Seek + 'a,
    ) -> Result<impl ImageDecoder + 'a, FormatError> {
        let format = if self == Self::Png {
            ImageFormat::Png
        } else {
            ImageFormat::Tga
        };
        let decoder = ImageReader::with_format(file, format)
            .into_decoder()
            .map_err(|e| self.damaged(e))?;
        limits::PICTURE_PIXELS
            .check(u64::from(decoder.dimensions().0) * u64::from(decoder.dimensions().1))?;
        Ok(decoder)
    }

    /// The size, and whether there is an alpha channel.
    pub(super) fn probe(
        self,
        file: impl BufRead + Seek,
    ) -> Result<(Size<Pixels>, bool), FormatError> {
        let decoder = self.decoder(file)?;
        let (width, height) = decoder.dimensions();
        Ok((Size::new(width, height), decoder.color_type().has_alpha()))
    }

    /// Whether the file ends as a whole one does. If not, only decoding it can tell.
    pub(super) fn looks_whole(
        self,
        file: &impl ReadAt,
        size: Size<Pixels>,
    ) -> Result<bool, FormatError> {
        let tail: [u8; 18] = file.array("the end", file.size().saturating_sub(18))?;
        let [_, _, kind, .., bits_per_pixel, _]: [u8; 18] = file.array("the header", 0)?;
        Ok(match self {
            Self::Png => tail[10..14] == *b"IEND",
            Self::Tga if kind < 8 => {
                file.size() >= 18 + size.area() * u64::from(bits_per_pixel.div_ceil(8))
            }
            Self::Tga => tail.starts_with(b"TRUEVISION-XFILE"),
        })
    }

    pub(super) fn decode(self, file: impl BufRead + Seek) -> Result<Picture, FormatError> {
        let decoder = self.decoder(file)?;
        let (color, (width, height)) = (decoder.color_type(), decoder.dimensions());
        let mut picture = Picture::new(Size::new(width, height)).map_err(FormatError::invalid)?;
        if color == ColorType::Rgba8 {
            decoder
                .read_image(picture.pixels_mut().as_flattened_mut())
                .map_err(|e| self.damaged(e))?;
            return Ok(picture);
        }
        let mut samples = zeroed(decoder.total_bytes())?;
        decoder
            .read_image(&mut samples)
            .map_err(|e| self.damaged(e))?;
        let is_wide = color.bytes_per_pixel() > color.channel_count();
        for (out, pixel) in picture
            .pixels_mut()
            .iter_mut()
            .zip(samples.chunks(color.bytes_per_pixel().into()))
        {
            *out = rgba(color.channel_count().into(), |channel| match is_wide {
                true => narrowed(u16::from_ne_bytes([
                    pixel[2 * channel],
                    pixel[2 * channel + 1],
                ])),
                false => pixel[channel],
            });
        }
        Ok(picture)
    }
}

/// A pixel from grey, grey and alpha, RGB, or RGBA.
#[inline]
pub(super) fn rgba(channels: usize, sample: impl Fn(usize) -> u8) -> [u8; 4] {
    match channels {
        1 => [sample(0), sample(0), sample(0), u8::MAX],
        2 => [sample(0), sample(0), sample(0), sample(1)],
        3 => [sample(0), sample(1), sample(2), u8::MAX],
        _ => [sample(0), sample(1), sample(2), sample(3)],
    }
}

pub(super) fn narrowed(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}
