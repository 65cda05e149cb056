//! What Baldur's Gate 3 and Script Extender want, and how they see their files.

pub mod file_kinds;
mod files;
pub mod install;
pub mod layout;
pub mod load_order;
pub mod mappings;
pub mod mod_folder;
pub mod module;
pub mod patch;
pub mod rules;
mod survey;

pub use files::GameFiles;
pub use survey::Survey;
