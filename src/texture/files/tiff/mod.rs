//! TIFF files.
//!
//! The `tiff` crate reads the tags. Its way to the pixels refuses palettes, drops an alpha channel
//! that is marked as plain data, as Photoshop's is, and fails on some tiled files. So the strips
//! and tiles are unpacked here.

mod layout;
mod pieces;
mod pixels;

use std::io::BufReader;

use layout::Layout;
use tiff::TiffError;

use super::stream::{Stream, stream};
use super::{damaged, unsupported};
use crate::format::FormatError;
use crate::geometry::{Pixels, Rect, Size};
use crate::storage::Reader;
use crate::texture::Picture;

const TIFF: &str = "TIFF";

type Decoder<'a> = tiff::decoder::Decoder<BufReader<Stream<'a>>>;

impl From<TiffError> for FormatError {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(error) => {
                unsupported(TIFF, format!("a rare feature ({error})"))
            }
            other => damaged(TIFF, other),
        }
    }
}

pub fn probe(file: &Reader) -> Result<Size<Pixels>, FormatError> {
    let layout = Layout::read(&mut Decoder::new(stream(file, 0))?, file)?;
    Ok(layout.orientation.upright_size(layout.size))
}

pub fn decode(file: &Reader) -> Result<Picture, FormatError> {
    let mut decoder = Decoder::new(stream(file, 0))?;
    let mut layout = Layout::read(&mut decoder, file)?;
    let mut picture = stored_picture(&layout, file, &mut decoder)?;
    let is_opaque = || picture.pixels().iter().all(|&[.., alpha]| alpha == u8::MAX);
    if layout.spare_alpha.is_some() && is_opaque() {
        layout.alpha = layout.spare_alpha;
        picture = stored_picture(&layout, file, &mut decoder)?;
    }
    layout.orientation.upright(picture)
}

fn stored_picture(
    layout: &Layout,
    file: &Reader,
    decoder: &mut Decoder<'_>,
) -> Result<Picture, FormatError> {
    let mut picture = Picture::new(layout.size).map_err(FormatError::invalid)?;
    let width = layout.size.width as usize;
    for (index, area) in layout.piece_areas().enumerate() {
        let planes = pieces::unpack(layout, index, area, file, decoder)?;
        let Rect { x, y, .. } = area;
        let rows = picture.pixels_mut().chunks_mut(width).skip(y as usize);
        for (row, out) in rows.take(area.height as usize).enumerate() {
            let out = &mut out[x as usize..][..area.width as usize];
            pixels::convert_row(layout, &planes, row, out);
        }
    }
    Ok(picture)
}
