//! The tile set XML: reading it, finding its pictures, and writing or adding to it.

mod advice;
mod edit;
pub mod grouping;
mod nodes;
mod parse;
mod pictures;
mod resolve;

mod text_edit;

use std::path::{Path, PathBuf};

pub use edit::{AssignedLayer, Assignment, assign, new_text};
pub use resolve::ResolvedConfig;

use crate::storage::{Blob, read_text};
use crate::texture::Reading;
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
#[derive(Debug)]
pub struct ConfigTexture {
    pub name: String,
    /// One for each layer of the set.
    pub layers: Vec<Option<ConfigLayer>>,
}

/// A texture's `<Layer>`.
#[derive(Debug, Clone)]
pub struct ConfigLayer {
    pub picture: Located,
    pub reading: Reading,
}

/// As much of a config as made sense. Its mistakes are kept, to be told with those of its pictures.
#[derive(Debug)]
pub struct Config {
    pub path: PathBuf,
    pub name: String,
    pub source_textures: Option<Located>,
    pub virtual_textures: Option<Located>,
    pub layers: Vec<Layer>,
    pub textures: Vec<ConfigTexture>,
    pub settings: Settings,
    mistakes: Vec<Mistake>,
}

impl Config {
    pub fn read(path: &Path, observer: &dyn Observer) -> Result<Self> {
        Self::parse(path, &read_text(&Blob::loose(path))?, observer)
    }

    /// Fails if it has any mistakes.
    pub fn sound(self) -> Result<Self> {
        if self.mistakes.is_empty() {
            Ok(self)
        } else {
            Err(self.into_error())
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
        });
    }

    fn into_error(mut self) -> Error {
        self.mistakes.sort_by_key(|mistake| mistake.line);
        Error::Config {
            path: self.path,
            mistakes: self.mistakes,
        }
    }
}
