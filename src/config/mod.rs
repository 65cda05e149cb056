//! The tile set XML: reading it, finding its pictures, and writing or adding to it.

mod edit;
pub mod grouping;
mod nodes;
mod parse;
mod pictures;
mod plain;
mod resolve;

use std::path::{Path, PathBuf};

pub use edit::{
    AssignedLayer, AssignedMap, Assignment, assign, new_text, remove_textures, rename_set,
};
pub use plain::Plain;
pub use resolve::ResolvedConfig;

use crate::storage::{Blob, read_text};
use crate::texture::channels::Wire;
use crate::texture::{PixelHash, Reading};
use crate::tileset::Layer;
use crate::write::Settings;
use crate::{Error, Mistake, Observer, Remedy, Result};

pub const FILE_NAME: &str = "VTexConfig.xml";

/// A value, and the line that it is on.
#[derive(Debug, Clone, Default)]
pub struct Located {
    pub text: String,
    pub line: u32,
}

/// A `<Texture>`.
#[derive(Debug, Clone)]
pub struct ConfigTexture {
    pub name: String,
    /// One for each layer of the set.
    pub layers: Vec<Option<ConfigLayer>>,
}

/// A texture's `<Layer>`.
#[derive(Debug, Clone)]
pub struct ConfigLayer {
    pub line: u32,
    /// Without one, it has maps.
    pub source: Option<Located>,
    pub maps: Vec<ConfigMap>,
    pub reading: Reading,
    /// The DDS file of the layer that the picture was made from, from the root.
    pub original: Option<String>,
    /// For a copy of the user's own picture, what that showed when it was copied.
    pub copy_of: Option<PixelHash>,
}

/// A layer's `<Channel>`.
#[derive(Debug, Clone)]
pub struct ConfigMap {
    pub picture: Located,
    pub wire: Wire,
    pub copy_of: Option<PixelHash>,
}

impl ConfigLayer {
    /// Its source, and then its maps.
    pub fn pictures(&self) -> impl Iterator<Item = &Located> {
        self.source
            .iter()
            .chain(self.maps.iter().map(|map| &map.picture))
    }

    pub fn pictures_mut(&mut self) -> impl Iterator<Item = &mut Located> {
        self.source
            .iter_mut()
            .chain(self.maps.iter_mut().map(|map| &mut map.picture))
    }
}

/// As much of a config as made sense. Its mistakes are kept, to be told with those of its pictures.
#[derive(Debug, Clone)]
pub struct Config {
    pub path: PathBuf,
    /// Where its `Paths` start. Until it is told otherwise, its own folder.
    pub root: PathBuf,
    /// Whether the root was given, and not looked for.
    pub is_root_given: bool,
    pub name: String,
    pub source_textures: Option<Located>,
    pub virtual_textures: Option<Located>,
    pub layers: Vec<Layer>,
    pub textures: Vec<ConfigTexture>,
    pub settings: Settings,
    /// What it stands for, if it is one of the [plain parts](Self::plain_parts) of a config.
    pub plain: Option<Plain>,
    plain_textures: Vec<(Plain, ConfigLayer)>,
    mistakes: Vec<Mistake>,
}

impl Config {
    pub fn read(path: &Path, observer: &dyn Observer) -> Result<Self> {
        Self::parse(path, &read_text(&Blob::loose(path))?, observer)
    }

    /// One that is yet to be written, from [`new_text`]. XML may not hold the names of `layers`.
    pub fn fresh(path: &Path, text: &str, layers: &[Layer]) -> Result<Self> {
        Ok(Self {
            layers: layers.to_vec(),
            ..Self::parse(path, text, &())?
        })
    }

    /// Fails if it has any mistakes.
    pub fn check(&self) -> Result<()> {
        if self.mistakes.is_empty() {
            Ok(())
        } else {
            Err(self.to_error())
        }
    }

    fn mistake(&mut self, line: u32, message: impl ToString) {
        self.mendable_mistake(line, message, Vec::new());
    }

    fn mendable_mistake(&mut self, line: u32, message: impl ToString, remedies: Vec<Remedy>) {
        self.mistakes.push(Mistake {
            line,
            column: None,
            message: message.to_string(),
            remedies,
            picture: None,
        });
    }

    fn mistake_in_picture(&mut self, line: u32, picture: &Path, message: String) {
        self.mistakes.push(Mistake {
            line,
            column: None,
            message,
            remedies: Vec::new(),
            picture: Some(picture.to_owned()),
        });
    }

    fn to_error(&self) -> Error {
        let mut mistakes = self.mistakes.clone();
        mistakes.sort_by_key(|mistake| mistake.line);
        Error::Config {
            path: self.path.clone(),
            mistakes,
        }
    }
}
