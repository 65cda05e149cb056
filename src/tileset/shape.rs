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
    pub fn new(inner: Size<Pixels>, border: u32) -> Self {
        Self {
            inner: inner.blocks(),
            border: border / BLOCK_SIDE,
        }
    }

    pub fn from_header(header: &Header) -> Result<Self, FormatError> {
        let (size, border) = (
            Size::<Pixels>::new(header.tile_width, header.tile_height),
            header.tile_border,
        );
        let is_whole = [size.width, size.height, border]
            .iter()
            .all(|pixels| pixels.is_multiple_of(BLOCK_SIDE));
        require!(
            is_whole,
            "its tiles ({size}, border {border}) are not made of whole blocks"
        );
        require!(
            border < size.shorter_side() / 2,
            "its tiles ({size}, border {border}) are all border"
        );
        Ok(Self::new(
            Size::new(size.width - 2 * border, size.height - 2 * border),
            border,
        ))
    }

    pub fn inner_pixels(self) -> Size<Pixels> {
        Size::new(
            self.inner.width * BLOCK_SIDE,
            self.inner.height * BLOCK_SIDE,
        )
    }

    pub fn padded(self) -> Size<Blocks> {
        Size::new(
            self.inner.width + 2 * self.border,
            self.inner.height + 2 * self.border,
        )
    }

    /// The shape of the embedded mip, if its edges fall on whole blocks.
    pub fn halved(self) -> Option<Self> {
        let is_even = [self.inner.width, self.inner.height, self.border]
            .iter()
            .all(|blocks| blocks.is_multiple_of(2));
        is_even.then(|| Self {
            inner: self.inner.halved(1),
            border: self.border / 2,
        })
    }

    pub fn tile_bytes(self, format: BlockFormat) -> usize {
        byte_count(self.padded(), format)
    }

    pub fn embedded_mip_bytes(self, format: BlockFormat) -> usize {
        byte_count(
            Size::new(
                self.padded().width.div_ceil(2),
                self.padded().height.div_ceil(2),
            ),
            format,
        )
    }

    /// A tile with its borders, in a level that is moved right and down by one border so that none is negative.
    pub fn padded_area(self, tile: Point<Tiles>) -> Rect<Blocks> {
        let inner = tile.area(self.inner);
        self.padded().at(inner.x, inner.y)
    }

    /// Copies the part of `out` that lies inside the borders of `tile`, whose blocks are `bytes`.
    pub fn copy_inner(self, tile: Point<Tiles>, bytes: &[u8], area: Rect<Blocks>, out: &mut [u8]) {
        let Some(common) = tile.area(self.inner).intersection(area) else {
            return;
        };
        let mut target = WindowMut {
            area: area.moved(self.border, self.border),
            bytes: out,
        };
        target.copy_part(
            Window {
                area: self.padded_area(tile),
                bytes,
            },
            common.moved(self.border, self.border),
        );
    }
}
