//! Compression and block formats. Slices in, slices out.

pub mod bc;
pub mod bitknit;
pub mod deflate;
pub mod fastlz;
pub mod lz4;
mod lz4_stream;
mod unpack;

pub use lz4_stream::unpack_in_pieces;
pub use unpack::unpack;

use crate::format::FormatError;
use crate::format::parameters::Method;

/// How many bytes past the end of its output [`decompress`] may scribble on.
pub const SLACK: usize = fastlz::SLACK;

/// Decompresses a chunk's payload into `out`, whose last [`SLACK`] bytes are spare, and returns its
/// length.
pub fn decompress(method: Method, payload: &[u8], out: &mut [u8]) -> Result<usize, FormatError> {
    let room = out.len().saturating_sub(SLACK);
    let length = match method {
        Method::Raw => copy(payload, out),
        Method::Lz4 => lz4_flex::block::decompress_into(payload, out).ok(),
        Method::FastLz => fastlz::decompress(payload, out),
    };
    match length {
        Some(length) if length <= room => Ok(length),
        _ => Err(FormatError::invalid("its compressed data is damaged")),
    }
}

fn copy(payload: &[u8], out: &mut [u8]) -> Option<usize> {
    out.get_mut(..payload.len())?.copy_from_slice(payload);
    Some(payload.len())
}

/// A way to compress tiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compressor {
    /// A plain copy.
    Raw,
    /// Our own LZ4 encoder.
    Lz4Small,
    /// `lz4_flex`.
    Lz4Fast,
    /// FastLZ level 2.
    FastLz,
}

/// The compressors' tables, made on first use and kept from tile to tile.
#[derive(Default)]
pub struct Encoders {
    lz4: Option<lz4::Encoder>,
    fastlz: Option<fastlz::Encoder>,
}

impl Compressor {
    /// What a decoder must know of it.
    pub fn method(self) -> Method {
        match self {
            Self::Raw => Method::Raw,
            Self::Lz4Small | Self::Lz4Fast => Method::Lz4,
            Self::FastLz => Method::FastLz,
        }
    }

    /// The most that `length` bytes can grow to.
    pub fn bound(self, length: usize) -> usize {
        match self.method() {
            Method::Raw => length,
            Method::Lz4 => length + length / 255 + 16,
            Method::FastLz => length + length / 32 + 2,
        }
    }

    /// Appends the compressed `tile` to `out`. The bytes depend on nothing but `tile`.
    pub fn compress(self, encoders: &mut Encoders, tile: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::Raw => out.extend_from_slice(tile),
            Self::Lz4Small => encoders.lz4.get_or_insert_default().compress(tile, out),
            Self::Lz4Fast => out.extend_from_slice(&lz4_flex::block::compress(tile)),
            Self::FastLz => encoders.fastlz.get_or_insert_default().compress(tile, out),
        }
    }
}

/// Pushes what of `length` did not fit in a field whose largest value is `field_max`.
#[inline(always)]
fn push_long_length(out: &mut Vec<u8>, length: usize, field_max: usize) {
    if let Some(mut rest) = length.checked_sub(field_max) {
        while rest >= 255 {
            out.push(255);
            rest -= 255;
        }
        out.push(rest as u8);
    }
}

/// A zeroed table that is built on the heap, as a thread's stack may be too small for it.
fn table<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N]
        .into_boxed_slice()
        .try_into()
        .unwrap_or_else(|_| unreachable!("the length is N"))
}

/// The sets of vector instructions that this processor has.
#[cfg(test)]
fn every_level() -> impl Iterator<Item = fearless_simd::Level> {
    use fearless_simd::Level;
    let levels = [
        Some(Level::new()),
        Some(Level::baseline()),
        #[cfg(target_arch = "x86_64")]
        Level::new().as_sse4_2().map(Level::Sse4_2),
        #[cfg(target_arch = "x86_64")]
        Level::new().as_avx2().map(Level::Avx2),
    ];
    levels.into_iter().flatten()
}
