//! The files that make one layer of a texture.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::config::grouping::Placement;
use crate::config::{AssignedLayer, AssignedMap, Config, ConfigLayer, ConfigMap};
use crate::geometry::LayerIndex;
use crate::storage::{PathFinder, paths};
use crate::texture::channels::Wire;
use crate::texture::{PictureFile, PixelHash, Reading};
use crate::tileset::Layer;

/// What a config says of one layer. The files need not exist.
#[derive(Debug, Clone, PartialEq)]
pub struct ModPicture {
    pub layer: LayerIndex,
    /// Its `Source`, or if it has none, its first map.
    pub path: PathBuf,
    pub has_source: bool,
    pub maps: Vec<ModMap>,
    pub reading: Reading,
    pub original: Option<PathBuf>,
    pub copy_of: Option<PixelHash>,
}

/// What gives one channel of a layer.
#[derive(Debug, Clone, PartialEq)]
pub struct ModMap {
    pub path: PathBuf,
    pub wire: Wire,
    pub copy_of: Option<PixelHash>,
}

impl ModPicture {
    pub fn new(layer: LayerIndex, path: PathBuf, reading: Reading) -> Self {
        Self {
            layer,
            path,
            has_source: true,
            maps: Vec::new(),
            reading,
            original: None,
            copy_of: None,
        }
    }

    /// `folder` is where the `Source` paths of `config` start.
    pub(super) fn of(
        written: &ConfigLayer,
        layer: LayerIndex,
        config: &Config,
        folder: &Path,
        finder: &PathFinder,
    ) -> Option<Self> {
        let map = |map: &ConfigMap| ModMap {
            path: finder.nearest(folder, &map.picture.text),
            wire: map.wire,
            copy_of: map.copy_of,
        };
        let original = written.original.as_ref();
        Some(Self {
            layer,
            path: finder.nearest(folder, &written.pictures().next()?.text),
            has_source: written.source.is_some(),
            maps: written.maps.iter().map(map).collect(),
            reading: written.reading,
            original: original.map(|original| finder.nearest(&config.root, original)),
            copy_of: written.copy_of,
        })
    }

    /// Those of the files to paint, each once.
    pub fn paths(&self) -> Vec<&PathBuf> {
        let mut paths = vec![&self.path];
        for map in &self.maps {
            if !paths.contains(&&map.path) {
                paths.push(&map.path);
            }
        }
        paths
    }

    /// Its [`paths`](Self::paths), and its original.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.paths().into_iter().chain(&self.original)
    }

    pub fn is_missing(&self) -> bool {
        !self.paths().into_iter().all(|path| path.exists())
    }

    /// Whether any of its files was copied from one of the user's.
    pub fn is_copied(&self) -> bool {
        self.copy_of.is_some() || self.maps.iter().any(|map| map.copy_of.is_some())
    }

    /// Its `Source`, as if it had no maps.
    pub fn source(&self) -> Option<Self> {
        self.has_source.then(|| Self {
            maps: Vec::new(),
            ..self.clone()
        })
    }

    /// One of its maps, as a picture by itself.
    pub fn alone(&self, map: &ModMap) -> Self {
        Self {
            copy_of: map.copy_of,
            ..Self::new(self.layer, map.path.clone(), Reading::default())
        }
    }

    /// Each of its [`paths`](Self::paths), as a picture by itself.
    pub fn parts(&self) -> Vec<Self> {
        let mut parts = Vec::from_iter(self.source());
        for map in &self.maps {
            if parts.iter().all(|part| part.path != map.path) {
                parts.push(self.alone(map));
            }
        }
        parts
    }

    pub fn replace_path(&mut self, old: &Path, new: &Path) {
        let paths = self
            .maps
            .iter_mut()
            .map(|map| &mut map.path)
            .chain([&mut self.path]);
        paths
            .filter(|path| *path == old)
            .for_each(|path| new.clone_into(path));
    }

    /// Its files, read as a build reads them for `layer`.
    pub fn open(&self, layer: &Layer) -> Result<PictureFile> {
        let mut file = PictureFile::probe(&self.path, self.reading)?;
        if let Some(original) = self.original.as_ref().filter(|_| !self.has_source) {
            file.set_original_at(original)?;
        }
        let open =
            |map: &ModMap| Ok((PictureFile::probe(&map.path, Reading::default())?, map.wire));
        let maps = self.maps.iter().map(open).collect::<Result<_>>()?;
        layer.prepare(&mut file, self.has_source, maps);
        Ok(file)
    }

    /// `None` if the config names none, or its file is gone.
    pub fn open_original(&self) -> Result<Option<PictureFile>> {
        let open = |path: &PathBuf| PictureFile::probe_if_there(path, Reading::default());
        self.original.as_ref().map_or(Ok(None), open)
    }

    /// As `config` is to spell it. `folder` is where its `Source` paths start.
    pub fn assigned(&self, config: &Config, folder: &Path) -> AssignedLayer {
        let spelt = |start: &Path, path: &Path| paths::slashed(&paths::relative(start, path));
        let map = |map: &ModMap| AssignedMap {
            source: spelt(folder, &map.path),
            wire: map.wire,
            copy_of: map.copy_of,
        };
        AssignedLayer {
            name: config.layers[self.layer].name.clone(),
            source: self.has_source.then(|| spelt(folder, &self.path)),
            maps: self.maps.iter().map(map).collect(),
            reading: self.reading,
            original: self.original.as_ref().map(|path| spelt(&config.root, path)),
            copy_of: self.copy_of,
        }
    }

    /// As the game's layer of the index `layer`.
    pub fn placements(&self, texture: &str, layer: LayerIndex) -> Vec<Placement> {
        let source = self
            .has_source
            .then_some((&*self.path, self.reading.normals));
        let maps: Vec<_> = self.maps.iter().map(|map| (&*map.path, map.wire)).collect();
        Placement::of_layer(texture, layer, source, &maps, self.original.is_some())
    }
}
