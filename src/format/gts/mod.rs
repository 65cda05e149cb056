//! The tile set index, `.gts`.

mod read;
pub mod records;
mod serialize;
mod write;

pub use read::Outline;

use serde::Serialize;

use super::{
    ChunkAddress, Codec, Element, FlatTile, GridEntry, Guid, LayerRecord, PageFileRecord,
    TilePosition,
};
use crate::geometry::{LayerIndex, Level, Point, Size, Tiles};

pub const MAGIC: &[u8; 4] = b"GRPG";

/// Everything in a `.gts`, with the offsets resolved.
///
/// To read textures, use [`TileSet`](crate::TileSet), which parses only what it needs.
///
/// It is serialized with its [`tiles`](Self::tiles) in place of the grids' entries, the flat tiles
/// and their positions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gts {
    /// 5 for Baldur's Gate 3, or 6.
    pub version: u32,
    /// The set's identity.
    pub guid: Guid,
    /// A tile's width in pixels, including both borders.
    pub tile_width: u32,
    /// A tile's height in pixels, including both borders.
    pub tile_height: u32,
    /// The border's width in pixels.
    pub tile_border: u32,
    /// The largest chunk's size in bytes, as the builder claimed. Unreliable.
    pub largest_tile_size: u32,
    /// A page's size in bytes.
    pub page_size: u32,
    /// The atlas's layers.
    pub layers: Vec<LayerRecord>,
    /// The atlas's levels, finest first.
    pub levels: Vec<Grid>,
    /// The decoder settings that chunks name by id.
    pub parameter_blocks: Vec<ParameterBlock>,
    /// The files that hold the tiles.
    pub page_files: Vec<PageFileRecord>,
    /// The tree that names the textures and the layers.
    pub metadata: Vec<Element>,
    /// The thumbnail section as it was, or nothing. Offsets inside it are not adjusted when it
    /// moves.
    pub thumbnails: Vec<u8>,
    /// Where the flat tiles are in the atlas.
    pub tile_positions: Vec<TilePosition>,
    /// The stored tiles, which the grids name by index.
    pub flat_tiles: Vec<FlatTile>,
}

impl Gts {
    /// Each place of a grid that stores a tile: level by level, and in the order of its entries.
    ///
    /// An entry that names a flat tile which is not there is passed over.
    pub fn tiles(&self) -> impl Iterator<Item = StoredTile> {
        let of_level = |(level, grid)| self.tiles_of(level, grid);
        (0..).zip(&self.levels).flat_map(of_level)
    }

    fn tiles_of(&self, level: Level, grid: &Grid) -> impl Iterator<Item = StoredTile> {
        let layers = 0..self.layers.len();
        let tiles = grid.size().whole().points();
        let places = tiles.flat_map(move |tile| layers.clone().map(move |layer| (tile, layer)));
        places
            .zip(&grid.entries)
            .filter_map(move |((tile, layer), entry)| {
                let flat_tile = self.flat_tiles.get(entry.stored()? as usize)?;
                Some(StoredTile {
                    layer,
                    level,
                    x: tile.x,
                    y: tile.y,
                    address: flat_tile.address,
                })
            })
    }
}

/// A place in the atlas, and the chunk that is stored for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StoredTile {
    /// The layer's index.
    pub layer: LayerIndex,
    /// The level, 0 being the finest.
    pub level: Level,
    /// The column, in tiles.
    pub x: u32,
    /// The row, in tiles.
    pub y: u32,
    /// Where the chunk is.
    #[serde(flatten)]
    pub address: ChunkAddress,
}

/// One level of the atlas.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Grid {
    /// The width in tiles.
    pub width: u32,
    /// The height in tiles.
    pub height: u32,
    /// One entry per tile and layer, at `layer + layers * (x + y * width)`.
    #[serde(skip)]
    pub entries: Vec<GridEntry>,
}

impl Grid {
    pub(crate) fn size(&self) -> Size<Tiles> {
        Size::new(self.width, self.height)
    }

    pub(crate) fn entry(&self, layers: usize, layer: LayerIndex, tile: Point<Tiles>) -> GridEntry {
        let entry =
            grid_index(self.size(), layers, layer, tile).and_then(|at| self.entries.get(at));
        entry.copied().unwrap_or(GridEntry::NOTHING)
    }
}

/// The index of a tile's entry in a grid of `size`, if the tile is inside it.
pub fn grid_index(
    size: Size<Tiles>,
    layers: usize,
    layer: LayerIndex,
    tile: Point<Tiles>,
) -> Option<usize> {
    (tile.x < size.width && tile.y < size.height && layer < layers)
        .then(|| layer + layers * (tile.x as usize + tile.y as usize * size.width as usize))
}

/// Settings for decoding the chunks that carry its id.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParameterBlock {
    /// An arbitrary number, unique in the set.
    pub id: u32,
    /// The codec that the body is for.
    pub codec: Codec,
    /// The settings, laid out as the codec says.
    pub body: Vec<u8>,
}
