//! The one view of a layer that files, tile sets and memory all give.

use super::{BlockImage, WindowMut};
use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{Blocks, Mip, Pixels, Rect, Size};

/// The rows of blocks that make a handy unit of work: a row of the game's tiles.
pub const BAND_ROWS: u32 = 32;

/// A layer's mips, finest first, which can be read a part at a time.
pub trait Mips: Send + Sync {
    fn format(&self) -> BlockFormat;

    /// The size of mip 0.
    fn size(&self) -> Size<Pixels>;

    /// How many mips there are: at least 1.
    fn count(&self) -> Mip;

    /// Fills `out`, which lies inside `mip`.
    fn read(&self, mip: Mip, out: WindowMut<'_>) -> Result<()>;

    fn area(&self, mip: Mip) -> Rect<Blocks> {
        self.size().halved(mip).blocks().whole()
    }

    /// Strips that cover `mip`, cut where they are cheapest to read.
    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        self.area(mip).bands(BAND_ROWS).collect()
    }

    /// Reads `area` of `mip` into the start of `buffer`.
    fn read_to<'a>(
        &self,
        mip: Mip,
        area: Rect<Blocks>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        let WindowMut { bytes, .. } = WindowMut::over(buffer, area, self.format());
        self.read(mip, WindowMut { area, bytes })?;
        Ok(bytes)
    }

    fn image(&self, mip: Mip) -> Result<BlockImage> {
        let mut image = BlockImage::zeroed(self.area(mip).size(), self.format());
        self.read(mip, image.window_mut())?;
        Ok(image)
    }
}

impl Mips for &dyn Mips {
    fn format(&self) -> BlockFormat {
        (**self).format()
    }

    fn size(&self) -> Size<Pixels> {
        (**self).size()
    }

    fn count(&self) -> Mip {
        (**self).count()
    }

    fn read(&self, mip: Mip, out: WindowMut<'_>) -> Result<()> {
        (**self).read(mip, out)
    }

    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        (**self).bands(mip)
    }
}
