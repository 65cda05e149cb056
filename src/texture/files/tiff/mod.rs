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
use tiff::tags::Tag;

use super::{Header, Kind, Toning, damaged, profile, unsupported};
use crate::format::FormatError;
use crate::format::stream::{Stream, stream};
use crate::geometry::{Pixels, Rect};
use crate::storage::Reader;
use crate::texture::band::{Band, Bands, any_pixel, joined};

const TIFF: &str = "TIFF";

type Decoder<'a> = tiff::decoder::Decoder<BufReader<Stream<'a, Reader>>>;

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

pub fn probe(file: &Reader) -> Result<Header, FormatError> {
    let Tiff {
        mut decoder,
        layout,
        ..
    } = Tiff::open(file)?;
    let profile = decoder
        .find_tag_unsigned_vec::<u8>(Tag::IccProfile)
        .ok()
        .flatten();
    let size = layout.orientation.upright_size(layout.size);
    let band_height = if layout.orientation.keeps_rows() {
        layout.band_height()
    } else {
        size.height
    };
    Ok(Header {
        kind: Kind::Tiff,
        size,
        band_height,
        is_linear: profile.as_deref().is_some_and(profile::is_linear),
    })
}

pub fn bands(file: &Reader, toning: Toning) -> Result<Bands<'_>, FormatError> {
    let mut tiff = Tiff::open(file)?;
    if tiff.layout.spare_alpha.is_some() {
        let bands = Tiff::open(file)?.into_stored_bands(toning);
        if !any_pixel(bands, |[.., alpha]| alpha != u8::MAX)? {
            tiff.layout.alpha = tiff.layout.spare_alpha;
        }
    }
    let Layout {
        size, orientation, ..
    } = tiff.layout;
    let stored = tiff.into_stored_bands(toning);
    if !orientation.keeps_rows() {
        return orientation.upright(joined(stored, size)?).map(Band::all_of);
    }
    let upright = stored.map(move |band| Ok(orientation.upright_band(band?)));
    Ok(Box::new(upright))
}

struct Tiff<'a> {
    file: &'a Reader,
    decoder: Decoder<'a>,
    layout: Layout,
}

impl<'a> Tiff<'a> {
    fn open(file: &'a Reader) -> Result<Self, FormatError> {
        let mut decoder = Decoder::new(stream(file, 0))?;
        Ok(Self {
            file,
            layout: Layout::read(&mut decoder, file)?,
            decoder,
        })
    }

    fn into_stored_bands(mut self, toning: Toning) -> Bands<'a> {
        let areas = self.layout.band_areas();
        Box::new(areas.map(move |area| self.stored_band(area, toning)))
    }

    fn stored_band(&mut self, area: Rect<Pixels>, toning: Toning) -> Result<Band, FormatError> {
        let layout = &self.layout;
        let mut band = Band::blank(layout.size, area)?;
        for (index, part) in layout.pieces_in(area) {
            let planes = pieces::unpack(layout, index, part, self.file, &mut self.decoder)?;
            for (row, out) in band.rows.rows_mut().enumerate() {
                let out = &mut out[part.x as usize..][..part.width as usize];
                pixels::convert_row(layout, &planes, row, toning, out);
            }
        }
        Ok(band)
    }
}
