//! What a texture is made of: picture files, layers of an existing tile set, or both.

use std::sync::Arc;

use crate::geometry::{Level, Pixels, Size};
use crate::texture::light::Light;
use crate::texture::{MipChain, Mips, PictureFile};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::{Observer, Result};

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
    Memory(Arc<MipChain>),
}

impl TextureContent {
    pub fn from_set(set: &Arc<TileSet>, texture: &Texture) -> Result<Self> {
        let mut layers = Vec::new();
        for layer in 0..set.layers().len() {
            let extent = Extent::find(set, texture, layer);
            let extent = extent.map_err(|error| error.in_texture(&texture.name))?;
            layers.push(extent.map(|extent| LayerContent::Stored(Arc::clone(set), extent)));
        }
        Ok(Self {
            name: texture.name.clone(),
            size: texture.area.size(),
            layers,
        })
    }

    /// A plain texture, which has one layer.
    pub fn from_picture(name: String, file: PictureFile) -> Self {
        Self {
            name,
            size: file.size(),
            layers: vec![Some(LayerContent::Picture(file))],
        }
    }

    /// The level on which `layer` starts: k for one that is 2ᵏ times smaller.
    pub fn first_level(&self, layer: &LayerContent) -> Level {
        (self.size.width / layer.size().width).ilog2()
    }

    /// About the most memory that opening one of its layers takes, in bytes.
    pub fn memory(&self) -> u64 {
        self.pictures().map(PictureFile::memory).max().unwrap_or(0)
    }

    pub fn pictures(&self) -> impl Iterator<Item = &PictureFile> {
        let layers = self.layers.iter().flatten();
        layers.filter_map(LayerContent::picture)
    }
}

impl LayerContent {
    pub fn picture(&self) -> Option<&PictureFile> {
        match self {
            Self::Picture(file) => Some(file),
            Self::Stored(..) | Self::Memory(_) => None,
        }
    }

    pub fn size(&self) -> Size<Pixels> {
        match self {
            Self::Picture(file) => file.size(),
            Self::Stored(_, extent) => extent.size(),
            Self::Memory(chain) => chain.size(),
        }
    }

    /// About the most memory that opening it takes, in bytes.
    pub fn memory(&self) -> u64 {
        self.picture().map_or(0, PictureFile::memory)
    }

    /// About how many steps opening it and completing its mips count.
    pub fn steps(&self) -> u64 {
        self.picture().map_or(0, PictureFile::steps)
    }

    /// The mips that it has, which may not be all.
    pub fn open(&self, light: Light, observer: &dyn Observer) -> Result<Box<dyn Mips + '_>> {
        match self {
            Self::Picture(file) => file.load(light, observer),
            Self::Stored(set, extent) => Ok(Box::new(StoredLayer::open(set, *extent)?)),
            Self::Memory(chain) => Ok(Box::new(&**chain as &dyn Mips)),
        }
    }
}
