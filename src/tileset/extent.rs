//! Where one layer of one texture is in the atlas.
//!
//! This works in blocks, not tiles: LSLib aligns textures only on level 0, and coarse tiles hold
//! several.

use super::{StoredLayer, Texture, TileSet, TileShape};
use crate::Result;
use crate::error::InFile;
use crate::error::refuse;
use crate::format::{ChunkAddress, FormatError};
use crate::geometry::{Blocks, LayerIndex, Level, Mip, Pixels, Point, Rect, Size, Tiles};
use crate::texture::Mips;
use crate::words::shown;

/// The run of levels on which a texture's layer is stored as whole blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    /// The texture's place on level 0.
    area: Rect<Pixels>,
    pub layer: LayerIndex,
    /// The level of mip 0: 1 for a half-size layer.
    pub first_level: Level,
    pub level_count: Level,
}

impl Extent {
    /// `None` if the texture lacks the layer.
    pub fn find(set: &TileSet, texture: &Texture, layer: LayerIndex) -> Result<Option<Self>> {
        Self::search(set, texture, layer, |first| first.has_content(set))
    }

    /// As [`find`](Self::find), but where the page files cannot tell, a layer is taken to be there
    /// if it is as large as its texture or as a tile.
    pub fn estimate(
        set: &TileSet,
        texture: &Texture,
        layer: LayerIndex,
        may_read_pages: bool,
    ) -> Result<Option<Self>> {
        Self::search(set, texture, layer, |first| {
            if may_read_pages && let Ok(has_content) = first.has_content(set) {
                return Ok(has_content);
            }
            Ok(first.first_level == 0 || first.size().holds(set.shape.inner_pixels()))
        })
    }

    fn search(
        set: &TileSet,
        texture: &Texture,
        layer: LayerIndex,
        has_content: impl Fn(Self) -> Result<bool>,
    ) -> Result<Option<Self>> {
        texture.check_place(set).in_file(set.path())?;
        for first_level in 0..set.index.level_count() {
            let mut extent = Self {
                area: texture.area,
                layer,
                first_level,
                level_count: 1,
            };
            if !extent.is_stored(set, 0)? {
                continue;
            }
            // A layer that the texture lacks can seem stored, in tiles shared with a neighbour.
            let has_own_tile = !extent.place(0).covered::<Tiles>(set.shape.inner).is_empty();
            if has_own_tile || has_content(extent)? {
                while extent.is_stored(set, extent.level_count)? {
                    extent.level_count += 1;
                }
                return Ok(Some(extent));
            }
        }
        Ok(None)
    }

    /// Whether `mip` lies on whole blocks, and every tile under it is there.
    fn is_stored(self, set: &TileSet, mip: Mip) -> Result<bool> {
        if self.place(mip).is_empty() {
            return Ok(false);
        }
        for tile in self.tiles(set.shape, mip).points() {
            if set
                .index
                .address(self.first_level + mip, self.layer, tile)?
                .is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn has_content(self, set: &TileSet) -> Result<bool> {
        let image = StoredLayer::stored_levels(set, self).image(0)?;
        Ok(image.bytes.iter().any(|&byte| byte != 0))
    }

    /// Fails unless the set stores some layer of `texture`.
    pub fn check_any(set: &TileSet, texture: &Texture) -> Result<()> {
        for layer in 0..set.layers().len() {
            if Self::find(set, texture, layer)?.is_some() {
                return Ok(());
            }
        }
        refuse!(
            "{} stores none of its layers. Build the set again.",
            shown(set.path())
        )
    }

    /// The layer's own size.
    pub fn size(self) -> Size<Pixels> {
        self.area.size().halved(self.first_level)
    }

    /// Where `mip` is on its level. Empty past the whole blocks.
    pub(super) fn place(self, mip: Mip) -> Rect<Blocks> {
        let place = self.area.blocks_at(self.first_level + mip);
        place.unwrap_or(Rect::new(0, 0, 0, 0))
    }

    /// The tiles of `mip`, if it is stored and has them to itself.
    pub fn own_tiles(self, shape: TileShape, mip: Mip) -> Option<Rect<Tiles>> {
        self.place(mip)
            .exactly(shape.inner)
            .filter(|_| mip < self.level_count)
    }

    /// Every tile that a stored mip touches.
    pub fn tiles(self, shape: TileShape, mip: Mip) -> Rect<Tiles> {
        self.place(mip).touched(shape.inner)
    }

    pub fn address(self, set: &TileSet, mip: Mip, tile: Point<Tiles>) -> Result<ChunkAddress> {
        let address = set
            .index
            .address(self.first_level + mip, self.layer, tile)?;
        address
            .ok_or_else(|| FormatError::invalid("a tile is missing"))
            .in_file(set.path())
    }
}
