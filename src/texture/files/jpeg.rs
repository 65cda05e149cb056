//! JPEG files.

use std::io::Cursor;

use image::ImageDecoder;
use image::codecs::jpeg::JpegDecoder;

use super::orientation::Orientation;
use super::{Header, Kind, Toning, common, damaged, profile, unsupported};
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::storage::Reader;
use crate::texture::Picture;

const JPEG: &str = "JPEG";
const MARK: u8 = 0xFF;
const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: u8 = 0xD9;

pub fn probe(file: &Reader) -> Result<Header, FormatError> {
    let (mut decoder, orientation) = open(file)?;
    let profile = decoder.icc_profile().ok().flatten();
    let size = orientation.upright_size(common::size_of(&decoder, file)?);
    Ok(Header {
        kind: Kind::Jpeg,
        size,
        band_height: size.height,
        is_linear: profile.as_deref().is_some_and(profile::is_linear),
    })
}

pub fn decode(file: &Reader, toning: Toning) -> Result<Picture, FormatError> {
    let (decoder, orientation) = open(file)?;
    orientation.upright(common::decode(JPEG, decoder, file, toning)?)
}

fn open(file: &Reader) -> Result<(impl ImageDecoder, Orientation), FormatError> {
    let bytes = file.bytes("the picture", 0, file.size())?;
    check_segments(&bytes)?;
    let refuse = |error| common::refusal(JPEG, error);
    let mut decoder = JpegDecoder::new(Cursor::new(bytes)).map_err(refuse)?;
    let number = decoder.orientation().map_err(refuse)?.to_exif();
    let orientation = Orientation::numbered(number.into()).unwrap_or_default();
    Ok((decoder, orientation))
}

/// The decoder would fill a file that is cut off with grey, and guess at the colours of inks.
fn check_segments(bytes: &[u8]) -> Result<(), FormatError> {
    let mut rest = bytes.get(2..).unwrap_or_default();
    loop {
        rest = match *rest {
            [MARK, START_OF_SCAN, ..] => break,
            [MARK, marker @ 0xC0..=0xFE, high, low, ..] => {
                check_segment(marker, &rest[4..])?;
                let length = usize::from(u16::from_be_bytes([high, low]));
                rest.get(2 + length..).unwrap_or_default()
            }
            [_, ..] => &rest[1..],
            [] => break,
        };
    }
    if rest.windows(2).any(|pair| pair == [MARK, END_OF_IMAGE]) {
        Ok(())
    } else {
        Err(damaged(JPEG, "its end is missing"))
    }
}

fn check_segment(marker: u8, content: &[u8]) -> Result<(), FormatError> {
    let feature = match (marker, content) {
        (0xC0..=0xC2, [bits, ..]) if *bits != 8 => "more than 8 bits a channel",
        (0xC0..=0xC2, [_, _, _, _, _, 4, ..]) => "CMYK colours",
        (0xC3 | 0xC5..=0xC7, _) => "lossless or hierarchical coding",
        (0xC9..=0xCB | 0xCD..=0xCF, _) => "arithmetic coding",
        _ => return Ok(()),
    };
    Err(unsupported(JPEG, feature))
}
