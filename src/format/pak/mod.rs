//! Larian's archive, `.pak`: its header and its list of files.

pub mod write;

use std::io::Read;

use binrw::binrw;

use super::FormatError;
use super::read::{ReadAt, Record, record_sizes, until_nul};
use super::stream::stream;
use crate::limits;

pub const MAGIC: &[u8; 4] = b"LSPK";
const SOLID_FLAG: u8 = 4;
const NAME_BYTES: usize = 256;
/// The low 48 bits of the offset of an entry that deletes its name.
const DELETED_OFFSET: u64 = 0xBEEF_DEAD_BEEF;
const LIST: &str = "the list of files";

/// How an archive entry or a bank's section is compressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    None,
    Zlib,
    Lz4Block,
    Lz4Frame,
    Zstandard,
    /// In one stream with all other entries. Fails only when the file is read.
    Solid,
    /// Fails only when the file is read.
    Unknown(u8),
}

impl Packing {
    pub const SOLID_ADVICE: &str = "its archive was packed as solid, and solid archives are not \
        supported. Unpack it with LSLib, and pack it again without that option";

    /// The high bits are the compression's level, which makes no difference to a reader.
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

/// Unpacks bytes to a known size. Parsers are handed it, since the codecs are a later layer.
pub type Unpack = fn(Packing, Vec<u8>, u64) -> Result<Vec<u8>, FormatError>;

/// The same for one LZ4 block, which it gives in pieces that are multiples of a unit.
pub type UnpackInPieces = fn(
    &mut dyn Read,
    u64,
    usize,
    &mut dyn FnMut(&[u8]) -> Result<(), FormatError>,
) -> Result<(), FormatError>;

#[binrw]
#[brw(magic = b"LSPK")]
struct Header {
    version: u32,
    list_offset: u64,
    list_size: u32,
    flags: u8,
    priority: u8,
}

/// What comes before the LZ4 block of entries.
#[binrw]
struct ListHeader {
    count: u32,
    stored_size: u32,
}

/// What follows an entry's name in version 18.
#[binrw]
struct ShortRecord {
    offset_low: u32,
    offset_high: u16,
    part: u8,
    compression: u8,
    stored_size: u32,
    full_size: u32,
}

/// What follows an entry's name in versions 15 and 16.
#[binrw]
struct LongRecord {
    offset: u64,
    stored_size: u64,
    full_size: u64,
    part: u32,
    #[brw(pad_after = 8)]
    compression: u32,
}

record_sizes!(
    Header = 22,
    ListHeader = 8,
    ShortRecord = 16,
    LongRecord = 40
);

impl From<ShortRecord> for LongRecord {
    fn from(short: ShortRecord) -> Self {
        Self {
            offset: u64::from(short.offset_high) << 32 | u64::from(short.offset_low),
            stored_size: short.stored_size.into(),
            full_size: short.full_size.into(),
            part: short.part.into(),
            compression: short.compression.into(),
        }
    }
}

/// A file in an archive.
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
    /// The names that it deletes from archives of lower priority.
    pub deleted: Vec<String>,
}

impl Pak {
    /// Reads the entries whose names are `wanted`. The game's archives have too many to keep.
    pub fn read(
        file: &(impl ReadAt + ?Sized),
        unpack: UnpackInPieces,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Self, FormatError> {
        file.expect_magic(MAGIC, "an archive (.pak)")?;
        let header: Header = file.record("the header", 0)?;
        let stride = header.entry_bytes()?;
        let list: ListHeader = file.record(LIST, header.list_offset)?;
        let size = u64::from(list.count) * stride;
        let start = header.list_offset + ListHeader::SIZE;
        limits::ARCHIVE_ENTRIES.check(list.count)?;
        limits::unpacked_bytes(list.stored_size.into()).check(size)?;
        file.check(LIST, start, list.stored_size.into())?;

        let mut pak = Self {
            priority: header.priority,
            entries: Vec::new(),
            deleted: Vec::new(),
        };
        let mut stored = stream(file, start).take(list.stored_size.into());
        unpack(&mut stored, size, stride as usize, &mut |piece| {
            let mut entries = piece.chunks_exact(stride as usize);
            entries.try_for_each(|bytes| pak.add(bytes, &header, &wanted))
        })?;
        Ok(pak)
    }

    fn add(
        &mut self,
        bytes: &[u8],
        header: &Header,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<(), FormatError> {
        let (name, fields) = bytes.split_at(NAME_BYTES);
        let mut name = until_nul(name);
        if name.contains('\\') {
            name = name.replace('\\', "/").into();
        }
        if !wanted(&name) {
            return Ok(());
        }
        limits::USED_ENTRIES.check(self.entries.len() + self.deleted.len() + 1)?;
        let record = header.parse_record(fields)?;
        if record.offset & 0xFFFF_FFFF_FFFF == DELETED_OFFSET {
            self.deleted.push(name.into_owned());
        } else {
            self.entries.push(header.entry(name.into_owned(), &record));
        }
        Ok(())
    }
}

impl Header {
    fn entry_bytes(&self) -> Result<u64, FormatError> {
        match self.version {
            18 => Ok(NAME_BYTES as u64 + ShortRecord::SIZE),
            15 | 16 => Ok(NAME_BYTES as u64 + LongRecord::SIZE),
            found => Err(FormatError::Version {
                found,
                known: "15, 16 and 18",
            }),
        }
    }

    fn parse_record(&self, fields: &[u8]) -> Result<LongRecord, FormatError> {
        if self.version == 18 {
            Ok(fields.record::<ShortRecord>("an entry", 0)?.into())
        } else {
            fields.record("an entry", 0)
        }
    }

    fn entry(&self, name: String, record: &LongRecord) -> Entry {
        let packing = if self.flags & SOLID_FLAG == 0 {
            Packing::from_byte(record.compression as u8)
        } else {
            Packing::Solid
        };
        let size = match packing {
            Packing::None => record.stored_size,
            _ => record.full_size,
        };
        Entry {
            name,
            part: record.part,
            offset: record.offset,
            stored_size: record.stored_size,
            size,
            packing,
        }
    }
}
