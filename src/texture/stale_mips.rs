//! Notices a DDS file that was painted on its first mip, and saved with its old smaller ones.

use std::iter::zip;

use super::light::Light;
use super::{MipChain, Mips, Picture};
use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Rect, Size};

/// The side of a square that is compared, on the first mip. It is one block on the third.
const PATCH_SIDE: u32 = 4 * BLOCK_SIDE;
/// At most this many squares are compared in each direction.
const PATCHES_ACROSS: u32 = 12;
/// Filters and compression move a square's mean colour by less than this.
const NEAR: u8 = 12;
const FAR: u8 = 40;
/// Programs differ in what they make of the colour of fainter pixels.
const VISIBLE_ALPHA: u8 = 32;

/// Whether the second and third mips agree on something that the first does not show.
pub fn has_stale_mips(mips: &dyn Mips) -> Result<bool> {
    let grid = Size::<Pixels>::new(
        mips.size().width / PATCH_SIDE,
        mips.size().height / PATCH_SIDE,
    );
    if mips.count() < 3 {
        return Ok(false);
    }
    let spread = |count: u32| {
        let taken = count.min(PATCHES_ACROSS);
        (0..taken).map(move |index| (2 * index + 1) * count / (2 * taken))
    };

    let mut stale_patches = 0;
    for row in spread(grid.height) {
        stale_patches += count_stale(mips, row, spread(grid.width))?;
    }
    Ok(stale_patches >= 2)
}

/// Of those squares in one row. Its third mip is read only if the first two differ.
fn count_stale(mips: &dyn Mips, row: u32, columns: impl Iterator<Item = u32>) -> Result<u32> {
    let [first, second] = [Strip::read(mips, 0, row)?, Strip::read(mips, 1, row)?];
    let mut differing = Vec::new();
    for column in columns {
        let [first, second] = [first.patch(column)?, second.patch(column)?];
        if !is_within(&first, &second, FAR) && is_visible(&first) {
            differing.push((column, second));
        }
    }
    if differing.is_empty() {
        return Ok(0);
    }
    let third = Strip::read(mips, 2, row)?;
    let is_stale = |(column, second)| Ok(is_within(&second, &third.patch(column)?, NEAR));
    differing
        .into_iter()
        .map(|patch| is_stale(patch).map(u32::from))
        .sum()
}

fn is_visible(patch: &Picture) -> bool {
    let pixels = patch.pixels();
    pixels.iter().all(|[.., alpha]| *alpha >= VISIBLE_ALPHA)
}

/// Whichever way a mip's pixels were mixed, the mean that is taken in that way stays the same.
fn is_within(one: &Picture, other: &Picture, most: u8) -> bool {
    [Light::Linear, Light::Srgb].into_iter().any(|light| {
        let mut pairs = zip(mean_colour(one, light), mean_colour(other, light));
        pairs.all(|(one, other)| one.abs_diff(other) <= most)
    })
}

fn mean_colour(patch: &Picture, light: Light) -> [u8; 3] {
    let [curve, ..] = light.curves();
    let pixels = patch.pixels();
    std::array::from_fn(|channel| {
        let linear = |pixel: &Rgba| usize::from(curve.linear(pixel[channel]));
        let sum: usize = pixels.iter().map(linear).sum();
        curve.byte((sum / pixels.len()) as u16)
    })
}

/// The blocks of one row of squares, on one mip.
struct Strip {
    blocks: MipChain,
    patch_side: u32,
}

impl Strip {
    fn read(mips: &dyn Mips, mip: Mip, row: u32) -> Result<Self> {
        let patch_side = PATCH_SIDE >> mip;
        let area = Rect::<Pixels>::new(
            0,
            row * patch_side,
            mips.size().halved(mip).width,
            patch_side,
        );
        let mut buffer = Vec::new();
        let bytes = mips.read_to(
            mip,
            area.touched(Size::new(BLOCK_SIDE, BLOCK_SIDE)),
            &mut buffer,
        )?;
        let blocks = MipChain::of_blocks(
            mips.format(),
            Light::Linear,
            area.size(),
            [bytes].into_iter(),
        );
        Ok(Self { blocks, patch_side })
    }

    fn patch(&self, column: u32) -> Result<Picture> {
        let side = self.patch_side;
        Picture::decode_area(&self.blocks, 0, Rect::new(column * side, 0, side, side))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::BlockFormat;

    /// Three flat mips, of these greys.
    fn is_stale(greys: [u8; 3], alpha: u8) -> bool {
        let size = Size::new(64, 64);
        let mips = [0, 1, 2].map(|mip| {
            let mut picture = Picture::new(size.halved(mip)).unwrap();
            let grey = greys[mip as usize];
            picture.map(|_| [grey, grey, grey, alpha]);
            picture.encode(BlockFormat::Bc3)
        });
        let blocks = mips.iter().map(Vec::as_slice);
        let chain = MipChain::of_blocks(BlockFormat::Bc3, Light::Linear, size, blocks);
        has_stale_mips(&chain).unwrap()
    }

    #[test]
    fn mips_are_stale_only_if_they_agree_on_something_else_that_can_be_seen() {
        assert!(is_stale([200, 50, 50], 255));
        assert!(!is_stale([200, 190, 180], 255));
        assert!(!is_stale([200, 50, 120], 255));
        assert!(!is_stale([200, 50, 50], 0));
    }
}
