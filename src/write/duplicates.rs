//! Finds equal tiles, whatever the order in which workers come to them.

use std::collections::BTreeMap;
use std::sync::Mutex;

use twox_hash::XxHash3_128;

use super::batch::{FileGroup, TileNumber};
use crate::format::DataType;
use crate::parallel::lock;

/// A hash of a tile, its embedded mip, its data type and its page file.
///
/// With 96 bits, the odds that two tiles of the largest set clash are under 1 in 10¹⁴.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fingerprint([u32; 3]);

impl Fingerprint {
    pub fn new(
        tile: &[u8],
        DataType(data_type): DataType,
        is_uniform: bool,
        group: FileGroup,
    ) -> Self {
        let file = match group {
            FileGroup::WholeSet | FileGroup::SharedTiles => 0,
            FileGroup::Texture(index) => index as u128 + 1,
        };
        let context = file << 33 | u128::from(data_type) << 1 | u128::from(is_uniform);
        let hash = XxHash3_128::oneshot(tile) ^ context;
        Self([0, 32, 64].map(|shift| (hash >> shift) as u32))
    }
}

/// The first tile with each fingerprint. The lowest number always wins.
#[derive(Default)]
pub struct Originals {
    /// A tree, as this is most of the memory that grows with a set, and a table can be half empty.
    first_tiles: Mutex<BTreeMap<Fingerprint, TileNumber>>,
}

impl Originals {
    /// The earliest tile so far that equals tile `number`, which may be itself.
    pub fn earliest(&self, fingerprint: Fingerprint, number: TileNumber) -> TileNumber {
        let mut first_tiles = lock(&self.first_tiles);
        let first = first_tiles.entry(fingerprint).or_insert(number);
        *first = number.min(*first);
        *first
    }
}
