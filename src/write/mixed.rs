//! The blocks that hold textures of under 4 pixels, averaged from each one's last whole blocks.
//!
//! The sums are of integers, so the order in which textures come makes no difference.

use std::collections::HashMap;

use super::plan::PlacedLayer;
use crate::codec::bc::{self, Rgba};
use crate::format::BlockFormat::Bc3;
use crate::geometry::{BLOCK_SIDE, Blocks, LayerIndex, Level, Point};
use crate::texture::Picture;
use crate::texture::light::Light;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlockPlace {
    pub level: Level,
    pub layer: LayerIndex,
    pub at: Point<Blocks>,
}

/// A pixel's channels in linear light, each weighed by the area that it stands for.
#[derive(Clone, Copy, Default)]
struct PixelSum {
    channels: [u64; 4],
    /// In pixels of level 0.
    area: u64,
}

impl PixelSum {
    fn add(&mut self, pixel: Rgba, area: u64, light: Light) {
        self.area += area;
        for (channel, curve) in light.curves().iter().enumerate() {
            self.channels[channel] += area * u64::from(curve.linear(pixel[channel]));
        }
    }

    fn mean(self, light: Light) -> Rgba {
        let curves = light.curves();
        std::array::from_fn(|channel| {
            let mean = self.channels[channel].checked_div(self.area).unwrap_or(0);
            curves[channel].byte(mean as u16)
        })
    }
}

struct MixedBlock {
    light: Light,
    pixels: [PixelSum; 16],
}

#[derive(Default)]
pub struct MixedBlocks {
    blocks: HashMap<BlockPlace, MixedBlock>,
}

impl MixedBlocks {
    /// Adds `picture`, which is `placed` on `picture_level`, to the coarser `level`.
    pub fn add(
        &mut self,
        placed: PlacedLayer<'_>,
        picture: &Picture,
        picture_level: Level,
        level: Level,
    ) {
        let pixel_area = 1u64 << (2 * picture_level);
        let place = picture.size().at(
            placed.area.x >> picture_level,
            placed.area.y >> picture_level,
        );
        for (at, &pixel) in place.points().zip(picture.pixels()) {
            let x = at.x >> (level - picture_level);
            let y = at.y >> (level - picture_level);
            let block_place = BlockPlace {
                level,
                layer: placed.layer,
                at: Point::new(x / BLOCK_SIDE, y / BLOCK_SIDE),
            };
            let block = self
                .blocks
                .entry(block_place)
                .or_insert_with(|| MixedBlock {
                    light: placed.light,
                    pixels: Default::default(),
                });
            let within = y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE;
            block.pixels[within as usize].add(pixel, pixel_area, placed.light);
        }
    }

    /// Each block as BC3.
    pub fn encoded(&self) -> impl Iterator<Item = (BlockPlace, [u8; 16])> {
        self.blocks.iter().map(|(&place, block)| {
            let mut bytes = [0; 16];
            let texels = block.pixels.map(|sum| sum.mean(block.light));
            bc::encode(Bc3, &[texels], &mut bytes);
            (place, bytes)
        })
    }
}
