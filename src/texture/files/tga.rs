//! TGA files.
//!
//! The `image` crate unpacks the pixels. What their fourth channel means is decided here.

use std::io::{BufReader, Cursor, Read};
use std::num::NonZeroU32;

use binrw::{BinRead, BinWrite};
use image::ImageDecoder;
use image::codecs::tga::TgaDecoder;

use super::stream::{Stream, stream};
use super::{check_size, common, damaged, unsupported};
use crate::codec::bc::Rgba;
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::Picture;
use crate::texture::samples::{narrowed, straightened_bytes, widened};

const TGA: &str = "TGA";
const HEADER_BYTES: usize = 18;
const FOOTER_BYTES: usize = 26;
const SIGNATURE: &[u8] = b"TRUEVISION-XFILE";
/// Where the extension area says what alpha means.
const ALPHA_TYPE_AT: u64 = 494;

// The image types, each of which may have `RUN_LENGTH` added.
const PALETTE: u8 = 1;
const COLOR: u8 = 2;
const GREY: u8 = 3;
const RUN_LENGTH: u8 = 8;

// The parts of the descriptor.
const ALPHA_BITS: u8 = 0x0F;
const INTERLEAVING: u8 = 0xC0;

#[derive(Clone, Copy, BinRead, BinWrite)]
#[brw(little)]
struct Header {
    id_bytes: u8,
    has_palette: u8,
    image_type: u8,
    first_palette_entry: u16,
    palette_entries: u16,
    palette_entry_bits: u8,
    origin: [u16; 2],
    width: u16,
    height: u16,
    pixel_bits: u8,
    descriptor: u8,
}

/// What a pixel's fourth channel is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alpha {
    Padding,
    /// Programs write real alpha without saying so, and others fill unused bits with 0.
    PaddingIfBlank,
    Straight,
    Premultiplied,
}

pub fn probe(file: &Reader) -> Result<Size<Pixels>, FormatError> {
    let header = Header::of(file)?;
    let size = check_size(Size::new(header.width.into(), header.height.into()), file)?;
    header.decoder(file)?;
    let end = header.end_of_pixels(file, size);
    if end.is_none_or(|end| end > file.size()) {
        return Err(damaged(TGA, "its end is missing"));
    }
    Ok(size)
}

pub fn decode(file: &Reader) -> Result<Picture, FormatError> {
    let header = Header::of(file)?;
    let mut picture = common::decode(TGA, header.decoder(file)?, file)?;
    if header.is_high_color() {
        picture.map(|[low, _, _, high]| from_high_color(u16::from_le_bytes([low, high])));
    }
    let is_blank = |picture: &Picture| picture.pixels().iter().all(|&[.., alpha]| alpha == 0);
    match header.alpha(file) {
        Alpha::Straight => {}
        Alpha::PaddingIfBlank if !is_blank(&picture) => {}
        Alpha::Premultiplied => picture.map(straightened_bytes),
        Alpha::Padding | Alpha::PaddingIfBlank => picture.map(|[r, g, b, _]| [r, g, b, u8::MAX]),
    }
    Ok(picture)
}

/// One bit of alpha, and five each of red, green and blue.
fn from_high_color(bits: u16) -> Rgba {
    let field = |shift: u32, most: u16| widened((bits >> shift & most).into(), most.into());
    narrowed([field(10, 31), field(5, 31), field(0, 31), field(15, 1)])
}

impl Header {
    fn of(file: &Reader) -> Result<Self, FormatError> {
        let bytes: [u8; HEADER_BYTES] = file.array("the header", 0)?;
        let header = Self::read(&mut Cursor::new(bytes))?;
        if !matches!(header.kind(), PALETTE | COLOR | GREY) {
            return Err(unsupported(
                TGA,
                format!("image type {}", header.image_type),
            ));
        }
        if header.descriptor & INTERLEAVING != 0 {
            return Err(unsupported(TGA, "interleaved rows"));
        }
        if header.kind() == PALETTE && header.color_bits() == 16 && header.alpha_bits() > 0 {
            return Err(unsupported(TGA, "alpha in a 16-bit palette"));
        }
        Ok(header)
    }

    fn kind(self) -> u8 {
        self.image_type & !RUN_LENGTH
    }

    fn alpha_bits(self) -> u8 {
        self.descriptor & ALPHA_BITS
    }

    fn color_bits(self) -> u8 {
        if self.kind() == PALETTE {
            self.palette_entry_bits
        } else {
            self.pixel_bits
        }
    }

    fn is_high_color(self) -> bool {
        self.kind() == COLOR && matches!(self.pixel_bits, 15 | 16)
    }

    /// At the least. A file that has its footer is not cut off, so its runs are not measured.
    fn end_of_pixels(self, file: &Reader, size: Size<Pixels>) -> Option<u64> {
        let entry_bytes = u64::from(self.palette_entry_bits.div_ceil(8));
        let palette_bytes =
            u64::from(self.has_palette) * u64::from(self.palette_entries) * entry_bytes;
        let mut end = HEADER_BYTES as u64 + u64::from(self.id_bytes) + palette_bytes;
        let pixel_bytes = u64::from(self.pixel_bits.div_ceil(8));
        if self.image_type & RUN_LENGTH == 0 {
            end += size.area() * pixel_bytes;
        } else if footer(file).is_none() {
            end += length_of_runs(stream(file, end), size.area(), pixel_bytes)?;
        }
        Some(end)
    }

    fn alpha(self, file: &Reader) -> Alpha {
        match declared_alpha_type(file) {
            Some(0 | 1) => Alpha::Padding,
            _ if self.is_high_color() && self.alpha_bits() == 0 => Alpha::Padding,
            Some(3) => Alpha::Straight,
            Some(4) => Alpha::Premultiplied,
            _ if self.is_high_color() || self.alpha_bits() == 0 => Alpha::PaddingIfBlank,
            _ => Alpha::Straight,
        }
    }

    /// A decoder that hands over all of each pixel's bits, whatever the header says of alpha.
    fn decoder(self, file: &Reader) -> Result<impl ImageDecoder, FormatError> {
        let mut told = self;
        if self.is_high_color() {
            // It drops the alpha bit of these, but keeps both bytes of grey with alpha.
            told.image_type = GREY | self.image_type & RUN_LENGTH;
            told.pixel_bits = 16;
        }
        let has_alpha = told.color_bits() == 32 || told.kind() == GREY && told.pixel_bits == 16;
        told.descriptor = self.descriptor & !ALPHA_BITS | if has_alpha { 8 } else { 0 };

        let mut header = Cursor::new(Vec::new());
        told.write(&mut header)?;
        header.set_position(0);
        let bytes = header.chain(stream(file, HEADER_BYTES as u64));
        TgaDecoder::new(bytes).map_err(|error| common::refusal(TGA, error))
    }
}

/// How many bytes the runs of that many pixels take. Only their counts are read.
fn length_of_runs(
    mut runs: BufReader<Stream<'_>>,
    mut pixels: u64,
    pixel_bytes: u64,
) -> Option<u64> {
    const REPEATS: u8 = 0x80;
    let mut length = 0;
    while pixels > 0 {
        let mut control = 0;
        runs.read_exact(std::slice::from_mut(&mut control)).ok()?;
        let count = pixels.min(u64::from(control & !REPEATS) + 1);
        let stored = if control & REPEATS == 0 { count } else { 1 };
        runs.seek_relative((stored * pixel_bytes) as i64).ok()?;
        length += 1 + stored * pixel_bytes;
        pixels -= count;
    }
    Some(length)
}

/// Only newer files have one.
fn footer(file: &Reader) -> Option<[u8; FOOTER_BYTES]> {
    let offset = file.size().checked_sub(FOOTER_BYTES as u64)?;
    let footer: [u8; FOOTER_BYTES] = file.array("the footer", offset).ok()?;
    footer[8..].starts_with(SIGNATURE).then_some(footer)
}

fn declared_alpha_type(file: &Reader) -> Option<u8> {
    let extension_area = NonZeroU32::new(u32::from_le_bytes(*footer(file)?.first_chunk()?))?;
    let offset = u64::from(extension_area.get()) + ALPHA_TYPE_AT;
    let [alpha_type] = file.array("the extension area", offset).ok()?;
    Some(alpha_type)
}
