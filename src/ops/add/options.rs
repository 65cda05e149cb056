//! What `add` is asked for.

use std::path::PathBuf;

use crate::game::install::GAME_WORD;
use crate::project::adding::{Existing, Request};
use crate::texture::normals::Normals;
use crate::texture::{FileFormat, Reading, Recipe};

/// What [`add`](super::add()) is to take, and how. [`add_new`](super::add_new) heeds only `normals`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AddOptions {
    /// The source that has the textures. By default, `game`.
    pub from: PathBuf,
    /// More sources, which are one tree of names with it. Where the game has a texture, that is
    /// taken. `mods` need not exist.
    pub also_from: Vec<PathBuf>,
    /// The kind of file to paint. By default, PNG.
    pub format: FileFormat,
    /// Use `format` only for textures that are not in the mod yet.
    pub keep_format: bool,
    /// The layers to paint, by index or by name, or none for all. The rest come as DDS.
    pub layers: Vec<String>,
    /// The kind of ordinary normal map to write, or that the user's own are.
    pub normals: Option<Normals>,
    /// The language of display names. By default, English.
    pub language: Option<String>,
    /// Carry paintings over into `format`, and build from those files. With `keep_format`, take up
    /// the paintings that were saved beside the mod's pictures under other names.
    pub switch: bool,
    /// Make the pictures and their originals anew, after keeping painted ones in `.vtex-backup`.
    pub force: bool,
    /// The user's own pictures, or folders of them, to lay over the textures.
    pub pictures: Vec<PathBuf>,
    /// Take plain textures too, such as dye masks. Their own names count as well.
    pub plain: bool,
    /// As [`FindOptions::cache`](crate::ops::FindOptions::cache).
    pub cache: Option<PathBuf>,
}

impl Default for AddOptions {
    fn default() -> Self {
        Self {
            from: GAME_WORD.into(),
            also_from: Vec::new(),
            format: FileFormat::Png,
            keep_format: false,
            layers: Vec::new(),
            normals: None,
            language: None,
            switch: false,
            force: false,
            pictures: Vec::new(),
            plain: false,
            cache: None,
        }
    }
}

impl AddOptions {
    pub(super) fn request(&self) -> Request {
        let reading = Reading {
            normals: self.normals,
            ..Reading::default()
        };
        Request {
            layers: self.layers.clone(),
            recipe: Recipe::whole(self.format, reading),
            keeps_format: self.keep_format,
            existing: Existing::of(self.switch, self.force),
            has_readable_names: true,
            is_tidy: true,
        }
    }
}
