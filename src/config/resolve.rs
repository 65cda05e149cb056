//! Finds a config's folders, and makes it ready to build.

use std::path::{Path, PathBuf};

use super::pictures::ambiguous;
use super::{Config, Located, advice};
use crate::storage::{PathFinder, paths};
use crate::tileset::Layer;
use crate::words::{quoted, shown};
use crate::write::{Settings, TextureContent};
use crate::{Observer, Remedy, Result};

/// A config without mistakes, whose pictures have been found.
#[derive(Debug)]
pub struct ResolvedConfig {
    pub layers: Vec<Layer>,
    pub textures: Vec<TextureContent>,
    pub settings: Settings,
    /// Where its `.gts` goes.
    pub set_path: PathBuf,
}

impl ResolvedConfig {
    /// Fails with every mistake in the config and its pictures. `root` is where its paths start.
    pub fn read(path: &Path, root: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        let resolved = Config::read(path, observer)?.resolve(root)?;
        advice::warn(&resolved, observer);
        Ok(resolved)
    }
}

impl Config {
    /// `given`, or else the nearest folder, from the config's own up, that has `SourceTextures`.
    pub fn root(&self, given: Option<&Path>, finder: &PathFinder) -> PathBuf {
        if let Some(given) = given {
            return given.to_owned();
        }
        let has_pictures = |root: &PathBuf| match finder.follow(root, text(&self.source_textures)) {
            Ok(folder) => paths::or_here(&folder).is_dir(),
            // That the folder is there twice is told later.
            Err(_rivals) => true,
        };
        let own_folder = paths::parent(&self.path);
        let root = paths::upward(own_folder).find(has_pictures);
        root.unwrap_or_else(|| own_folder.to_owned())
    }

    /// Where its `Source` paths start.
    pub fn picture_folder(&self, given_root: Option<&Path>, finder: &PathFinder) -> PathBuf {
        finder.nearest(&self.root(given_root, finder), text(&self.source_textures))
    }

    /// The files that it names, whether or not they exist.
    pub fn picture_paths(&self) -> Vec<PathBuf> {
        let finder = PathFinder::default();
        let folder = self.picture_folder(None, &finder);
        let layers = self
            .textures
            .iter()
            .flat_map(|texture| texture.layers.iter().flatten());
        layers
            .map(|layer| finder.nearest(&folder, &layer.picture.text))
            .collect()
    }

    /// Where its `.gts` goes.
    pub fn set_path(&self, given_root: Option<&Path>) -> PathBuf {
        let finder = PathFinder::default();
        let root = self.root(given_root, &finder);
        let folder = finder.nearest(&root, text(&self.virtual_textures));
        folder.join(format!("{}.gts", self.name))
    }

    fn resolve(mut self, given_root: Option<&Path>) -> Result<ResolvedConfig> {
        let finder = PathFinder::default();
        let root = self.root(given_root, &finder);
        let picture_folder = self.follow(self.source_textures.clone(), &root, &finder);
        self.follow(self.virtual_textures.clone(), &root, &finder);
        if self.textures.is_empty() && self.mistakes.is_empty() {
            self.mistake(1, "There are no textures. Add a <Texture> to <Textures>.");
        }
        let textures = match picture_folder {
            Some(folder) if self.can_have_pictures_in(&folder) => {
                self.find_pictures(&folder, &finder)
            }
            // One mistake for a missing folder says more than one for each file in it.
            Some(folder) => {
                self.missing_folder(&folder, given_root.is_some());
                Vec::new()
            }
            None => Vec::new(),
        };
        let config = self.sound()?;
        Ok(ResolvedConfig {
            set_path: config.set_path(Some(&root)),
            layers: config.layers,
            textures,
            settings: config.settings,
        })
    }

    fn follow(
        &mut self,
        path: Option<Located>,
        root: &Path,
        finder: &PathFinder,
    ) -> Option<PathBuf> {
        let Located { text, line } = path?;
        match finder.follow(root, &text) {
            Ok(folder) => Some(folder),
            Err(rivals) => {
                self.mistake(line, ambiguous(&text, &rivals));
                None
            }
        }
    }

    fn can_have_pictures_in(&self, folder: &Path) -> bool {
        let all_layers = self.textures.iter().flat_map(|texture| &texture.layers);
        let mut pictures = all_layers.flatten().map(|layer| &layer.picture.text);
        paths::or_here(folder).is_dir() || pictures.all(|picture| Path::new(picture).is_absolute())
    }

    fn missing_folder(&mut self, folder: &Path, is_root_given: bool) {
        let Located { text, line } = self.source_textures.clone().unwrap_or_default();
        if is_root_given {
            let message = format!(
                "The SourceTextures folder, {}, does not exist.",
                shown(folder)
            );
            return self.mistake(line, message);
        }
        let message = format!(
            "There is no folder {} beside the config or above it. Correct SourceTextures.",
            quoted(&text)
        );
        self.mendable_mistake(line, message, vec![Remedy::GiveRoot]);
    }
}
fn text(path: &Option<Located>) -> &str {
    path.as_ref().map_or("", |path| &path.text)
}
