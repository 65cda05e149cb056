//! All that is known of a new tile set before any pixel is read.

use super::place::{self, Placement};
use super::{LayerContent, Settings, TextureContent};
use crate::error::refuse;
use crate::format::BlockFormat;
use crate::geometry::{LayerIndex, Level, Pixels, Rect, Size, Tiles};
use crate::names::{counted, quoted};
use crate::texture::light::Light;
use crate::tileset::Layer;
use crate::{Error, Result, limits};

pub struct Plan<'a> {
    pub settings: Settings,
    pub layers: &'a [Layer],
    pub textures: &'a [TextureContent],
    /// Each texture's place on level 0.
    pub areas: Vec<Rect<Pixels>>,
    pub atlas: Size<Tiles>,
}

/// One layer of one texture, with its place.
#[derive(Clone, Copy)]
pub struct PlacedLayer<'a> {
    pub texture: usize,
    pub layer: LayerIndex,
    pub input: &'a LayerContent,
    pub light: Light,
    pub area: Rect<Pixels>,
    pub first_level: Level,
}

impl<'a> Plan<'a> {
    pub fn new(
        layers: &'a [Layer],
        textures: &'a [TextureContent],
        settings: Settings,
    ) -> Result<Self> {
        limits::TEXTURES
            .check(textures.len())
            .map_err(|error| Error::Refused(format!("{error}; split the set")))?;
        if let Some(layer) = layers
            .iter()
            .find(|layer| layer.format != BlockFormat::Bc3 || layer.data_type.0 > u8::MAX.into())
        {
            refuse!(
                "vtex writes only BC3 layers of known types, and not {}; extract the textures and build them",
                Layer::describe(std::slice::from_ref(layer))
            );
        }
        if let Some(odd) = textures
            .iter()
            .find(|texture| !texture.size.is_power_of_two())
        {
            refuse!(
                "texture {} is {}, but vtex places only powers of two; leave it out with --exclude",
                quoted(&odd.name),
                odd.size
            );
        }

        // A texture from a set with smaller tiles may not fill one of ours, but it gets a whole one.
        let cells: Vec<_> = textures
            .iter()
            .map(|texture| texture.size.whole().touched(settings.tile).size())
            .collect();
        let first_levels = textures.iter().flat_map(|texture| {
            texture
                .layers
                .iter()
                .flatten()
                .map(|layer| texture.first_level(layer))
        });
        let Some(Placement { atlas, corners }) =
            place::place(&cells, first_levels.max().unwrap_or(0) + 1)
        else {
            refuse!(
                "{} of {} do not fit in the largest atlas, which is {}x{} tiles; split them into several sets",
                counted(textures.len(), "texture"),
                counted(cells.iter().map(|cell| cell.area()).sum::<u64>(), "tile"),
                limits::ATLAS_SIDE.most,
                1 << (place::MAX_LEVELS - 1),
            );
        };
        let areas = textures.iter().zip(corners).map(|(texture, corner)| {
            texture.size.at(
                corner.x * settings.tile.width,
                corner.y * settings.tile.height,
            )
        });
        Ok(Self {
            settings,
            layers,
            textures,
            areas: areas.collect(),
            atlas,
        })
    }

    pub fn level_count(&self) -> Level {
        place::level_count(self.atlas)
    }

    /// In the order in which their tiles are written.
    pub fn placed_layers(&self) -> impl Iterator<Item = PlacedLayer<'a>> + Send {
        self.textures.iter().zip(&self.areas).enumerate().flat_map(
            move |(index, (texture, &area))| {
                texture
                    .layers
                    .iter()
                    .zip(self.layers)
                    .enumerate()
                    .filter_map(move |(layer, (input, description))| {
                        let (input, light) = (input.as_ref()?, description.data_type.into());
                        Some(PlacedLayer {
                            texture: index,
                            layer,
                            input,
                            light,
                            area,
                            first_level: texture.first_level(input),
                        })
                    })
            },
        )
    }

    /// The levels on which `placed` covers whole tiles, with those tiles. They come first, without a gap.
    pub fn own_levels(
        &self,
        placed: PlacedLayer<'_>,
    ) -> impl Iterator<Item = (Level, Rect<Tiles>)> + use<> {
        let (area, inner) = (placed.area, self.settings.shape().inner);
        (placed.first_level..self.level_count())
            .map_while(move |level| Some((level, area.blocks_at(level)?.exactly(inner)?)))
    }

    /// The remaining levels, with the tiles that `placed` has a part of.
    pub fn shared_levels(
        &self,
        placed: PlacedLayer<'_>,
    ) -> impl Iterator<Item = (Level, Rect<Tiles>)> + use<> {
        let (area, tile) = (placed.area, self.settings.tile);
        let first = placed.first_level + self.own_levels(placed).count() as Level;
        (first..self.level_count()).map(move |level| (level, area.tiles_at(level, tile)))
    }
}
