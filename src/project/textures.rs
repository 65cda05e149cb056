//! The textures of some configs, and where their files are.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use wildmatch::WildMatch;

use super::{OwnBanks, Project};
use crate::Result;
use crate::config::grouping::split_ending;
use crate::config::{AssignedLayer, Config, ConfigLayer, ConfigTexture};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::storage::{PathFinder, paths};
use crate::texture::{PictureFile, PixelHash, Reading};
use crate::tileset::Layer;

#[derive(Debug, Clone)]
pub struct ModTexture {
    pub gtex: String,
    /// What the mod's banks call it, or else what its files are named after.
    pub readable_name: Option<String>,
    /// The best name that stands for it alone.
    pub name: String,
    pub config: Arc<Config>,
    /// In the order of their layers.
    pub pictures: Vec<ModPicture>,
}

/// What a config says of one layer. The files need not exist.
#[derive(Debug, Clone, PartialEq)]
pub struct ModPicture {
    pub layer: LayerIndex,
    pub path: PathBuf,
    pub reading: Reading,
    pub original: Option<PathBuf>,
    pub copy_of: Option<PixelHash>,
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
            let written = written.as_ref()?;
            let original = written.original.as_ref();
            Some(ModPicture {
                layer,
                path: finder.nearest(folder, &written.picture.text),
                reading: written.reading,
                original: original.map(|original| finder.nearest(&config.root, original)),
                copy_of: written.copy_of,
            })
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
        let name = files.find_map(name_in).unwrap_or(&texture.name).to_owned();
        Self {
            gtex: texture.name.clone(),
            readable_name: (name != texture.name).then(|| name.clone()),
            name,
            config: Arc::clone(config),
            pictures,
        }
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

impl ModPicture {
    pub fn new(layer: LayerIndex, path: PathBuf, reading: Reading) -> Self {
        Self {
            layer,
            path,
            reading,
            original: None,
            copy_of: None,
        }
    }

    /// Its own file, and its original.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.path).chain(&self.original)
    }

    /// Its file, read as a build reads it for `layer`.
    pub fn open(&self, layer: &Layer) -> Result<PictureFile> {
        let mut file = PictureFile::probe(&self.path, self.reading)?;
        if layer.has_x_in_alpha() {
            file.use_as_normal_map();
        }
        Ok(file)
    }

    /// `None` if the config names none, or its file is gone.
    pub fn open_original(&self) -> Result<Option<PictureFile>> {
        match &self.original {
            Some(path) if paths::is_there(path)? => {
                PictureFile::probe(path, Reading::default()).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// As `config` is to spell it. `folder` is where its `Source` paths start.
    pub fn assigned(&self, config: &Config, folder: &Path) -> AssignedLayer {
        let spelt = |start: &Path, path: &Path| paths::slashed(&paths::relative(start, path));
        AssignedLayer {
            name: config.layers[self.layer].name.clone(),
            picture: spelt(folder, &self.path),
            reading: self.reading,
            original: self.original.as_ref().map(|path| spelt(&config.root, path)),
            copy_of: self.copy_of,
        }
    }
}
