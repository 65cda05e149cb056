//! An opened, validated tile set: its textures, layers and tiles.

mod chunks;
mod claims;
mod contents;
mod index;
mod layer;
mod shape;

use std::path::Path;

pub use chunks::{ChunkReader, PageFile, StoredChunk, TileBuffer};
pub use contents::{Layer, Texture, list_textures};
pub use index::Index;
pub use layer::{Extent, StoredLayer};
pub use shape::TileShape;

use crate::Result;
use crate::error::refuse;
use crate::format::gtp::check_page_size;
use crate::format::gts::records::Header;
use crate::format::metadata::{self, Element};
use crate::format::require;
use crate::geometry::LayerIndex;
use crate::names::shown;
use crate::storage::StoredFile;
use crate::texture::{FullChain, MipChain};

/// A tile set that is open for reading.
///
/// Opening reads only the small tables. The grids are read where a texture lies, and a page file is opened when
/// one of its tiles is needed.
#[derive(Debug)]
pub struct TileSet {
    pub(crate) file: StoredFile,
    pub(crate) header: Header,
    pub(crate) shape: TileShape,
    pub(crate) index: Index,
    pub(crate) page_files: Vec<PageFile>,
    layers: Vec<Layer>,
    textures: Vec<Texture>,
}

impl TileSet {
    /// Opens a loose `.gts`. For archives and folders, see [`ops`](crate::ops).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_stored(&StoredFile::alone(path.as_ref()))
    }

    pub(crate) fn open_stored(stored: &StoredFile) -> Result<Self> {
        stored.blob.parse(|file| {
            let header = Header::parse(file)?;
            check_page_size(header.page_size)?;
            require!(
                header.layers.count > 0 && header.levels.count > 0,
                "it has no layers or no levels"
            );
            let index = Index::read(&stored.blob, file, &header)?;
            let set = Self {
                file: stored.clone(),
                shape: TileShape::from_header(&header)?,
                page_files: header
                    .read_page_files(file)?
                    .iter()
                    .map(PageFile::new)
                    .collect(),
                layers: contents::read_layers(file, &header, &index)?,
                textures: contents::read_textures(file, &header)?,
                index,
                header,
            };
            set.check_crowding().map(|()| set)
        })
    }

    /// Where the `.gts` is.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// The layers that every texture has a place in.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The textures, in the order in which the set lists them.
    pub fn textures(&self) -> &[Texture] {
        &self.textures
    }

    /// One layer of one of this set's textures with a full mip chain, or `None` if the texture lacks that layer.
    ///
    /// The mips that the set stores are exact, and the rest are computed from the last of those.
    pub fn read_layer(&self, texture: &Texture, layer: LayerIndex) -> Result<Option<MipChain>> {
        let Some(description) = self.layers.get(layer) else {
            refuse!("{} has no layer {layer}", shown(self.path()));
        };
        let Some(extent) = Extent::find(self, texture, layer)? else {
            return Ok(None);
        };
        let chain = FullChain::streaming(
            Box::new(StoredLayer::open(self, extent)?),
            description.data_type.into(),
        )?;
        MipChain::read_from(&chain).map(Some)
    }

    pub(crate) fn metadata(&self) -> Result<Vec<Element>> {
        self.file
            .blob
            .parse(|file| metadata::read(file, self.header.metadata_span()))
    }

    /// The text at `path` in the metadata, or nothing.
    pub(crate) fn metadata_text(&self, path: &[&[u8; 4]]) -> Result<String> {
        self.file
            .blob
            .parse(|file| contents::read_text(file, &self.header, path, u64::MAX))
    }
}
