//! The kinds of picture file: telling them apart, and getting their pixels.
//!
//! Whatever a header can say is either read right, or refused by its name.

mod common;
mod jpeg;
mod orientation;
mod png;
mod png_writer;
mod profile;

mod tga;
mod tiff;
mod write;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use profile::Toning;
pub use write::PictureFormat;

use super::band::{Band, Bands};
use super::dds::{self, DdsInfo};
use crate::Error;
use crate::format::read::ReadAt;
use crate::format::{FormatError, require};
use crate::geometry::{Pixels, Size};
use crate::limits;
use crate::storage::{Reader, paths};

/// The files of paint programs: the extension, how such a file starts, and what people call it.
const PROJECTS: [(&str, Option<&[u8; 4]>, &str); 4] = [
    ("psd", Some(b"8BPS"), "a Photoshop document (PSD)"),
    ("psb", None, "a large Photoshop document (PSB)"),
    ("xcf", Some(b"gimp"), "a GIMP image (XCF)"),
    ("kra", None, "a Krita document (KRA)"),
];

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Dds(DdsInfo),
    Png,
    Tga,
    Tiff,
    Jpeg,
}

#[derive(Debug, Clone, Copy)]
pub struct Header {
    pub kind: Kind,
    pub size: Size<Pixels>,
    /// How many rows its layout lets be decoded at once, at the least.
    pub band_height: u32,
    /// Whether its profile says that it is in linear light.
    pub is_linear: bool,
}

impl Header {
    fn in_usual_bands(kind: Kind, size: Size<Pixels>) -> Self {
        Self {
            kind,
            size,
            band_height: Band::HEIGHT,
            is_linear: false,
        }
    }

    /// The picture, or of a DDS file the first mip.
    pub fn bands(self, file: &Reader, toning: Toning) -> Result<Bands<'_>, FormatError> {
        let mut bands = contained(|| match self.kind {
            Kind::Dds(info) => info.bands(file, 0),
            Kind::Png => png::bands(file, toning),
            Kind::Tga => tga::bands(file),
            Kind::Tiff => tiff::bands(file, toning),
            Kind::Jpeg => jpeg::decode(file, toning).map(Band::all_of),
        })?;
        let mut next = move || {
            let band = contained(|| bands.next().transpose())?;
            require!(
                band.as_ref().is_none_or(|band| band.whole == self.size),
                "it changed while vtex was reading it. Try again."
            );
            Ok(band)
        };
        Ok(Box::new(std::iter::from_fn(move || next().transpose())))
    }
}

/// What people call the paint program's file that `path` is named like.
pub fn project_name(path: &Path) -> Option<&'static str> {
    let extension = paths::extension(path);
    let found = PROJECTS.iter().find(|(known, ..)| *known == extension);
    found.map(|&(.., name)| name)
}

/// Finds out what `file` is, and as far as can be told without decoding it, that it is whole.
pub fn probe(file: &Reader, path: &Path) -> Result<Header, FormatError> {
    limits::PICTURE_FILE_BYTES.check(file.size())?;
    let kind = Kind::of(file, path)?;
    let header = contained(|| match kind {
        Kind::Dds(info) => Ok(Header::in_usual_bands(kind, info.size)),
        Kind::Png => png::probe(file),
        Kind::Tga => tga::probe(file).map(|size| Header::in_usual_bands(kind, size)),
        Kind::Tiff => tiff::probe(file),
        Kind::Jpeg => jpeg::probe(file),
    })?;
    require!(header.size.area() > 0, "it has no pixels");
    Ok(header)
}

impl Kind {
    /// Goes by the content, except for TGA, which has no signature.
    fn of(file: &Reader, path: &Path) -> Result<Self, FormatError> {
        let start: [u8; 4] = file.array("the header", 0)?;
        match &start {
            dds::MAGIC => return DdsInfo::parse(file).map(Self::Dds),
            b"\x89PNG" => return Ok(Self::Png),
            b"II*\0" | b"MM\0*" | b"II+\0" | b"MM\0+" => return Ok(Self::Tiff),
            [0xFF, 0xD8, 0xFF, _] => return Ok(Self::Jpeg),
            _ => {}
        }
        let by_content = PROJECTS.iter().find(|(_, magic, _)| *magic == Some(&start));
        let project = by_content.map(|&(.., name)| name);
        if let Some(name) = project.or_else(|| project_name(path)) {
            return Err(FormatError::invalid(format!(
                "it is {name}, which vtex does not read. Export it as PNG."
            )));
        }
        if paths::extension(path) == "tga" {
            return Ok(Self::Tga);
        }
        Err(FormatError::WrongKind {
            expected: "a DDS, PNG, TGA, TIFF or JPEG file",
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Dds(info) => info.format_name(),
            Self::Png => "PNG",
            Self::Tga => "TGA",
            Self::Tiff => "TIFF",
            Self::Jpeg => "JPEG",
        }
    }
}

/// Makes a panic in a decoder crate an error for that one file.
fn contained<T>(work: impl FnOnce() -> Result<T, FormatError>) -> Result<T, FormatError> {
    // After an error, nothing that the work changed is used.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(FormatError::invalid(
            "the picture's decoder failed on it. Save it again as PNG.",
        ))
    })
}

/// Refuses a picture that has too many pixels, or far more than its file can hold.
fn check_size(size: Size<Pixels>, file: &Reader) -> Result<Size<Pixels>, FormatError> {
    limits::PICTURE_PIXELS.check(size.area())?;
    limits::picture_pixels(file.size()).check(size.area())?;
    Ok(size)
}

fn cannot_save(cause: impl std::fmt::Display) -> Error {
    Error::Refused(format!("The picture cannot be saved: {cause}."))
}

fn damaged(kind: &str, cause: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!(
        "the {kind} file is cut off or damaged ({cause}). Save it again."
    ))
}

fn unsupported(kind: &str, feature: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!(
        "it is a {kind} file with {feature}, which vtex does not read. Export it as PNG."
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_a_decoder_is_an_error() {
        let no_samples: Vec<u8> = Vec::new();
        let error = contained(|| Ok(no_samples[0])).unwrap_err();
        assert!(error.to_string().contains("decoder failed"));
    }
}
