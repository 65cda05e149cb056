//! Any picture file that a modder may have, as BC3 mips.

use std::path::Path;

use super::encoder::MipEncoder;
use super::files::{self, Header, Kind};
use super::light::Light;
use super::normals::Normals;
use super::packed::MipLayout;
use super::{Mips, Reading};
use crate::error::InFile;
use crate::format::BlockFormat::Bc3;
use crate::geometry::{BLOCK_SIDE, Pixels, Size};
use crate::storage::Blob;
use crate::{Observer, Result};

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

    pub fn blob(&self) -> &Blob {
        &self.blob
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
            return 0;
        }
        let band_height = self.header.band_height.min(self.header.size.height);
        let enlargement = self.size.height / self.header.size.height;
        MipEncoder::memory(MipLayout::full(Bc3, self.size), band_height * enlargement)
    }

    /// About how many steps [`load`](Self::load) and completing its mips count.
    pub fn steps(&self) -> u64 {
        match self.header.kind {
            Kind::Dds(info) if info.is_bc3() && self.is_used_as_it_is() => {
                self.size.halved(info.mips).area()
            }
            _ => self.size.area(),
        }
    }

    /// The mips that the file has, and for plain pixels the rest too.
    pub fn load(&self, light: Light, observer: &dyn Observer) -> Result<Box<dyn Mips>> {
        if let Kind::Dds(info) = self.header.kind
            && self.is_used_as_it_is()
        {
            return Ok(Box::new(info.load(&self.blob, light, observer)?));
        }
        let file = self.blob.open()?;
        let bands = self.reading.apply(|| self.header.bands(&file));
        let bands = bands.in_file(self.path())?;
        let bands = bands.map(|band| band.in_file(self.path())?.enlarged(self.size));

        let layout = MipLayout::full(Bc3, self.size);
        let mut encoder = MipEncoder::new(layout, light)?;
        encoder.encode(bands, 0..layout.count, observer)?;
        Ok(Box::new(encoder.finish()))
    }

    /// Whether `other` is known to show the same, though its bytes may differ.
    pub fn has_pixels_of(&self, other: &Self) -> Result<bool> {
        let our_file = self.blob.open()?;
        let their_file = other.blob.open()?;
        let ours = self.header.bands(&our_file).in_file(self.path())?;
        let theirs = other.header.bands(&their_file).in_file(other.path())?;
        for (ours, theirs) in ours.zip(theirs) {
            if ours.in_file(self.path())? != theirs.in_file(other.path())? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
