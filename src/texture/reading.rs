//! What a config can ask to be done to a picture on its way into a set.

use super::band::{Band, Bands, any_pixel};
use super::normals::Normals;
use crate::format::FormatError;

/// How a picture file differs from the layer that it stands for. By default, it does not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reading {
    pub is_upside_down: bool,
    /// Which kind of ordinary normal map it is.
    pub normals: Option<Normals>,
}

impl Reading {
    /// Makes the file's pixels the layer's. `open` gives the file's, as often as it is asked.
    pub fn apply<'a>(
        self,
        open: impl Fn() -> Result<Bands<'a>, FormatError>,
    ) -> Result<Bands<'a>, FormatError> {
        let has_z = self.normals.is_some() && any_pixel(open()?, |[_, _, blue, _]| blue > 0)?;
        Ok(Box::new(open()?.map(move |band| {
            let mut band = band?;
            if self.is_upside_down {
                band.flip();
            }
            if let Some(normals) = self.normals {
                normals.to_game(&mut band.rows, has_z);
            }
            Ok(band)
        })))
    }

    /// Makes the layer's pixels the file's.
    pub fn undo(self, band: &mut Band) {
        if self.is_upside_down {
            band.flip();
        }
        if let Some(normals) = self.normals {
            normals.to_ordinary(&mut band.rows);
        }
    }
}
