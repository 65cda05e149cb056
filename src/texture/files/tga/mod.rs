//! TGA files.
//!
//! The `image` crate unpacks the pixels. What their fourth channel means is decided here.

mod runs;

use std::io::{Cursor, Read};
use std::num::NonZeroU32;

use binrw::{BinRead, BinWrite};
use image::ImageDecoder;
use image::codecs::tga::TgaDecoder;
use runs::StoredPixels;

use super::Toning;
use super::{check_size, common, damaged, unsupported};
use crate::codec::bc::Rgba;
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::format::stream::stream;
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::band::{Band, Bands, any_pixel};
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
const STARTS_AT_TOP: u8 = 0x20;
const INTERLEAVING: u8 = 0xC0;

#[derive(Clone, Copy, Default, BinRead, BinWrite)]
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
    let size = check_size(header.size(), file)?;
    header.decoder(file, header.height, &[])?;
    if header
        .end_of_pixels(file)
        .is_none_or(|end| end > file.size())
    {
        return Err(damaged(TGA, "its end is missing"));
    }
    Ok(size)
}

pub fn bands(file: &Reader) -> Result<Bands<'_>, FormatError> {
    let header = Header::of(file)?;
    let has_alpha = || any_pixel(header.stored_bands(file), |[.., alpha]| alpha != 0);
    let change = match header.alpha(file) {
        Alpha::Straight => return Ok(header.stored_bands(file)),
        Alpha::PaddingIfBlank if has_alpha()? => return Ok(header.stored_bands(file)),
        Alpha::Premultiplied => straightened_bytes,
        Alpha::Padding | Alpha::PaddingIfBlank => |[r, g, b, _]: Rgba| [r, g, b, u8::MAX],
    };
    Ok(Box::new(header.stored_bands(file).map(move |band| {
        let mut band = band?;
        band.rows.map(change);
        Ok(band)
    })))
}

/// The header of a file of blue, green, red and alpha, from the top. `None` if it is too large.
pub fn plain_header(size: Size<Pixels>) -> Option<Vec<u8>> {
    let header = Header {
        // Many readers refuse runs that cross from one row to the next.
        image_type: COLOR,
        width: size.width.try_into().ok()?,
        height: size.height.try_into().ok()?,
        pixel_bits: 32,
        descriptor: STARTS_AT_TOP | 8,
        ..Header::default()
    };
    header.to_bytes().ok()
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

    fn size(self) -> Size<Pixels> {
        Size::new(self.width.into(), self.height.into())
    }

    fn has_runs(self) -> bool {
        self.image_type & RUN_LENGTH != 0
    }

    /// They follow the header, the ID and the palette.
    fn start_of_pixels(self) -> u64 {
        let entry_bytes = u64::from(self.palette_entry_bits.div_ceil(8));
        let entries = u64::from(self.has_palette) * u64::from(self.palette_entries);
        HEADER_BYTES as u64 + u64::from(self.id_bytes) + entries * entry_bytes
    }

    /// At the least. A file that has its footer is not cut off, so its runs are not measured.
    fn end_of_pixels(self, file: &Reader) -> Option<u64> {
        let length = if !self.has_runs() {
            self.size().area() * u64::from(self.pixel_bits.div_ceil(8))
        } else if footer(file).is_none() {
            self.stored_pixels(file).length_of_runs().ok()?
        } else {
            0
        };
        Some(self.start_of_pixels() + length)
    }

    fn stored_pixels(self, file: &Reader) -> StoredPixels<'_> {
        let stream = stream(file, self.start_of_pixels());
        let pixel_bytes = self.pixel_bits.div_ceil(8);
        StoredPixels::new(stream, self.has_runs(), pixel_bytes, self.size().area())
    }

    /// With the fourth channel as it is stored.
    fn stored_bands(self, file: &Reader) -> Bands<'_> {
        let whole = self.size();
        let mut pixels = self.stored_pixels(file);
        Box::new(Band::areas(whole).map(move |area| {
            let bytes = pixels.next(area.size().area());
            let bytes = bytes.map_err(|error| damaged(TGA, error))?;
            let decoder = self.decoder(file, area.height as u16, &bytes)?;
            let mut rows = common::decode(TGA, decoder, file, Toning::None)?;
            if self.is_high_color() {
                rows.map(|[low, _, _, high]| from_high_color(u16::from_le_bytes([low, high])));
            }
            let top = match self.descriptor & STARTS_AT_TOP {
                0 => whole.height - area.bottom(),
                _ => area.y,
            };
            Ok(Band { rows, top, whole })
        }))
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

    /// A decoder for `height` rows of plain `pixels`, as if they were all that the file had.
    ///
    /// It hands over all of each pixel's bits, whatever the header says of alpha.
    fn decoder<'a>(
        self,
        file: &Reader,
        height: u16,
        pixels: &'a [u8],
    ) -> Result<impl ImageDecoder + use<'a>, FormatError> {
        let mut told = self;
        told.height = height;
        told.image_type = self.kind();
        if self.is_high_color() {
            // It drops the alpha bit of these, but keeps both bytes of grey with alpha.
            told.image_type = GREY;
            told.pixel_bits = 16;
        }
        let has_alpha = told.color_bits() == 32 || told.kind() == GREY && told.pixel_bits == 16;
        told.descriptor = self.descriptor & !ALPHA_BITS | if has_alpha { 8 } else { 0 };

        let mut start = told.to_bytes()?;
        let length = self.start_of_pixels() - HEADER_BYTES as u64;
        let id_and_palette = file.bytes("the palette", HEADER_BYTES as u64, length);
        start.extend(id_and_palette.map_err(|_| damaged(TGA, "its end is missing"))?);
        let bytes = Cursor::new(start).chain(pixels);
        TgaDecoder::new(bytes).map_err(|error| common::refusal(TGA, error))
    }

    fn to_bytes(self) -> Result<Vec<u8>, FormatError> {
        let mut bytes = Cursor::new(Vec::new());
        self.write(&mut bytes)?;
        Ok(bytes.into_inner())
    }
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
