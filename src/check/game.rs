//! Checks a set against the game's rules.

use super::FaultCode::{GameLayers, GameLevels, GamePageSize, GameParameterBlock, GameTileSize};
use super::Faults;
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{BlockFormat, Gts, ParameterBlock};
use crate::game::rules::{self, Rule};
use crate::names::counted;
use crate::tileset::TileSet;
use crate::write::{MAX_LEVELS, level_count};

/// Sets of other versions are for other games, whose rules are not known.
pub fn check(set: &TileSet, gts: &Gts, faults: &mut Faults) {
    if gts.version != rules::VERSION {
        return;
    }
    for (rule, how) in rules::broken(
        set.shape.inner_pixels(),
        gts.tile_border,
        gts.page_size,
        set.layers(),
    ) {
        let code = match rule {
            Rule::TileSize => GameTileSize,
            Rule::PageSize => GamePageSize,
            Rule::Layers => GameLayers,
        };
        faults.add(code, set.path(), how);
    }
    let (atlas, levels) = (set.index.atlas(), set.index.level_count());
    if levels != level_count(atlas) || levels > MAX_LEVELS {
        let message = format!(
            "it has {} for {atlas} tiles; the game assumes {}, and takes at most {MAX_LEVELS}",
            counted(levels, "level"),
            level_count(atlas)
        );
        faults.add(GameLevels, set.path(), message);
    }
    for block in &gts.parameter_blocks {
        if let Some(problem) = Parameters::parse(block)
            .ok()
            .and_then(|parameters| block_problem(block, parameters))
        {
            faults.add(
                GameParameterBlock,
                set.path(),
                format_args!("parameter block {} {problem}", block.id),
            );
        }
    }
}

fn block_problem(block: &ParameterBlock, parameters: Parameters) -> Option<&'static str> {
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
