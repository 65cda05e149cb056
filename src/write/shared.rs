//! The coarse tiles that hold several textures. Each texture paints its part as it passes.
//!
//! Textures do not overlap, and sums are of integers, so the order in which they come makes no difference.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use super::plan::{PlacedLayer, Plan};
use crate::Result;
use crate::codec::bc;
use crate::format::BlockFormat::Bc3;
use crate::format::TilePosition;
use crate::geometry::{BLOCK_SIDE, Blocks, LayerIndex, Level, Point, Rect, Size};
use crate::parallel::lock;
use crate::texture::light::Light;
use crate::texture::{Mips, Picture, Window, WindowMut, byte_count};

/// Level, row, column and layer: the order in which the tiles are written.
type Key = (Level, u32, u32, LayerIndex);
type BlockKey = (Level, LayerIndex, Point<Blocks>);

/// A pixel's channels in linear light, each weighed by the area that it stands for, and the sum of those areas.
#[derive(Clone, Copy, Default)]
struct Sum {
    channels: [u64; 4],
    area: u64,
}

pub struct SharedTiles<'a> {
    plan: &'a Plan<'a>,
    /// A tile is empty until it is first painted.
    tiles: BTreeMap<Key, Mutex<Vec<u8>>>,
    /// The blocks that hold textures of under 4 pixels.
    mixed_blocks: Mutex<HashMap<BlockKey, [Sum; 16]>>,
}

impl<'a> SharedTiles<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let mut tiles = BTreeMap::new();
        for placed in plan.placed_layers() {
            for (level, area) in plan.shared_levels(placed) {
                tiles.extend(
                    area.points()
                        .map(|tile| ((level, tile.y, tile.x, placed.layer), Mutex::default())),
                );
            }
        }
        Self {
            plan,
            tiles,
            mixed_blocks: Mutex::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.tiles.len()
    }

    /// Paints all that `placed` has in shared tiles, their borders and their embedded mips.
    pub fn add(&self, placed: PlacedLayer<'_>, mips: &dyn Mips) -> Result<()> {
        // The last level's embedded mips make one more.
        let levels = placed.first_level..=self.plan.level_count();
        let (mut buffer, mut last_whole) = (Vec::new(), placed.first_level);
        for (level, place) in levels
            .clone()
            .map_while(|level| Some((level, placed.area.blocks_at(level)?)))
        {
            last_whole = level;
            for window in self.windows_over(level, placed.layer, place) {
                let bytes = mips.read_to(
                    level - placed.first_level,
                    window.part.within(place),
                    &mut buffer,
                )?;
                self.paint(window, bytes);
            }
        }
        if last_whole < *levels.end() {
            self.mix(
                placed,
                last_whole,
                &Picture::decode(mips, last_whole - placed.first_level)?,
            );
        }
        Ok(())
    }

    /// Adds `picture`, the last level on whole blocks, to every coarser one.
    fn mix(&self, placed: PlacedLayer<'_>, picture_level: Level, picture: &Picture) {
        let (curves, area) = (placed.light.curves(), 1u64 << (2 * picture_level));
        let pixels = picture.size().at(
            placed.area.x >> picture_level,
            placed.area.y >> picture_level,
        );
        let mut blocks = lock(&self.mixed_blocks);
        for level in picture_level + 1..=self.plan.level_count() {
            for (at, pixel) in pixels.points().zip(picture.pixels()) {
                let (x, y) = (
                    at.x >> (level - picture_level),
                    at.y >> (level - picture_level),
                );
                let block = blocks
                    .entry((
                        level,
                        placed.layer,
                        Point::new(x / BLOCK_SIDE, y / BLOCK_SIDE),
                    ))
                    .or_default();
                let sum = &mut block[(y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE) as usize];
                sum.area += area;
                for (channel, sum) in sum.channels.iter_mut().enumerate() {
                    *sum += area * u64::from(curves[channel].linear(pixel[channel]));
                }
            }
        }
    }

    /// Each shared tile that shows some of `place` on `level`, itself or in its embedded mip.
    fn windows_over(
        &self,
        level: Level,
        layer: LayerIndex,
        place: Rect<Blocks>,
    ) -> impl Iterator<Item = TileWindow> {
        let settings = self.plan.settings;
        let embedded = level.checked_sub(1).and_then(|finer| {
            Some((
                finer,
                settings.embedded_shape(finer)?,
                settings.shape().tile_bytes(Bc3),
            ))
        });
        let views = [Some((level, settings.shape(), 0)), embedded]
            .into_iter()
            .flatten();
        views.flat_map(move |(tile_level, shape, offset)| {
            let margin = if settings.zero_borders {
                0
            } else {
                shape.border
            };
            place
                .grown(margin)
                .touched(shape.inner)
                .points()
                .filter_map(move |tile| {
                    let key = Some((tile_level, tile.y, tile.x, layer))
                        .filter(|key| self.tiles.contains_key(key))?;
                    let part = tile.area(shape.inner).grown(margin).intersection(place)?;
                    Some(TileWindow {
                        key,
                        offset,
                        padded: shape.padded_area(tile),
                        border: shape.border,
                        part,
                    })
                })
        })
    }

    fn paint(&self, window: TileWindow, blocks: &[u8]) {
        let mut bytes = lock(&self.tiles[&window.key]);
        bytes.resize(self.plan.settings.chunk_bytes(window.key.0), 0);
        let bytes = &mut bytes[window.offset..][..byte_count(window.padded.size(), Bc3)];
        let source = Window {
            area: window.part.moved(window.border, window.border),
            bytes: blocks,
        };
        WindowMut {
            area: window.padded,
            bytes,
        }
        .copy_from(source);
    }

    /// The finished tiles, once every texture has been added.
    pub fn finish(self) -> impl Iterator<Item = (TilePosition, Vec<u8>)> + Send + use<> {
        for (&(level, layer, at), sums) in lock(&self.mixed_blocks).iter() {
            let curves = Light::from(self.plan.layers[layer].data_type).curves();
            let mean = |sum: Sum| {
                std::array::from_fn(|channel| {
                    curves[channel]
                        .byte(sum.channels[channel].checked_div(sum.area).unwrap_or(0) as u16)
                })
            };
            let mut block = [0; 16];
            bc::encode(Bc3, &sums.map(mean), &mut block);
            for window in self.windows_over(level, layer, Size::new(1, 1).at(at.x, at.y)) {
                self.paint(window, &block);
            }
        }
        self.tiles.into_iter().map(|((level, y, x, layer), bytes)| {
            (
                TilePosition::new(layer, level, Point::new(x, y)),
                std::mem::take(&mut *lock(&bytes)),
            )
        })
    }
}

/// A part of a level, as one tile sees it.
#[derive(Clone, Copy)]
struct TileWindow {
    key: Key,
    /// Where the tile's bytes, or those of its embedded mip, start.
    offset: usize,
    /// See [`TileShape::padded_area`](crate::tileset::TileShape::padded_area).
    padded: Rect<Blocks>,
    border: u32,
    part: Rect<Blocks>,
}
