//! The names that people know, and the ways from them to textures.
//!
//! An item's name leads through its template, visuals and materials to a resource, which has a
//! GTex name. The links cross files and archives, so all is read before any is followed.

pub mod banks;
mod colours;
mod files;
mod graph;
mod key;
mod link;
pub mod look;
pub mod looks;
mod names;
mod plain;
mod remembering;
mod templates;
mod texts;

pub use crate::user::{DeadEnd, User, UserKind};
pub use files::{NameFiles, read_resources};
pub use graph::{Catalog, PlainTexture, Reach, Route};
pub use key::Key;
pub use names::Names;
pub use templates::Templates;
