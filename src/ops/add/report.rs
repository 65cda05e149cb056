//! What `add` did.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use crate::Error;
use crate::catalog::User;
use crate::config::grouping::{Placement, Unplaced};
use crate::project::ExtractedFile;

/// What [`add`](super::add()) or [`add_new`](super::add_new) did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct AddReport {
    /// The mod's folder.
    #[serde(serialize_with = "crate::serialized::path")]
    pub folder: PathBuf,
    /// The textures that were asked for, and are now in the mod.
    pub textures: Vec<AddedTexture>,
    /// Each list has files of different textures that show the same.
    #[serde(serialize_with = "crate::serialized::lists_of_paths")]
    pub equal_pictures: Vec<Vec<PathBuf>>,
    /// The user's files that belong to no texture.
    pub unplaced: Vec<Unplaced>,
    /// Why some textures were not added. The others were.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
}

/// A texture in a mod.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct AddedTexture {
    /// Its GTex name, or for a plain texture its ID.
    pub name: String,
    /// What banks call it.
    pub readable_name: Option<String>,
    /// For a new texture, the ID by which a material names it.
    pub id: Option<String>,
    /// The files to paint.
    pub files: Vec<ExtractedFile>,
    /// Where the pictures of an export went.
    pub placements: Vec<Placement>,
    /// All that will show it, items first.
    pub used_by: Vec<Arc<User>>,
    /// Whether it is an ordinary DDS file in the game, and not virtual.
    pub is_plain: bool,
    /// The dye mask that tints its Albedo.
    pub mask: Option<DyeMask>,
    /// The pictures that were drawn to lay over it.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub guides: Vec<PathBuf>,
}

/// A plain texture that picks the colours which an Albedo is multiplied by.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct DyeMask {
    /// What banks call it.
    pub name: String,
    /// How many materials use it.
    pub materials: usize,
    /// Whether painting it changes much more than one item.
    pub is_shared: bool,
    /// Whether the mod has it.
    pub is_in_mod: bool,
}
