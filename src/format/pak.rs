//! Larian's archive, `.pak`: its header and its list of files.

use binrw::binrw;

use super::read::{ReadAt, Record, until_nul};
use super::{FormatError, require};
use crate::limits;

pub const MAGIC: &[u8; 4] = b"LSPK";
const SOLID: u8 = 4;
const DELETED: u64 = 0xBEEF_DEAD_BEEF;
const NAME_BYTES: usize = 256;

/// How an archive entry or a bank's section is compressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    None,
    Zlib,
    Lz4Block,
    Lz4Frame,
    Zstandard,
    /// Fails only the file that has it, and only when that is read.
    Unknown(u8),
}

impl Packing {
    pub fn from_byte(byte: u8) -> Self {
        match byte & 0xF {
            0 => Self::None,
            1 => Self::Zlib,
            2 => Self::Lz4Block,
            3 => Self::Zstandard,
            other => Self::Unknown(other),
        }
    }
}

/// Unpacks bytes to a known size. Parsers take it as an argument, since the codecs are a layer below them.
pub type Unpack = fn(Packing, Vec<u8>, u64) -> Result<Vec<u8>, FormatError>;

#[binrw]
#[brw(magic = b"LSPK")]
struct Header {
    version: u32,
    list_offset: u64,
    list_size: u32,
    flags: u8,
    priority: u8,
}

impl Record for Header {
    const SIZE: u64 = 22;
}

/// What follows an entry's name in version 18.
#[binrw]
struct ShortEntry {
    offset_low: u32,
    offset_high: u16,
    part: u8,
    compression: u8,
    stored_size: u32,
    full_size: u32,
}

impl Record for ShortEntry {
    const SIZE: u64 = 16;
}

/// What follows an entry's name in versions 15 and 16.
#[binrw]
struct LongEntry {
    offset: u64,
    stored_size: u64,
    full_size: u64,
    part: u32,
    #[brw(pad_after = 8)]
    compression: u32,
}

impl Record for LongEntry {
    const SIZE: u64 = 40;
}

#[derive(Debug, Clone)]
pub struct Entry {
    /// With forward slashes.
    pub name: String,
    pub part: u32,
    pub offset: u64,
    pub stored_size: u64,
    /// The size when unpacked.
    pub size: u64,
    pub packing: Packing,
}

#[derive(Debug)]
pub struct Pak {
    pub priority: u8,
    pub entries: Vec<Entry>,
}

impl Pak {
    /// Reads the entries whose names are `wanted`. The game's archives have far too many to keep them all.
    pub fn read(
        file: &(impl ReadAt + ?Sized),
        unpack: Unpack,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Self, FormatError> {
        file.expect_magic(MAGIC, "an archive (.pak)")?;
        let header: Header = file.record("the header", 0)?;
        let stride = NAME_BYTES as u64
            + match header.version {
                18 => ShortEntry::SIZE,
                15 | 16 => LongEntry::SIZE,
                found => {
                    return Err(FormatError::Version {
                        found,
                        known: "15, 16 and 18",
                    });
                }
            };
        require!(
            header.flags & SOLID == 0,
            "solid archives are not supported; unpack it with LSLib first"
        );

        const LIST: &str = "the list of files";
        file.check(LIST, header.list_offset, 8)?;
        let (count, stored_size) = (
            file.u32(LIST, header.list_offset)?,
            file.u32(LIST, header.list_offset + 4)?,
        );
        limits::ARCHIVE_ENTRIES.check(count)?;
        limits::unpacked_bytes(u64::MAX).check(stored_size)?;
        let stored = file.bytes(LIST, header.list_offset + 8, stored_size.into())?;
        let list = unpack(Packing::Lz4Block, stored, u64::from(count) * stride)?;

        let mut entries = Vec::new();
        for record in list.chunks_exact(stride as usize) {
            let (name, fields) = record.split_at(NAME_BYTES);
            let name = until_nul(name);
            let name = if name.contains('\\') {
                name.replace('\\', "/").into()
            } else {
                name
            };
            if wanted(&name) {
                entries.push(Entry::parse(name.into_owned(), fields, header.version)?);
            }
        }
        entries.retain(|entry| entry.offset & 0xFFFF_FFFF_FFFF != DELETED);
        Ok(Self {
            priority: header.priority,
            entries,
        })
    }
}

impl Entry {
    fn parse(name: String, fields: &[u8], version: u32) -> Result<Self, FormatError> {
        let LongEntry {
            offset,
            stored_size,
            full_size,
            part,
            compression,
        } = if version == 18 {
            let short: ShortEntry = fields.record("an entry", 0)?;
            LongEntry {
                offset: u64::from(short.offset_high) << 32 | u64::from(short.offset_low),
                stored_size: short.stored_size.into(),
                full_size: short.full_size.into(),
                part: short.part.into(),
                compression: short.compression.into(),
            }
        } else {
            fields.record("an entry", 0)?
        };
        let packing = Packing::from_byte(compression as u8);
        let size = if packing == Packing::None {
            stored_size
        } else {
            full_size
        };
        Ok(Self {
            name,
            part,
            offset,
            stored_size,
            size,
            packing,
        })
    }
}
