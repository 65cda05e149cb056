//! Files. Reads hide whether bytes are loose or in an archive, and writes replace safely.

mod archive;
mod archive_swap;
mod archive_writer;
mod backup;
mod blob;
mod change;
mod comparing;
mod finder;
mod journal;
mod lock;
mod memo;
mod output;
pub mod paths;
mod renames;
mod replace;
mod spool;
mod tree;
mod unpacked;

pub use archive::{Archive, part_path};
pub use archive_swap::{Transfer, remove_archive, replace_archive};
pub use archive_writer::{MAX_PART_BYTES, Member, are_written, write_archive};
pub use backup::Backup;
pub use blob::{Blob, Reader, Stamp, read_text};
pub use change::{Change, Draft};
pub use finder::PathFinder;
pub use journal::Durability;
pub use memo::{Memo, Shelf};
pub use output::{Output, StagedFile};
pub use replace::check_replaceable;
pub use spool::Spool;
pub use tree::{FileIdentity, LooseFile, Package, Tree, TreeFile};
