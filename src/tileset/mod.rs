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

use std::collections::HashMap;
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
use crate::format::{FormatError, Gts, Guid, StoredTile, require};
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::names::folded;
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
    /// Opens a loose `.gts`. For archives and folders, see [`open_all`](Self::open_all).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_file(&TreeFile::alone(path.as_ref()))
    }

    /// Opens the bytes of a `.gts`, with those of its page files by the names that it has for them.
    ///
    /// A page file that is left out fails only what needs it.
    pub fn from_bytes(
        index: Vec<u8>,
        page_files: impl IntoIterator<Item = (String, Vec<u8>)>,
    ) -> Result<Self> {
        let mut set = Self::open_file(&TreeFile::in_memory("the tile set in memory", index))?;
        let mut given: HashMap<_, _> = page_files
            .into_iter()
            .map(|(name, bytes)| (folded(&name), bytes))
            .collect();
        for page_file in &mut set.page_files {
            if let Some(bytes) = given.remove(&folded(&page_file.name)) {
                page_file.supply(bytes);
            }
        }
        Ok(set)
    }

    pub(crate) fn open_file(file: &TreeFile) -> Result<Self> {
        Self::open_listed(file, list_textures(file)?.into())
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
            let textures = gts.textures()?;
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
        let light = self.layer(layer)?.data_type.into();
        let Some(extent) = Extent::find(self, texture, layer)? else {
            return Ok(None);
        };
        let stored = StoredLayer::open(self, extent)?;
        let chain = FullChain::new(Box::new(stored), light, &())?;
        MipChain::read_from(&chain, light).map(Some)
    }

    /// Decodes the chunk of one of [`Gts::tiles`]: the tile with its borders, and as a second mip
    /// any that it embeds.
    pub fn read_tile(&self, tile: StoredTile) -> Result<MipChain> {
        let Layer {
            format, data_type, ..
        } = *self.layer(tile.layer)?;
        let mut buffer = TileBuffer::default();
        ChunkReader::new(self).decode(tile.address, format, &mut buffer)?;
        let size = Size::new(self.header.tile_width, self.header.tile_height);
        let mips = std::iter::once(buffer.tile()).chain(buffer.embedded_mip());
        Ok(MipChain::of_blocks(format, data_type.into(), size, mips))
    }

    /// Parses all of its `.gts`.
    pub fn gts(&self) -> Result<Gts> {
        self.file
            .blob
            .parse(|file| Gts::read(file, &Outline::read(file)?))
    }

    fn layer(&self, index: LayerIndex) -> Result<&Layer> {
        let Some(layer) = self.layers.get(index) else {
            refuse!("{} has no layer {index}.", shown(self.path()));
        };
        Ok(layer)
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
