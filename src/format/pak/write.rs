//! The bytes of a version 18 archive, apart from its files' own.

use super::{Entry, Header, ListHeader, NAME_BYTES, Packing, ShortRecord};
use crate::format::FormatError;
use crate::format::read::{Record, padded};

/// Where the first file starts.
pub const HEADER_BYTES: u64 = 40;
/// Each file is padded to a multiple of this many bytes.
pub const ALIGNMENT: u64 = 64;
pub const PADDING: u8 = 0xAD;
/// The longest name, which leaves room for its NUL.
pub const MAX_NAME_BYTES: usize = NAME_BYTES - 1;
/// LSLib reads a size as a signed number.
pub const MAX_ENTRY_BYTES: u64 = i32::MAX as u64;

const VERSION: u32 = 18;
/// LZ4, at the level "fast".
const LZ4_FAST: u8 = 0x12;
const MD5_BYTES: usize = 16;

/// The list of `entries`, which ends the main part. `compress` makes one LZ4 block.
pub fn list(entries: &[Entry], compress: fn(&[u8]) -> Vec<u8>) -> Result<Vec<u8>, FormatError> {
    let mut records = Vec::new();
    for entry in entries {
        let is_stored = entry.packing == Packing::None;
        let record = ShortRecord {
            offset_low: entry.offset as u32,
            offset_high: (entry.offset >> 32) as u16,
            part: u8::try_from(entry.part).map_err(|_| FormatError::invalid("it is too large"))?,
            compression: if is_stored { 0 } else { LZ4_FAST },
            stored_size: entry.stored_size as u32,
            full_size: if is_stored { 0 } else { entry.size as u32 },
        };
        records.extend(padded::<NAME_BYTES>(&entry.name));
        record.append_to(&mut records)?;
    }
    let block = compress(&records);
    let header = ListHeader {
        count: entries.len() as u32,
        stored_size: block.len() as u32,
    };
    let mut list = Vec::new();
    header.append_to(&mut list)?;
    list.extend(block);
    Ok(list)
}

pub fn header(list_offset: u64, list: &[u8], parts: u16) -> Result<Vec<u8>, FormatError> {
    let header = Header {
        version: VERSION,
        list_offset,
        list_size: list.len() as u32,
        flags: 0,
        priority: 0,
    };
    let mut bytes = Vec::new();
    header.append_to(&mut bytes)?;
    // LSLib and the game's own archives leave the MD5 zero too.
    bytes.extend([0; MD5_BYTES]);
    bytes.extend(parts.to_le_bytes());
    Ok(bytes)
}
