//! Makes the `.gts` for the tiles that were written.

use std::collections::BTreeSet;

use twox_hash::XxHash3_128;

use super::plan::Plan;
use crate::format::gts::grid_index;
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{
    ChunkAddress, Element, FlatTile, FormatError, Grid, GridEntry, Gts, Guid, LayerRecord,
    PageFileRecord, TilePosition, Value,
};
use crate::geometry::{BLOCK_SIDE, Point};

/// LSLib's own constant. A real date would make each build differ.
const DATE: &str = "02-08-2023 07:49:30.7662814 PM +02:00";
/// A count of 0, and two more words.
const NO_THUMBNAILS: [u8; 12] = [0; 12];
const GUID_AT: usize = 0x0C;

/// An id that follows from the content, so that no two sets use one id for different things.
pub fn parameter_id(parameters: Parameters) -> u32 {
    let kind = match parameters.encoding {
        Encoding::Uniform => 6,
        Encoding::Blocks(method) => 2 * method as u32 + u32::from(parameters.embedded_mip),
    };
    256 + 8 * parameters.data_type.map_or(0, |data_type| data_type.0) + kind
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
    let blocks = tiles
        .parameters
        .iter()
        .map(|&parameters| parameters.to_block(parameter_id(parameters)));
    let mut parameter_blocks = blocks.collect::<Result<Vec<_>, _>>()?;
    parameter_blocks.sort_by_key(|block| block.id);
    let padded = plan.settings.shape().padded();
    let gts = Gts {
        version: 5,
        guid: Guid::default(),
        tile_width: padded.width * BLOCK_SIDE,
        tile_height: padded.height * BLOCK_SIDE,
        tile_border: plan.settings.tile_border,
        largest_tile_size: 0,
        page_size: plan.settings.page_size,
        layers: plan
            .layers
            .iter()
            .map(|layer| LayerRecord {
                data_type: layer.data_type,
                default_color: [u8::MAX; 4],
            })
            .collect(),
        levels: grids(plan, &tiles.positions),
        parameter_blocks,
        page_files,
        metadata: vec![metadata(plan)],
        thumbnails: NO_THUMBNAILS.into(),
        tile_positions: tiles.positions,
        flat_tiles: (0..)
            .zip(tiles.addresses)
            .map(|(first_position, address)| FlatTile {
                address,
                position_count: 1,
                first_position,
            })
            .collect(),
    };
    // The page files' GUIDs are in here, so this is a hash of every tile too.
    let mut bytes = gts.to_bytes()?;
    let guid = XxHash3_128::oneshot(&bytes).to_le_bytes();
    bytes[GUID_AT..][..guid.len()].copy_from_slice(&guid);
    Ok(bytes)
}

fn grids(plan: &Plan<'_>, positions: &[TilePosition]) -> Vec<Grid> {
    let layers = plan.layers.len();
    let sizes = (0..plan.level_count()).map(|level| plan.atlas.halved(level));
    let mut grids: Vec<Grid> = sizes
        .map(|size| Grid {
            width: size.width,
            height: size.height,
            entries: vec![GridEntry::NOTHING; size.area() as usize * layers],
        })
        .collect();
    for (number, position) in (0..).zip(positions) {
        let grid = &mut grids[position.level() as usize];
        if let Some(at) = grid_index(grid.size(), layers, position.layer(), position.tile()) {
            grid.entries[at] = GridEntry(number);
        }
    }
    for level in (1..grids.len()).rev() {
        let (finer, coarser) = grids.split_at_mut(level);
        let (grid, coarser) = (&mut finer[level - 1], &coarser[0]);
        for (tile, entries) in grid
            .size()
            .whole()
            .points()
            .zip(grid.entries.chunks_mut(layers))
        {
            for (layer, entry) in entries
                .iter_mut()
                .enumerate()
                .filter(|(_, entry)| entry.stored().is_none())
            {
                *entry = coarser
                    .entry(layers, layer, Point::new(tile.x / 2, tile.y / 2))
                    .as_fallback();
            }
        }
    }
    grids
}

fn metadata(plan: &Plan<'_>) -> Element {
    let parent = |tag, children| Element::new(tag, Value::Children(children));
    let text = |tag, text: &str| Element::new(tag, Value::Text(text.to_owned()));
    let int = |tag, number: u32| Element::new(tag, Value::Int(number.cast_signed()));

    let textures = plan
        .textures
        .iter()
        .zip(&plan.areas)
        .map(|(texture, area)| {
            let fields = vec![
                text(b"NAME", &texture.name),
                int(b"WDTH", area.width),
                int(b"HGHT", area.height),
                int(b"XXXX", area.x),
                int(b"YYYY", area.y),
                text(b"ADDR", "None"),
                Element::new(
                    b"SRGB",
                    Value::Ints(
                        plan.layers
                            .iter()
                            .map(|layer| layer.data_type.is_srgb().into())
                            .collect(),
                    ),
                ),
                Element::new(
                    b"THMB",
                    Value::Guids(vec![Guid::default(); plan.layers.len()]),
                ),
            ];
            parent(b"TXTR", fields)
        });
    let layers = (0..).zip(plan.layers).map(|(index, layer)| {
        parent(
            b"LAYR",
            vec![
                int(b"INDX", index),
                text(b"TYPE", layer.format.name()),
                text(b"NAME", &layer.name),
            ],
        )
    });
    let versions = vec![
        parent(b"CMPW", vec![int(b"MAJR", 5), int(b"MINR", 0)]),
        parent(
            b"BLDV",
            vec![
                int(b"MAJR", 5),
                int(b"MINR", 1),
                text(b"BINF", &plan.settings.builder_name()),
            ],
        ),
    ];
    let info = vec![
        parent(b"COMP", versions),
        text(b"DATE", DATE),
        text(b"BLKS", "4096"),
        text(b"TILE", "Software"),
        text(b"BDPR", "default"),
        int(b"LTMP", 0),
    ];
    let atlas = parent(b"ATLS", vec![parent(b"TXTS", textures.collect())]);
    parent(
        b"META",
        vec![
            atlas,
            text(b"PROJ", ""),
            parent(b"LINF", layers.collect()),
            parent(b"INFO", info),
        ],
    )
}
