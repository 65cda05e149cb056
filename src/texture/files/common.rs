//! What the decoders of the `image` crate share.

use image::{ColorType, ImageDecoder, ImageError};

use super::{check_size, damaged, unsupported};
use crate::format::FormatError;
use crate::format::read::zeroed;
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::Picture;
use crate::texture::samples::narrowed;

/// `kind` is the name of the file's format.
pub fn refusal(kind: &str, error: ImageError) -> FormatError {
    match error {
        ImageError::Unsupported(error) => unsupported(kind, format!("a rare feature ({error})")),
        other => damaged(kind, other),
    }
}

pub fn size_of(decoder: &impl ImageDecoder, file: &Reader) -> Result<Size<Pixels>, FormatError> {
    let (width, height) = decoder.dimensions();
    check_size(Size::new(width, height), file)
}

pub fn decode(
    kind: &str,
    decoder: impl ImageDecoder,
    file: &Reader,
) -> Result<Picture, FormatError> {
    let mut picture = Picture::new(size_of(&decoder, file)?).map_err(FormatError::invalid)?;
    let color = decoder.color_type();
    let refuse = |error| refusal(kind, error);
    if color == ColorType::Rgba8 {
        let bytes = picture.pixels_mut().as_flattened_mut();
        decoder.read_image(bytes).map_err(refuse)?;
        return Ok(picture);
    }

    let mut samples = zeroed(decoder.total_bytes())?;
    decoder.read_image(&mut samples).map_err(refuse)?;
    let is_wide = color.bytes_per_pixel() > color.channel_count();
    let stored = samples.chunks(color.bytes_per_pixel().into());
    for (out, bytes) in picture.pixels_mut().iter_mut().zip(stored) {
        *out = if is_wide {
            let (pairs, _) = bytes.as_chunks();
            narrowed(rgba(pairs, [u8::MAX; 2]).map(u16::from_ne_bytes))
        } else {
            rgba(bytes, u8::MAX)
        };
    }
    Ok(picture)
}

/// A pixel from grey, grey and alpha, RGB, or RGBA.
#[inline]
fn rgba<T: Copy>(samples: &[T], opaque: T) -> [T; 4] {
    match *samples {
        [grey] => [grey, grey, grey, opaque],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, opaque],
        [red, green, blue, alpha, ..] => [red, green, blue, alpha],
        [] => [opaque; 4],
    }
}
