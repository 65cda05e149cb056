//! What a config can ask to be done to a picture on its way into a set.

use super::Picture;
use super::normals::Normals;

/// How a picture file differs from the layer that it stands for. By default, it does not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reading {
    pub is_upside_down: bool,
    /// Which kind of ordinary normal map it is.
    pub normals: Option<Normals>,
}

impl Reading {
    /// Makes the file's pixels the layer's.
    pub fn apply(self, picture: &mut Picture) {
        if self.is_upside_down {
            picture.flip();
        }
        if let Some(normals) = self.normals {
            normals.to_game(picture);
        }
    }

    /// Makes the layer's pixels the file's.
    pub fn undo(self, picture: &mut Picture) {
        if self.is_upside_down {
            picture.flip();
        }
        if let Some(normals) = self.normals {
            normals.to_ordinary(picture);
        }
    }
}
