//! Drawing, for the pictures that show textures to people.

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};

use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{Pixels, Point, Rect, Size};
use crate::texture::Picture;

/// The side of a character, in pixels.
pub const GLYPH: u32 = 8;

pub const BACKGROUND: Rgba = [32, 33, 36, 255];
pub const EMPTY: Rgba = [48, 50, 54, 255];
pub const TEXT: Rgba = [235, 235, 235, 255];
pub const FAINT_TEXT: Rgba = [150, 155, 160, 255];

/// A picture to draw on. Whatever falls outside it is dropped.
pub struct Canvas(Picture);

impl Canvas {
    pub fn new(size: Size<Pixels>) -> Result<Self> {
        Picture::from_fn(size, |_, _| BACKGROUND).map(Self)
    }

    pub fn into_picture(self) -> Picture {
        self.0
    }

    /// Sets each pixel of `area` for which `color`, given a place within `area`, has one.
    fn paint(&mut self, area: Rect<Pixels>, color: impl Fn(u32, u32) -> Option<Rgba>) {
        let size = self.0.size();
        for Point { x, y, .. } in area
            .intersection(size.whole())
            .into_iter()
            .flat_map(Rect::points)
        {
            if let Some(color) = color(x - area.x, y - area.y) {
                self.0.pixels_mut()[y as usize * size.width as usize + x as usize] = color;
            }
        }
    }

    pub fn fill(&mut self, area: Rect<Pixels>, color: Rgba) {
        self.paint(area, |_, _| Some(color));
    }

    pub fn outline(&mut self, area: Rect<Pixels>, color: Rgba) {
        self.paint(area, |x, y| {
            (x == 0 || y == 0 || x + 1 == area.width || y + 1 == area.height).then_some(color)
        });
    }

    /// Stretches `picture` over `area`.
    pub fn picture(&mut self, area: Rect<Pixels>, picture: &Picture) {
        let scaled = |at: u32, from: u32, to: u32| {
            (u64::from(at) * u64::from(to) / u64::from(from)) as usize
        };
        let size = picture.size();
        self.paint(area, |x, y| {
            Some(
                picture.row(scaled(y, area.height, size.height))[scaled(x, area.width, size.width)],
            )
        });
    }

    /// Writes a line at the top of `area`, as far as it fits.
    pub fn text(&mut self, area: Rect<Pixels>, text: &str, color: Rgba) {
        for (at, c) in (0..area.width / GLYPH).zip(text.chars()) {
            let rows = BASIC_FONTS
                .get(c)
                .or_else(|| LATIN_FONTS.get(c))
                .or_else(|| BASIC_FONTS.get('?'))
                .unwrap_or_default();
            let cell = Size::new(GLYPH, GLYPH).at(area.x + at * GLYPH, area.y);
            self.paint(cell, |x, y| {
                (rows[y as usize] >> x & 1 == 1).then_some(color)
            });
        }
    }
}
