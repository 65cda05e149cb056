//! Checks that the tables of a `.gts` agree with each other.

use std::collections::HashSet;
use std::fmt;

use super::FaultCode::{BadFallback, BadParameterBlock, BadTileIndex};
use super::Faults;
use crate::format::gts::grid_index;
use crate::format::parameters::Parameters;
use crate::format::{BlockFormat, ChunkAddress, FlatTile, GridEntry, Gts};
use crate::geometry::{LayerIndex, Level, Point, Rect, Size, Tiles};
use crate::tileset::TileSet;

/// A chunk that a grid leads to, and the format that it must hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ExpectedChunk {
    pub address: ChunkAddress,
    pub format: BlockFormat,
}

/// Returns the chunks that the grids lead to, in the order of their files.
pub fn check(set: &TileSet, gts: &Gts, faults: &mut Faults) -> Vec<ExpectedChunk> {
    check_parameter_blocks(set, gts, faults);
    for (index, tile) in gts.flat_tiles.iter().enumerate() {
        if let Some(problem) = flat_tile_problem(set, gts, tile) {
            faults.add(
                BadTileIndex,
                set.path(),
                format_args!("Flat tile {index} {problem}."),
            );
        }
    }
    let mut chunks = Vec::new();
    for level in 0..gts.levels.len() as Level {
        check_grid(set, gts, level, &mut chunks, faults);
    }
    chunks.sort_unstable();
    chunks.dedup();
    chunks
}

fn check_parameter_blocks(set: &TileSet, gts: &Gts, faults: &mut Faults) {
    let mut ids = HashSet::new();
    for block in &gts.parameter_blocks {
        let id = block.id;
        let message = match Parameters::parse(block) {
            Err(error) => format!("In parameter block {id}, {error}"),
            Ok(_) if !ids.insert(id) => format!("Two parameter blocks have the id {id}."),
            Ok(_) => continue,
        };
        faults.add(BadParameterBlock, set.path(), message);
    }
}

fn flat_tile_problem(set: &TileSet, gts: &Gts, tile: &FlatTile) -> Option<String> {
    if set.page_file(tile.address).is_err() {
        let ChunkAddress {
            page, page_file, ..
        } = tile.address;
        return Some(format!(
            "is in page {page} of page file {page_file}, which the set does not list"
        ));
    }
    let first = tile.first_position as usize;
    let count = usize::from(tile.position_count.max(1));
    let Some([position, ..]) = gts.tile_positions.get(first..first.saturating_add(count)) else {
        let total = gts.tile_positions.len();
        return Some(format!("has position {first}, but there are only {total}"));
    };
    let cell = Cell {
        level: position.level(),
        layer: position.layer(),
        tile: position.tile(),
    };
    let grid = gts.levels.get(cell.level as usize);
    let index =
        grid.and_then(|grid| grid_index(grid.size(), gts.layers.len(), cell.layer, cell.tile));
    index
        .is_none()
        .then(|| format!("is at {cell}, which is outside the atlas"))
}

/// One entry's place in the grids.
#[derive(Clone, Copy)]
struct Cell {
    level: Level,
    layer: LayerIndex,
    tile: Point<Tiles>,
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { level, layer, tile } = self;
        write!(
            f,
            "level {level}, tile {},{}, layer {layer}",
            tile.x, tile.y
        )
    }
}

fn check_grid(
    set: &TileSet,
    gts: &Gts,
    level: Level,
    chunks: &mut Vec<ExpectedChunk>,
    faults: &mut Faults,
) {
    let grid = &gts.levels[level as usize];
    let in_use = tiles_in_use(set, level, grid.size());
    for (tile, is_in_use) in grid.size().whole().points().zip(in_use) {
        for layer in 0..gts.layers.len() {
            let cell = Cell { level, layer, tile };
            let entry = grid.entry(gts.layers.len(), layer, tile);
            match entry
                .stored()
                .map(|index| gts.flat_tiles.get(index as usize))
            {
                None if entry == right_fallback(gts, cell) => {}
                None => {
                    let message = format_args!("The entry of {cell} names the wrong coarser tile.");
                    faults.add(BadFallback, set.path(), message);
                }
                Some(None) => {
                    let message =
                        format_args!("The entry of {cell} names a flat tile past the last.");
                    faults.add(BadTileIndex, set.path(), message);
                }
                Some(Some(flat)) => {
                    // A placeholder outside every texture may be any tile, even of another layer.
                    let own_format = own_format(set, gts, flat).filter(|_| !is_in_use);
                    chunks.push(ExpectedChunk {
                        address: flat.address,
                        format: own_format.unwrap_or(set.layers()[layer].format),
                    });
                }
            }
        }
    }
}

/// What a cell that is not stored must hold: the nearest coarser tile that is.
fn right_fallback(gts: &Gts, cell: Cell) -> GridEntry {
    let mut tile = cell.tile;
    for grid in &gts.levels[cell.level as usize + 1..] {
        tile = Point::new(tile.x / 2, tile.y / 2);
        let entry = grid.entry(gts.layers.len(), cell.layer, tile);
        if entry.stored().is_some() {
            return entry.as_fallback();
        }
    }
    GridEntry::NOTHING
}

/// The format of the layer that a flat tile's own position names.
fn own_format(set: &TileSet, gts: &Gts, flat: &FlatTile) -> Option<BlockFormat> {
    let position = gts.tile_positions.get(flat.first_position as usize)?;
    Some(set.layers().get(position.layer())?.format)
}

/// For each tile of a level, row by row, whether a texture touches it.
fn tiles_in_use(set: &TileSet, level: Level, size: Size<Tiles>) -> Vec<bool> {
    let mut in_use = vec![false; size.area() as usize];
    for texture in set.textures() {
        let touched = texture.area.tiles_at(level, set.shape.inner_pixels());
        for tile in touched
            .intersection(size.whole())
            .into_iter()
            .flat_map(Rect::points)
        {
            in_use[size.index_of(tile)] = true;
        }
    }
    in_use
}
