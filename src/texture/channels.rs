//! A layer that is put together from channels of several pictures.
//!
//! Files give their rows in different orders, so each channel waits in a spool of its own.

use std::env;

use super::Band;
use crate::Result;
use crate::codec::bc::Rgba;
use crate::error::InFile;
use crate::format::read::ReadAt;
use crate::geometry::{Pixels, Point, Rect, Size};
use crate::storage::{Reader, Spool};

/// In the order of a pixel's bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

impl Channel {
    pub const ALL: [Self; 4] = [Self::Red, Self::Green, Self::Blue, Self::Alpha];
    pub const COLOURS: [Self; 3] = [Self::Red, Self::Green, Self::Blue];

    pub const fn letter(self) -> &'static str {
        ["R", "G", "B", "A"][self as usize]
    }
}

/// Leads one channel of a picture into one of a layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wire {
    pub from: Channel,
    pub to: Channel,
    pub is_inverted: bool,
}

impl Wire {
    pub const fn new(from: Channel, to: Channel) -> Self {
        Self {
            from,
            to,
            is_inverted: false,
        }
    }

    pub const fn straight(channel: Channel) -> Self {
        Self::new(channel, channel)
    }

    /// From a grey picture, which has the same in each colour, and nothing in alpha.
    pub const fn of_grey(to: Channel) -> Self {
        match to {
            Channel::Alpha => Self::new(Channel::Red, to),
            _ => Self::straight(to),
        }
    }

    pub const fn inverted(self) -> Self {
        Self {
            is_inverted: true,
            ..self
        }
    }
}

/// One channel of a whole picture, row by row.
struct Plane {
    size: Size<Pixels>,
    bytes: Reader,
}

/// The channels of a layer. Those that it is not given are flat.
pub struct Planes {
    planes: [Option<Plane>; 4],
    flat: Rgba,
}

impl Planes {
    pub fn flat(flat: Rgba) -> Self {
        Self {
            planes: Default::default(),
            flat,
        }
    }

    /// Takes channels from the `bands` of a picture of that size.
    pub fn take(
        &mut self,
        wires: &[Wire],
        size: Size<Pixels>,
        bands: impl Iterator<Item = Result<Band>>,
    ) -> Result<()> {
        let spools = wires.iter().map(|_| Spool::new(size.area()));
        let mut spools = spools.collect::<Result<Vec<_>>>()?;
        for band in bands {
            let band = band?;
            let offset = size.index_of(band.area().corner()) as u64;
            for (wire, spool) in wires.iter().zip(&mut spools) {
                let inversion = if wire.is_inverted { u8::MAX } else { 0 };
                let pixels = band.rows.pixels().iter();
                let bytes: Vec<u8> = pixels
                    .map(|pixel| pixel[wire.from as usize] ^ inversion)
                    .collect();
                spool.write_at(offset, &bytes)?;
            }
        }
        for (wire, spool) in wires.iter().zip(spools) {
            let bytes = spool.into_reader();
            self.planes[wire.to as usize] = Some(Plane { size, bytes });
        }
        Ok(())
    }

    /// Some rows of the layer at the size `whole`, to which each channel is stretched.
    pub fn band(&self, whole: Size<Pixels>, area: Rect<Pixels>) -> Result<Band> {
        let mut band = Band::blank(whole, area).in_file(&env::temp_dir())?;
        band.rows.pixels_mut().fill(self.flat);
        for (channel, plane) in self.planes.iter().enumerate() {
            if let Some(plane) = plane {
                plane.stretch_into(&mut band, channel)?;
            }
        }
        Ok(band)
    }
}

impl Plane {
    fn stretch_into(&self, band: &mut Band, channel: usize) -> Result<()> {
        let Self { size, .. } = *self;
        let whole = band.whole;
        let columns: Vec<usize> = (0..whole.width)
            .map(|x| nearest(x, whole.width, size.width) as usize)
            .collect();
        let mut row = vec![0; size.width as usize];
        for (y, out) in (band.top..).zip(band.rows.rows_mut()) {
            let offset = size.index_of(Point::new(0, nearest(y, whole.height, size.height)));
            self.bytes
                .read_into("a channel", offset as u64, &mut row)
                .in_file(&env::temp_dir())?;
            for (pixel, &column) in out.iter_mut().zip(&columns) {
                pixel[channel] = row[column];
            }
        }
        Ok(())
    }
}

/// Where a place on a side of the length `from` is on one of the length `to`.
fn nearest(place: u32, from: u32, to: u32) -> u32 {
    (u64::from(place) * u64::from(to) / u64::from(from)) as u32
}
