//! Finds equal tiles, whatever the order in which workers come to them.

use std::collections::BTreeMap;
use std::sync::Mutex;

use twox_hash::XxHash3_128;

use super::job::{FileGroup, TileNumber};
use crate::format::DataType;
use crate::parallel::lock;

/// A hash of a tile with its embedded mip, of its data type, and of its page file.
///
/// With 96 bits, the odds that two tiles of the largest set clash are under 1 in 10¹⁴.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fingerprint([u32; 3]);

/// Which bytes of a tile are hashed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Blocks,
    /// The blocks of a uniform chunk, which the game treats otherwise.
    UniformBlocks,
    Compressed,
}

impl Fingerprint {
    pub fn new(bytes: &[u8], form: Form, DataType(data_type): DataType, group: FileGroup) -> Self {
        let file = match group {
            FileGroup::WholeSet | FileGroup::SharedTiles => 0,
            FileGroup::Texture(index) => index as u128 + 1,
        };
        let context = file << 34 | u128::from(data_type) << 2 | form as u128;
        let hash = XxHash3_128::oneshot(bytes) ^ context;
        Self([0, 32, 64].map(|shift| (hash >> shift) as u32))
    }
}

/// The first tile with each fingerprint. The lowest number always wins.
pub struct Originals {
    /// Whether some tiles are known only compressed, so that all must be compared in that form.
    /// It finds the same duplicates, since one compressor makes them all.
    pub compares_compressed: bool,
    /// A tree, as this is most of the memory that grows with a set, and a table can be half empty.
    first_tiles: Mutex<BTreeMap<Fingerprint, TileNumber>>,
}

impl Originals {
    pub fn new(compares_compressed: bool) -> Self {
        Self {
            compares_compressed,
            first_tiles: Mutex::default(),
        }
    }

    /// The earliest tile so far that equals tile `number`, which may be itself.
    pub fn earliest(&self, fingerprint: Fingerprint, number: TileNumber) -> TileNumber {
        let mut first_tiles = lock(&self.first_tiles);
        let first = first_tiles.entry(fingerprint).or_insert(number);
        *first = number.min(*first);
        *first
    }
}
