//! Drawing, for the pictures that show textures to people.

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};

use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{Pixels, Rect, Size};
use crate::texture::Picture;

/// The side of a character, in pixels.
pub const GLYPH: u32 = 8;

pub const BACKGROUND: Rgba = [32, 33, 36, 255];
pub const EMPTY: Rgba = [48, 50, 54, 255];
pub const TEXT: Rgba = [235, 235, 235, 255];
pub const FAINT_TEXT: Rgba = [150, 155, 160, 255];

/// A picture to draw on. Whatever falls outside it is dropped.
pub struct Canvas {
    picture: Picture,
}

impl Canvas {
    pub fn new(size: Size<Pixels>) -> Result<Self> {
        let picture = Picture::from_fn(size, |_, _| BACKGROUND)?;
        Ok(Self { picture })
    }

    pub fn into_picture(self) -> Picture {
        self.picture
    }

    /// Sets each pixel of `area` for which `color`, given a place within `area`, has one.
    fn paint(&mut self, area: Rect<Pixels>, color: impl Fn(u32, u32) -> Option<Rgba>) {
        let size = self.picture.size();
        let Some(visible) = area.intersection(size.whole()) else {
            return;
        };
        for point in visible.points() {
            if let Some(color) = color(point.x - area.x, point.y - area.y) {
                self.picture.pixels_mut()[size.index_of(point)] = color;
            }
        }
    }

    pub fn fill(&mut self, area: Rect<Pixels>, color: Rgba) {
        self.paint(area, |_, _| Some(color));
    }

    pub fn outline(&mut self, area: Rect<Pixels>, color: Rgba) {
        self.paint(area, |x, y| {
            let is_on_edge = x == 0 || y == 0 || x + 1 == area.width || y + 1 == area.height;
            is_on_edge.then_some(color)
        });
    }

    /// Stretches `picture` over `area`.
    pub fn picture(&mut self, area: Rect<Pixels>, picture: &Picture) {
        let size = picture.size();
        self.paint(area, |x, y| {
            let column = u64::from(x) * u64::from(size.width) / u64::from(area.width);
            let row = u64::from(y) * u64::from(size.height) / u64::from(area.height);
            Some(picture.row(row as usize)[column as usize])
        });
    }

    /// Writes a line at the top of `area`, as far as it fits.
    pub fn text(&mut self, area: Rect<Pixels>, text: &str, color: Rgba) {
        for (column, c) in (0..area.width / GLYPH).zip(text.chars()) {
            let rows = glyph(c).or(glyph('?')).unwrap_or_default();
            let cell = Size::new(GLYPH, GLYPH).at(area.x + column * GLYPH, area.y);
            self.paint(cell, |x, y| {
                (rows[y as usize] >> x & 1 == 1).then_some(color)
            });
        }
    }
}

/// A bit for each pixel, row by row.
fn glyph(c: char) -> Option<[u8; 8]> {
    BASIC_FONTS.get(c).or_else(|| LATIN_FONTS.get(c))
}
