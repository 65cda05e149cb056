//! The fixed layouts of an `.lsf`.

use binrw::binrw;

use super::strings::NameRef;
use crate::format::read::record_sizes;

/// Stands for no node, or no attribute.
pub const NONE: u32 = u32::MAX;

/// The size of the longest header.
pub const MAX_HEADER_BYTES: u64 = 64;

#[binrw]
#[brw(little, magic = b"LSOF")]
pub struct Header {
    pub version: u32,
    pub engine_version_low: u32,
    #[brw(if(version.ge(&5)))]
    pub engine_version_high: u32,
    pub strings: SectionSizes,
    /// Their sizes come second, but their section comes last.
    #[brw(if(version.ge(&6)))]
    pub keys: SectionSizes,
    pub nodes: SectionSizes,
    pub attributes: SectionSizes,
    pub values: SectionSizes,
    #[brw(pad_after = 3)]
    pub compression: u8,
    pub layout: u32,
}

impl Header {
    /// Whether nodes and attributes have the linked records, not the plain ones.
    pub fn is_linked(&self) -> bool {
        self.version >= 3 && self.layout == 1
    }
}

#[binrw]
#[derive(Clone, Copy, Default)]
pub struct SectionSizes {
    pub full: u32,
    /// 0 for a section that is not compressed.
    pub stored: u32,
}

#[binrw]
pub struct PlainNode {
    pub name: NameRef,
    pub first_attribute: u32,
    pub parent: u32,
}

#[binrw]
pub struct LinkedNode {
    pub name: NameRef,
    pub parent: u32,
    pub next_sibling: u32,
    pub first_attribute: u32,
}

/// Its value follows that of the attribute before it.
#[binrw]
pub struct PlainAttribute {
    pub name: NameRef,
    pub shape: ValueShape,
    pub node: u32,
}

#[binrw]
pub struct LinkedAttribute {
    pub name: NameRef,
    pub shape: ValueShape,
    pub next_attribute: u32,
    pub value_offset: u32,
}

#[binrw]
pub struct NodeKey {
    pub node: u32,
    pub name: NameRef,
}

/// A value's type in the low 6 bits, and its length in bytes in the rest.
#[binrw]
#[derive(Clone, Copy)]
pub struct ValueShape(u32);

impl ValueShape {
    pub fn new(type_id: u8, length: u32) -> Self {
        Self(length << 6 | u32::from(type_id))
    }

    pub fn type_id(self) -> u8 {
        (self.0 & 0x3F) as u8
    }

    pub fn length(self) -> u32 {
        self.0 >> 6
    }
}

record_sizes!(
    NodeKey = 8,
    PlainNode = 12,
    LinkedNode = 16,
    PlainAttribute = 12,
    LinkedAttribute = 16
);
