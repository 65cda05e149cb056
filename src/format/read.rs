//! Checked, positioned reads: the one way in which parsers get at bytes.

use std::borrow::Cow;

use std::io::{self, Cursor};

use binrw::{BinRead, BinWrite};

use super::FormatError;

/// Bytes that can be read at any offset, so that a parser need not know if they are in memory, a
/// file or an archive.
pub trait ReadAt {
    fn size(&self) -> u64;

    /// Fills `buffer`. Callers have checked the range against [`size`](Self::size).
    fn copy_to(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    fn check(&self, what: &'static str, offset: u64, size: u64) -> Result<(), FormatError> {
        check_range(what, offset, size, self.size())
    }

    fn read_into(
        &self,
        what: &'static str,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<(), FormatError> {
        self.check(what, offset, buffer.len() as u64)?;
        Ok(self.copy_to(offset, buffer)?)
    }

    fn bytes(&self, what: &'static str, offset: u64, size: u64) -> Result<Vec<u8>, FormatError> {
        self.check(what, offset, size)?;
        let mut bytes = zeroed(size)?;
        self.copy_to(offset, &mut bytes)?;
        Ok(bytes)
    }

    fn array<const N: usize>(
        &self,
        what: &'static str,
        offset: u64,
    ) -> Result<[u8; N], FormatError> {
        let mut bytes = [0; N];
        self.read_into(what, offset, &mut bytes)?;
        Ok(bytes)
    }

    fn u16(&self, what: &'static str, offset: u64) -> Result<u16, FormatError> {
        self.array(what, offset).map(u16::from_le_bytes)
    }

    fn u32(&self, what: &'static str, offset: u64) -> Result<u32, FormatError> {
        self.array(what, offset).map(u32::from_le_bytes)
    }

    fn expect_magic(&self, magic: &[u8; 4], expected: &'static str) -> Result<(), FormatError> {
        let is_right = self.size() >= 4 && self.array("the signature", 0)? == *magic;
        if is_right {
            Ok(())
        } else {
            Err(FormatError::WrongKind { expected })
        }
    }

    fn record<T: Record>(&self, what: &'static str, offset: u64) -> Result<T, FormatError> {
        Ok(T::read_le(&mut Cursor::new(self.bytes(
            what,
            offset,
            T::SIZE,
        )?))?)
    }

    fn records<T: Record>(
        &self,
        what: &'static str,
        offset: u64,
        count: u64,
    ) -> Result<Vec<T>, FormatError> {
        /// So that a large table is not in memory twice.
        const RECORDS_PER_READ: u64 = 1 << 16;
        self.check(what, offset, count.saturating_mul(T::SIZE))?;
        let mut records = Vec::new();
        records
            .try_reserve_exact(count as usize)
            .map_err(io::Error::from)?;
        for first in (0..count).step_by(RECORDS_PER_READ as usize) {
            let run = RECORDS_PER_READ.min(count - first);
            let mut bytes =
                Cursor::new(self.bytes(what, offset + first * T::SIZE, run * T::SIZE)?);
            for _ in 0..run {
                records.push(T::read_le(&mut bytes)?);
            }
        }
        Ok(records)
    }
}

impl ReadAt for [u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn copy_to(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let part = self
            .get(offset as usize..)
            .and_then(|rest| rest.get(..buffer.len()));
        buffer.copy_from_slice(part.ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }
}

/// A struct of a fixed size in the file.
pub trait Record: for<'a> BinRead<Args<'a> = ()> + for<'a> BinWrite<Args<'a> = ()> {
    const SIZE: u64;

    fn write_over_start(&self, bytes: &mut Vec<u8>) -> Result<(), FormatError> {
        Ok(self.write_le(&mut Cursor::new(bytes))?)
    }

    fn append_to(&self, bytes: &mut Vec<u8>) -> Result<(), FormatError> {
        let end = bytes.len() as u64;
        let mut cursor = Cursor::new(bytes);
        cursor.set_position(end);
        Ok(self.write_le(&mut cursor)?)
    }
}

/// States the size in bytes of each [`Record`].
macro_rules! record_sizes {
    ($($record:ty = $size:expr),+) => {
        $(impl $crate::format::read::Record for $record {
            const SIZE: u64 = $size;
        })+
    };
}
pub(crate) use record_sizes;

record_sizes!(u32 = 4);

pub fn check_range(
    what: &'static str,
    offset: u64,
    size: u64,
    available: u64,
) -> Result<(), FormatError> {
    match offset.checked_add(size) {
        Some(end) if end <= available => Ok(()),
        _ => Err(FormatError::OutOfBounds {
            what,
            offset,
            size,
            available,
        }),
    }
}

/// `size` zero bytes, or an error where `vec!` would abort for want of memory.
pub fn zeroed(size: u64) -> io::Result<Vec<u8>> {
    let size = usize::try_from(size).map_err(|_| io::ErrorKind::OutOfMemory)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size)?;
    bytes.resize(size, 0);
    Ok(bytes)
}

/// The bytes before the first NUL, as text.
pub fn until_nul(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = memchr::memchr(0, bytes).map_or(bytes, |end| &bytes[..end]);
    // The strict check is many times quicker, and an archive can have a million names.
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// `text` in a field of `N` bytes, padded with NULs.
pub fn padded<const N: usize>(text: &str) -> [u8; N] {
    std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0))
}
