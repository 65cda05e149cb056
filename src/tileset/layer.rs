//! Getting one layer of one texture out of the atlas.
//!
//! This works in blocks, not tiles: LSLib aligns textures only on level 0, and coarse tiles hold several.

use super::{ChunkReader, Texture, TileBuffer, TileSet, TileShape};
use crate::Result;
use crate::error::InFile;
use crate::format::{BlockFormat, ChunkAddress, FormatError};
use crate::geometry::{Blocks, LayerIndex, Level, Mip, Pixels, Point, Rect, Size, Tiles};
use crate::storage::Reader;
use crate::texture::{BlockImage, Mips, WindowMut};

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

    /// As [`find`](Self::find), but without page files to tell, a layer is there if it is as large as a tile.
    pub fn estimate(
        set: &TileSet,
        texture: &Texture,
        layer: LayerIndex,
        may_read_pages: bool,
    ) -> Result<Option<Self>> {
        Self::search(set, texture, layer, |first| {
            let from_pages = may_read_pages
                .then(|| first.has_content(set).ok())
                .flatten();
            Ok(from_pages.unwrap_or_else(|| {
                first.first_level == 0 || first.size().holds(set.shape.inner_pixels())
            }))
        })
    }

    fn search(
        set: &TileSet,
        texture: &Texture,
        layer: LayerIndex,
        has_content: impl Fn(Self) -> Result<bool>,
    ) -> Result<Option<Self>> {
        texture.check_place(set).in_file(set.path())?;
        let stored = |level| {
            let Some(area) = texture.area.blocks_at(level) else {
                return Ok(None);
            };
            for tile in area.touched(set.shape.inner).points() {
                if set.index.address(level, layer, tile)?.is_none() {
                    return Ok(None);
                }
            }
            Ok::<_, crate::Error>(Some(area))
        };
        for first_level in 0..set.index.level_count() {
            let Some(area) = stored(first_level)? else {
                continue;
            };
            let mut extent = Self {
                area: texture.area,
                layer,
                first_level,
                level_count: 1,
            };
            // A layer that the texture lacks can seem stored, in tiles that it shares with a neighbour.
            if !area.covered::<Tiles>(set.shape.inner).is_empty() || has_content(extent)? {
                while stored(first_level + extent.level_count)?.is_some() {
                    extent.level_count += 1;
                }
                return Ok(Some(extent));
            }
        }
        Ok(None)
    }

    fn has_content(self, set: &TileSet) -> Result<bool> {
        let image = StoredLayer::stored_levels(set, self).image(0)?;
        Ok(image.bytes.iter().any(|&byte| byte != 0))
    }

    /// The layer's own size.
    pub fn size(self) -> Size<Pixels> {
        self.area.size().halved(self.first_level)
    }

    /// Where `mip` is on its level. Empty past the whole blocks.
    fn place(self, mip: Mip) -> Rect<Blocks> {
        self.area
            .blocks_at(self.first_level + mip)
            .unwrap_or(Rect::new(0, 0, 0, 0))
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

/// A layer's exact mips, decoded from its tiles as they are asked for.
pub struct StoredLayer<'a> {
    set: &'a TileSet,
    extent: Extent,
    /// The mip after the stored ones, from the last level's embedded mips.
    embedded: Option<BlockImage>,
    /// Keeps the layer's page file from being closed between reads.
    _pinned: Option<Reader>,
}

impl<'a> StoredLayer<'a> {
    /// Only the levels that have tiles.
    pub fn stored_levels(set: &'a TileSet, extent: Extent) -> Self {
        let tiles = extent.tiles(set.shape, 0);
        let first_file = || {
            set.page_file(extent.address(set, 0, Point::new(tiles.x, tiles.y))?)?
                .open(set)
        };
        Self {
            set,
            extent,
            embedded: None,
            _pinned: first_file().ok(),
        }
    }

    /// The stored levels, and one more where the last level's embedded mips have it.
    pub fn open(set: &'a TileSet, extent: Extent) -> Result<Self> {
        let mut layer = Self::stored_levels(set, extent);
        let (next, area) = (extent.level_count, extent.place(extent.level_count));
        let reaches_last_level = extent.first_level + next == set.index.level_count();
        let Some(half) = set
            .shape
            .halved()
            .filter(|_| reaches_last_level && !area.is_empty())
        else {
            return Ok(layer);
        };

        let (mut image, mut is_whole) = (BlockImage::zeroed(area.size(), layer.format()), true);
        layer.each_tile(
            next - 1,
            area.touched(half.inner),
            |tile, decoded| match decoded.embedded_mip() {
                Some(mip) => half.copy_inner(tile, mip, area, &mut image.bytes),
                None => is_whole = false,
            },
        )?;
        layer.embedded = is_whole.then_some(image);
        Ok(layer)
    }

    fn each_tile(
        &self,
        mip: Mip,
        tiles: Rect<Tiles>,
        mut take: impl FnMut(Point<Tiles>, &TileBuffer),
    ) -> Result<()> {
        let (mut chunks, mut decoded, mut last) =
            (ChunkReader::new(self.set), TileBuffer::default(), None);
        for tile in tiles.points() {
            let address = self.extent.address(self.set, mip, tile)?;
            // Flat areas are runs of one chunk.
            if last.replace(address) != Some(address) {
                chunks.decode(address, self.format(), &mut decoded)?;
            }
            take(tile, &decoded);
        }
        Ok(())
    }
}

impl Mips for StoredLayer<'_> {
    fn format(&self) -> BlockFormat {
        self.set.layers()[self.extent.layer].format
    }

    fn size(&self) -> Size<Pixels> {
        self.extent.size()
    }

    fn count(&self) -> Mip {
        self.extent.level_count + Mip::from(self.embedded.is_some())
    }

    fn read(&self, mip: Mip, mut out: WindowMut<'_>) -> Result<()> {
        if let Some(embedded) = self
            .embedded
            .as_ref()
            .filter(|_| mip == self.extent.level_count)
        {
            out.copy_from(embedded.window());
            return Ok(());
        }
        let (shape, place) = (self.set.shape, self.extent.place(mip));
        let area = out.area.moved(place.x, place.y);
        self.each_tile(mip, area.touched(shape.inner), |tile, decoded| {
            shape.copy_inner(tile, decoded.tile(), area, out.bytes)
        })
    }

    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        let place = self.extent.place(mip);
        place
            .bands(self.set.shape.inner.height)
            .map(|band| band.within(place))
            .collect()
    }
}
