//! Writes PNG files, some rows at a time.
//!
//! The `png` crate only frames the chunks. Its own way of taking
//! rows in turn costs half as much time again, and drops a failure at the end unseen.

use std::cell::RefCell;
use std::io::{self, Write};

use fearless_simd::{Level, dispatch};
use png::chunk::IDAT;
use png::{BitDepth, ColorType};

use super::cannot_save;
use crate::Result;
use crate::codec::deflate::Deflater;
use crate::geometry::{Pixels, Size};
use crate::texture::Picture;

const PIXEL_BYTES: usize = 4;
/// The number of the filter that guesses each byte from three neighbours.
const PAETH: u8 = 4;
/// So many filtered bytes are packed at once. They stay in a core's cache.
const BLOCK_BYTES: usize = 1 << 18;

pub fn write(
    size: Size<Pixels>,
    parts: impl Iterator<Item = Result<Picture>>,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let framed = Outbox::default();
    let mut encoder = png::Encoder::new(&framed, size.width, size.height);
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);
    let mut file = encoder.write_header().map_err(cannot_save)?;
    let mut packer = Deflater::default();
    let mut filter = Filter::new(size.width as usize * PIXEL_BYTES);
    let mut filtered = Vec::new();
    for part in parts {
        for row in part?.rows_mut() {
            if filtered.len() >= BLOCK_BYTES {
                file.write_chunk(IDAT, packer.block(&filtered, false))
                    .map_err(cannot_save)?;
                emit(&framed.take())?;
                filtered.clear();
            }
            filtered.extend_from_slice(
                dispatch!(Level::new(), _simd => filter.apply(row.as_flattened())),
            );
        }
    }
    file.write_chunk(IDAT, packer.block(&filtered, true))
        .map_err(cannot_save)?;
    file.finish().map_err(cannot_save)?;
    emit(&framed.take())
}

struct Filter {
    /// Each has a pixel of zeros before it, which is what the first pixel's neighbours count as.
    above: Vec<u8>,
    current: Vec<u8>,
    /// The filter's number, and then the row.
    filtered: Vec<u8>,
}

impl Filter {
    fn new(row_bytes: usize) -> Self {
        Self {
            above: vec![0; PIXEL_BYTES + row_bytes],
            current: vec![0; PIXEL_BYTES + row_bytes],
            filtered: vec![PAETH; 1 + row_bytes],
        }
    }

    #[inline(always)]
    fn apply(&mut self, row: &[u8]) -> &[u8] {
        std::mem::swap(&mut self.above, &mut self.current);
        self.current[PIXEL_BYTES..].copy_from_slice(row);
        let out = &mut self.filtered[1..][..row.len()];
        let left = &self.current[..row.len()];
        let up = &self.above[PIXEL_BYTES..][..row.len()];
        let corner = &self.above[..row.len()];
        for at in 0..row.len() {
            out[at] = row[at].wrapping_sub(guess(left[at], up[at], corner[at]));
        }
        &self.filtered
    }
}

/// The neighbour that is nearest to `left + up - corner`.
#[inline(always)]
fn guess(left: u8, up: u8, corner: u8) -> u8 {
    let across = i16::from(left) - i16::from(corner);
    let down = i16::from(up) - i16::from(corner);
    let corner_distance = (across + down).abs();
    if down.abs() <= across.abs().min(corner_distance) {
        left
    } else if across.abs() <= corner_distance {
        up
    } else {
        corner
    }
}

/// Bytes that can be taken away while a writer still has it.
#[derive(Default)]
struct Outbox(RefCell<Vec<u8>>);

impl Outbox {
    fn take(&self) -> Vec<u8> {
        let Self(bytes) = self;
        bytes.take()
    }
}

impl Write for &Outbox {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let Outbox(bytes) = self;
        bytes.borrow_mut().write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
