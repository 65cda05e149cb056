//! The measures without which Script Extender refuses a set.

use crate::format::DataType;
use crate::geometry::{Pixels, Size};
use crate::tileset::Layer;
use crate::write::Settings;

pub const VERSION: u32 = 5;

/// What modders call the pictures of the three layers.
pub const LAYER_SUFFIXES: [&str; 3] = ["BM", "NM", "PM"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    TileSize,
    PageSize,
    Layers,
}

pub fn loads_data_type(data_type: DataType) -> bool {
    matches!(data_type, DataType::R8G8B8A8_SRGB | DataType::X8Y8Z8W8)
}

/// The rules that a set of these measures breaks, and how. `tile` is without its borders.
pub fn broken(
    tile: Size<Pixels>,
    border: u32,
    page_size: u32,
    layers: &[Layer],
) -> Vec<(Rule, String)> {
    let game = Settings::default();
    let mut broken = Vec::new();
    if (tile, border) != (game.tile, game.tile_border) {
        broken.push((
            Rule::TileSize,
            format!(
                "tiles are {tile} with border {border}, and the game loads only {} with border {}",
                game.tile, game.tile_border
            ),
        ));
    }
    if page_size != game.page_size {
        broken.push((
            Rule::PageSize,
            format!(
                "pages are {page_size} bytes, and the game loads only {}",
                game.page_size
            ),
        ));
    }
    if layers.len() != Layer::GAME_NAMES.len()
        || !layers.iter().all(|layer| loads_data_type(layer.data_type))
    {
        let types = format!("{} or {}", DataType::R8G8B8A8_SRGB, DataType::X8Y8Z8W8);
        broken.push((
            Rule::Layers,
            format!(
                "the layers are {}, and the game loads only three, each {types}",
                Layer::describe(layers)
            ),
        ));
    }
    broken
}
