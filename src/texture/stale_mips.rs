//! Notices a DDS file that was painted on its first mip, and saved with its old smaller ones.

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
        let [first, second, third] = [0, 1, 2].map(|mip| Strip::read(mips, mip, row));
        let strips = [first?, second?, third?];
        for column in spread(grid.width) {
            stale_patches += u32::from(is_stale(&strips, column)?);
        }
    }
    Ok(stale_patches >= 2)
}

fn is_stale([first, second, third]: &[Strip; 3], column: u32) -> Result<bool> {
    let [first, second] = [first.patch(column)?, second.patch(column)?];
    let distance = |a: &Picture, b: &Picture, light: Light| {
        let pairs = mean_of(a, light).into_iter().zip(mean_of(b, light));
        pairs.take(3).map(|(a, b)| a.abs_diff(b)).max().unwrap_or(0)
    };
    // Whichever way its pixels were mixed, the mean that is taken in that way stays the same.
    let is_within = |a, b, most: u8| {
        [Light::Linear, Light::Srgb]
            .into_iter()
            .any(|light| distance(a, b, light) <= most)
    };
    if is_within(&first, &second, FAR)
        || first
            .pixels()
            .iter()
            .any(|[.., alpha]| *alpha < VISIBLE_ALPHA)
    {
        return Ok(false);
    }
    Ok(is_within(&second, &third.patch(column)?, NEAR))
}

fn mean_of(patch: &Picture, light: Light) -> Rgba {
    let mut mean = patch.halved(light);
    while mean.size().area() > 1 {
        mean = mean.halved(light);
    }
    mean.pixels()[0]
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
