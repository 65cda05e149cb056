//! The general-purpose compression of archives and banks.

use std::fmt::Display;
use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;
use lz4_flex::frame::FrameDecoder;
use ruzstd::decoding::StreamingDecoder;

use crate::format::pak::Packing;
use crate::format::read::zeroed;
use crate::format::{FormatError, require};
use crate::limits;

/// No LZ4 block grows by more: each further 255 bytes of a match cost one.
const LZ4_MOST_GROWTH: u64 = 255;

/// Unpacks `stored`, which must give exactly `size` bytes.
pub fn unpack(packing: Packing, stored: Vec<u8>, size: u64) -> Result<Vec<u8>, FormatError> {
    if packing == Packing::None {
        return Ok(stored);
    }
    limits::unpacked_bytes(stored.len() as u64).check(size)?;
    let stored = &stored[..];
    let unpacked = match packing {
        _ if size == 0 => Vec::new(),
        Packing::Zlib => read_stream(ZlibDecoder::new(stored), size)?,
        Packing::Lz4Frame => read_stream(FrameDecoder::new(stored), size)?,
        Packing::Zstandard => read_stream(StreamingDecoder::new(stored).map_err(damaged)?, size)?,
        Packing::Lz4Block => read_lz4_block(stored, size)?,
        Packing::None | Packing::Solid | Packing::Unknown(_) => {
            return Err(FormatError::invalid(format!(
                "its compression method, {packing:?}, is not one that vtex reads"
            )));
        }
    };
    let has_its_size = unpacked.len() as u64 == size;
    require!(
        has_its_size,
        "it does not unpack to the {size} bytes that it should"
    );
    Ok(unpacked)
}

fn damaged(error: impl Display) -> FormatError {
    FormatError::invalid(format!("its compressed data is damaged ({error})"))
}

/// Reads one byte more than `size`, so that a longer stream is noticed but not followed.
fn read_stream(stream: impl Read, size: u64) -> Result<Vec<u8>, FormatError> {
    let mut out = Vec::new();
    out.try_reserve_exact(size as usize + 1)
        .map_err(io::Error::from)?;
    stream
        .take(size + 1)
        .read_to_end(&mut out)
        .map_err(damaged)?;
    Ok(out)
}

fn read_lz4_block(stored: &[u8], size: u64) -> Result<Vec<u8>, FormatError> {
    let is_possible = size <= stored.len() as u64 * LZ4_MOST_GROWTH;
    require!(
        is_possible,
        "{} bytes of LZ4 cannot unpack to {size}",
        stored.len()
    );
    let mut out = zeroed(size)?;
    let length = lz4_flex::block::decompress_into(stored, &mut out).map_err(damaged)?;
    out.truncate(length);
    Ok(out)
}
