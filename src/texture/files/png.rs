//! PNG files.

use image::codecs::png::PngDecoder;
use image::{ImageDecoder, Limits};

use super::stream::stream;
use super::{common, damaged};
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::geometry::{Pixels, Size};
use crate::storage::Reader;
use crate::texture::Picture;

const PNG: &str = "PNG";
const SIGNATURE_BYTES: u64 = 8;
/// A chunk's length, name and checksum.
const CHUNK_FRAME_BYTES: u64 = 12;

pub fn probe(file: &Reader) -> Result<Size<Pixels>, FormatError> {
    let size = common::size_of(&decoder(file)?, file)?;
    if !has_all_pixels(file) {
        return Err(damaged(PNG, "its end is missing"));
    }
    Ok(size)
}

pub fn decode(file: &Reader) -> Result<Picture, FormatError> {
    common::decode(PNG, decoder(file)?, file)
}

fn decoder(file: &Reader) -> Result<impl ImageDecoder, FormatError> {
    let decoder = PngDecoder::with_limits(stream(file, 0), Limits::default());
    decoder.map_err(|error| common::refusal(PNG, error))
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
