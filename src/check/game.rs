//! Checks a set against the game's rules.

use super::FaultCode::{
    GameLayers, GameLevels, GamePageSize, GameParameterBlock, GameTileSize, GameVersion,
    LayerOrder, PageFilePath,
};
use super::{Demand, Faults};
use crate::format::parameters::{Encoding, Parameters};
use crate::format::{BlockFormat, Gts, ParameterBlock};
use crate::game::layout;
use crate::game::rules::{self, Rule};
use crate::tileset::TileSet;
use crate::words::{counted, quoted};
use crate::write::{MAX_LEVELS, level_count};

/// Returns whether Script Extender would join it.
pub fn check(set: &TileSet, gts: &Gts, demand: Demand, faults: &mut Faults) -> bool {
    if !demand.applies_to(set) {
        return false;
    }
    if gts.version != rules::VERSION {
        let message = format!(
            "It is version {}, and the game reads {}.",
            gts.version,
            rules::VERSION
        );
        faults.add(GameVersion, set.path(), message);
    }
    if demand == Demand::All {
        check_paths(set, faults);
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
    let refusals = [
        GameVersion,
        GameTileSize,
        GamePageSize,
        GameLayers,
        GameParameterBlock,
    ];
    !refusals.iter().any(|&code| faults.has(code, set.path()))
}

/// The joined index names each page file from `Data`.
fn check_paths(set: &TileSet, faults: &mut Faults) {
    let folder = set
        .file
        .name()
        .rsplit_once('/')
        .map_or("", |(folder, _)| folder);
    for page_file in &set.page_files {
        let length = format!("{folder}/{}", page_file.name)
            .encode_utf16()
            .count();
        if length > rules::MAX_PATH_CHARS {
            let message = format!(
                "With its folders, {} has {length} characters, and the most is {}.",
                quoted(&page_file.name),
                rules::MAX_PATH_CHARS
            );
            faults.add(PageFilePath, set.path(), message);
        }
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
    } else if !parameters.has_checked_constants(block) {
        Some("does not have the size and the constants that Script Extender checks")
    } else {
        None
    }
}
