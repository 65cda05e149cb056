//! DDS files.

mod header;
mod masks;
mod oddities;
mod pixels;
mod read;
mod write;

pub use header::DdsInfo;
pub use write::{byte_count, header, old_header};

use crate::format::FormatError;

pub const MAGIC: &[u8; 4] = b"DDS ";

fn unsupported(name: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!(
        "its pixel format, {name}, is not one that vtex reads. Save it as BC3 (DXT5) or PNG."
    ))
}
