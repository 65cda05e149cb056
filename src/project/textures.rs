//! The textures of some configs, and where their files are.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use wildmatch::WildMatch;

use super::{ModPicture, OwnBanks, Project};
use crate::config::grouping::{NameParts, split_ending};
use crate::config::{Config, ConfigLayer, ConfigTexture};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::storage::PathFinder;

use crate::tileset::Layer;

#[derive(Debug, Clone)]
pub struct ModTexture {
    /// Its GTex name, or for a plain one its ID.
    pub gtex: String,
    /// What the mod's banks call it, or else what its files are named after.
    pub readable_name: Option<String>,
    /// The best name that stands for it alone.
    pub name: String,
    pub config: Arc<Config>,
    /// In the order of their layers.
    pub pictures: Vec<ModPicture>,
}

pub fn textures_of<'a>(configs: impl IntoIterator<Item = &'a Arc<Config>>) -> Vec<ModTexture> {
    let finder = PathFinder::default();
    let mut textures = Vec::new();
    for config in configs {
        let folder = config.picture_folder(&finder);
        let located = |texture| ModTexture::of(texture, config, &folder, &finder);
        textures.extend(config.textures.iter().map(located));
    }
    let mut bearers = HashMap::<String, usize>::new();
    for texture in &textures {
        *bearers.entry(folded(&texture.name)).or_default() += 1;
    }
    for texture in &mut textures {
        // One that starts with a dash would be taken for a flag.
        if bearers[&folded(&texture.name)] > 1 || texture.name.starts_with('-') {
            texture.name.clone_from(&texture.gtex);
        }
    }
    textures
}

/// The name of a picture's file, less an ending such as `_BM`.
pub fn name_in(picture: &Path) -> Option<&str> {
    let stem = picture.file_stem()?.to_str()?;
    let name = split_ending(stem).map(|(name, _)| name);
    name.filter(|name| !name.is_empty())
}

/// The same for the endings of separate maps too, such as `_Roughness`.
pub fn export_name_in(picture: &Path) -> Option<&str> {
    let parts = NameParts::of(picture.file_stem()?.to_str()?)?;
    (!parts.texture.is_empty() && parts.role.layer().is_some()).then_some(parts.texture)
}

impl Project {
    /// Those of `configs` that are the mod's.
    pub fn textures_in(&self, configs: &[Arc<Config>], banks: &OwnBanks) -> Vec<ModTexture> {
        let mut textures =
            textures_of(configs.iter().filter(|config| self.has_textures_of(config)));

        for texture in &mut textures {
            if let Some(name) = banks.name_of(&texture.gtex) {
                texture.readable_name = Some(name.to_owned());
            }
        }
        textures
    }
}

impl ModTexture {
    fn of(
        texture: &ConfigTexture,
        config: &Arc<Config>,
        folder: &Path,
        finder: &PathFinder,
    ) -> Self {
        let located = |(layer, written): (LayerIndex, &Option<ConfigLayer>)| {
            ModPicture::of(written.as_ref()?, layer, config, folder, finder)
        };
        let pictures: Vec<_> = texture
            .layers
            .iter()
            .enumerate()
            .filter_map(located)
            .collect();
        let originals = pictures
            .iter()
            .filter_map(|picture| picture.original.as_deref());
        let mut files = originals.chain(pictures.iter().map(|picture| &*picture.path));
        let of_resource = config.plain.as_ref().map(|plain| &*plain.resource.name);
        let name = of_resource
            .or_else(|| files.find_map(export_name_in))
            .unwrap_or(&texture.name)
            .to_owned();
        Self {
            gtex: texture.name.clone(),
            readable_name: (name != texture.name).then(|| name.clone()),
            name,
            config: Arc::clone(config),
            pictures,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.config.plain.is_some()
    }

    pub fn picture(&self, layer: LayerIndex) -> Option<&ModPicture> {
        self.pictures.iter().find(|picture| picture.layer == layer)
    }

    pub fn layer_of(&self, picture: &ModPicture) -> &Layer {
        &self.config.layers[picture.layer]
    }

    /// Whether it was taken from the game or from a mod, as far as its config says.
    pub fn names_an_original(&self) -> bool {
        self.pictures
            .iter()
            .any(|picture| picture.original.is_some())
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|own| folded(own) == folded(name.trim()))
    }

    /// Those of `textures` that a NAME stands for, which may have wildcards.
    pub fn called<'a>(name: &str, textures: &'a [Self]) -> Vec<&'a Self> {
        let exact: Vec<_> = textures
            .iter()
            .filter(|texture| texture.is_called(name))
            .collect();
        if !exact.is_empty() {
            return exact;
        }
        let pattern = WildMatch::new(&folded(name.trim()));
        let fits = |texture: &&Self| texture.names().any(|own| pattern.matches(&folded(own)));
        textures.iter().filter(fits).collect()
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.readable_name
            .as_deref()
            .into_iter()
            .chain([&*self.name, &*self.gtex])
    }
}
