//! Any picture file that a modder may have, as the mips of a layer.

mod maps;

use std::path::Path;

pub use maps::Ground;
use maps::Overlay;

use super::encoder::MipEncoder;
use super::files::{self, Header, Kind, Toning};
use super::findings::SharedFindings;
use super::light::Light;
use super::normals::Normals;
use super::original::Original;
use super::packed::{MipLayout, PackedMips};
use super::reading::Conversion;
use super::{Band, FullChain, Mips, Reading};
use crate::error::InFile;
use crate::format::BlockFormat::{self, Bc3};
use crate::format::FormatError;
use crate::geometry::{BLOCK_SIDE, Pixels, Size};
use crate::storage::{Blob, Reader, paths};
use crate::{Observer, Result};

type LayerBands<'a> = Box<dyn Iterator<Item = Result<Band>> + Send + 'a>;

/// A picture file whose header has been checked, with any maps that are laid over it.
#[derive(Debug, Clone)]
pub struct PictureFile {
    blob: Blob,
    header: Header,
    reading: Reading,
    toning: Toning,
    /// That of the blocks which it gives.
    format: BlockFormat,
    overlay: Option<Overlay>,
    /// That of the layer which it gives: its own, unless it is enlarged.
    size: Size<Pixels>,
    /// The DDS file of the layer that it was made from.
    original: Option<Box<Self>>,
    pub findings: SharedFindings,
}

impl PictureFile {
    const EXTENSIONS: [&str; 7] = ["dds", "png", "tga", "tif", "tiff", "jpg", "jpeg"];

    /// Whether `path` has the extension of a kind of picture that vtex reads.
    pub fn is_named_so(path: &Path) -> bool {
        Self::EXTENSIONS.contains(&paths::extension(path).as_str())
    }

    pub fn probe(path: &Path, reading: Reading) -> Result<Self> {
        Self::of_blob(Blob::loose(path), reading)
    }

    pub fn of_blob(blob: Blob, reading: Reading) -> Result<Self> {
        let header = blob.parse(|file| files::probe(file, blob.path()))?;
        Ok(Self {
            blob,
            header,
            reading,
            toning: Toning::None,
            format: Bc3,
            overlay: None,
            size: header.size,
            original: None,
            findings: SharedFindings::default(),
        })
    }

    pub fn probe_if_there(path: &Path, reading: Reading) -> Result<Option<Self>> {
        paths::is_there(path)?
            .then(|| Self::probe(path, reading))
            .transpose()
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

    pub fn original(&self) -> Option<&Self> {
        self.original.as_deref()
    }

    /// Takes the original at `path`, if one is there. Fails unless that is a DDS file of blocks.
    pub fn set_original_at(&mut self, path: &Path) -> Result<()> {
        if let Some(original) = Self::probe_if_there(path, Reading::default())? {
            original.stored_mips()?;
            self.original = Some(Box::new(original));
        }
        Ok(())
    }

    /// The mips of a DDS file of blocks, as it has them.
    pub fn stored_mips(&self) -> Result<PackedMips> {
        let mips = match self.header.kind {
            Kind::Dds(info) => info.stored_mips(&self.blob)?,
            _ => None,
        };
        let expected = "a DDS file as vtex wrote it";
        mips.ok_or(FormatError::WrongKind { expected })
            .in_file(self.path())
    }

    /// Whether a build can keep blocks of its original.
    pub fn fits_its_original(&self) -> bool {
        let fits =
            |original: &Self| original.is_ready_as(self.format) && original.size == self.size;
        self.size == self.natural_size() && self.original().is_some_and(fits)
    }

    pub fn original_of_its_size(&self) -> Result<Option<PackedMips>> {
        let original = self.original().filter(|_| self.fits_its_original());
        original.map(Self::stored_mips).transpose()
    }

    /// Whether its blocks are taken as they are.
    pub(super) fn is_ready(&self) -> bool {
        self.is_ready_as(self.format)
    }

    fn is_ready_as(&self, format: BlockFormat) -> bool {
        matches!(self.header.kind, Kind::Dds(info) if info.is_in(format)) && self.is_used_as_it_is()
    }

    /// Has it give blocks of `format`, and not BC3.
    pub fn use_for(&mut self, format: BlockFormat) {
        self.format = format;
    }

    /// Says that it is the game's Normal layer. BC5 has no alpha, so it must be an ordinary map.
    pub fn use_as_normal_map(&mut self) {
        if matches!(self.header.kind, Kind::Dds(info) if info.is_bc5()) {
            self.reading.normals.get_or_insert(Normals::DirectX);
        }
    }

    /// Says that it gives colours in sRGB, which a picture in linear light is then converted to.
    pub fn use_as_colour(&mut self) {
        if self.header.is_linear {
            self.toning = Toning::LinearToSrgb;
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
        self.reading == Reading::default() && self.size == self.header.size && !self.has_maps()
    }

    /// Whether it is a DDS file of blocks, whose smaller mips go into a set too.
    pub(super) fn gives_its_own_mips(&self) -> bool {
        let has_blocks = matches!(self.header.kind, Kind::Dds(info) if info.has_blocks());
        self.is_ready()
            || has_blocks
                && self.format == Bc3
                && self.is_used_as_it_is()
                && !self.fits_its_original()
    }

    /// What it is, unless it has the right blocks for all its mips, and so needs no work.
    pub fn conversion(&self) -> Option<&'static str> {
        match self.header.kind {
            Kind::Dds(info) if self.is_ready() => {
                // Mips under a block's size are never used.
                let first_missing = self.size.halved(info.mips);
                (first_missing.shorter_side() >= BLOCK_SIDE).then_some("BC3 with missing mips")
            }
            _ if self.has_maps() => Some("separate maps"),
            kind => Some(kind.name()),
        }
    }

    /// About the most memory that [`load`](Self::load) and completing its mips take.
    pub fn memory(&self) -> u64 {
        if self.conversion().is_none() {
            return 0;
        }
        let band_height = self.band_height();
        let enlargement = self.size.height / self.natural_size().height;
        MipEncoder::memory(
            MipLayout::full(self.format, self.size),
            band_height * enlargement,
        )
    }

    /// About how many steps [`load`](Self::load) and completing its mips count.
    pub fn steps(&self) -> u64 {
        match self.header.kind {
            Kind::Dds(info) if self.is_ready() => self.size.halved(info.mips).area(),
            _ => self.size.area(),
        }
    }

    /// The mips that the file has, and for plain pixels the rest too.
    pub fn load(&self, light: Light, observer: &dyn Observer) -> Result<Box<dyn Mips>> {
        let is_whole = self.conversion().is_none();
        let original = if is_whole {
            None
        } else {
            self.original_of_its_size()?
        };
        if let Kind::Dds(info) = self.header.kind
            && self.is_used_as_it_is()
            && original.is_none()
        {
            if self.format == Bc3 {
                return Ok(Box::new(info.load(&self.blob, light, observer)?));
            } else if self.is_ready() {
                return Ok(Box::new(self.stored_mips()?));
            }
        }

        let file = self.blob.open()?;
        let (conversion, bands) = self.layer_bands(&file)?;
        let bands = bands.map(|band| band?.enlarged(self.size));
        let mips = original
            .map(|mips| FullChain::new(Box::new(mips), light, &()))
            .transpose()?;
        let original = mips.as_ref().map(|mips| Original::new(mips, conversion));
        let layout = MipLayout::full(self.format, self.size);
        let mut encoder = MipEncoder::new(layout, light)?;
        encoder.encode_over(original.as_ref(), bands, 0..layout.count, observer)?;
        if self.is_ready() {
            encoder.copy(&self.stored_mips()?)?;
        } else if let Some(original) = &original {
            self.findings
                .one(|all| &mut all.is_painted, || Ok(original.was_reached()))?;
        }
        Ok(Box::new(encoder.finish()))
    }

    /// The pixels as the open `file` has them.
    pub(super) fn bands<'a>(
        &'a self,
        file: &'a Reader,
    ) -> Result<impl Iterator<Item = Result<Band>> + Send + 'a> {
        let bands = self.header.bands(file, self.toning).in_file(self.path())?;
        Ok(bands.map(|band| band.in_file(self.path())))
    }

    /// The pixels as the layer has them, and what made them so.
    pub(super) fn layer_bands<'a>(
        &'a self,
        file: &'a Reader,
    ) -> Result<(Conversion, LayerBands<'a>)> {
        let conversion = self
            .reading
            .conversion(|| self.header.bands(file, self.toning));
        let conversion = conversion.in_file(self.path())?;
        let Some(overlay) = &self.overlay else {
            let bands = self
                .bands(file)?
                .map(move |band| Ok(conversion.apply(band?)));
            return Ok((conversion, Box::new(bands)));
        };
        let planes = self.planes(overlay, file, conversion)?;
        let size = self.natural_size();
        Ok((
            conversion,
            Box::new(Band::areas(size).map(move |area| planes.band(size, area))),
        ))
    }
}
