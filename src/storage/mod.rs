//! Files. Reads are positioned and hide whether bytes are loose or in an archive; writes replace safely.

mod archive;
mod blob;
mod journal;
mod lock;
mod output;
pub mod paths;
mod tree;

pub use archive::Archive;
pub use blob::{Blob, Reader, read_text};
pub use output::{Output, StagedFile, check_replaceable, write_file};
pub use tree::{StoredFile, Tree};
