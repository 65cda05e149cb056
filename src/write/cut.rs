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
    pub fn load(
        &mut self,
        mips: &dyn Mips,
        mip: Mip,
        shape: TileShape,
        tile_row: u32,
    ) -> Result<()> {
        let whole = mips.area(mip);
        let pitch = whole.width as usize * BLOCK_BYTES;
        self.width = whole.width;
        self.bytes.resize(
            self.bytes.len().max(pitch * shape.padded().height as usize),
            0,
        );
        let mut rest = &mut self.bytes[..];
        for rows in wrapped(
            tile_row * shape.inner.height,
            shape.border,
            shape.padded().height,
            whole.height,
        ) {
            let (bytes, after) = rest.split_at_mut(rows.len() * pitch);
            mips.read(
                mip,
                WindowMut {
                    area: Rect::new(0, rows.start, whole.width, rows.len() as u32),
                    bytes,
                },
            )?;
            rest = after;
        }
        Ok(())
    }

    /// Appends the tile in `tile_column`, with its borders, to `out`.
    pub fn cut(&self, shape: TileShape, tile_column: u32, out: &mut Vec<u8>) {
        let columns = wrapped(
            tile_column * shape.inner.width,
            shape.border,
            shape.padded().width,
            self.width,
        );
        let columns: Vec<_> = columns
            .map(|run| run.start as usize * BLOCK_BYTES..run.end as usize * BLOCK_BYTES)
            .collect();
        for row in self
            .bytes
            .chunks(self.width as usize * BLOCK_BYTES)
            .take(shape.padded().height as usize)
        {
            columns
                .iter()
                .for_each(|run| out.extend_from_slice(&row[run.clone()]));
        }
    }
}

/// The runs of `0..period` that make up `length` places, from `before` ahead of `start`, wrapping at both ends.
fn wrapped(
    start: u32,
    before: u32,
    mut length: u32,
    period: u32,
) -> impl Iterator<Item = Range<u32>> {
    let mut at = (i64::from(start) - i64::from(before)).rem_euclid(period.into()) as u32;
    std::iter::from_fn(move || {
        let run = at..period.min(at + length);
        (at, length) = (0, length - run.len() as u32);
        (!run.is_empty()).then_some(run)
    })
}

pub fn zero_borders(tile: &mut [u8], shape: TileShape) {
    let border = shape.border as usize;
    for (y, row) in tile
        .chunks_mut(shape.padded().width as usize * BLOCK_BYTES)
        .enumerate()
    {
        let is_inner_row = (border..border + shape.inner.height as usize).contains(&y);
        let kept = if is_inner_row {
            shape.inner.width as usize
        } else {
            0
        };
        row[..border * BLOCK_BYTES].fill(0);
        row[(border + kept) * BLOCK_BYTES..].fill(0);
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
