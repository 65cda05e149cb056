//! Finds a config's folders, and makes it ready to build.

use std::path::{Path, PathBuf};

use super::pictures::ambiguous;
use super::{Config, ConfigLayer, Located};
use crate::storage::{PathFinder, paths};
use crate::tileset::Layer;
use crate::words::{quoted, shown};
use crate::write::{Settings, TextureContent};
use crate::{Remedy, Result};

/// A config without mistakes, whose pictures have been found.
#[derive(Debug)]
pub struct ResolvedConfig {
    pub layers: Vec<Layer>,
    pub textures: Vec<TextureContent>,
    pub settings: Settings,
    /// Where its `.gts` goes.
    pub set_path: PathBuf,
}

impl Config {
    pub fn source_textures(&self) -> &str {
        text(&self.source_textures)
    }

    pub fn virtual_textures(&self) -> &str {
        text(&self.virtual_textures)
    }

    /// Where its `Source` paths start.
    pub fn picture_folder(&self, finder: &PathFinder) -> PathBuf {
        finder.nearest(&self.root, self.source_textures())
    }

    /// Where its `.gts` goes.
    pub fn set_path(&self) -> PathBuf {
        let folder = PathFinder::default().nearest(&self.root, self.virtual_textures());
        folder.join(format!("{}.gts", self.name))
    }

    /// Fails with every mistake in the config and its pictures.
    pub fn resolve(mut self) -> Result<ResolvedConfig> {
        let finder = PathFinder::default();
        let root = self.root.clone();
        let picture_folder = self.follow(self.source_textures.clone(), &root, &finder);
        self.follow(self.virtual_textures.clone(), &root, &finder);
        if self.is_only_plain() {
            self.mistake(
                1,
                "It has only plain textures, which need no tile set. Pack the mod, which writes \
                 them.",
            );
        } else if self.textures.is_empty() && self.mistakes.is_empty() {
            self.mistake(1, "There are no textures. Add a <Texture> to <Textures>.");
        }
        let textures = match picture_folder {
            Some(folder) if self.can_have_pictures_in(&folder, &finder) => {
                self.find_pictures(&folder, &finder)
            }
            // One mistake for a missing folder says more than one for each file in it.
            Some(folder) => {
                self.missing_folder(&folder);
                Vec::new()
            }
            None => Vec::new(),
        };
        self.check()?;
        Ok(ResolvedConfig {
            set_path: self.set_path(),
            layers: self.layers,
            textures,
            settings: self.settings,
        })
    }

    /// Only its pictures that can be used, each as a texture by itself.
    pub fn readable_part(&self) -> ResolvedConfig {
        let finder = PathFinder::default();
        let folder = self.picture_folder(&finder);
        let mut scratch = self.clone();
        let mut textures = Vec::new();
        for texture in &self.textures {
            for kept in 0..texture.layers.len() {
                let mut alone = texture.clone();
                let others = alone
                    .layers
                    .iter_mut()
                    .enumerate()
                    .filter(|&(index, _)| index != kept);
                others.for_each(|(_, layer)| *layer = None);
                textures.extend(scratch.content_alone(&alone, &folder, &finder));
            }
        }
        ResolvedConfig {
            set_path: self.set_path(),
            layers: scratch.layers,
            textures,
            settings: self.settings,
        }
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

    /// A `Source` can lead out of the folder, and an original shows that the root is right.
    fn can_have_pictures_in(&self, folder: &Path, finder: &PathFinder) -> bool {
        let all_layers = self.textures.iter().flat_map(|texture| &texture.layers);
        let mut layers = all_layers.flatten().peekable();
        let is_found = |layer: &ConfigLayer| {
            let original = layer.original.as_ref();
            layer
                .pictures()
                .any(|picture| finder.nearest(folder, &picture.text).exists())
                || original.is_some_and(|original| finder.nearest(&self.root, original).exists())
        };
        paths::or_here(folder).is_dir() || layers.peek().is_none() || layers.any(is_found)
    }

    fn missing_folder(&mut self, folder: &Path) {
        let Located { text, line } = self.source_textures.clone().unwrap_or_default();
        if self.is_root_given {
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
