//! The GUID that vtex gives a page file: a hash of its bytes, in a form that says so.
//!
//! It is 10 bytes of hash, the file's number in its set, and a mark. The number keeps equal files
//! of one set apart. The mark tells it from other GUIDs, which say nothing about the content.

use twox_hash::XxHash3_128;

use super::Guid;

const HASH_BYTES: usize = 10;
const MARK: [u8; 4] = *b"vtx1";

/// The hash of one page, with zeros in place of the file's header.
#[derive(Debug, Clone, Copy, Default)]
pub struct PageHash(u128);

impl PageHash {
    pub fn of(parts: &[&[u8]]) -> Self {
        let mut hasher = XxHash3_128::new();
        for part in parts {
            hasher.write(part);
        }
        Self(hasher.finish_128())
    }
}

pub fn guid_for(pages: &[PageHash], file_number: u16) -> Guid {
    let mut hasher = XxHash3_128::new();
    for PageHash(hash) in pages {
        hasher.write(&hash.to_le_bytes());
    }
    let mut guid = hasher.finish_128().to_le_bytes();
    let (number, mark) = guid[HASH_BYTES..].split_at_mut(size_of::<u16>());
    number.copy_from_slice(&file_number.to_le_bytes());
    mark.copy_from_slice(&MARK);
    Guid(guid)
}

/// Whether [`guid_for`] made `guid`.
pub fn is_hash(Guid(guid): Guid) -> bool {
    guid.ends_with(&MARK)
}

/// Whether `guid` was made for these pages.
pub fn matches(Guid(guid): Guid, pages: &[PageHash]) -> bool {
    let Guid(expected) = guid_for(pages, 0);
    guid[..HASH_BYTES] == expected[..HASH_BYTES]
}
