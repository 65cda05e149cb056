//! One layer of a whole atlas, with a mip for each level.

use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{LayerIndex, Mip, Pixels, Rect, Size};
use crate::texture::{Mips, Picture, WindowMut};
use crate::tileset::{ChunkReader, Texture, TileBuffer, TileSet};

pub struct AtlasLayer<'a> {
    set: &'a TileSet,
    layer: LayerIndex,
}

impl<'a> AtlasLayer<'a> {
    pub fn of(set: &'a TileSet, layer: LayerIndex) -> Option<Self> {
        (layer < set.layers().len()).then_some(Self { set, layer })
    }

    /// A layer that is smaller than its texture has no tiles on the first levels. Its finest stands in.
    pub fn picture(&self, level: Mip, area: Rect<Pixels>) -> Result<Picture> {
        let mut picture = Picture::decode_area(self, level, area)?;
        let coarser_area = Rect::new(area.x / 2, area.y / 2, area.width / 2, area.height / 2);
        let is_on_blocks = coarser_area.blocks_at(0).is_some();
        let gaps = self.gaps(level, area)?;
        if gaps.is_empty() || level + 1 == self.count() || !is_on_blocks {
            return Ok(picture);
        }
        let coarser = self
            .picture(level + 1, coarser_area)?
            .enlarged(area.size())?;
        for point in gaps.iter().flat_map(|gap| gap.within(area).points()) {
            let at = area.size().index_of(point);
            picture.pixels_mut()[at] = coarser.pixels()[at];
        }
        Ok(picture)
    }

    /// The parts of `area` that are in a texture, and have no tile.
    fn gaps(&self, level: Mip, area: Rect<Pixels>) -> Result<Vec<Rect<Pixels>>> {
        let side = self.set.shape.inner_pixels();
        let mut gaps = Vec::new();
        for tile in area.touched(side).points() {
            let has_it = |texture: &Texture| texture.area.tiles_at(level, side).contains(tile);
            if self.set.index.address(level, self.layer, tile)?.is_none()
                && self.set.textures().iter().any(has_it)
            {
                gaps.extend(
                    side.at(tile.x * side.width, tile.y * side.height)
                        .intersection(area),
                );
            }
        }
        Ok(gaps)
    }
}

impl Mips for AtlasLayer<'_> {
    fn format(&self) -> BlockFormat {
        self.set.layers()[self.layer].format
    }

    fn size(&self) -> Size<Pixels> {
        self.set.atlas_pixels()
    }

    fn count(&self) -> Mip {
        self.set.index.level_count()
    }

    fn read(&self, level: Mip, out: WindowMut<'_>) -> Result<()> {
        let shape = self.set.shape;
        let mut chunks = ChunkReader::new(self.set);
        let mut decoded = TileBuffer::default();
        out.bytes.fill(0);
        for tile in out.area.touched(shape.inner).points() {
            if let Some(address) = self.set.index.address(level, self.layer, tile)? {
                chunks.decode(address, self.format(), &mut decoded)?;
                shape.copy_inner(tile, decoded.tile(), out.area, out.bytes);
            }
        }
        Ok(())
    }
}
