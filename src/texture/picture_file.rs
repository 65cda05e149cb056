//! Any picture file that a modder may have, as BC3 mips.

use std::path::Path;

use super::files::{self, Header, Kind};
use super::light::Light;
use super::normals::Normals;
use super::{MipChain, Mips, Reading};
use crate::Result;
use crate::error::InFile;
use crate::format::{BlockFormat, FormatError};
use crate::geometry::{BLOCK_SIDE, Pixels, Size};
use crate::storage::Blob;

/// About what one pixel takes while a picture is converted, with its mips and blocks.
const BYTES_PER_PIXEL: u64 = 6;

/// A picture file whose header has been checked.
#[derive(Debug, Clone)]
pub struct PictureFile {
    blob: Blob,
    header: Header,
    reading: Reading,
    /// That of the layer which it gives: its own, unless it is enlarged.
    size: Size<Pixels>,
}

impl PictureFile {
    pub const EXTENSIONS: [&str; 7] = ["dds", "png", "tga", "tif", "tiff", "jpg", "jpeg"];

    pub fn probe(path: &Path, reading: Reading) -> Result<Self> {
        let blob = Blob::loose(path);
        let header = blob.parse(|file| files::probe(file, path))?;
        Ok(Self {
            blob,
            header,
            reading,
            size: header.size,
        })
    }

    pub fn path(&self) -> &Path {
        self.blob.path()
    }

    pub fn size(&self) -> Size<Pixels> {
        self.size
    }

    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// Says that it is the game's Normal layer. BC5 has no alpha, so it must be an ordinary map.
    pub fn use_as_normal_map(&mut self) {
        if matches!(self.header.kind, Kind::Dds(info) if info.is_bc5()) {
            self.reading.normals.get_or_insert(Normals::DirectX);
        }
    }

    /// Has each pixel repeated to fill `size`, whose sides are multiples of its own.
    pub fn enlarge(&mut self, size: Size<Pixels>) {
        self.size = size;
    }

    /// Whether its blocks go into the set as they are, though their colour is multiplied by alpha.
    pub fn stays_premultiplied(&self) -> bool {
        let is_so = matches!(self.header.kind, Kind::Dds(info) if info.is_premultiplied_bc3());
        is_so && self.is_used_as_it_is()
    }

    fn is_used_as_it_is(&self) -> bool {
        self.reading == Reading::default() && self.size == self.header.size
    }

    /// What it is, unless it is BC3 with all its mips and so needs no work.
    pub fn conversion(&self) -> Option<&'static str> {
        match self.header.kind {
            Kind::Dds(info) if info.is_bc3() && self.is_used_as_it_is() => {
                // Mips under a block's size are never used.
                let first_missing = self.size.halved(info.mips);
                (first_missing.shorter_side() >= BLOCK_SIDE).then_some("BC3 with missing mips")
            }
            kind => Some(kind.name()),
        }
    }

    /// About the most memory that [`load`](Self::load) and completing its mips take.
    pub fn memory(&self) -> u64 {
        if self.conversion().is_none() {
            0
        } else {
            BYTES_PER_PIXEL * self.size.area()
        }
    }

    /// The mips that the file has, and for plain pixels the rest too.
    pub fn load(&self, light: Light) -> Result<Box<dyn Mips>> {
        if let Kind::Dds(info) = self.header.kind
            && self.is_used_as_it_is()
        {
            return info.load(&self.blob, light);
        }
        let mut picture = self.blob.parse(|file| self.header.kind.decode(file))?;
        if picture.size() != self.header.size {
            let changed = FormatError::invalid("it changed while vtex was reading it. Try again.");
            return Err(changed).in_file(self.path());
        }
        self.reading.apply(&mut picture);
        if picture.size() != self.size {
            picture = picture.enlarged(self.size)?;
        }
        let format = BlockFormat::Bc3;
        Ok(Box::new(MipChain {
            format,
            size: self.size,
            images: picture.into_mips(format, light),
        }))
    }
}
