//! Makes the `.gts` for the tiles that were written.

use std::collections::BTreeSet;

use twox_hash::XxHash3_128;

use super::metadata;
use super::plan::Plan;
use crate::format::gts::grid_index;
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{
    ChunkAddress, DataType, FlatTile, FormatError, Grid, GridEntry, Gts, Guid, LayerRecord,
    PageFileRecord, TilePosition,
};
use crate::geometry::{BLOCK_SIDE, Point};

/// A count of 0, and two more words.
const NO_THUMBNAILS: [u8; 12] = [0; 12];
const GUID_OFFSET: usize = 0x0C;

/// An id that follows from the content, so that no two sets use one id for different things.
pub fn parameter_id(parameters: Parameters) -> u32 {
    let kind = match parameters.encoding {
        Encoding::Uniform => 6,
        Encoding::Blocks(method) => 2 * method as u32 + u32::from(parameters.embedded_mip),
    };
    let DataType(data_type) = parameters.data_type.unwrap_or(DataType(0));
    data_type.wrapping_mul(8).wrapping_add(256 + kind)
}

/// The tiles that were written, in order.
pub struct WrittenTiles {
    pub addresses: Vec<ChunkAddress>,
    pub positions: Vec<TilePosition>,
    pub parameters: BTreeSet<Parameters>,
}

impl WrittenTiles {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            addresses: Vec::with_capacity(count),
            positions: Vec::with_capacity(count),
            parameters: BTreeSet::new(),
        }
    }
}

pub fn to_bytes(
    plan: &Plan<'_>,
    tiles: WrittenTiles,
    page_files: Vec<PageFileRecord>,
) -> Result<Vec<u8>, FormatError> {
    let mut parameter_blocks = Vec::new();
    for parameters in tiles.parameters {
        parameter_blocks.push(parameters.to_block(parameter_id(parameters))?);
    }
    parameter_blocks.sort_by_key(|block| block.id);
    let layers = plan.layers.iter().map(|layer| LayerRecord {
        data_type: layer.data_type,
        default_color: [u8::MAX; 4],
    });
    let flat_tiles = (0..)
        .zip(tiles.addresses)
        .map(|(first_position, address)| FlatTile {
            address,
            position_count: 1,
            first_position,
        });
    let padded = plan.settings.shape().padded();
    let gts = Gts {
        version: 5,
        guid: Guid::default(),
        tile_width: padded.width * BLOCK_SIDE,
        tile_height: padded.height * BLOCK_SIDE,
        tile_border: plan.settings.tile_border,
        largest_tile_size: 0,
        page_size: plan.settings.page_size,
        layers: layers.collect(),
        levels: grids(plan, &tiles.positions),
        parameter_blocks,
        page_files,
        metadata: vec![metadata::tree(plan)],
        thumbnails: NO_THUMBNAILS.into(),
        tile_positions: tiles.positions,
        flat_tiles: flat_tiles.collect(),
    };
    // The page files' GUIDs are in here, so this is a hash of every tile too.
    let mut bytes = gts.to_bytes()?;
    let guid = XxHash3_128::oneshot(&bytes).to_le_bytes();
    bytes[GUID_OFFSET..][..guid.len()].copy_from_slice(&guid);
    Ok(bytes)
}

fn grids(plan: &Plan<'_>, positions: &[TilePosition]) -> Vec<Grid> {
    let layers = plan.layers.len();
    let mut grids = Vec::new();
    for size in (0..plan.level_count()).map(|level| plan.atlas.halved(level)) {
        grids.push(Grid {
            width: size.width,
            height: size.height,
            entries: vec![GridEntry::NOTHING; size.area() as usize * layers],
        });
    }
    for (number, position) in (0..).zip(positions) {
        let grid = &mut grids[position.level() as usize];
        if let Some(at) = grid_index(grid.size(), layers, position.layer(), position.tile()) {
            grid.entries[at] = GridEntry(number);
        }
    }
    for level in (1..grids.len()).rev() {
        let (finer, coarser) = grids.split_at_mut(level);
        fill_with_fallbacks(&mut finer[level - 1], &coarser[0], layers);
    }
    grids
}

/// Makes each entry that is not stored name what the next coarser grid has for its place.
fn fill_with_fallbacks(grid: &mut Grid, coarser: &Grid, layers: usize) {
    let tiles = grid.size().whole().points();
    for (tile, entries) in tiles.zip(grid.entries.chunks_mut(layers)) {
        let above = Point::new(tile.x / 2, tile.y / 2);
        for (layer, entry) in entries.iter_mut().enumerate() {
            if entry.stored().is_none() {
                *entry = coarser.entry(layers, layer, above).as_fallback();
            }
        }
    }
}
