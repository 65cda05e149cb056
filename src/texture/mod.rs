//! Block images, mip chains and pictures, and the files that they come from and go to.

mod blocks;
mod complete;
pub mod dds;
pub mod light;
mod mips;
mod picture;
mod picture_file;
mod png_tga;
mod reading;
mod tiff;

pub use blocks::{BlockImage, Window, WindowMut, byte_count};
pub use complete::FullChain;
pub use mips::{BAND_ROWS, MipChain, Mips};
pub use picture::Picture;
pub use picture_file::PictureFile;
pub use png_tga::PictureFormat;
pub use reading::Reading;
