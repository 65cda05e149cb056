//! A config that textures are being added to, as it is at one moment.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::config::Config;
use crate::geometry::LayerIndex;
use crate::storage::{PathFinder, paths};
use crate::texture::Reading;
use crate::tileset::Layer;
use crate::{Observer, Result};

pub struct WorkingConfig {
    pub text: String,
    pub layers: Vec<Layer>,
    /// Where its `Source` paths start.
    pub picture_folder: PathBuf,
    /// Whether that is in or under the root, whatever the root is.
    pub is_picture_folder_inside: bool,
    /// By GTex name and layer.
    pub pictures: HashMap<(String, LayerIndex), KnownPicture>,
}

pub struct KnownPicture {
    pub path: PathBuf,
    pub reading: Reading,
}

impl WorkingConfig {
    /// Fails if the XML has any mistakes, since it could not be added to safely.
    pub fn parse(
        path: &Path,
        text: String,
        root: Option<&Path>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let config = Config::parse(path, &text, observer)?.sound()?;
        let finder = PathFinder::default();
        let picture_folder = config.picture_folder(root, &finder);
        let written = config
            .source_textures
            .as_ref()
            .map_or("", |path| &path.text);

        let mut pictures = HashMap::new();
        for texture in &config.textures {
            for (index, layer) in texture.layers.iter().enumerate() {
                let Some(layer) = layer else { continue };
                let picture = KnownPicture {
                    path: finder.nearest(&picture_folder, &layer.picture.text),
                    reading: layer.reading,
                };
                pictures.insert((texture.name.clone(), index), picture);
            }
        }
        Ok(Self {
            text,
            is_picture_folder_inside: paths::confined("", written).is_some(),
            layers: config.layers,
            picture_folder,
            pictures,
        })
    }

    pub fn picture(&self, gtex: &str, layer: LayerIndex) -> Option<&KnownPicture> {
        self.pictures.get(&(gtex.to_owned(), layer))
    }
}
