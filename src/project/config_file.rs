//! A config, as the library shows it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::read_config;
use crate::Result;
use crate::config::{Config, ConfigLayer, ConfigTexture, FILE_NAME};
use crate::storage::PathFinder;
use crate::tileset::Layer;

/// What a config XML says. Its pictures are not opened, and need not exist.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfigFile {
    /// Where its `.gts` goes.
    pub set_path: PathBuf,
    /// The layers that every texture has a place in.
    pub layers: Vec<Layer>,
    /// In its order.
    pub textures: Vec<ConfiguredTexture>,
    /// Every key of `TileSetConfig`, with its default where the config has none.
    pub settings: BTreeMap<String, String>,
}

/// A config's `<Texture>`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfiguredTexture {
    /// Its GTex name.
    pub name: String,
    /// The `Source` of each layer, or else that of its first `Channel`. `None` for a layer that it lacks.
    pub pictures: Vec<Option<PathBuf>>,
}

impl ConfigFile {
    /// Its paths start where those of a build would. Fails with all of its mistakes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::of(read_config(path.as_ref(), None, &())?)
    }

    /// The same from its text. Its paths stay relative.
    pub fn parse(xml: &str) -> Result<Self> {
        Self::of(Config::parse(FILE_NAME.as_ref(), xml, &())?)
    }

    fn of(config: Config) -> Result<Self> {
        config.check()?;
        let finder = PathFinder::default();
        let folder = config.picture_folder(&finder);
        let picture = |layer: &Option<ConfigLayer>| {
            Some(finder.nearest(&folder, &layer.as_ref()?.pictures().next()?.text))
        };
        let texture = |texture: &ConfigTexture| ConfiguredTexture {
            name: texture.name.clone(),
            pictures: texture.layers.iter().map(picture).collect(),
        };
        let settings = config.settings.entries().into_iter();
        Ok(Self {
            set_path: config.set_path(),
            textures: config.textures.iter().map(texture).collect(),
            settings: settings
                .map(|(key, value)| (key.to_owned(), value))
                .collect(),
            layers: config.layers,
        })
    }
}
