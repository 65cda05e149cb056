//! PNG files.

use std::io::BufReader;

use image::Limits;
use image::codecs::png::PngDecoder;
use png::{BitDepth, DecodingError, Transformations};

use super::{Header, Kind, Toning, check_size, common, damaged, profile};
use crate::codec::bc::Rgba;
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::format::stream::{Stream, stream};
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::band::{Band, Bands};

const PNG: &str = "PNG";
const SIGNATURE_BYTES: u64 = 8;
/// A chunk's length, name and checksum.
const CHUNK_FRAME_BYTES: u64 = 12;

type Decoder<'a> = png::Reader<BufReader<Stream<'a, Reader>>>;

impl From<DecodingError> for FormatError {
    fn from(error: DecodingError) -> Self {
        damaged(PNG, error)
    }
}

pub fn probe(file: &Reader) -> Result<Header, FormatError> {
    let (decoder, size) = open(file)?;
    if !has_all_pixels(file) {
        return Err(damaged(PNG, "its end is missing"));
    }
    let mut header = Header::in_usual_bands(Kind::Png, size);
    if decoder.info().interlaced {
        header.band_height = size.height;
    }
    header.is_linear = has_linear_profile(file);
    Ok(header)
}

/// Apart from the pixels, which a damaged profile is not to keep from being read.
fn has_linear_profile(file: &Reader) -> bool {
    let mut decoder = png::Decoder::new(stream(file, 0));
    decoder.set_ignore_text_chunk(true);
    let reader = decoder.read_info();
    reader.is_ok_and(|reader| {
        reader
            .info()
            .icc_profile
            .as_deref()
            .is_some_and(profile::is_linear)
    })
}

pub fn bands(file: &Reader, toning: Toning) -> Result<Bands<'_>, FormatError> {
    let (mut decoder, size) = open(file)?;
    if decoder.info().interlaced {
        let decoder = PngDecoder::with_limits(stream(file, 0), Limits::default());
        let decoder = decoder.map_err(|error| common::refusal(PNG, error))?;
        return common::decode(PNG, decoder, file, toning).map(Band::all_of);
    }
    Ok(Box::new(Band::areas(size).map(move |area| {
        let mut band = Band::blank(size, area)?;
        for row in band.rows.rows_mut() {
            read_row(&mut decoder, toning, row)?;
        }
        if area.bottom() == size.height {
            // Reading on is what checks the last checksum.
            decoder.next_row()?;
        }
        Ok(band)
    })))
}

fn open(file: &Reader) -> Result<(Decoder<'_>, Size<Pixels>), FormatError> {
    let mut decoder = png::Decoder::new(stream(file, 0));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info()?.size();
    let size = check_size(Size::new(width, height), file)?;
    Ok((decoder.read_info()?, size))
}

fn read_row(
    decoder: &mut Decoder<'_>,
    toning: Toning,
    out: &mut [Rgba],
) -> Result<(), FormatError> {
    let (color, depth) = decoder.output_color_type();
    let row = decoder.next_row()?;
    let row = row.ok_or_else(|| damaged(PNG, "some rows are missing"))?;
    match depth {
        BitDepth::Sixteen => {
            common::from_wide_samples(row.data(), color.samples(), u16::from_be_bytes, toning, out)
        }
        _ => common::from_samples(row.data(), color.samples(), toning, out),
    }
    Ok(())
}

/// Whether some other chunk follows those that hold the pixels.
fn has_all_pixels(file: &Reader) -> bool {
    let chunk_at = |offset| {
        let [a, b, c, d, name @ ..]: [u8; 8] = file.array("a chunk", offset).ok()?;
        Some((u32::from_be_bytes([a, b, c, d]), name))
    };
    let last = chunk_at(file.size().saturating_sub(CHUNK_FRAME_BYTES));
    if last == Some((0, *b"IEND")) {
        return true;
    }
    let mut offset = SIGNATURE_BYTES;
    let mut has_met_pixels = false;
    while let Some((length, name)) = chunk_at(offset) {
        if name == *b"IDAT" {
            has_met_pixels = true;
        } else if has_met_pixels {
            return true;
        }
        offset += CHUNK_FRAME_BYTES + u64::from(length);
    }
    false
}
