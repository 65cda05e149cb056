//! Pictures that show textures to people.

pub mod canvas;
pub mod colours;
pub mod model;
pub mod outlines;
mod save;
pub mod thumbnail;

pub use save::Gallery;
