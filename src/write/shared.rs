//! The coarse tiles that hold several textures. Each texture paints its part as it passes.
//!
//! Textures do not overlap, so the order in which they come makes no difference.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::canvases::{Canvases, Slot};
use super::job::TileJob;
use super::mixed::{BlockPlace, MixedBlocks};
use super::plan::{PlacedLayer, Plan};
use crate::Result;
use crate::format::BlockFormat::Bc3;
use crate::format::TilePosition;
use crate::geometry::{Blocks, LayerIndex, Level, Point, Rect, Size, Tiles};
use crate::parallel::lock;
use crate::texture::{Mips, Picture, Window, WindowMut, byte_count};
use crate::tileset::TileShape;

/// The order of the fields is that in which the tiles are written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TileKey {
    level: Level,
    row: u32,
    column: u32,
    layer: LayerIndex,
}

impl TileKey {
    fn new(level: Level, layer: LayerIndex, tile: Point<Tiles>) -> Self {
        Self {
            level,
            row: tile.y,
            column: tile.x,
            layer,
        }
    }

    fn tile(self) -> Point<Tiles> {
        Point::new(self.column, self.row)
    }
}

/// One of the two ways in which tiles show a level: as themselves, or as their embedded mips.
#[derive(Clone, Copy)]
struct Face {
    tile_level: Level,
    shape: TileShape,
    /// Where its bytes start in a tile.
    offset: usize,
}

/// The part of a level that one face of one tile shows.
#[derive(Clone, Copy)]
struct Patch {
    key: TileKey,
    face: Face,
    area: Rect<Blocks>,
}

pub struct SharedTiles<'a> {
    plan: &'a Plan<'a>,
    slots: BTreeMap<TileKey, Slot>,
    canvases: Mutex<Canvases>,
    mixed: Mutex<MixedBlocks>,
}

impl<'a> SharedTiles<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let mut keys = BTreeSet::new();
        for placed in plan.placed_layers() {
            for (level, area) in plan.shared_levels(placed) {
                let key = |tile| TileKey::new(level, placed.layer, tile);
                keys.extend(area.points().map(key));
            }
        }
        Self {
            plan,
            canvases: Mutex::new(Canvases::new(keys.len(), plan.settings.chunk_bytes(1))),
            slots: keys.into_iter().zip(0..).collect(),
            mixed: Mutex::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// Paints all that `placed` has in shared tiles, their borders and their embedded mips.
    pub fn add(&self, placed: PlacedLayer<'_>, mips: &dyn Mips) -> Result<()> {
        // The last level's embedded mips make one more.
        let last_level = self.plan.level_count();
        let mut last_on_whole_blocks = placed.first_level;
        let mut buffer = Vec::new();
        for level in placed.first_level..=last_level {
            let Some(place) = placed.area.blocks_at(level) else {
                break;
            };
            last_on_whole_blocks = level;
            for patch in self.patches_of(level, placed.layer, place) {
                let mip = level - placed.first_level;
                let blocks = mips.read_to(mip, patch.area.within(place), &mut buffer)?;
                self.paint(patch, blocks)?;
            }
        }
        if last_on_whole_blocks < last_level {
            let picture = Picture::decode(mips, last_on_whole_blocks - placed.first_level)?;
            for level in last_on_whole_blocks + 1..=last_level {
                lock(&self.mixed).add(placed, &picture, last_on_whole_blocks, level);
            }
        }
        Ok(())
    }

    fn faces_of(&self, level: Level) -> impl Iterator<Item = Face> {
        let settings = self.plan.settings;
        let own = Face {
            tile_level: level,
            shape: settings.shape(),
            offset: 0,
        };
        let embedded = level.checked_sub(1).and_then(|finer| {
            Some(Face {
                tile_level: finer,
                shape: settings.embedded_shape(finer)?,
                offset: settings.shape().tile_bytes(Bc3),
            })
        });
        std::iter::once(own).chain(embedded)
    }

    /// Each part of `place` that a shared tile shows.
    fn patches_of(&self, level: Level, layer: LayerIndex, place: Rect<Blocks>) -> Vec<Patch> {
        let mut patches = Vec::new();
        for face in self.faces_of(level) {
            let margin = if self.plan.settings.zero_borders {
                0
            } else {
                face.shape.border
            };
            for tile in place.grown(margin).touched(face.shape.inner).points() {
                let key = TileKey::new(face.tile_level, layer, tile);
                let shown = tile.area(face.shape.inner).grown(margin);
                if self.slots.contains_key(&key)
                    && let Some(area) = shown.intersection(place)
                {
                    patches.push(Patch { key, face, area });
                }
            }
        }
        patches
    }

    fn paint(&self, Patch { key, face, area }: Patch, blocks: &[u8]) -> Result<()> {
        let mut canvases = lock(&self.canvases);
        let tile = canvases.get_mut(self.slots[&key])?;
        let mut target = WindowMut {
            area: face.shape.padded_area(key.tile()),
            bytes: &mut tile[face.offset..][..byte_count(face.shape.padded(), Bc3)],
        };
        target.copy_from(Window {
            area: area.moved(face.shape.border, face.shape.border),
            bytes: blocks,
        });
        Ok(())
    }

    /// The finished tiles, once every texture has been added.
    pub fn finish(self) -> Result<impl Iterator<Item = Result<TileJob<'a>>> + Send> {
        let mixed = std::mem::take(&mut *lock(&self.mixed));
        for (BlockPlace { level, layer, at }, block) in mixed.encoded() {
            for patch in self.patches_of(level, layer, Size::new(1, 1).at(at.x, at.y)) {
                self.paint(patch, &block)?;
            }
        }
        Ok(self.slots.into_iter().map(move |(key, slot)| {
            let mut bytes = lock(&self.canvases).take(slot)?;
            bytes.truncate(self.plan.settings.chunk_bytes(key.level));
            let position = TilePosition::new(key.layer, key.level, key.tile());
            Ok(TileJob::Shared { position, bytes })
        }))
    }
}
