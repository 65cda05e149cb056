//! Rectangles of compressed blocks, and copying between them.

use crate::format::BlockFormat;
use crate::geometry::{Blocks, Rect, Size};

pub fn byte_count(size: Size<Blocks>, format: BlockFormat) -> usize {
    size.area() as usize * format.block_bytes()
}

/// Blocks, row by row, and the place that they have in some larger image.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub area: Rect<Blocks>,
    pub bytes: &'a [u8],
}

/// A [`Window`] to fill.
pub struct WindowMut<'a> {
    pub area: Rect<Blocks>,
    pub bytes: &'a mut [u8],
}

impl<'a> WindowMut<'a> {
    /// A window on `buffer`, which grows to fit and may hold anything.
    pub fn over(buffer: &'a mut Vec<u8>, area: Rect<Blocks>, format: BlockFormat) -> Self {
        let length = byte_count(area.size(), format);
        buffer.resize(length.max(buffer.len()), 0);
        Self {
            area,
            bytes: &mut buffer[..length],
        }
    }

    /// Copies the blocks that both windows have.
    pub fn copy_from(&mut self, source: Window<'_>) {
        if let Some(common) = self.area.intersection(source.area) {
            self.copy_part(source, common);
        }
    }

    /// Copies `common`, which lies inside both windows.
    pub fn copy_part(&mut self, source: Window<'_>, common: Rect<Blocks>) {
        let block = self.bytes.len() / self.area.size().area() as usize;
        let start = |outer: Rect<Blocks>| {
            let inner = common.within(outer);
            (inner.y as usize * outer.width as usize + inner.x as usize) * block
        };
        let from = source.bytes[start(source.area)..].chunks(source.area.width as usize * block);
        let to = self.bytes[start(self.area)..].chunks_mut(self.area.width as usize * block);
        let length = common.width as usize * block;
        for (from, to) in from.zip(to).take(common.height as usize) {
            to[..length].copy_from_slice(&from[..length]);
        }
    }
}

/// One mip's blocks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BlockImage {
    pub size: Size<Blocks>,
    pub bytes: Vec<u8>,
}

impl BlockImage {
    pub fn zeroed(size: Size<Blocks>, format: BlockFormat) -> Self {
        Self {
            size,
            bytes: vec![0; byte_count(size, format)],
        }
    }

    pub fn window(&self) -> Window<'_> {
        Window {
            area: self.size.whole(),
            bytes: &self.bytes,
        }
    }

    pub fn window_mut(&mut self) -> WindowMut<'_> {
        WindowMut {
            area: self.size.whole(),
            bytes: &mut self.bytes,
        }
    }
}
