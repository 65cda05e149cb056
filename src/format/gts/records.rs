//! The fixed-size records of a `.gts`.

use std::fmt;

use binrw::binrw;
use serde::{Serialize, Serializer};

use crate::format::read::record_sizes;
use crate::format::text::utf16_until_nul;
use crate::format::{Codec, DataType, FormatError, require};
use crate::geometry::{LayerIndex, Level, Point, Tiles};

/// Ties a page file to the tile set that lists it.
#[binrw]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Guid(pub [u8; 16]);

impl fmt::Display for Guid {
    /// As Windows shows it: the first three groups are little-endian.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GROUPS: [&[usize]; 5] = [
            &[3, 2, 1, 0],
            &[5, 4],
            &[7, 6],
            &[8, 9],
            &[10, 11, 12, 13, 14, 15],
        ];
        let Self(bytes) = self;
        let hex = |group: &[usize]| -> String {
            group
                .iter()
                .map(|&at| format!("{:02x}", bytes[at]))
                .collect()
        };
        f.write_str(&GROUPS.map(hex).join("-"))
    }
}

impl Serialize for Guid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Where a table is, and how many records it has.
#[binrw]
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Table {
    pub count: u32,
    pub offset: u64,
}

#[binrw]
#[brw(magic = b"GRPG")]
#[derive(Debug, Clone, Default)]
pub struct Header {
    #[brw(pad_after = 4)]
    pub version: u32,
    pub guid: Guid,
    pub layers: Table,
    pub levels: Table,
    pub tile_width: u32,
    pub tile_height: u32,
    pub tile_border: u32,
    pub largest_tile_size: u32,
    #[brw(pad_after = 8)]
    pub flat_tiles: Table,
    #[brw(pad_after = 28)]
    pub tile_positions: Table,
    pub page_size: u32,
    pub page_files: Table,
    /// Its count is in bytes.
    pub metadata: Table,
    pub parameter_blocks: Table,
    #[brw(pad_after = 16)]
    pub thumbnails_offset: u64,
}

/// One layer of the atlas.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LayerRecord {
    /// What the channels mean.
    pub data_type: DataType,
    /// Red, green, blue and alpha where the layer has no tile.
    pub default_color: [u8; 4],
}

#[binrw]
#[derive(Debug, Clone, Copy)]
pub struct LevelRecord {
    pub width: u32,
    pub height: u32,
    pub grid_offset: u64,
}

/// What a level holds for one tile and layer.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct GridEntry(pub u32);

impl GridEntry {
    /// No tile, here or on a coarser level.
    pub const NOTHING: Self = Self(u32::MAX);
    const FALLBACK_BIT: u32 = 1 << 31;

    /// The index of the flat tile that is stored for this very place.
    pub fn stored(self) -> Option<u32> {
        (self.0 & Self::FALLBACK_BIT == 0).then_some(self.0)
    }

    /// What a place under this one holds when it is not stored itself.
    pub fn as_fallback(self) -> Self {
        Self(self.0 | Self::FALLBACK_BIT)
    }
}

/// Where a chunk is.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct ChunkAddress {
    /// The index of the page file in the tile set.
    pub page_file: u16,
    /// The index of the page in that file.
    pub page: u16,
    /// The index of the chunk in that page.
    pub chunk: u16,
}

/// A stored tile.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlatTile {
    /// The chunk that holds it. Equal tiles may share one.
    pub address: ChunkAddress,
    /// How many positions it has: 1 in every known file.
    pub position_count: u16,
    /// The index of its first [`TilePosition`].
    pub first_position: u32,
}

/// A tile's layer, level and place, packed into 32 bits.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TilePosition(pub u32);

impl TilePosition {
    pub(crate) fn new(layer: LayerIndex, level: Level, tile: Point<Tiles>) -> Self {
        Self(layer as u32 | level << 4 | tile.y << 8 | tile.x << 20)
    }

    /// The layer's index.
    pub fn layer(self) -> LayerIndex {
        (self.0 & 0xF) as LayerIndex
    }

    /// The level, 0 being the finest.
    pub fn level(self) -> Level {
        self.0 >> 4 & 0xF
    }

    /// The column, in tiles.
    pub fn x(self) -> u32 {
        self.0 >> 20
    }

    /// The row, in tiles.
    pub fn y(self) -> u32 {
        self.0 >> 8 & 0xFFF
    }

    pub(crate) fn tile(self) -> Point<Tiles> {
        Point::new(self.x(), self.y())
    }
}

/// A page file, as its tile set lists it.
#[binrw]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PageFileRecord {
    /// UTF-16 up to a NUL, after which there may be junk. See [`name`](Self::name).
    #[serde(rename = "name", serialize_with = "as_name")]
    pub name_bytes: [u8; 512],
    /// The file's size in pages.
    pub page_count: u32,
    /// The GUID that the file's header must have.
    pub guid: Guid,
    /// 2 in every known file.
    pub kind: u32,
    /// The file's size in bytes, which follows the record in version 6 only.
    #[brw(ignore)]
    pub file_size: Option<u64>,
}

fn as_name<S: Serializer>(bytes: &[u8; 512], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&utf16_until_nul(bytes))
}

impl PageFileRecord {
    pub(crate) fn new(name: &str, page_count: u32, guid: Guid) -> Result<Self, FormatError> {
        let mut name_bytes = [0; 512];
        let encoded: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        require!(
            encoded.len() < name_bytes.len(),
            "the page file name {name} is over 255 characters"
        );
        name_bytes[..encoded.len()].copy_from_slice(&encoded);
        Ok(Self {
            name_bytes,
            page_count,
            guid,
            kind: 2,
            file_size: None,
        })
    }

    /// The file's path, relative to the `.gts`.
    pub fn name(&self) -> String {
        utf16_until_nul(&self.name_bytes)
    }
}

#[binrw]
#[derive(Debug, Clone, Copy)]
pub struct ParameterRecord {
    pub id: u32,
    pub codec: Codec,
    pub body: Table,
}

record_sizes!(
    Header = 192,
    LayerRecord = 8,
    LevelRecord = 16,
    GridEntry = 4,
    FlatTile = 12,
    TilePosition = 4,
    PageFileRecord = 536,
    ParameterRecord = 20
);
