//! Whether a picture is painted. Pixels decide, since bytes and dates change with every save.

use serde::Serialize;

use super::{Found, ModPicture, ModTexture};
use crate::Result;
use crate::storage::paths;
use crate::texture::Mips;
use crate::tileset::Layer;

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
        match found.layer(picture.layer)? {
            Some(layer) => compared_with(&*layer.stored_mips()?),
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
