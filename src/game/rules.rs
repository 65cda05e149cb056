//! What a set must be like for the game and Script Extender.

use crate::format::DataType;
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::tileset::Layer;
use crate::write::Settings;

/// The game's version of the `.gts` format.
pub const VERSION: u32 = 5;

/// The first Script Extender that safely joins sets whose parameter block ids differ.
pub const EXTENDER_VERSION: u64 = 32;

/// A joined index has no room for a longer path to a page file.
pub const MAX_PATH_CHARS: usize = 255;

/// Past this many of the Toolkit's sets, textures are reported to be black.
pub const MAX_TOOLKIT_SETS: usize = 47;

/// What modders call the pictures of the three layers.
const LAYER_SUFFIXES: [&str; 3] = ["BM", "NM", "PM"];

/// How the name of a picture ends, in a set with `layer_count` layers.
pub fn layer_suffix(layer: LayerIndex, layer_count: usize, is_readable: bool) -> String {
    let usual = LAYER_SUFFIXES
        .get(layer)
        .filter(|_| is_readable && layer_count == LAYER_SUFFIXES.len());
    usual.map_or_else(|| layer.to_string(), |&suffix| suffix.to_owned())
}

/// The measures without which Script Extender refuses a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    TileSize,
    PageSize,
    Layers,
}

#[derive(Debug)]
pub struct Breach {
    pub rule: Rule,
    /// A sentence.
    pub message: String,
}

pub fn loads_data_type(data_type: DataType) -> bool {
    matches!(data_type, DataType::R8G8B8A8_SRGB | DataType::X8Y8Z8W8)
}

/// The rules that a set of these measures breaks. `tile` is without its borders.
pub fn breaches(tile: Size<Pixels>, border: u32, page_size: u32, layers: &[Layer]) -> Vec<Breach> {
    let game = Settings::default();
    let mut breaches = Vec::new();
    let mut breach = |rule, message| breaches.push(Breach { rule, message });
    if tile != game.tile || border != game.tile_border {
        let message = format!(
            "Its tiles are {tile} with a border of {border}, and the game loads only {} with a \
            border of {}.",
            game.tile, game.tile_border
        );
        breach(Rule::TileSize, message);
    }
    if page_size != game.page_size {
        let message = format!(
            "Its pages are {page_size} bytes, and the game loads only {}.",
            game.page_size
        );
        breach(Rule::PageSize, message);
    }
    if !loads_layers(layers) {
        let message = format!(
            "Its layers are {}, and the game loads only three, each {} or {}.",
            Layer::describe(layers),
            DataType::R8G8B8A8_SRGB,
            DataType::X8Y8Z8W8
        );
        breach(Rule::Layers, message);
    }
    breaches
}

fn loads_layers(layers: &[Layer]) -> bool {
    layers.len() == Layer::GAME_NAMES.len()
        && layers.iter().all(|layer| loads_data_type(layer.data_type))
}

/// A sentence, if the set loads but the game, which goes by position, would mix its layers up.
pub fn layer_order_problem(layers: &[Layer]) -> Option<String> {
    if !loads_layers(layers) {
        return None;
    }
    let is_misplaced = |(index, layer): (usize, &Layer)| {
        let usual = Layer::GAME_NAMES
            .iter()
            .position(|name| layer.is_called(name));
        usual.is_some_and(|usual| usual != index)
    };
    let is_colour_late =
        !layers[0].data_type.is_srgb() && layers.iter().any(|layer| layer.data_type.is_srgb());
    (is_colour_late || layers.iter().enumerate().any(is_misplaced)).then(|| {
        let names: Vec<_> = layers.iter().map(|layer| layer.name.as_str()).collect();
        format!(
            "Its layers are in the order {}, but the game takes them as {}.",
            names.join(", "),
            Layer::GAME_NAMES.join(", ")
        )
    })
}
