//! Files. Reads hide whether bytes are loose or in an archive, and writes replace safely.

mod archive;
mod backup;
mod blob;
mod finder;
mod journal;
mod lock;
mod output;
pub mod paths;
mod replace;
mod tree;
mod unpacked;

pub use archive::Archive;
pub use backup::Backup;
pub use blob::{Blob, Reader, read_text};
pub use finder::PathFinder;
pub use journal::Durability;
pub use output::{Output, StagedFile};
pub use replace::check_replaceable;
pub use tree::{FileIdentity, LooseFile, Package, Tree, TreeFile};
