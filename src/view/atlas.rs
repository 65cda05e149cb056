//! One layer of a whole atlas, with a mip for each level. Where no tile is stored, it is black.

use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{LayerIndex, Mip, Pixels, Size};
use crate::texture::{Mips, WindowMut};
use crate::tileset::{ChunkReader, TileBuffer, TileSet};

pub struct AtlasLayer<'a> {
    set: &'a TileSet,
    layer: LayerIndex,
}

impl<'a> AtlasLayer<'a> {
    pub fn of(set: &'a TileSet, layer: LayerIndex) -> Option<Self> {
        (layer < set.layers().len()).then_some(Self { set, layer })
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
