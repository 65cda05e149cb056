pub mod codec; mod error; pub mod format; pub mod geometry; pub mod limits; pub mod names; pub mod observer; pub mod parallel; pub mod storage; pub mod texture; pub mod tileset; pub use observer::Observer;
pub use error::*;
