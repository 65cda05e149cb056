//! The table that holds the names of nodes and attributes.

use std::ops::Range;

use binrw::binrw;

use crate::format::FormatError;
use crate::format::read::ReadAt;

const WHAT: &str = "the string table";

/// Every published file has this many. Which bucket a name is in does not matter.
const BUCKETS: usize = 512;

/// A name's place in the table.
#[binrw]
#[derive(Debug, Clone, Copy, Default)]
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

    pub fn of(mut names: Vec<&str>) -> Self {
        names.sort_unstable();
        names.dedup();
        names.sort_by_cached_key(|name| bucket_of(name));
        let mut strings = Self::default();
        let mut names = names.into_iter().peekable();
        for bucket in 0..BUCKETS {
            let first_name = strings.names.len() as u32;
            while let Some(name) = names.next_if(|name| bucket_of(name) == bucket) {
                strings.push(name.as_bytes());
            }
            strings.buckets.push(first_name..strings.names.len() as u32);
        }
        strings
    }

    /// The place of one of the names that the table was made [`of`](Self::of), and so has in order.
    pub fn find(&self, name: &str) -> NameRef {
        let bucket = bucket_of(name);
        let names = super::slice(&self.names, &self.buckets[bucket]);
        let place = names
            .partition_point(|other| super::slice(self.text.as_bytes(), other) < name.as_bytes());
        NameRef {
            place: place as u16,
            bucket: bucket as u16,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = (self.buckets.len() as u32).to_le_bytes().to_vec();
        for bucket in &self.buckets {
            bytes.extend((bucket.len() as u16).to_le_bytes());
            for name in super::slice(&self.names, bucket) {
                bytes.extend((name.len() as u16).to_le_bytes());
                bytes.extend(super::slice(self.text.as_bytes(), name));
            }
        }
        bytes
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

fn bucket_of(name: &str) -> usize {
    (twox_hash::XxHash3_128::oneshot(name.as_bytes()) % BUCKETS as u128) as usize
}
