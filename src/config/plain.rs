//! A config's plain textures. Each is handed on as a config of its own, with one texture and one
//! layer, so that all which works on pictures works on theirs too.

use std::sync::Arc;

use super::{Config, ConfigLayer, ConfigTexture};
use crate::format::plain::PlainResource;
use crate::format::{BlockFormat, DataType};
use crate::geometry::Size;
use crate::texture::purpose::Purpose;
use crate::tileset::Layer;
use crate::write::Settings;

/// What a `<PlainTexture>` says, besides its picture.
#[derive(Debug, Clone)]
pub struct Plain {
    pub resource: PlainResource,
    /// The one by which materials take it.
    pub parameter: String,
    pub format: BlockFormat,
}

impl Plain {
    pub fn purpose(&self) -> Purpose {
        Purpose::of(&self.parameter)
    }

    pub fn layer(&self) -> Layer {
        let is_data = matches!(self.purpose(), Purpose::Mask(_) | Purpose::Normal);
        let is_srgb = self.resource.is_srgb() && !is_data;
        Layer {
            name: self.purpose().layer_name().to_owned(),
            data_type: if is_srgb {
                DataType::R8G8B8A8_SRGB
            } else {
                DataType::X8Y8Z8W8
            },
            format: self.format,
        }
    }
}

impl Config {
    /// The config that stands for `plain` in this one. Its texture is named by the resource's ID.
    pub fn part_for(&self, plain: &Plain, picture: Option<&ConfigLayer>) -> Self {
        let texture = |picture: &ConfigLayer| ConfigTexture {
            name: plain.resource.id.clone(),
            layers: vec![Some(picture.clone())],
        };
        Self {
            path: self.path.clone(),
            root: self.root.clone(),
            is_root_given: self.is_root_given,
            name: self.name.clone(),
            source_textures: self.source_textures.clone(),
            virtual_textures: self.virtual_textures.clone(),
            layers: vec![plain.layer()],
            textures: picture.map(texture).into_iter().collect(),
            // It has no tiles to fill.
            settings: Settings {
                tile: Size::new(1, 1),
                ..Settings::default()
            },
            plain: Some(plain.clone()),
            plain_textures: Vec::new(),
            mistakes: self.mistakes.clone(),
        }
    }

    pub fn plain_parts(&self) -> impl Iterator<Item = Arc<Self>> {
        self.plain_textures
            .iter()
            .map(|(plain, picture)| Arc::new(self.part_for(plain, Some(picture))))
    }

    pub fn with_plain_parts(self: &Arc<Self>) -> Vec<Arc<Self>> {
        [Arc::clone(self)]
            .into_iter()
            .chain(self.plain_parts())
            .collect()
    }

    /// Whether there is no tile set to build from it, and yet something to pack.
    pub fn is_only_plain(&self) -> bool {
        self.textures.is_empty() && !self.plain_textures.is_empty()
    }
}
