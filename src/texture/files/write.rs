//! Writes pictures, some rows at a time.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};

use png::{BitDepth, ColorType, Compression};

use super::tga;
use crate::geometry::{Pixels, Size};
use crate::texture::Picture;
use crate::{Error, Result};

const PNG_CHUNK_BYTES: usize = 1 << 18;

/// The kinds of picture file that vtex writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Png,
    Tga,
}

impl PictureFormat {
    /// Gives `emit` the bytes of the file whose rows, from the top, are those of `parts`.
    pub fn write(
        self,
        size: Size<Pixels>,
        parts: impl Iterator<Item = Result<Picture>>,
        emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Png => write_png(size, parts, emit),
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

/// Takes the encoder's bytes and never fails, since the encoder would drop some failures unseen.
#[derive(Default)]
struct Outbox(RefCell<Vec<u8>>);

impl Outbox {
    fn take(&self) -> Vec<u8> {
        let Self(bytes) = self;
        bytes.take()
    }
}

impl Write for &Outbox {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let Outbox(bytes) = self;
        bytes.borrow_mut().write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_png(
    size: Size<Pixels>,
    parts: impl Iterator<Item = Result<Picture>>,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let outbox = Outbox::default();
    let mut encoder = png::Encoder::new(&outbox, size.width, size.height);
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_compression(Compression::Fast);
    let mut file = encoder.write_header().map_err(cannot_save)?;
    let rows = file.stream_writer_with_size(PNG_CHUNK_BYTES);
    let mut rows = rows.map_err(cannot_save)?;
    for part in parts {
        let written = rows.write_all(part?.pixels().as_flattened());
        written.map_err(cannot_save)?;
        emit(&outbox.take())?;
    }
    rows.finish().map_err(cannot_save)?;
    file.finish().map_err(cannot_save)?;
    emit(&outbox.take())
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

fn cannot_save(cause: impl Display) -> Error {
    Error::Refused(format!("The picture cannot be saved: {cause}."))
}
