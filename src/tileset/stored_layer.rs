//! Getting the blocks of one layer out of the atlas.

use super::{ChunkReader, Extent, TileBuffer, TileSet};
use crate::Observer;
use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{Blocks, Mip, Pixels, Point, Rect, Size, Tiles};
use crate::storage::Reader;
use crate::texture::{BlockImage, Mips, WindowMut};
use crate::texture::{Recipe, Sink};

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
        Self {
            set,
            extent,
            embedded: None,
            _pinned: first_page_file(set, extent).ok(),
        }
    }

    /// The stored levels, and one more where the last level's embedded mips have it.
    pub fn open(set: &'a TileSet, extent: Extent) -> Result<Self> {
        let mut layer = Self::stored_levels(set, extent);
        if extent.first_level + extent.level_count == set.index.level_count() {
            layer.embedded = layer.read_embedded()?;
        }
        Ok(layer)
    }

    /// Writes the file that `recipe` asks for, and returns its size.
    pub fn write(
        set: &'a TileSet,
        extent: Extent,
        recipe: Recipe,
        sink: Sink<'_>,
        observer: &dyn Observer,
    ) -> Result<Size<Pixels>> {
        // The coarsest levels are often in another page file, which need not be there if not wanted.
        let layer = if recipe.mips_of(extent.size()).end <= extent.level_count {
            Self::stored_levels(set, extent)
        } else {
            Self::open(set, extent)?
        };
        recipe.write(
            &layer,
            set.layers()[extent.layer].data_type.into(),
            sink,
            observer,
        )
    }

    fn read_embedded(&self) -> Result<Option<BlockImage>> {
        let area = self.extent.place(self.extent.level_count);
        let Some(shape) = self.set.shape.halved().filter(|_| !area.is_empty()) else {
            return Ok(None);
        };
        let mut image = BlockImage::zeroed(area.size(), self.format());
        let mut is_whole = true;
        let last_mip = self.extent.level_count - 1;
        self.each_tile(
            last_mip,
            area.touched(shape.inner),
            |tile, decoded| match decoded.embedded_mip() {
                Some(mip) => shape.copy_inner(tile, mip, area, &mut image.bytes),
                None => is_whole = false,
            },
        )?;
        Ok(is_whole.then_some(image))
    }

    fn each_tile(
        &self,
        mip: Mip,
        tiles: Rect<Tiles>,
        mut take: impl FnMut(Point<Tiles>, &TileBuffer),
    ) -> Result<()> {
        let mut chunks = ChunkReader::new(self.set);
        let mut decoded = TileBuffer::default();
        let mut last_address = None;
        for tile in tiles.points() {
            let address = self.extent.address(self.set, mip, tile)?;
            // Flat areas are runs of one chunk.
            if last_address.replace(address) != Some(address) {
                chunks.decode(address, self.format(), &mut decoded)?;
            }
            take(tile, &decoded);
        }
        Ok(())
    }
}

fn first_page_file(set: &TileSet, extent: Extent) -> Result<Reader> {
    let first_tile = extent.tiles(set.shape, 0).corner();
    set.page_file(extent.address(set, 0, first_tile)?)?
        .open(set)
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
        if let Some(embedded) = &self.embedded
            && mip == self.extent.level_count
        {
            out.copy_from(embedded.window());
            return Ok(());
        }
        let shape = self.set.shape;
        let place = self.extent.place(mip);
        let area = out.area.moved(place.x, place.y);
        self.each_tile(mip, area.touched(shape.inner), |tile, decoded| {
            shape.copy_inner(tile, decoded.tile(), area, out.bytes);
        })
    }

    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        let place = self.extent.place(mip);
        let bands = place.bands(self.set.shape.inner.height);
        bands.map(|band| band.within(place)).collect()
    }
}
