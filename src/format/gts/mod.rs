//! The tile set index, `.gts`.

mod read;
pub mod records;
mod write;

pub use read::Outline;

use super::{Codec, Element, FlatTile, GridEntry, Guid, LayerRecord, PageFileRecord, TilePosition};
use crate::geometry::{LayerIndex, Point, Size, Tiles};

pub const MAGIC: &[u8; 4] = b"GRPG";

/// Everything in a `.gts`, with the offsets resolved.
///
/// To read textures, use [`TileSet`](crate::TileSet), which parses only what it needs.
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

/// One level of the atlas.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grid {
    /// The width in tiles.
    pub width: u32,
    /// The height in tiles.
    pub height: u32,
    /// One entry per tile and layer, at `layer + layers * (x + y * width)`.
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
