//! A texture of the game or of another mod, from which originals come.

use std::path::Path;
use std::sync::Arc;

use crate::config::Plain;
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::texture::light::Light;
use crate::texture::{Band, Mips, PictureFile, Recipe, Sink};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::{Observer, Result};

#[derive(Clone)]
pub enum Found {
    Virtual { set: Arc<TileSet>, texture: Texture },
    Plain(Box<FoundPlain>),
}

#[derive(Clone)]
pub struct FoundPlain {
    pub plain: Plain,
    pub file: PictureFile,
}

#[derive(Clone, Copy)]
pub enum FoundLayer<'a> {
    Stored(&'a TileSet, Extent),
    Plain(&'a FoundPlain),
}

impl Found {
    /// That of its set, or of its own file.
    pub fn path(&self) -> &Path {
        match self {
            Self::Virtual { set, .. } => set.path(),
            Self::Plain(found) => found.file.path(),
        }
    }

    pub fn layer(&self, layer: LayerIndex) -> Result<Option<FoundLayer<'_>>> {
        Ok(match self {
            Self::Virtual { set, texture } if layer < set.layers().len() => {
                Extent::find(set, texture, layer)?.map(|extent| FoundLayer::Stored(set, extent))
            }
            Self::Plain(found) if layer == 0 => Some(FoundLayer::Plain(found)),
            _ => None,
        })
    }

    /// Its weight in a task's progress.
    pub fn steps(&self) -> u64 {
        match self {
            Self::Virtual { texture, .. } => texture.steps(),
            Self::Plain(found) => found.file.size().area(),
        }
    }

    /// The size of the strips in which it is read.
    pub fn band(&self) -> Size<Pixels> {
        match self {
            Self::Virtual { set, texture } => {
                Size::new(texture.area.width, set.shape.inner_pixels().height)
            }
            Self::Plain(found) => Size::new(found.file.size().width, 4 * Band::HEIGHT),
        }
    }
}

impl<'a> FoundLayer<'a> {
    pub fn size(self) -> Size<Pixels> {
        match self {
            Self::Stored(_, extent) => extent.size(),
            Self::Plain(found) => found.file.size(),
        }
    }

    pub fn stored_mips(self) -> Result<Box<dyn Mips + 'a>> {
        Ok(match self {
            Self::Stored(set, extent) => Box::new(StoredLayer::stored_levels(set, extent)),
            Self::Plain(found) => Box::new(found.file.stored_mips()?),
        })
    }

    /// Returns the size of what was written.
    pub fn write(
        self,
        recipe: Recipe,
        sink: Sink<'_>,
        observer: &dyn Observer,
    ) -> Result<Size<Pixels>> {
        match self {
            Self::Stored(set, extent) => StoredLayer::write(set, extent, recipe, sink, observer),
            Self::Plain(found) => {
                let light = Light::from(found.plain.layer().data_type);
                recipe.write(&found.file.stored_mips()?, light, sink, observer)
            }
        }
    }
}
