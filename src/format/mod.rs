//! Bytes to plain structs and back. Nothing here touches files or pixels.
//!
//! [`Gts`] is a whole tile set index and [`Gtp`] a whole page file. `docs/format.md` gives both
//! byte by byte.

mod error;
pub(crate) mod glb;
pub(crate) mod gr2;
pub(crate) mod gtp;
pub(crate) mod gts;
pub(crate) mod json;
mod kinds;
pub(crate) mod loca;
pub(crate) mod lsf;
pub(crate) mod lsx;
pub(crate) mod mesh;
pub(crate) mod metadata;
pub(crate) mod page_hash;
pub(crate) mod pak;
pub(crate) mod parameters;
pub(crate) mod plain;
pub(crate) mod read;
pub(crate) mod resource;
pub(crate) mod stats;
pub(crate) mod stream;
pub(crate) mod text;
pub(crate) mod text_edit;
pub(crate) mod xml;

pub use error::FormatError;
pub(crate) use error::require;
pub use gtp::{Chunk, Gtp, Page};
pub use gts::records::{
    ChunkAddress, FlatTile, GridEntry, Guid, LayerRecord, PageFileRecord, TilePosition,
};
pub use gts::{Grid, Gts, ParameterBlock, StoredTile};
pub use kinds::{BlockFormat, Codec, DataType};
pub use metadata::{Element, Tag, Value};
