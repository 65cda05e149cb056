//! TIFF files.
//!
//! The `image` crate refuses palettes and grey with alpha, and drops an alpha channel that is marked as plain
//! data, which is how Photoshop saves one. So this uses the decoder under it.

use std::io::{Cursor, Read, Seek};

use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::Picture;
use super::png_tga::{narrowed, rgba};
use crate::format::read::{check_range, zeroed};
use crate::format::{FormatError, require};
use crate::geometry::{Pixels, Size};
use crate::limits;

const GREY: u16 = 1;
const RGB: u16 = 2;
const PALETTE: u16 = 3;
const UNSPECIFIED_SAMPLE: u16 = 0;
const STRAIGHT_ALPHA: u16 = 2;

impl From<tiff::TiffError> for FormatError {
    fn from(error: tiff::TiffError) -> Self {
        Self::invalid(format!(
            "the TIFF file is cut off, damaged or of a rare kind ({error}); save it again, or as PNG"
        ))
    }
}

struct Layout {
    size: Size<Pixels>,
    samples: usize,
    bits: usize,
    is_planar: bool,
}

impl Layout {
    fn read(decoder: &mut Decoder<impl Read + Seek>) -> Result<Self, FormatError> {
        let (width, height) = decoder.dimensions()?;
        limits::PICTURE_PIXELS.check(u64::from(width) * u64::from(height))?;
        let mut first = |tag, default: u16| {
            Ok::<_, FormatError>(
                decoder
                    .find_tag_unsigned_vec(tag)?
                    .and_then(|all| all.first().copied())
                    .unwrap_or(default),
            )
        };
        let (samples, bits) = (
            first(Tag::SamplesPerPixel, 1)?,
            first(Tag::BitsPerSample, 1)?,
        );
        let is_plain = first(Tag::PhotometricInterpretation, RGB)? <= PALETTE
            && first(Tag::SampleFormat, 1)? == 1;
        require!(
            is_plain && matches!(bits, 1 | 2 | 4 | 8 | 16) && (1..=4).contains(&samples),
            "vtex reads TIFF files of grey, palette or RGB pixels, of up to 4 channels of 16 bits; convert this one"
        );
        let is_planar = first(Tag::PlanarConfiguration, 1)? == 2;
        Ok(Self {
            size: Size::new(width, height),
            samples: samples.into(),
            bits: bits.into(),
            is_planar,
        })
    }
}

/// The size, and whether there is an alpha channel. Fails if the file is cut off.
pub fn probe(file: impl Read + Seek, file_size: u64) -> Result<(Size<Pixels>, bool), FormatError> {
    let mut decoder = Decoder::new(file)?;
    let layout = Layout::read(&mut decoder)?;
    limits::picture_pixels(file_size).check(layout.size.area())?;
    for (offsets, sizes) in [
        (Tag::StripOffsets, Tag::StripByteCounts),
        (Tag::TileOffsets, Tag::TileByteCounts),
    ] {
        let mut list = |tag| {
            decoder
                .find_tag_unsigned_vec::<u64>(tag)
                .map(Option::unwrap_or_default)
        };
        for (offset, size) in list(offsets)?.into_iter().zip(list(sizes)?) {
            check_range("the pixels", offset, size, file_size)?;
        }
    }
    Ok((layout.size, layout.samples.is_multiple_of(2)))
}

pub fn decode(mut file: Vec<u8>) -> Result<Picture, FormatError> {
    // Told that it is grey, the decoder hands over a palette's indices.
    let has_palette =
        replace_short(&mut file, Tag::PhotometricInterpretation, PALETTE, GREY).is_some();
    replace_short(
        &mut file,
        Tag::ExtraSamples,
        UNSPECIFIED_SAMPLE,
        STRAIGHT_ALPHA,
    );

    let mut bounds = Limits::default();
    bounds.decoding_buffer_size = 8 * limits::PICTURE_PIXELS.most as usize;
    bounds.intermediate_buffer_size = file.len().max(bounds.intermediate_buffer_size);
    let mut decoder = Decoder::new(Cursor::new(file))?.with_limits(bounds);
    let Layout {
        size,
        samples,
        bits,
        is_planar,
    } = Layout::read(&mut decoder)?;
    let palette = if has_palette {
        decoder.get_tag_u16_vec(Tag::ColorMap)?
    } else {
        Vec::new()
    };
    require!(
        !has_palette || palette.len() == 3 << bits,
        "the TIFF file's palette is damaged"
    );

    let (planes, per_pixel) = if is_planar {
        (samples, 1)
    } else {
        (1, samples)
    };
    let row_bytes = (size.width as usize * per_pixel * bits).div_ceil(8);
    let mut data = zeroed((planes * row_bytes) as u64 * u64::from(size.height))?;
    decoder.read_image_bytes(&mut data)?;

    let most = (1u32 << bits) - 1;
    let sample = |x: u32, y: u32, channel: usize| {
        let (plane, within) = if is_planar {
            (channel, 0)
        } else {
            (0, channel)
        };
        let bit = (x as usize * per_pixel + within) * bits;
        let at = (plane * size.height as usize + y as usize) * row_bytes + bit / 8;
        match bits {
            16 => u32::from(u16::from_ne_bytes([data[at], data[at + 1]])),
            _ => u32::from(data[at]) >> (8 - bits - bit % 8) & most,
        }
    };
    let pixel = |x, y| {
        let mut pixel = rgba(samples, |channel| {
            narrowed((sample(x, y, channel) * 65535 / most) as u16)
        });
        for (out, colors) in pixel.iter_mut().zip(palette.chunks(1 << bits)) {
            *out = (colors[sample(x, y, 0) as usize] >> 8) as u8;
        }
        pixel
    };
    Picture::from_fn(size, pixel).map_err(FormatError::invalid)
}

/// Changes a one-number tag of the first image, if it is `from`.
fn replace_short(file: &mut [u8], tag: Tag, from: u16, to: u16) -> Option<()> {
    let is_big_endian = file.starts_with(b"MM");
    let short = |value: u16| {
        if is_big_endian {
            value.to_be_bytes()
        } else {
            value.to_le_bytes()
        }
    };
    let number = |bytes: &[u8]| match is_big_endian {
        true => bytes
            .iter()
            .fold(0, |number, &byte| number << 8 | usize::from(byte)),
        false => bytes
            .iter()
            .rfold(0, |number, &byte| number << 8 | usize::from(byte)),
    };
    let directory = number(file.get(4..8)?);
    let (count, entries) = file.get_mut(directory..)?.split_at_mut_checked(2)?;
    let entry = entries
        .chunks_exact_mut(12)
        .take(number(count))
        .find(|entry| entry[..2] == short(tag.to_u16()))?;
    (number(&entry[4..8]) == 1 && entry[8..10] == short(from))
        .then(|| entry[8..10].copy_from_slice(&short(to)))
}
