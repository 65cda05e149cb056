//! What a config can ask to be done to a picture on its way into a set.

use super::band::{Band, Bands, any_pixel};
use super::normals::Normals;
use crate::codec::bc::Rgba;
use crate::format::FormatError;

/// How a picture file differs from the layer that it stands for. By default, it does not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reading {
    pub is_upside_down: bool,
    /// Which kind of ordinary normal map it is.
    pub normals: Option<Normals>,
}

impl Reading {
    /// `open` gives the file's pixels, which are looked at only if they decide anything.
    pub fn conversion<'a>(
        self,
        open: impl FnOnce() -> Result<Bands<'a>, FormatError>,
    ) -> Result<Conversion, FormatError> {
        let has_z = self.normals.is_some() && any_pixel(open()?, |[_, _, blue, _]| blue > 0)?;
        Ok(Conversion {
            reading: self,
            has_z,
        })
    }

    /// Makes the layer's pixels the file's.
    pub fn undo(self, band: &mut Band) {
        if self.is_upside_down {
            band.flip();
        }
        if let Some(normals) = self.normals {
            normals.to_ordinary(band.rows.pixels_mut());
        }
    }
}

/// A [`Reading`] of one particular file.
#[derive(Debug, Clone, Copy)]
pub struct Conversion {
    reading: Reading,
    /// Whether it is a normal map that has any blue.
    has_z: bool,
}

impl Conversion {
    /// Makes the file's pixels the layer's.
    pub fn apply(self, mut band: Band) -> Band {
        if self.reading.is_upside_down {
            band.flip();
        }
        if let Some(normals) = self.reading.normals {
            normals.to_game(band.rows.pixels_mut(), self.has_z);
        }
        band
    }

    /// Makes a layer's pixels what they come back as, from a file of this kind.
    pub fn round_trip(self, pixels: &mut [Rgba]) {
        if let Some(normals) = self.reading.normals {
            normals.to_ordinary(pixels);
            normals.to_game(pixels, self.has_z);
        }
    }
}
