//! The measures of a tile.

use crate::format::gts::records::Header;
use crate::format::{BlockFormat, FormatError, require};
use crate::geometry::{BLOCK_SIDE, Blocks, Pixels, Point, Rect, Size, Tiles};
use crate::texture::{Window, WindowMut, byte_count};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TileShape {
    /// Without the borders.
    pub inner: Size<Blocks>,
    /// In blocks.
    pub border: u32,
}

impl TileShape {
    pub fn new(inner: Size<Pixels>, border_pixels: u32) -> Self {
        Self {
            inner: inner.blocks(),
            border: border_pixels / BLOCK_SIDE,
        }
    }

    pub fn from_header(header: &Header) -> Result<Self, FormatError> {
        let size = Size::<Pixels>::new(header.tile_width, header.tile_height);
        let border = header.tile_border;
        let lengths = [size.width, size.height, border];
        require!(
            lengths
                .iter()
                .all(|pixels| pixels.is_multiple_of(BLOCK_SIDE)),
            "its tiles ({size}, border {border}) are not made of whole blocks"
        );
        require!(
            border < size.shorter_side() / 2,
            "its tiles ({size}, border {border}) are all border"
        );
        let inner = Size::new(size.width - 2 * border, size.height - 2 * border);
        Ok(Self::new(inner, border))
    }

    pub fn inner_pixels(self) -> Size<Pixels> {
        Size::new(
            self.inner.width * BLOCK_SIDE,
            self.inner.height * BLOCK_SIDE,
        )
    }

    /// With the borders.
    pub fn padded(self) -> Size<Blocks> {
        let borders = 2 * self.border;
        Size::new(self.inner.width + borders, self.inner.height + borders)
    }

    /// The shape of the embedded mip, if its edges fall on whole blocks.
    pub fn halved(self) -> Option<Self> {
        let lengths = [self.inner.width, self.inner.height, self.border];
        let is_even = lengths.iter().all(|blocks| blocks.is_multiple_of(2));
        is_even.then(|| Self {
            inner: self.inner.halved(1),
            border: self.border / 2,
        })
    }

    pub fn tile_bytes(self, format: BlockFormat) -> usize {
        byte_count(self.padded(), format)
    }

    pub fn embedded_mip_bytes(self, format: BlockFormat) -> usize {
        let Size { width, height, .. } = self.padded();
        byte_count(Size::new(width.div_ceil(2), height.div_ceil(2)), format)
    }

    /// A tile with its borders, on a level that is moved right and down by one border, so that no
    /// coordinate is negative.
    pub fn padded_area(self, tile: Point<Tiles>) -> Rect<Blocks> {
        let inner = tile.area(self.inner);
        self.padded().at(inner.x, inner.y)
    }

    /// Fills the part of `out`, which is at `area`, that `tile` has inside its borders.
    pub fn copy_inner(
        self,
        tile: Point<Tiles>,
        tile_bytes: &[u8],
        area: Rect<Blocks>,
        out: &mut [u8],
    ) {
        let Some(common) = tile.area(self.inner).intersection(area) else {
            return;
        };
        let from = Window {
            area: self.padded_area(tile),
            bytes: tile_bytes,
        };
        let mut to = WindowMut {
            area: area.moved(self.border, self.border),
            bytes: out,
        };
        to.copy_part(from, common.moved(self.border, self.border));
    }
}
