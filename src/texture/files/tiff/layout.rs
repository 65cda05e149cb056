//! What a TIFF file's tags say of its first picture.

use std::ops::Range;

use tiff::tags::Tag;

use super::super::orientation::Orientation;
use super::super::{check_size, damaged, unsupported};
use super::{Decoder, TIFF};
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::geometry::{Pixels, Rect, Size};
use crate::limits;
use crate::storage::Reader;
use crate::texture::Band;

const IMAGE_DEPTH: Tag = Tag::Unknown(32997);

pub struct Layout {
    /// As stored, before `orientation`.
    pub size: Size<Pixels>,
    pub orientation: Orientation,
    pub colors: Colors,
    pub alpha: Option<Alpha>,
    /// Photoshop stores a layer's transparency first, and then the document's alpha channel.
    pub spare_alpha: Option<Alpha>,
    /// The numbers for each pixel, of which those after colour and alpha are left out.
    pub channels: usize,
    pub sample: Sample,
    /// Whether each channel is stored by itself.
    pub is_planar: bool,
    pub packing: Packing,
    /// That of a strip or a tile.
    pub piece_size: Size<Pixels>,
    /// Row by row, and plane by plane.
    pub pieces: Vec<Piece>,
}

pub enum Colors {
    Grey,
    /// Grey in which 0 is white.
    Negative,
    Rgb,
    Palette(Vec<[u16; 3]>),
}

#[derive(Clone, Copy)]
pub struct Alpha {
    pub channel: usize,
    pub is_premultiplied: bool,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub bits: usize,
    pub is_float: bool,
}

#[derive(Clone, Copy)]
pub struct Packing {
    pub compression: Compression,
    pub predictor: Predictor,
    pub has_reversed_bits: bool,
    pub is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    /// JPEG and fax, which are left to the `tiff` crate.
    Pictorial,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Predictor {
    None,
    Horizontal,
    Float,
}

/// Where a strip or a tile is in the file.
#[derive(Clone, Copy)]
pub struct Piece {
    pub offset: u64,
    pub bytes: u64,
}

fn refuse<T>(feature: impl std::fmt::Display) -> Result<T, FormatError> {
    Err(unsupported(TIFF, feature))
}

impl Layout {
    /// Fails if the file is cut off, or says anything that vtex does not implement.
    pub fn read(decoder: &mut Decoder<'_>, file: &Reader) -> Result<Self, FormatError> {
        let (width, height) = decoder.dimensions()?;
        let size = check_size(Size::new(width, height), file)?;
        let (piece_width, piece_height) = decoder.chunk_dimensions();
        let mut tags = Tags(decoder);
        if tags.first(Tag::NewSubfileType, 0)? & 1 != 0 {
            return refuse("a thumbnail as its first picture");
        }
        if tags.first(IMAGE_DEPTH, 1)? > 1 {
            return refuse("a volume in place of a picture");
        }

        let sample = tags.sample()?;
        let colors = tags.colors(sample)?;
        let channels = tags.first(Tag::SamplesPerPixel, 1)? as usize;
        limits::PICTURE_CHANNELS.check(channels)?;
        if channels < colors.channels() {
            return Err(damaged(TIFF, "it has too few channels for its colours"));
        }
        let mut alphas = tags.alphas(colors.channels()..channels)?.into_iter();
        let layout = Self {
            size,
            // Some programs write 0 for the usual way round.
            orientation: Orientation::numbered(tags.first(Tag::Orientation, 1)?)
                .unwrap_or_default(),
            alpha: alphas.next(),
            spare_alpha: alphas.next(),
            colors,
            channels,
            sample,
            is_planar: tags.first(Tag::PlanarConfiguration, 1)? == 2,
            packing: tags.packing(sample, file)?,
            piece_size: Size::new(piece_width, piece_height.min(height)),
            pieces: tags.pieces(file)?,
        };
        let piece_bytes = layout.piece_size.area() * (channels * sample.bits) as u64 / 8;
        limits::PICTURE_FILE_BYTES.check(piece_bytes)?;
        check_size(layout.piece_size, file)?;
        Ok(layout)
    }

    /// A compressed piece can be unpacked only as a whole.
    pub fn band_height(&self) -> u32 {
        match self.packing.compression {
            Compression::None => Band::HEIGHT,
            _ => self.piece_size.height,
        }
    }

    /// Whole rows, from the top, each run of them within one row of pieces.
    pub fn band_areas(&self) -> impl Iterator<Item = Rect<Pixels>> + Send + use<> {
        let height = self.band_height();
        let piece_rows = self.size.whole().bands(self.piece_size.height);
        piece_rows.flat_map(move |pieces| pieces.bands(height))
    }

    /// The pieces of the first plane that `band` touches, each by its index, with its part of that.
    pub fn pieces_in(&self, band: Rect<Pixels>) -> impl Iterator<Item = (usize, Rect<Pixels>)> {
        let piece = self.piece_size;
        let grid = self.size.whole().touched::<Pixels>(piece).size();
        band.touched(piece).points().filter_map(move |place| {
            let area = piece.at(place.x * piece.width, place.y * piece.height);
            Some((grid.index_of(place), area.intersection(band)?))
        })
    }

    /// How many numbers a pixel has in one piece.
    pub fn channels_per_plane(&self) -> usize {
        if self.is_planar { 1 } else { self.channels }
    }
}

impl Colors {
    pub fn channels(&self) -> usize {
        if matches!(self, Self::Rgb) { 3 } else { 1 }
    }
}

struct Tags<'a, 'f>(&'a mut Decoder<'f>);

impl Tags<'_, '_> {
    fn all(&mut self, tag: Tag) -> Result<Vec<u64>, FormatError> {
        let Self(decoder) = self;
        Ok(decoder.find_tag_unsigned_vec(tag)?.unwrap_or_default())
    }

    fn first(&mut self, tag: Tag, default: u32) -> Result<u32, FormatError> {
        Ok(self.all(tag)?.first().map_or(default, |&all| all as u32))
    }

    fn sample(&mut self) -> Result<Sample, FormatError> {
        let bits = self.first(Tag::BitsPerSample, 1)? as usize;
        let is_float = match (self.first(Tag::SampleFormat, 1)?, bits) {
            (1 | 4, 1 | 2 | 4 | 8 | 16 | 32) => false,
            (3, 16 | 32 | 64) => true,
            (1 | 3 | 4, _) => return refuse(format!("{bits} bits a channel")),
            _ => return refuse("signed or complex numbers"),
        };
        Ok(Sample { bits, is_float })
    }

    fn colors(&mut self, sample: Sample) -> Result<Colors, FormatError> {
        match self.first(Tag::PhotometricInterpretation, 2)? {
            0 => Ok(Colors::Negative),
            1 => Ok(Colors::Grey),
            2 => Ok(Colors::Rgb),
            3 => self.palette(sample).map(Colors::Palette),
            4 => refuse("only a mask"),
            5 => refuse("CMYK colours"),
            6 => refuse("YCbCr colours"),
            8..=10 => refuse("Lab colours"),
            other => refuse(format!("colours of type {other}")),
        }
    }

    fn palette(&mut self, sample: Sample) -> Result<Vec<[u16; 3]>, FormatError> {
        let values = self.all(Tag::ColorMap)?;
        let count = values.len() / 3;
        if sample.is_float || count as u64 != 1 << sample.bits {
            return Err(damaged(TIFF, "its palette has the wrong size"));
        }
        // A palette is meant to have 16 bits. Some programs fill only the high or the low 8.
        let shift = if values.iter().all(|&value| value < 256) {
            0
        } else {
            8
        };
        let channel = |at: usize| u16::from((values[at] >> shift) as u8) * 257;
        let color = |index| [index, count + index, 2 * count + index].map(channel);
        Ok((0..count).map(color).collect())
    }

    /// The `extra` channels, with those that are marked as alpha first.
    fn alphas(&mut self, extra: Range<usize>) -> Result<Vec<Alpha>, FormatError> {
        const PREMULTIPLIED: u64 = 1;
        const STRAIGHT: u64 = 2;
        let kinds = self
            .all(Tag::ExtraSamples)?
            .into_iter()
            .chain(std::iter::repeat(0));
        let mut channels: Vec<_> = extra.zip(kinds).collect();
        channels.sort_by_key(|&(_, kind)| !matches!(kind, PREMULTIPLIED | STRAIGHT));
        let alpha = |(channel, kind)| Alpha {
            channel,
            is_premultiplied: kind == PREMULTIPLIED,
        };
        Ok(channels.into_iter().map(alpha).collect())
    }

    fn packing(&mut self, sample: Sample, file: &Reader) -> Result<Packing, FormatError> {
        let compression = match self.first(Tag::Compression, 1)? {
            1 => Compression::None,
            5 => Compression::Lzw,
            8 | 32946 => Compression::Deflate,
            32773 => Compression::PackBits,
            4 | 7 => Compression::Pictorial,
            2 | 3 => return refuse("CCITT Group 3 compression"),
            6 => return refuse("old-style JPEG compression"),
            34925 => return refuse("LZMA compression"),
            50000 => return refuse("Zstandard compression"),
            50001 => return refuse("WebP compression"),
            other => return refuse(format!("compression of type {other}")),
        };
        let can_predict = matches!(compression, Compression::Lzw | Compression::Deflate);
        let predictor = match self.first(Tag::Predictor, 1)? {
            1 => Predictor::None,
            _ if !can_predict => Predictor::None,
            2 if sample.bits >= 8 => Predictor::Horizontal,
            3 if sample.is_float => Predictor::Float,
            other => return refuse(format!("predictor {other} on {} bits", sample.bits)),
        };
        let has_reversed_bits = self.first(Tag::FillOrder, 1)? == 2;
        if has_reversed_bits && compression == Compression::Pictorial {
            return refuse("a reversed fill order under fax or JPEG compression");
        }
        Ok(Packing {
            compression,
            predictor,
            has_reversed_bits,
            is_big_endian: file.array("the header", 0)? == *b"MM",
        })
    }

    fn pieces(&mut self, file: &Reader) -> Result<Vec<Piece>, FormatError> {
        // The decoder has checked that there is one kind, and enough of it.
        let offsets = [self.all(Tag::StripOffsets)?, self.all(Tag::TileOffsets)?].concat();
        let sizes = [
            self.all(Tag::StripByteCounts)?,
            self.all(Tag::TileByteCounts)?,
        ]
        .concat();
        let mut pieces = Vec::new();
        for (offset, bytes) in offsets.into_iter().zip(sizes) {
            file.check("the pixels", offset, bytes)?;
            pieces.push(Piece { offset, bytes });
        }
        Ok(pieces)
    }
}
