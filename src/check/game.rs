//! Checks a set against the game's rules.

use super::FaultCode::{
    GameLayers, GameLevels, GamePageSize, GameParameterBlock, GameTileSize, LayerOrder,
};
use super::Faults;
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{BlockFormat, Gts, ParameterBlock};
use crate::game::layout;
use crate::game::rules::{self, Rule};
use crate::tileset::TileSet;
use crate::words::counted;
use crate::write::{MAX_LEVELS, level_count};

/// Sets of other versions are for other games, whose rules are not known.
pub fn check(set: &TileSet, gts: &Gts, faults: &mut Faults) {
    if gts.version != rules::VERSION {
        return;
    }
    let tile = set.shape.inner_pixels();
    for breach in rules::breaches(tile, gts.tile_border, gts.page_size, set.layers()) {
        let code = match breach.rule {
            Rule::TileSize => GameTileSize,
            Rule::PageSize => GamePageSize,
            Rule::Layers => GameLayers,
        };
        faults.add(code, set.path(), breach.message);
    }
    check_levels(set, faults);
    for block in &gts.parameter_blocks {
        if let Some(problem) = block_problem(block) {
            let message = format_args!("Parameter block {} {problem}.", block.id);
            faults.add(GameParameterBlock, set.path(), message);
        }
    }
    if let Some(problem) = rules::layer_order_problem(set.layers())
        && !layout::is_base_game_set(set.file.name())
    {
        faults.add(LayerOrder, set.path(), problem);
    }
}

fn check_levels(set: &TileSet, faults: &mut Faults) {
    let atlas = set.index.atlas();
    let levels = set.index.level_count();
    let expected = level_count(atlas);
    if levels != expected || levels > MAX_LEVELS {
        let message = format!(
            "It has {} for {atlas} tiles. The game expects {expected}, and takes at most \
            {MAX_LEVELS}.",
            counted(levels, "level")
        );
        faults.add(GameLevels, set.path(), message);
    }
}

fn block_problem(block: &ParameterBlock) -> Option<&'static str> {
    let parameters = Parameters::parse(block).ok()?;
    if parameters.encoding != Encoding::Uniform && parameters.format != Some(BlockFormat::Bc3) {
        Some("is neither uniform nor BC3")
    } else if !parameters.data_type.is_some_and(rules::loads_data_type) {
        Some("has a data type that the game does not load")
    } else if !parameters
        .to_block(block.id)
        .is_ok_and(|usual| usual == *block)
    {
        Some("does not have the size and the constants that Script Extender checks")
    } else {
        None
    }
}
