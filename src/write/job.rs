//! What the loaders hand to the workers.

use std::sync::Arc;

use super::plan::PlacedLayer;
use crate::format::TilePosition;
use crate::geometry::{Level, Mip, Point, Rect, Tiles};
use crate::texture::FullChain;
use crate::tileset::{Extent, TileSet};

/// A tile's place in the order of writing, which is also the index of its flat tile.
pub type TileNumber = u32;

/// Which page file, with its continuations, a tile belongs in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileGroup {
    WholeSet,
    /// That of the texture with this index.
    Texture(usize),
    SharedTiles,
}

pub enum TileJob<'a> {
    Row(Row<'a>),
    Shared {
        position: TilePosition,
        bytes: Vec<u8>,
    },
}

impl TileJob<'_> {
    pub fn tile_count(&self) -> TileNumber {
        match self {
            Self::Row(row) => row.tiles.width,
            Self::Shared { .. } => 1,
        }
    }
}

/// Where a layer's tiles come from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Picture,
    /// A set that is being merged.
    Input(&'a TileSet, Extent),
    /// The set that the last build wrote.
    Earlier(&'a TileSet, Extent),
}

/// A row of the tiles that a texture has to itself on a level.
pub struct Row<'a> {
    pub placed: PlacedLayer<'a>,
    pub mips: Arc<FullChain<'a>>,
    pub origin: Origin<'a>,
    pub level: Level,
    /// All of those tiles.
    pub tiles: Rect<Tiles>,
    /// Which row of them this is.
    pub index: u32,
}

impl Row<'_> {
    pub fn mip(&self) -> Mip {
        self.level - self.placed.first_level
    }

    pub fn position(&self, column: u32) -> TilePosition {
        let tile = Point::new(self.tiles.x + column, self.tiles.y + self.index);
        TilePosition::new(self.placed.layer, self.level, tile)
    }
}
