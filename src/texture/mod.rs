//! Block images, mip chains and pictures, and the files that they come from and go to.

mod blocks;
pub mod canvas;
mod complete;
pub mod dds;
pub mod light;
mod mips;
mod picture;
mod picture_file;
mod source;
mod tiff;

pub use blocks::{BlockImage, Window, WindowMut, byte_count};
pub use complete::FullChain;
pub use mips::{BAND_ROWS, MipChain, Mips};
pub use picture::Picture;
pub use picture_file::PictureFormat;
pub use source::SourceFile;
