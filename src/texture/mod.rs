//! Block images, mip chains and pictures, and the files that they come from and go to.

mod band;
mod blocks;
mod chain;
pub mod channels;
mod comparing;
mod complete;
mod dds;
mod encoder;
mod files;
mod findings;
mod layer_file;
pub mod light;
mod mips;
mod normal_flaws;
pub mod normals;
mod original;
mod packed;
mod picture;
mod picture_file;
mod plain;
pub mod purpose;
mod reading;
mod samples;
mod stale_mips;
pub mod tint;

pub use band::Band;
pub use blocks::{BlockImage, Window, WindowMut, byte_count};
pub use chain::MipChain;
pub use comparing::{PixelHash, have_equal_blocks};
pub use complete::FullChain;
#[cfg(feature = "view")]
pub use encoder::MipEncoder;
pub use files::{PictureFormat, project_name};
pub use findings::Findings;
pub use layer_file::{FileFormat, Recipe, Sink};
pub use mips::{BAND_ROWS, Mips};

#[cfg(feature = "view")]
pub use packed::PackedMips;
pub use picture::Picture;
pub use picture_file::{Ground, PictureFile};
pub use reading::Reading;
