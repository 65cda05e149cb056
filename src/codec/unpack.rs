//! The general-purpose compression of archives and banks.

use std::io::{self, Read};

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
    let damaged = |error: &dyn std::fmt::Display| {
        FormatError::invalid(format!("its compressed data is damaged ({error})"))
    };
    let unpacked = match packing {
        _ if size == 0 => Ok(Vec::new()),
        Packing::Zlib => read_at_most(flate2::bufread::ZlibDecoder::new(&stored[..]), size),
        Packing::Lz4Frame => read_at_most(lz4_flex::frame::FrameDecoder::new(&stored[..]), size),
        Packing::Zstandard => read_at_most(
            ruzstd::decoding::StreamingDecoder::new(&stored[..]).map_err(|e| damaged(&e))?,
            size,
        ),
        Packing::Lz4Block => {
            require!(
                size <= stored.len() as u64 * LZ4_MOST_GROWTH,
                "{} bytes of LZ4 cannot unpack to {size}",
                stored.len()
            );
            let mut out = zeroed(size)?;
            let length =
                lz4_flex::block::decompress_into(&stored, &mut out).map_err(|e| damaged(&e))?;
            out.truncate(length);
            Ok(out)
        }
        Packing::None | Packing::Unknown(_) => {
            return Err(FormatError::invalid(format!(
                "its compression method, {packing:?}, is not one that vtex reads"
            )));
        }
    };
    let unpacked = unpacked.map_err(|e| damaged(&e))?;
    require!(
        unpacked.len() as u64 == size,
        "it does not unpack to the {size} bytes that it claims"
    );
    Ok(unpacked)
}

/// Reads one byte more than `size`, so that a longer stream is noticed but not followed.
fn read_at_most(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    out.try_reserve_exact(size as usize + 1)?;
    stream.take(size + 1).read_to_end(&mut out)?;
    Ok(out)
}
