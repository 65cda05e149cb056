//! Unpacks a TIFF file's strips and tiles.

use std::io::Read;

use weezl::{BitOrder, LzwStatus};

use super::super::{damaged, unsupported};
use super::layout::{Colors, Compression, Layout, Predictor};
use super::{Decoder, TIFF};
use crate::format::FormatError;
use crate::format::read::{ReadAt, zeroed};
use crate::geometry::{Pixels, Rect};
use crate::storage::Reader;

/// The samples of one strip or tile, little-endian.
pub struct Plane {
    bytes: Vec<u8>,
    row_bytes: usize,
}

impl Plane {
    fn zeroed(layout: &Layout, width: u32, height: u32) -> Result<Self, FormatError> {
        let row_bits = width as usize * layout.channels_per_plane() * layout.sample.bits;
        let row_bytes = row_bits.div_ceil(8);
        let bytes = zeroed(row_bytes as u64 * u64::from(height))?;
        Ok(Self { bytes, row_bytes })
    }

    pub fn row(&self, row: usize) -> &[u8] {
        &self.bytes[row * self.row_bytes..][..self.row_bytes]
    }
}

/// All planes of `area`, which is the piece of this `index`, or some rows of an uncompressed one.
pub fn unpack(
    layout: &Layout,
    index: usize,
    area: Rect<Pixels>,
    file: &Reader,
    decoder: &mut Decoder<'_>,
) -> Result<Vec<Plane>, FormatError> {
    let planes = layout.channels / layout.channels_per_plane();
    let pieces_per_plane = layout.pieces.len() / planes;
    let unpack_plane = |plane| {
        let index = plane * pieces_per_plane + index;
        if layout.packing.compression == Compression::Pictorial {
            unpack_pictorial(layout, index, area, decoder)
        } else {
            unpack_plain(layout, index, area, file)
        }
    };
    (0..planes).map(unpack_plane).collect()
}

fn unpack_pictorial(
    layout: &Layout,
    index: usize,
    area: Rect<Pixels>,
    decoder: &mut Decoder<'_>,
) -> Result<Plane, FormatError> {
    let keeps_channels = usize::from(decoder.colortype()?.num_samples()) == layout.channels;
    if layout.is_planar && layout.channels > 1 || !keeps_channels || layout.sample.bits > 8 {
        return Err(unsupported(TIFF, "JPEG compression of unusual channels"));
    }
    let mut plane = Plane::zeroed(layout, area.width, area.height)?;
    decoder.read_chunk_bytes(index as u32, &mut plane.bytes)?;
    // The crate has turned a negative round, and it would be turned again.
    if matches!(layout.colors, Colors::Negative) {
        plane.bytes.iter_mut().for_each(|byte| *byte = !*byte);
    }
    Ok(plane)
}

fn unpack_plain(
    layout: &Layout,
    index: usize,
    area: Rect<Pixels>,
    file: &Reader,
) -> Result<Plane, FormatError> {
    let packing = layout.packing;
    let mut plane = Plane::zeroed(layout, layout.piece_size.width, area.height)?;
    let mut piece = layout.pieces[index];
    if packing.compression == Compression::None {
        let rows_above = area.y % layout.piece_size.height;
        let skipped = piece
            .bytes
            .min(u64::from(rows_above) * plane.row_bytes as u64);
        piece.offset += skipped;
        piece.bytes = (piece.bytes - skipped).min(plane.bytes.len() as u64);
    }
    let mut packed = file.bytes("the pixels", piece.offset, piece.bytes)?;
    if packing.has_reversed_bits {
        for byte in &mut packed {
            *byte = byte.reverse_bits();
        }
    }
    let out = &mut plane.bytes;
    let filled = match packing.compression {
        Compression::Lzw => fill_from_lzw(&packed, out),
        Compression::Deflate => flate2::read::ZlibDecoder::new(&packed[..])
            .read_exact(out)
            .ok(),
        Compression::PackBits => fill_from_pack_bits(&packed, out),
        Compression::None | Compression::Pictorial => (&packed[..]).read_exact(out).ok(),
    };
    filled.ok_or_else(|| damaged(TIFF, "some of its pixels cannot be unpacked"))?;

    let sample_bytes = layout.sample.bits.div_ceil(8);
    let channels = layout.channels_per_plane();
    for row in plane.bytes.chunks_mut(plane.row_bytes) {
        if packing.predictor == Predictor::Float {
            undo_float_prediction(row, channels, sample_bytes);
        } else if packing.is_big_endian {
            row.chunks_mut(sample_bytes).for_each(<[u8]>::reverse);
        }
        if packing.predictor == Predictor::Horizontal {
            undo_differences(row, channels, sample_bytes);
        }
    }
    Ok(plane)
}

fn fill_from_lzw(mut packed: &[u8], mut out: &mut [u8]) -> Option<()> {
    // Before TIFF 6, the codes ran the other way. That shows in the first one.
    let mut decoder = match packed {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    // The decoder makes no progress on a call in which it only refills its own buffer.
    let mut was_stuck = false;
    while !out.is_empty() {
        let step = decoder.decode_bytes(packed, out);
        packed = &packed[step.consumed_in..];
        out = &mut out[step.consumed_out..];
        let is_stuck = step.consumed_in + step.consumed_out == 0;
        let can_go_on = matches!(step.status, Ok(LzwStatus::Ok | LzwStatus::NoProgress));
        if !can_go_on || is_stuck && was_stuck {
            break;
        }
        was_stuck = is_stuck;
    }
    out.is_empty().then_some(())
}

fn fill_from_pack_bits(mut packed: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        let control = *packed.split_off_first()? as i8;
        let length = out.len().min(usize::from(control.unsigned_abs()) + 1);
        match control {
            i8::MIN => {}
            0.. => out
                .split_off_mut(..length)?
                .copy_from_slice(packed.split_off(..length)?),
            _ => out
                .split_off_mut(..length)?
                .fill(*packed.split_off_first()?),
        }
    }
    Some(())
}

/// Each sample was stored as its difference from the one of the pixel before.
fn undo_differences(row: &mut [u8], channels: usize, sample_bytes: usize) {
    let pixel_bytes = channels * sample_bytes;
    for sample in (pixel_bytes..row.len()).step_by(sample_bytes) {
        let mut carry = 0;
        for at in sample..sample + sample_bytes {
            let sum = u16::from(row[at]) + u16::from(row[at - pixel_bytes]) + carry;
            row[at] = sum as u8;
            carry = sum >> 8;
        }
    }
}

/// The row has all samples' highest bytes first, and so on down, stored as differences.
fn undo_float_prediction(row: &mut [u8], channels: usize, sample_bytes: usize) {
    undo_differences(row, channels, 1);
    let sorted = row.to_vec();
    let samples = row.len() / sample_bytes;
    for (index, sample) in row.chunks_mut(sample_bytes).enumerate() {
        for (rank, byte) in sample.iter_mut().rev().enumerate() {
            *byte = sorted[rank * samples + index];
        }
    }
}
