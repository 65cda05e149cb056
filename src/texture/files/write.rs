//! Writes pictures, some rows at a time.

use std::thread;

use super::{cannot_save, png_writer, tga};
use crate::geometry::{Pixels, Size};
use crate::parallel::{self, ordered_map};
use crate::texture::{Band, Picture, Reading};
use crate::{Observer, Result};

/// One thread encodes a file, and these can decode as fast as that.
const MAX_DECODERS: usize = 2;

/// The kinds of picture file that vtex writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Png,
    Tga,
}

impl PictureFormat {
    /// About the most memory that writing a mip takes, in bytes, if it comes in bands of that size.
    pub fn memory(band: Size<Pixels>) -> u64 {
        let bands_at_once = MAX_DECODERS as u64 + 2;
        bands_at_once * 4 * band.area()
    }

    /// Gives `emit` the bytes of the file from which `reading` gives a layer. `band_at` gives that
    /// layer's pixels in each of `areas`, which cover it from the top. Each pixel is a step.
    pub fn write_bands<Area: Send>(
        self,
        size: Size<Pixels>,
        mut areas: Vec<Area>,
        band_at: impl Fn(Area) -> Result<Band> + Sync,
        reading: Reading,
        observer: &dyn Observer,
        emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        if reading.is_upside_down {
            areas.reverse();
        }
        let decode = |(): &mut (), area| {
            let mut band = band_at(area)?;
            reading.undo(&mut band);
            observer.step(band.rows.size().area())?;
            Ok(band.rows)
        };
        let decoders = parallel::threads().min(MAX_DECODERS).min(areas.len());
        thread::scope(|scope| {
            let parts = ordered_map(scope, areas.into_iter(), decoders, decoders, decode);
            self.write(size, parts, emit)
        })
    }

    /// The file's rows, from the top, are those of `parts`.
    fn write(
        self,
        size: Size<Pixels>,
        parts: impl Iterator<Item = Result<Picture>>,
        emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Png => png_writer::write(size, parts, emit),
            Self::Tga => write_tga(size, parts, emit),
        }
    }

    pub fn encode(self, picture: Picture) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        self.write(picture.size(), std::iter::once(Ok(picture)), |bytes| {
            file.extend_from_slice(bytes);
            Ok(())
        })?;
        Ok(file)
    }
}

fn write_tga(
    size: Size<Pixels>,
    parts: impl Iterator<Item = Result<Picture>>,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    emit(&tga::plain_header(size).ok_or_else(|| cannot_save("it is too large for TGA"))?)?;
    for part in parts {
        let mut part = part?;
        part.map(|[red, green, blue, alpha]| [blue, green, red, alpha]);
        emit(part.pixels().as_flattened())?;
    }
    Ok(())
}
