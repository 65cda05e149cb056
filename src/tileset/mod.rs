//! An opened, validated tile set: its textures, layers and tiles.

mod chunks;
mod claims;
mod extent;
mod index;
mod layers;
mod page_file;
mod shape;
mod stored_layer;
mod textures;

use std::path::Path;
use std::sync::Arc;

pub use chunks::{ChunkReader, StoredChunk, TileBuffer};
pub use extent::Extent;
pub use index::Index;
pub use layers::Layer;
pub use page_file::{PageFile, own_page_files};
pub use shape::TileShape;
pub use stored_layer::StoredLayer;
pub use textures::{Texture, list_textures};

use crate::Result;
use crate::error::refuse;
use crate::format::gtp::check_page_size;
use crate::format::gts::records::Header;
use crate::format::gts::{self, Outline};
use crate::format::metadata::{self, Element, TagPath};
use crate::format::read::ReadAt;
use crate::format::{FormatError, Gts, Guid, require};
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::storage::{Blob, Reader, TreeFile};
use crate::texture::{FullChain, MipChain};
use crate::words::shown;

/// Where the metadata has the XML of the project that built the set.
const PROJECT: TagPath<'_> = &[b"META", b"PROJ"];

/// A tile set that is open for reading.
///
/// Opening reads only the small tables. The grids are read where a texture lies, and a page file is
/// opened when one of its tiles is needed.
#[derive(Debug)]
pub struct TileSet {
    pub(crate) file: TreeFile,
    pub(crate) header: Header,
    pub(crate) shape: TileShape,
    pub(crate) index: Index,
    pub(crate) page_files: Vec<PageFile>,
    layers: Vec<Layer>,
    textures: Arc<[Texture]>,
}

impl TileSet {
    /// Opens a loose `.gts`. For archives and folders, see [`ops`](crate::ops).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = TreeFile::alone(path.as_ref());
        Self::open_listed(&file, list_textures(&file)?.into())
    }

    /// `textures` are what [`list_textures`] gave.
    pub(crate) fn open_listed(file: &TreeFile, textures: Arc<[Texture]>) -> Result<Self> {
        let open = |reader: &Reader| Self::new(file, reader, &Outline::read(reader)?, textures);
        file.blob.parse(open)
    }

    /// Also parses all that opening leaves for later.
    pub(crate) fn open_whole(file: &TreeFile) -> Result<(Self, Gts)> {
        file.blob.parse(|reader| {
            let outline = Outline::read(reader)?;
            let gts = Gts::read(reader, &outline)?;
            let textures = textures::in_metadata(&gts.metadata)?;
            Ok((Self::new(file, reader, &outline, textures.into())?, gts))
        })
    }

    fn new(
        file: &TreeFile,
        reader: &Reader,
        outline: &Outline,
        textures: Arc<[Texture]>,
    ) -> Result<Self, FormatError> {
        check_page_size(outline.header.page_size)?;
        let is_empty = outline.layers.is_empty() || outline.levels.is_empty();
        require!(!is_empty, "it has no layers or no levels");
        let index = Index::new(&file.blob, outline)?;
        let set = Self {
            file: file.clone(),
            header: outline.header.clone(),
            shape: TileShape::from_header(&outline.header)?,
            page_files: outline.page_files.iter().map(PageFile::new).collect(),
            layers: layers::read(reader, outline, &index)?,
            index,
            textures,
        };
        set.check_crowding()?;
        Ok(set)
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

    /// One layer of one of this set's textures with a full mip chain, or `None` if it lacks that.
    ///
    /// The mips that the set stores are exact, and the rest are computed from the last of those.
    pub fn read_layer(&self, texture: &Texture, layer: LayerIndex) -> Result<Option<MipChain>> {
        let Some(description) = self.layers.get(layer) else {
            refuse!("{} has no layer {layer}.", shown(self.path()));
        };
        let Some(extent) = Extent::find(self, texture, layer)? else {
            return Ok(None);
        };
        let stored = StoredLayer::open(self, extent)?;
        let chain = FullChain::new(Box::new(stored), description.data_type.into(), &())?;
        MipChain::read_from(&chain).map(Some)
    }

    /// The size of level 0.
    pub(crate) fn atlas_pixels(&self) -> Size<Pixels> {
        let tiles = self.index.atlas();
        let tile = self.shape.inner_pixels();
        Size::new(tiles.width * tile.width, tiles.height * tile.height)
    }

    pub(crate) fn metadata(&self) -> Result<Vec<Element>> {
        let span = self.header.metadata_span();
        self.file.blob.parse(|file| metadata::read(file, span))
    }

    /// The text at `path` in the metadata, or nothing.
    pub(crate) fn metadata_text(&self, path: TagPath<'_>) -> Result<String> {
        let span = self.header.metadata_span();
        self.file
            .blob
            .parse(|file| metadata::read_text(file, span, path, u64::MAX))
    }

    /// The XML of the project that built the set, or nothing.
    pub(crate) fn project(&self) -> Result<String> {
        self.metadata_text(PROJECT)
    }
}

/// Whether `file` starts as a `.gts` does.
pub fn is_tile_set(file: &Blob) -> bool {
    file.parse(|file| file.expect_magic(gts::MAGIC, "a tile set"))
        .is_ok()
}

pub fn set_guid(file: &TreeFile) -> Result<Guid> {
    Ok(file.blob.parse(Header::parse)?.guid)
}
