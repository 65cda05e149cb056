//! All that is known of a new tile set before any pixel is read.

use super::place::{self, Placement};
use super::{LayerContent, Settings, TextureContent};
use crate::error::refuse;
use crate::format::{BlockFormat, DataType};
use crate::geometry::{LayerIndex, Level, Mip, Pixels, Rect, Size, Tiles};
use crate::texture::light::Light;
use crate::tileset::Layer;
use crate::words::{counted, quoted};
use crate::{Result, limits};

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
    /// An index into [`Plan::textures`].
    pub texture: usize,
    pub layer: LayerIndex,
    pub content: &'a LayerContent,
    pub light: Light,
    pub area: Rect<Pixels>,
    pub first_level: Level,
}

/// Which layer of which texture is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerPlace {
    /// An index into the set's textures.
    pub texture: usize,
    pub layer: LayerIndex,
}

impl PlacedLayer<'_> {
    pub fn place(self) -> LayerPlace {
        LayerPlace {
            texture: self.texture,
            layer: self.layer,
        }
    }
}

impl<'a> Plan<'a> {
    pub fn new(
        layers: &'a [Layer],
        textures: &'a [TextureContent],
        settings: Settings,
    ) -> Result<Self> {
        check_writable(layers, textures)?;
        let Placement { atlas, corners } = place_all(textures, settings.tile)?;
        let mut areas = Vec::new();
        for (texture, corner) in textures.iter().zip(corners) {
            let x = corner.x * settings.tile.width;
            let y = corner.y * settings.tile.height;
            areas.push(texture.size.at(x, y));
        }
        Ok(Self {
            settings,
            layers,
            textures,
            areas,
            atlas,
        })
    }

    pub fn level_count(&self) -> Level {
        place::level_count(self.atlas)
    }

    /// In the order in which their tiles are written.
    pub fn placed_layers(&self) -> impl Iterator<Item = PlacedLayer<'a>> + Send {
        let of_texture = move |texture| {
            (0..self.layers.len()).filter_map(move |layer| self.placed_layer(texture, layer))
        };
        (0..self.textures.len()).flat_map(of_texture)
    }

    fn placed_layer(&self, texture: usize, layer: LayerIndex) -> Option<PlacedLayer<'a>> {
        let content = self.textures[texture].layers.get(layer)?.as_ref()?;
        Some(PlacedLayer {
            texture,
            layer,
            content,
            light: self.layers[layer].data_type.into(),
            area: self.areas[texture],
            first_level: self.textures[texture].first_level(content),
        })
    }

    /// The levels on which `placed` covers whole tiles, with those tiles. They come first.
    pub fn own_levels(
        &self,
        placed: PlacedLayer<'_>,
    ) -> impl Iterator<Item = (Level, Rect<Tiles>)> + use<> {
        let area = placed.area;
        let tile = self.settings.shape().inner;
        let levels = placed.first_level..self.level_count();
        levels.map_while(move |level| Some((level, area.blocks_at(level)?.exactly(tile)?)))
    }

    /// The remaining levels, with the tiles that `placed` has a part of.
    pub fn shared_levels(
        &self,
        placed: PlacedLayer<'_>,
    ) -> impl Iterator<Item = (Level, Rect<Tiles>)> + use<> {
        let area = placed.area;
        let tile = self.settings.tile;
        let first = placed.first_level + self.own_levels(placed).count() as Level;
        (first..self.level_count()).map(move |level| (level, area.tiles_at(level, tile)))
    }

    /// How many of its mips the set shows as they are: those that lie on whole blocks.
    pub fn mips_needed(&self, placed: PlacedLayer<'_>) -> Mip {
        let embedded = self.settings.embedded_shape(self.level_count() - 1);
        let levels = placed.first_level..self.level_count() + Level::from(embedded.is_some());
        let on_whole_blocks = levels.map_while(|level| placed.area.blocks_at(level));
        on_whole_blocks.count() as Mip
    }

    /// How many tiles lie within one texture.
    pub fn own_tile_count(&self) -> u64 {
        let levels = self
            .placed_layers()
            .flat_map(|placed| self.own_levels(placed));
        levels.map(|(_, tiles)| tiles.size().area()).sum()
    }
}

fn check_writable(layers: &[Layer], textures: &[TextureContent]) -> Result<()> {
    if let Err(error) = limits::TEXTURES.check(textures.len()) {
        refuse!("This set is too large: {error}. Split it into several.");
    }
    // A parameter block has one byte for the data type.
    let is_writable = |layer: &Layer| {
        layer.format == BlockFormat::Bc3 && layer.data_type <= DataType(u8::MAX.into())
    };
    if let Some(layer) = layers.iter().find(|layer| !is_writable(layer)) {
        refuse!(
            "vtex writes only BC3 layers of known types, and not {}. Extract the textures, and \
            build them.",
            Layer::describe(std::slice::from_ref(layer))
        );
    }
    if let Some(odd) = textures
        .iter()
        .find(|texture| !texture.size.is_power_of_two())
    {
        refuse!(
            "The texture {} is {}, but vtex places only powers of two. \
            Leave it out with --exclude.",
            quoted(&odd.name),
            odd.size
        );
    }
    Ok(())
}

fn place_all(textures: &[TextureContent], tile: Size<Pixels>) -> Result<Placement> {
    let mut sizes: Vec<Size<Tiles>> = Vec::new();
    let mut last_first_level = 0;
    for texture in textures {
        // A texture that is smaller than a tile gets a whole one.
        sizes.push(texture.size.whole().touched(tile).size());
        for layer in texture.layers.iter().flatten() {
            last_first_level = last_first_level.max(texture.first_level(layer));
        }
    }
    let Some(placement) = place::place(&sizes, last_first_level + 1) else {
        let tile_count: u64 = sizes.iter().map(|size| size.area()).sum();
        refuse!(
            "{} of {} do not fit in the largest atlas, which is {}x{} tiles. Split them into \
            several sets.",
            counted(textures.len(), "texture"),
            counted(tile_count, "tile"),
            limits::ATLAS_SIDE.most,
            1 << (place::MAX_LEVELS - 1),
        );
    };
    Ok(placement)
}
