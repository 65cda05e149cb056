//! What `status` finds.

use std::path::PathBuf;

use serde::Serialize;

use crate::geometry::LayerIndex;

use crate::project::PictureState;
use crate::{Error, Warning};

/// What [`status`](super::status) found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct StatusReport {
    /// The mod's folder.
    #[serde(serialize_with = "crate::serialized::path")]
    pub folder: PathBuf,
    /// Those of its configs, in their order.
    pub textures: Vec<TextureStatus>,
    /// The sets that are packed as they are, since no config in the mod builds them.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub unbuilt_sets: Vec<PathBuf>,
    /// The archive in the mod's folder.
    pub archive: Freshness,
    /// The one in the player's `Mods` folder.
    pub installed: Freshness,
    /// The option that is installed, if it is not the mod itself.
    pub installed_option: Option<String>,
    /// The folders in its `Options`.
    pub options: Vec<OptionStatus>,
    /// What keeps the mod from being packed or installed.
    #[serde(serialize_with = "crate::serialized::errors")]
    pub errors: Vec<Error>,
    /// What else is probably not as its author means. The observer is not told of these.
    pub warnings: Vec<Warning>,
    /// The next thing to do.
    pub next: NextStep,
}

/// A texture in a mod.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct TextureStatus {
    /// Its GTex name, or for a plain texture its ID.
    pub name: String,
    /// What the mod's banks call it, or else what its files are named after.
    pub readable_name: Option<String>,
    /// In the order of their layers.
    pub pictures: Vec<PictureStatus>,
    /// Whether it is an ordinary DDS file in the game, with one layer.
    pub is_plain: bool,
}

/// The picture of one layer.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct PictureStatus {
    /// The layer's index.
    pub layer: LayerIndex,
    /// Such as `Albedo`.
    pub layer_name: String,
    /// Where the config says that it is.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// That file, and the layer's other separate maps.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub paths: Vec<PathBuf>,
    /// What has become of it.
    pub state: PictureState,
}

/// An option of a mod.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct OptionStatus {
    /// That of its folder.
    pub name: String,
    /// Its files that replace pictures of the mod.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub pictures: Vec<PathBuf>,
    /// The GTex names of the textures that those are of.
    pub textures: Vec<String>,
    /// Its archive in the mod's folder.
    pub archive: Freshness,
}

/// Whether an archive has the mod as it is now.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Freshness {
    /// It has.
    Current,
    /// The mod has changed since.
    Stale,
    /// There is no archive.
    None,
}

/// What brings a mod nearer to the game.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NextStep {
    /// Mend the errors.
    Mend,
    /// Add a texture.
    Add,
    /// Paint a picture.
    Paint,
    /// Pack the mod. There is no `Mods` folder to install it in.
    Pack,
    /// Pack and install the mod.
    Install,
    /// Nothing is left to do.
    Play,
}

impl StatusReport {
    pub(super) fn next_step(&self, can_install: bool) -> NextStep {
        let mut pictures = self.textures.iter().flat_map(|texture| &texture.pictures);
        let is_unpainted = pictures.all(|picture| picture.state == PictureState::Original)
            && self.unbuilt_sets.is_empty()
            && self.options.is_empty();
        let delivered = if can_install {
            self.installed
        } else {
            self.archive
        };
        let delivery = if can_install {
            NextStep::Install
        } else {
            NextStep::Pack
        };
        match delivered {
            _ if !self.errors.is_empty() => NextStep::Mend,
            // Even with nothing painted, since the game may still show what was.
            Freshness::Stale => delivery,
            Freshness::None if !is_unpainted => delivery,
            _ if !is_unpainted => NextStep::Play,
            _ if self.textures.is_empty() => NextStep::Add,
            _ => NextStep::Paint,
        }
    }
}
