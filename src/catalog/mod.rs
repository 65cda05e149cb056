//! The names that people know, and the ways from them to textures.
//!
//! An item's name leads through its template, visuals and materials to a resource, which has a
//! GTex name. The links cross files and archives, so all is read before any is followed.

pub mod banks;
mod files;
mod graph;
mod key;
mod link;
pub mod looks;
mod templates;
mod texts;

pub use crate::user::{DeadEnd, User, UserKind};
pub use files::{NameFiles, read_resources};
pub use graph::{Catalog, Reach, Route};
pub use key::Key;
pub use templates::Templates;

use crate::Observer;
use banks::Banks;

impl Catalog {
    /// `language` is that of display names. English stands in where it has none.
    pub fn read(
        files: &NameFiles,
        banks: &Banks,
        language: Option<&str>,
        observer: &dyn Observer,
    ) -> Self {
        let templates = Templates::read(files, observer);
        let texts = texts::read(files, templates.handles(), language, observer);
        let shaders = looks::read_shaders(files, &banks.looks, observer);
        link::link(banks, &shaders, &templates, &texts, observer)
    }
}
