//! The eight ways round in which TIFF and JPEG can store a picture.

use crate::format::FormatError;
use crate::geometry::{Pixels, Size};
use crate::texture::{Band, Picture};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Orientation {
    /// The stored rows are the picture's columns.
    is_transposed: bool,
    starts_at_right: bool,
    starts_at_bottom: bool,
}

impl Orientation {
    /// From the value of the `Orientation` tag.
    pub fn numbered(number: u32) -> Option<Self> {
        (1..=8).contains(&number).then_some(Self {
            is_transposed: number >= 5,
            starts_at_right: matches!(number, 2 | 3 | 6 | 7),
            starts_at_bottom: matches!(number, 3 | 4 | 7 | 8),
        })
    }

    pub fn upright_size(self, stored: Size<Pixels>) -> Size<Pixels> {
        if self.is_transposed {
            Size::new(stored.height, stored.width)
        } else {
            stored
        }
    }

    /// Whether the picture's rows are stored as rows.
    pub fn keeps_rows(self) -> bool {
        !self.is_transposed
    }

    /// For an orientation that [keeps rows](Self::keeps_rows).
    pub fn upright_band(self, mut stored: Band) -> Band {
        if self.starts_at_right {
            stored.rows.rows_mut().for_each(<[_]>::reverse);
        }
        if self.starts_at_bottom {
            stored.flip();
        }
        stored
    }

    pub fn upright(self, stored: Picture) -> Result<Picture, FormatError> {
        if self == Self::default() {
            return Ok(stored);
        }
        let size = self.upright_size(stored.size());
        let pixel = |mut x: u32, mut y: u32| {
            if self.starts_at_right {
                x = size.width - 1 - x;
            }
            if self.starts_at_bottom {
                y = size.height - 1 - y;
            }
            if self.is_transposed {
                std::mem::swap(&mut x, &mut y);
            }
            stored.row(y as usize)[x as usize]
        };
        Picture::from_fn(size, pixel).map_err(FormatError::invalid)
    }
}
