//! Cuts the tiles that lie within one texture. Their borders wrap around to its opposite edge.

use std::ops::Range;

use crate::Result;
use crate::geometry::{Mip, Rect};
use crate::texture::{Mips, WindowMut};
use crate::tileset::TileShape;

const BLOCK_BYTES: usize = 16;

/// The full width of a mip over one row of tiles, with the rows of their borders above and below.
#[derive(Default)]
pub struct Strip {
    bytes: Vec<u8>,
    /// In blocks.
    width: u32,
}

impl Strip {
    fn row_bytes(&self) -> usize {
        self.width as usize * BLOCK_BYTES
    }

    pub fn load(
        &mut self,
        mips: &dyn Mips,
        mip: Mip,
        shape: TileShape,
        tile_row: u32,
    ) -> Result<()> {
        let whole = mips.area(mip);
        self.width = whole.width;
        let row_bytes = self.row_bytes();
        let height = shape.padded().height;
        self.bytes
            .resize(self.bytes.len().max(row_bytes * height as usize), 0);

        let top = tile_row * shape.inner.height;
        let mut rest = &mut self.bytes[..];
        for rows in wrapped(top, shape.border, height, whole.height) {
            let (bytes, after) = rest.split_at_mut(rows.len() * row_bytes);
            let area = Rect::new(0, rows.start, whole.width, rows.len() as u32);
            mips.read(mip, WindowMut { area, bytes })?;
            rest = after;
        }
        Ok(())
    }

    /// Appends the tile in `tile_column`, with its borders, to `out`.
    pub fn cut(&self, shape: TileShape, tile_column: u32, out: &mut Vec<u8>) {
        let padded = shape.padded();
        let left = tile_column * shape.inner.width;
        let in_bytes =
            |run: Range<u32>| run.start as usize * BLOCK_BYTES..run.end as usize * BLOCK_BYTES;
        let runs: Vec<_> = wrapped(left, shape.border, padded.width, self.width)
            .map(in_bytes)
            .collect();
        for row in self
            .bytes
            .chunks(self.row_bytes())
            .take(padded.height as usize)
        {
            for run in &runs {
                out.extend_from_slice(&row[run.clone()]);
            }
        }
    }
}

/// The runs of `0..period` that make up `length` places, beginning `before` ahead of `start`.
fn wrapped(
    start: u32,
    before: u32,
    mut length: u32,
    period: u32,
) -> impl Iterator<Item = Range<u32>> {
    let mut at = (i64::from(start) - i64::from(before)).rem_euclid(period.into()) as u32;
    std::iter::from_fn(move || {
        let run = at..period.min(at + length);
        at = 0;
        length -= run.len() as u32;
        (!run.is_empty()).then_some(run)
    })
}

pub fn zero_borders(tile: &mut [u8], shape: TileShape) {
    let border = shape.border as usize;
    let inner_rows = border..border + shape.inner.height as usize;
    let row_bytes = shape.padded().width as usize * BLOCK_BYTES;
    for (y, row) in tile.chunks_mut(row_bytes).enumerate() {
        if inner_rows.contains(&y) {
            row[..border * BLOCK_BYTES].fill(0);
            row[row_bytes - border * BLOCK_BYTES..].fill(0);
        } else {
            row.fill(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_tile_wraps_on_both_sides() {
        assert_eq!(
            wrapped(0, 2, 36, 32).collect::<Vec<_>>(),
            [30..32, 0..32, 0..2]
        );
    }

    #[test]
    fn a_last_tile_wraps_on_one() {
        assert_eq!(wrapped(32, 2, 36, 64).collect::<Vec<_>>(), [30..64, 0..2]);
    }
}
