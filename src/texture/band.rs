//! A picture as a run of bands, so that memory follows its width and not its area.

use std::collections::HashMap;

use super::light::Light;
use super::{Mips, Picture};
use crate::Result;
use crate::codec::bc::Rgba;
use crate::format::FormatError;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Rect, Size};

/// Some whole rows of a picture.
#[derive(Debug, PartialEq, Eq)]
pub struct Band {
    pub rows: Picture,
    /// Which row of the picture is the first.
    pub top: u32,
    /// The picture's size.
    pub whole: Size<Pixels>,
}

/// Bands that cover a picture once, in the order and of the heights that its file suggests.
pub type Bands<'a> = Box<dyn Iterator<Item = Result<Band, FormatError>> + Send + 'a>;

impl Band {
    /// The usual height. A band of a 4096² picture then fits in a core's cache.
    pub const HEIGHT: u32 = 32;

    /// The places of a picture's usual bands, from the top.
    pub fn areas(whole: Size<Pixels>) -> impl Iterator<Item = Rect<Pixels>> + Send {
        whole.whole().bands(Self::HEIGHT)
    }

    /// A band at `area`, which is yet to be filled.
    pub fn blank(whole: Size<Pixels>, area: Rect<Pixels>) -> Result<Self, FormatError> {
        let rows = Picture::new(area.size()).map_err(FormatError::invalid)?;
        let top = area.y;
        Ok(Self { rows, top, whole })
    }

    /// All of a picture, yet to be filled.
    pub fn of_size(whole: Size<Pixels>) -> Result<Self> {
        let rows = Picture::new(whole)?;
        Ok(Self {
            rows,
            top: 0,
            whole,
        })
    }

    /// The only band of `picture`.
    pub fn all_of(picture: Picture) -> Bands<'static> {
        let band = Self {
            top: 0,
            whole: picture.size(),
            rows: picture,
        };
        Box::new(std::iter::once(Ok(band)))
    }

    /// The pixels of `area`, which is whole rows of `mip`.
    pub fn decode(mips: &dyn Mips, mip: Mip, area: Rect<Blocks>) -> Result<Self> {
        let whole = mips.size().halved(mip);
        let top = area.y * BLOCK_SIDE;
        let height = (area.height * BLOCK_SIDE).min(whole.height - top);
        let rows = Picture::decode_area(mips, mip, Rect::new(0, top, whole.width, height))?;
        Ok(Self { rows, top, whole })
    }

    pub fn area(&self) -> Rect<Pixels> {
        self.rows.size().at(0, self.top)
    }

    /// Makes it a band of the picture turned upside down.
    pub fn flip(&mut self) {
        self.rows.flip();
        self.top = self.whole.height - self.area().bottom();
    }

    /// Its part of the picture at half the size, if it has one. It must start on an even row.
    pub fn halved(&self, light: Light) -> Option<Self> {
        self.halved_by(|upper, lower, out| light.halve_rows(upper, lower, out))
    }

    pub fn halved_by(&self, halve_rows: impl Fn(&[Rgba], &[Rgba], &mut [Rgba])) -> Option<Self> {
        let whole = self.whole.halved(1);
        let top = self.top / 2;
        (top < whole.height).then(|| Self {
            rows: self.rows.halved_by(halve_rows),
            top,
            whole,
        })
    }

    /// Its part of the picture with each pixel repeated to fill `whole`.
    pub fn enlarged(self, whole: Size<Pixels>) -> Result<Self> {
        if whole == self.whole {
            return Ok(self);
        }
        let down = whole.height / self.whole.height;
        let size = Size::new(whole.width, self.rows.size().height * down);
        Ok(Self {
            rows: self.rows.enlarged(size)?,
            top: self.top * down,
            whole,
        })
    }

    /// Copies the rows that both have, and counts them.
    pub fn copy_from(&mut self, source: &Self) -> u32 {
        let Some(common) = self.area().intersection(source.area()) else {
            return 0;
        };
        let start_in = |band: &Self| band.whole.index_of(common.within(band.area()).corner());
        let length = common.size().area() as usize;
        let pixels = &source.rows.pixels()[start_in(source)..][..length];
        let start = start_in(self);
        self.rows.pixels_mut()[start..][..length].copy_from_slice(pixels);
        common.height
    }
}

/// Whether any pixel passes `test`. Reads no further than the first that does.
pub fn any_pixel(bands: Bands<'_>, test: impl Fn(Rgba) -> bool) -> Result<bool, FormatError> {
    for band in bands {
        if band?.rows.pixels().iter().any(|&pixel| test(pixel)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The picture of the size `whole` that `bands` make up.
pub fn joined(bands: Bands<'_>, whole: Size<Pixels>) -> Result<Picture, FormatError> {
    let mut all = Band::blank(whole, whole.whole())?;
    for band in bands {
        all.copy_from(&band?);
    }
    Ok(all.rows)
}

/// Cuts and joins any bands into those of [`Band::areas`].
pub struct UsualBands<Source> {
    source: Source,
    /// The band that is being cut, and the usual places that it has yet to fill.
    current: Option<(Band, Vec<Rect<Pixels>>)>,
    /// By their first rows, with how many rows each still lacks.
    unfinished: HashMap<u32, (Band, u32)>,
}

impl<Source: Iterator<Item = Result<Band>>> UsualBands<Source> {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            current: None,
            unfinished: HashMap::new(),
        }
    }

    fn next_band(&mut self) -> Result<Option<Band>> {
        loop {
            if let Some(finished) = self.cut_current()? {
                return Ok(Some(finished));
            }
            self.current = None;
            let Some(band) = self.source.next().transpose()? else {
                return Ok(None);
            };
            let parts = band.area().bands(Band::HEIGHT);
            let places: Vec<_> = parts.map(|part| usual_place(band.whole, part.y)).collect();
            if places == [band.area()] {
                return Ok(Some(band));
            }
            self.current = Some((band, places));
        }
    }

    /// Hands out the current band's rows until that finishes a usual band.
    fn cut_current(&mut self) -> Result<Option<Band>> {
        let Some((source, places)) = &mut self.current else {
            return Ok(None);
        };
        while let Some(place) = places.pop() {
            let (mut band, missing_rows) = match self.unfinished.remove(&place.y) {
                Some(begun) => begun,
                None => {
                    let band = Band {
                        rows: Picture::new(place.size())?,
                        top: place.y,
                        whole: source.whole,
                    };
                    (band, place.height)
                }
            };
            let missing_rows = missing_rows - band.copy_from(source);
            if missing_rows == 0 {
                return Ok(Some(band));
            }
            self.unfinished.insert(place.y, (band, missing_rows));
        }
        Ok(None)
    }
}

impl<Source: Iterator<Item = Result<Band>>> Iterator for UsualBands<Source> {
    type Item = Result<Band>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_band().transpose()
    }
}

fn usual_place(whole: Size<Pixels>, row: u32) -> Rect<Pixels> {
    let top = row - row % Band::HEIGHT;
    Rect::new(0, top, whole.width, Band::HEIGHT.min(whole.height - top))
}
