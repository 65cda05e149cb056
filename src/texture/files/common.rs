//! What the decoders of the `image` crate share.

use image::{ColorType, ImageDecoder, ImageError};

use super::{Toning, check_size, damaged, unsupported};
use crate::codec::bc::Rgba;
use crate::format::FormatError;
use crate::format::read::zeroed;
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::Picture;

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
    toning: Toning,
) -> Result<Picture, FormatError> {
    let mut picture = Picture::new(size_of(&decoder, file)?).map_err(FormatError::invalid)?;
    let color = decoder.color_type();
    let refuse = |error| refusal(kind, error);
    if color == ColorType::Rgba8 {
        let bytes = picture.pixels_mut().as_flattened_mut();
        decoder.read_image(bytes).map_err(refuse)?;
        toning.apply(picture.pixels_mut());
        return Ok(picture);
    }

    let mut samples = zeroed(decoder.total_bytes())?;
    decoder.read_image(&mut samples).map_err(refuse)?;
    let channels = color.channel_count().into();
    let out = picture.pixels_mut();
    if color.bytes_per_pixel() > color.channel_count() {
        from_wide_samples(&samples, channels, u16::from_ne_bytes, toning, out);
    } else {
        from_samples(&samples, channels, toning, out);
    }
    Ok(picture)
}

/// Fills `out` from pixels that have that many `channels` of one byte.
pub fn from_samples(samples: &[u8], channels: usize, toning: Toning, out: &mut [Rgba]) {
    fn fill<const CHANNELS: usize>(samples: &[u8], out: &mut [Rgba]) {
        let (pixels, _) = samples.as_chunks::<CHANNELS>();
        for (out, pixel) in out.iter_mut().zip(pixels) {
            *out = rgba(pixel, u8::MAX);
        }
    }
    match channels {
        1 => fill::<1>(samples, out),
        2 => fill::<2>(samples, out),
        3 => fill::<3>(samples, out),
        _ => fill::<4>(samples, out),
    }
    toning.apply(out);
}

/// The same for channels of two bytes, which `number` reads.
pub fn from_wide_samples(
    samples: &[u8],
    channels: usize,
    number: impl Fn([u8; 2]) -> u16,
    toning: Toning,
    out: &mut [Rgba],
) {
    let (pairs, _) = samples.as_chunks();
    for (out, pixel) in out.iter_mut().zip(pairs.chunks(channels)) {
        *out = toning.narrowed(rgba(pixel, [u8::MAX; 2]).map(&number));
    }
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
