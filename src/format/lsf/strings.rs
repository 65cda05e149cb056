//! The table that holds the names of nodes and attributes.

use std::ops::Range;

use binrw::binrw;

use crate::format::FormatError;
use crate::format::read::ReadAt;

const WHAT: &str = "the string table";

/// A name's place in the table.
#[binrw]
#[derive(Debug, Clone, Copy)]
pub struct NameRef {
    place: u16,
    bucket: u16,
}

#[derive(Debug, Default)]
pub struct Strings {
    /// All names, one after the other.
    text: String,
    /// Where each is in `text`.
    names: Vec<Range<u32>>,
    /// Where each bucket's names are in `names`.
    buckets: Vec<Range<u32>>,
}

impl Strings {
    pub fn parse(section: &[u8]) -> Result<Self, FormatError> {
        let mut strings = Self::default();
        let mut offset = 4;
        for _ in 0..section.u32(WHAT, 0)? {
            let first_name = strings.names.len() as u32;
            let name_count = section.u16(WHAT, offset)?;
            offset += 2;
            for _ in 0..name_count {
                let length = u64::from(section.u16(WHAT, offset)?);
                strings.push(&section.bytes(WHAT, offset + 2, length)?);
                offset += 2 + length;
            }
            strings.buckets.push(first_name..strings.names.len() as u32);
        }
        Ok(strings)
    }

    fn push(&mut self, name: &[u8]) {
        let start = self.text.len() as u32;
        self.text.push_str(&String::from_utf8_lossy(name));
        self.names.push(start..self.text.len() as u32);
    }

    /// Empty for a name that is not in the table.
    pub fn get(&self, name: NameRef) -> &str {
        let bucket = self.buckets.get(usize::from(name.bucket));
        let names = bucket.map_or(&[][..], |bucket| super::slice(&self.names, bucket));
        match names.get(usize::from(name.place)) {
            Some(range) => &self.text[range.start as usize..range.end as usize],
            None => "",
        }
    }
}
