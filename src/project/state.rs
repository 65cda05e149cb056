//! Whether a picture is painted. Pixels decide, since bytes and dates change with every save.

use std::sync::Arc;

use serde::Serialize;

use super::{ModPicture, ModTexture};
use crate::Result;
use crate::geometry::LayerIndex;
use crate::storage::paths;
use crate::texture::Mips;
use crate::tileset::{Extent, Layer, StoredLayer, Texture, TileSet};

/// What has become of a picture since it was added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PictureState {
    /// It shows something else than its original.
    Painted,
    /// It shows just what its original does.
    Original,
    /// Its file is not there.
    Missing,
    /// It came from no game or mod.
    Own,
    /// Its original cannot be had, or it cannot be read.
    Unknown,
}

impl PictureState {
    pub(crate) fn of(is_painted: bool) -> Self {
        if is_painted {
            Self::Painted
        } else {
            Self::Original
        }
    }
}

/// A texture in a tile set, from which originals come.
#[derive(Clone)]
pub struct Found {
    pub set: Arc<TileSet>,
    pub texture: Texture,
}

impl Found {
    pub fn extent(&self, layer: LayerIndex) -> Result<Option<Extent>> {
        if layer >= self.set.layers().len() {
            return Ok(None);
        }
        Extent::find(&self.set, &self.texture, layer)
    }
}

impl ModPicture {
    pub fn is_painted_over(&self, original: &dyn Mips, layer: &Layer) -> Result<bool> {
        self.open(layer)?.is_painted_over(original)
    }

    /// Whether it is known to show just what the original that the mod keeps does.
    pub fn is_unpainted(&self, layer: &Layer) -> bool {
        let Ok(Some(original)) = self.open_original() else {
            return false;
        };
        let is_painted = original
            .stored_mips()
            .and_then(|mips| self.is_painted_over(&mips, layer));
        matches!(is_painted, Ok(false))
    }
}

impl ModTexture {
    /// `found` stands in for originals that the mod does not keep.
    pub fn state_of(
        &self,
        picture: &ModPicture,
        is_own: bool,
        found: Option<&Found>,
    ) -> Result<PictureState> {
        for path in picture.paths() {
            if !paths::is_there(path)? {
                return Ok(PictureState::Missing);
            }
        }
        let compared_with = |original: &dyn Mips| {
            picture
                .is_painted_over(original, self.layer_of(picture))
                .map(PictureState::of)
        };
        if let Some(original) = picture.open_original()? {
            return compared_with(&original.stored_mips()?);
        }
        let Some(found) = found else {
            return Ok(if is_own {
                PictureState::Own
            } else {
                PictureState::Unknown
            });
        };
        match found.extent(picture.layer)? {
            Some(extent) => compared_with(&StoredLayer::stored_levels(&found.set, extent)),
            None => Ok(PictureState::Own),
        }
    }

    /// Whether the mod keeps a sound original for each of its pictures.
    pub fn has_its_originals(&self) -> bool {
        self.pictures
            .iter()
            .all(|picture| matches!(picture.open_original(), Ok(Some(_))))
    }
}
