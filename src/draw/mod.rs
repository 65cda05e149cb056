//! Pictures that show textures to people.

pub mod canvas;
pub mod thumbnail;
