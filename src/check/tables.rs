//! Checks that the tables of a `.gts` agree with each other.

use std::collections::HashSet;

use super::FaultCode::{BadFallback, BadParameterBlock, BadTileIndex};
use super::Faults;
use crate::format::gts::grid_index;
use crate::format::parameters::Parameters;
use crate::format::{BlockFormat, ChunkAddress, FlatTile, GridEntry, Gts};
use crate::geometry::{Level, Point, Rect, Size, Tiles};
use crate::tileset::TileSet;

/// Returns the chunks that the grids lead to, in order, with the format that each must hold.
pub fn check(set: &TileSet, gts: &Gts, faults: &mut Faults) -> Vec<(ChunkAddress, BlockFormat)> {
    let mut ids = HashSet::new();
    for block in &gts.parameter_blocks {
        if let Err(error) = Parameters::parse(block) {
            faults.add(
                BadParameterBlock,
                set.path(),
                format_args!("parameter block {}: {error}", block.id),
            );
        } else if !ids.insert(block.id) {
            faults.add(
                BadParameterBlock,
                set.path(),
                format_args!("two parameter blocks have the id {}", block.id),
            );
        }
    }
    for (index, tile) in gts.flat_tiles.iter().enumerate() {
        if let Some(problem) = flat_tile_problem(set, gts, tile) {
            faults.add(
                BadTileIndex,
                set.path(),
                format_args!("flat tile {index} {problem}"),
            );
        }
    }
    check_grids(set, gts, faults)
}

fn flat_tile_problem(set: &TileSet, gts: &Gts, tile: &FlatTile) -> Option<String> {
    if set.page_file(tile.address).is_err() {
        return Some(format!(
            "is in page {} of page file {}, which the set does not list",
            tile.address.page, tile.address.page_file
        ));
    }
    let positions = gts
        .tile_positions
        .get(tile.first_position as usize..)
        .and_then(|rest| rest.get(..usize::from(tile.position_count.max(1))));
    let Some([position, ..]) = positions else {
        return Some(format!(
            "has position {}, but there are only {}",
            tile.first_position,
            gts.tile_positions.len()
        ));
    };
    let grid = gts.levels.get(position.level() as usize);
    let is_inside = grid
        .and_then(|grid| {
            grid_index(
                grid.size(),
                gts.layers.len(),
                position.layer(),
                position.tile(),
            )
        })
        .is_some();
    (!is_inside).then(|| {
        format!(
            "is at {},{} of level {}, layer {}, which is outside the atlas",
            position.x(),
            position.y(),
            position.level(),
            position.layer()
        )
    })
}

fn check_grids(set: &TileSet, gts: &Gts, faults: &mut Faults) -> Vec<(ChunkAddress, BlockFormat)> {
    let (layers, mut chunks) = (gts.layers.len(), Vec::new());
    for (level, grid) in gts.levels.iter().enumerate() {
        let in_use = tiles_in_use(set, level as Level, grid.size());
        for ((tile, entries), is_in_use) in grid
            .size()
            .whole()
            .points()
            .zip(grid.entries.chunks(layers))
            .zip(in_use)
        {
            for (layer, &entry) in entries.iter().enumerate() {
                let place = || format!("level {level}, tile {},{}, layer {layer}", tile.x, tile.y);
                let Some(index) = entry.stored() else {
                    let mut above = (1..).zip(&gts.levels[level + 1..]).map(|(up, grid)| {
                        grid.entry(layers, layer, Point::new(tile.x >> up, tile.y >> up))
                    });
                    if entry
                        != above
                            .find(|above| above.stored().is_some())
                            .map_or(GridEntry::NOTHING, GridEntry::as_fallback)
                    {
                        faults.add(
                            BadFallback,
                            set.path(),
                            format_args!(
                                "{} does not fall back to the nearest coarser tile",
                                place()
                            ),
                        );
                    }
                    continue;
                };
                match gts.flat_tiles.get(index as usize) {
                    Some(flat) => {
                        // A placeholder outside every texture may be any tile, even one of another layer.
                        let own = gts
                            .tile_positions
                            .get(flat.first_position as usize)
                            .and_then(|position| set.layers().get(position.layer()));
                        chunks.push((
                            flat.address,
                            own.filter(|_| !is_in_use)
                                .unwrap_or(&set.layers()[layer])
                                .format,
                        ));
                    }
                    None => faults.add(
                        BadTileIndex,
                        set.path(),
                        format_args!(
                            "{} names flat tile {index}, but there are only {}",
                            place(),
                            gts.flat_tiles.len()
                        ),
                    ),
                }
            }
        }
    }
    chunks.sort_unstable();
    chunks.dedup();
    chunks
}

/// For each tile of a level, row by row, whether a texture touches it.
fn tiles_in_use(set: &TileSet, level: Level, size: Size<Tiles>) -> Vec<bool> {
    let (mut in_use, tile) = (vec![false; size.area() as usize], set.shape.inner_pixels());
    for texture in set.textures() {
        let tiles = texture
            .area
            .tiles_at(level, tile)
            .intersection(size.whole());
        tiles
            .into_iter()
            .flat_map(Rect::points)
            .for_each(|tile| in_use[(tile.y * size.width + tile.x) as usize] = true);
    }
    in_use
}
