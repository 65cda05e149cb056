//! Any picture file that a modder may have, as BC3 mips.

use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::dds::{self, DdsInfo};
use super::light::Light;
use super::{MipChain, Mips, Picture, PictureFormat, Reading, tiff};
use crate::error::InFile;
use crate::format::read::ReadAt;
use crate::format::{BlockFormat, FormatError};
use crate::geometry::{Pixels, Size};
use crate::names::has_extension;
use crate::storage::{Blob, Reader};
use crate::{Result, limits};

#[derive(Debug, Clone, Copy)]
enum Kind {
    Dds(DdsInfo),
    Picture(PictureFormat),
    Tiff,
}

/// A picture file whose header has been checked.
#[derive(Debug, Clone)]
pub struct PictureFile {
    blob: Blob,
    kind: Kind,
    reading: Reading,
    pub size: Size<Pixels>,
    pub has_alpha: bool,
}

impl PictureFile {
    pub const EXTENSIONS: [&str; 5] = ["dds", "png", "tga", "tif", "tiff"];

    /// Goes by the content, not the extension, except for TGA, which has no signature.
    pub fn probe(path: &Path, reading: Reading) -> Result<Self> {
        let blob = Blob::loose(path);
        let (kind, (size, has_alpha)) = blob.parse(|file| {
            limits::PICTURE_FILE_BYTES.check(file.size())?;
            let picture = |format: PictureFormat| {
                let found = format.probe(stream(file))?;
                limits::picture_pixels(file.size()).check(found.0.area())?;
                if found.0.area() > 0 && !format.looks_whole(file, found.0)? {
                    format.decode(stream(file))?;
                }
                Ok((Kind::Picture(format), found))
            };
            match &file.array("the header", 0)? {
                dds::MAGIC => DdsInfo::parse(file)
                    .map(|info| (Kind::Dds(info), (info.size, info.has_alpha()))),
                b"\x89PNG" => picture(PictureFormat::Png),
                b"II*\0" | b"MM\0*" | b"II+\0" | b"MM\0+" => {
                    Ok((Kind::Tiff, tiff::probe(stream(file), file.size())?))
                }
                _ if has_extension(&path.to_string_lossy(), "tga") => picture(PictureFormat::Tga),
                _ => Err(FormatError::WrongKind {
                    expected: "a DDS, PNG, TGA or TIFF file",
                }),
            }
        })?;
        Ok(Self {
            blob,
            kind,
            reading,
            size,
            has_alpha,
        })
    }

    pub fn path(&self) -> &Path {
        self.blob.path()
    }

    /// What it is, unless it is BC3 with all its mips and so needs no work.
    pub fn conversion(&self) -> Option<&'static str> {
        match self.kind {
            // Mips under a block's size are never used.
            Kind::Dds(info) if info.is_bc3() && self.reading == Reading::default() => {
                (self.size.halved(info.mips).shorter_side() >= 4).then_some("BC3 with missing mips")
            }
            Kind::Dds(info) => Some(info.format_name()),
            Kind::Picture(format) => Some(format.name()),
            Kind::Tiff => Some("TIFF"),
        }
    }

    /// About the most memory that [`load`](Self::load) takes.
    pub fn memory(&self) -> u64 {
        if self.conversion().is_some() {
            6 * self.size.area()
        } else {
            0
        }
    }

    /// The mips that the file has, and for plain pixels the rest too.
    pub fn load(&self, light: Light) -> Result<Box<dyn Mips>> {
        let mut picture = match self.kind {
            Kind::Dds(info) if self.reading == Reading::default() => {
                return info.load(&self.blob, light);
            }
            Kind::Dds(info) => Picture::decode(&*info.load(&self.blob, light)?, 0)?,
            Kind::Picture(format) => self.blob.parse(|file| format.decode(stream(file)))?,
            Kind::Tiff => tiff::decode(self.blob.read_all(limits::PICTURE_FILE_BYTES)?)
                .in_file(self.blob.path())?,
        };
        if picture.size() != self.size {
            return Err(FormatError::invalid(
                "it changed while vtex was reading it; try again",
            ))
            .in_file(self.blob.path());
        }
        self.reading.apply(&mut picture);
        let format = BlockFormat::Bc3;
        Ok(Box::new(MipChain {
            format,
            size: self.size,
            images: picture.into_mips(format, light),
        }))
    }
}

fn stream(file: &Reader) -> BufReader<Stream<'_>> {
    BufReader::with_capacity(1 << 16, Stream { file, position: 0 })
}

/// Positioned reads as the stream that picture decoders want.
struct Stream<'a> {
    file: &'a Reader,
    position: u64,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self
            .file
            .size()
            .saturating_sub(self.position)
            .min(buffer.len() as u64);
        self.file.copy_to(
            self.position.min(self.file.size()),
            &mut buffer[..length as usize],
        )?;
        self.position += length;
        Ok(length as usize)
    }
}

impl Seek for Stream<'_> {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.size().checked_add_signed(offset),
        };
        self.position = position.ok_or(std::io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
