//! Reads a DDS file's mips.

use std::path::Path;

use rayon::prelude::*;

use super::DdsInfo;
use super::pixels::{PixelLayout, Plain};
use crate::codec::bc::{self, Rgba};
use crate::error::InFile;
use crate::format::BlockFormat::{self, Bc3};
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::geometry::{Mip, Pixels, Rect, Size};
use crate::storage::{Blob, Reader};
use crate::texture::Picture;
use crate::texture::band::{Band, Bands};
use crate::texture::encoder::MipEncoder;
use crate::texture::light::Light;
use crate::texture::packed::{MipLayout, PackedMips};
use crate::texture::samples::{narrowed, straightened, straightened_bytes};
use crate::{Observer, Result, limits};

/// A file this small is read at once, so that thousands of them are not open together.
const SMALL_FILE_BYTES: u64 = 1 << 19;

/// How many blocks one thread converts at a time.
const RUN_BLOCKS: usize = 1024;
/// How many rows of pixels are shared out among the threads at a time.
const TRANSCODED_ROWS: u32 = 256;

impl DdsInfo {
    /// The file's mips as BC3. Each pixel that has to be converted is a step.
    pub fn load(self, blob: &Blob, light: Light, observer: &dyn Observer) -> Result<PackedMips> {
        let mut file = blob.open()?;
        let path = blob.path();
        match self.layout {
            _ if self.is_bc3() => {}
            PixelLayout::Blocks(format) if !self.needs_straightening => {
                return self.transcoded(format, &file, path, light, observer);
            }
            _ => return self.encoded(&file, path, light, observer),
        }
        if file.size() <= SMALL_FILE_BYTES {
            file = Reader::Memory(blob.read_all(limits::PICTURE_FILE_BYTES)?.into());
        }
        Ok(PackedMips {
            layout: self.as_bc3(),
            file,
            start: self.offset(0),
            path: path.to_owned(),
        })
    }

    /// The file's mips in their own format, if it has [one](Self::format).
    pub fn stored_mips(self, blob: &Blob) -> Result<Option<PackedMips>> {
        let Some(format) = self.format() else {
            return Ok(None);
        };
        let layout = MipLayout {
            format,
            ..self.as_bc3()
        };
        let file = blob.open()?;
        if self.has_blocks() {
            return Ok(Some(PackedMips {
                layout,
                file,
                start: self.offset(0),
                path: blob.path().to_owned(),
            }));
        }
        let mut encoder = MipEncoder::new(layout, Light::Linear)?;
        for mip in 0..self.mips {
            for band in self.bands(&file, mip).in_file(blob.path())? {
                let band = band.in_file(blob.path())?;
                encoder.write(mip, band.top, &band.rows.encode(format))?;
            }
        }
        Ok(Some(encoder.finish()))
    }

    fn as_bc3(self) -> MipLayout {
        MipLayout {
            format: Bc3,
            size: self.size,
            count: self.mips,
        }
    }

    fn transcoded(
        self,
        format: BlockFormat,
        file: &Reader,
        path: &Path,
        light: Light,
        observer: &dyn Observer,
    ) -> Result<PackedMips> {
        let mut encoder = MipEncoder::new(self.as_bc3(), light)?;
        for mip in 0..self.mips {
            for area in self.size.halved(mip).whole().bands(TRANSCODED_ROWS) {
                let blocks = self.bytes(file, mip, area).in_file(path)?;
                let runs = blocks.par_chunks(RUN_BLOCKS * format.block_bytes());
                let runs: Vec<_> = runs.map(|run| bc::to_bc3(format, run)).collect();
                encoder.write(mip, area.y, &runs.concat())?;
                observer.step(area.size().area())?;
            }
        }
        Ok(encoder.finish())
    }

    fn encoded(
        self,
        file: &Reader,
        path: &Path,
        light: Light,
        observer: &dyn Observer,
    ) -> Result<PackedMips> {
        let layout = MipLayout::full(Bc3, self.size);
        let mut encoder = MipEncoder::new(layout, light)?;
        // Whether the mark is believed depends on the pixels, and the mips must all agree.
        let last = if self.needs_straightening {
            0
        } else {
            self.mips - 1
        };
        for mip in 0..=last {
            // Missing mips are better made from these pixels than from their blocks.
            let end = if mip == last { layout.count } else { mip + 1 };
            let bands = self.bands(file, mip).in_file(path)?;
            encoder.encode(bands.map(|band| band.in_file(path)), mip..end, observer)?;
        }
        Ok(encoder.finish())
    }

    /// `area` is whole rows, and whole blocks if the file has blocks.
    fn bytes(self, file: &Reader, mip: Mip, area: Rect<Pixels>) -> Result<Vec<u8>, FormatError> {
        let above = self.layout.byte_count(Size::new(area.width, area.y));
        let length = self.layout.byte_count(area.size());
        file.bytes("a mip", self.offset(mip) + above, length)
    }

    pub fn bands(self, file: &Reader, mip: Mip) -> Result<Bands<'_>, FormatError> {
        let whole = self.size.halved(mip);
        limits::PICTURE_PIXELS.check(whole.area())?;
        let as_stored = move || Band::areas(whole).map(move |area| self.band(file, mip, area));
        let is_blocks = matches!(self.layout, PixelLayout::Blocks(_));
        if !(is_blocks && self.needs_straightening && can_be_premultiplied(as_stored(), whole)?) {
            return Ok(Box::new(as_stored()));
        }
        Ok(Box::new(as_stored().map(|band| {
            let mut band = band?;
            band.rows.map(straightened_bytes);
            Ok(band)
        })))
    }

    fn band(self, file: &Reader, mip: Mip, area: Rect<Pixels>) -> Result<Band, FormatError> {
        let size = area.size();
        let bytes = self.bytes(file, mip, area)?;
        let rows = match self.layout {
            PixelLayout::Blocks(format) => {
                let blocks = bytes.chunks(format.block_bytes());
                Picture::from_blocks(size, blocks.map(|block| bc::decode(format, block)))
            }
            PixelLayout::SignedBlocks(format) => {
                let blocks = bytes.chunks(format.block_bytes());
                Picture::from_blocks(size, blocks.map(|block| bc::decode_channels(block, true)))
            }
            PixelLayout::Plain(plain) => self.plain_rows(plain, size, &bytes),
        };
        Ok(Band {
            rows: rows.map_err(FormatError::invalid)?,
            top: area.y,
            whole: self.size.halved(mip),
        })
    }

    fn plain_rows(self, plain: Plain, size: Size<Pixels>, bytes: &[u8]) -> Result<Picture> {
        let mut rows = Picture::new(size)?;
        let stored = bytes.chunks(plain.pixel_bytes());
        for (out, stored) in rows.pixels_mut().iter_mut().zip(stored) {
            let pixel = plain.decode(stored);
            *out = if self.needs_straightening {
                narrowed(straightened(pixel))
            } else {
                narrowed(pixel)
            };
        }
        Ok(rows)
    }
}

/// Some tools write DXT2 and DXT4 without multiplying. Then much colour is brighter than its
/// alpha, by more than compression explains, and dividing would burn it out.
fn can_be_premultiplied(
    bands: impl Iterator<Item = Result<Band, FormatError>>,
    whole: Size<Pixels>,
) -> Result<bool, FormatError> {
    let is_too_bright =
        |&&[red, green, blue, alpha]: &&Rgba| red.max(green).max(blue) > alpha.saturating_add(48);
    let mut too_bright = 0;
    for band in bands {
        too_bright += band?.rows.pixels().iter().filter(is_too_bright).count() as u64;
    }
    Ok(too_bright <= whole.area() / 16)
}
