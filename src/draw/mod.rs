//! Pictures that show textures to people.

pub mod canvas;
mod save;
pub mod thumbnail;

pub use save::Gallery;
