//! The tile set XML: reading it, finding its sources, and writing or adding to it.

mod edit;
mod nodes;
mod parse;
mod resolve;

use std::path::{Path, PathBuf};

pub use edit::{Assignment, assign, new_text};
pub use resolve::ResolvedConfig;

use crate::storage::{Blob, read_text};
use crate::tileset::Layer;
use crate::write::Settings;
use crate::{Error, Mistake, Observer, Result};

pub const FILE_NAME: &str = "VTexConfig.xml";

/// A value, and the line that it is on.
#[derive(Debug, Clone, Default)]
pub struct Located {
    pub text: String,
    pub line: u32,
}

#[derive(Debug)]
pub struct TextureEntry {
    pub name: Located,
    /// One for each layer of the set.
    pub sources: Vec<Option<Located>>,
}

/// As much of a config as made sense. Its mistakes are kept, to be reported together with those of its sources.
#[derive(Debug)]
pub struct Config {
    pub path: PathBuf,
    pub name: String,
    pub source_textures: Option<Located>,
    pub virtual_textures: Option<Located>,
    pub layers: Vec<Layer>,
    pub textures: Vec<TextureEntry>,
    pub settings: Settings,
    mistakes: Vec<Mistake>,
}

impl Config {
    pub fn read(path: &Path, observer: &dyn Observer) -> Result<Self> {
        Self::parse(path, &read_text(&Blob::loose(path))?, observer)
    }

    /// Fails if the XML itself has any mistakes.
    pub fn sound(self) -> Result<Self> {
        if self.mistakes.is_empty() {
            Ok(self)
        } else {
            Err(self.into_error())
        }
    }

    fn mistake(&mut self, line: u32, message: String) {
        self.mistakes.push(Mistake {
            line,
            column: None,
            message,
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
