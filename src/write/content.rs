//! The two kinds of texture source: picture files, and an existing tile set.

use std::sync::Arc;

use crate::Result;
use crate::geometry::{Level, Pixels, Size};
use crate::texture::light::Light;
use crate::texture::{Mips, PictureFile};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};

#[derive(Debug, Clone)]
pub struct TextureContent {
    pub name: String,
    /// The room that it takes on level 0. No layer is larger.
    pub size: Size<Pixels>,
    /// One for each layer of the set.
    pub layers: Vec<Option<LayerContent>>,
}

#[derive(Debug, Clone)]
pub enum LayerContent {
    Picture(PictureFile),
    Stored(Arc<TileSet>, Extent),
}

impl TextureContent {
    pub fn from_set(set: &Arc<TileSet>, texture: &Texture) -> Result<Self> {
        let layer = |layer| {
            Ok(Extent::find(set, texture, layer)?
                .map(|extent| LayerContent::Stored(Arc::clone(set), extent)))
        };
        let layers = (0..set.layers().len())
            .map(layer)
            .collect::<Result<_>>()
            .map_err(|e| e.in_texture(&texture.name))?;
        Ok(Self {
            name: texture.name.clone(),
            size: texture.area.size(),
            layers,
        })
    }

    /// The level on which `layer` starts: k for one that is 2ᵏ times smaller.
    pub fn first_level(&self, layer: &LayerContent) -> Level {
        (self.size.width / layer.size().width).ilog2()
    }

    /// About the most memory that opening one of its layers takes.
    pub fn memory(&self) -> u64 {
        self.files().map(PictureFile::memory).max().unwrap_or(0)
    }

    pub fn files(&self) -> impl Iterator<Item = &PictureFile> {
        self.layers.iter().filter_map(|layer| {
            if let Some(LayerContent::Picture(file)) = layer {
                Some(file)
            } else {
                None
            }
        })
    }
}

impl LayerContent {
    pub fn size(&self) -> Size<Pixels> {
        match self {
            Self::Picture(file) => file.size,
            Self::Stored(_, extent) => extent.size(),
        }
    }

    /// The mips that the source has, which may not be all.
    pub fn open(&self, light: Light) -> Result<Box<dyn Mips + '_>> {
        match self {
            Self::Picture(file) => file.load(light),
            Self::Stored(set, extent) => Ok(Box::new(StoredLayer::open(set, *extent)?)),
        }
    }
}
