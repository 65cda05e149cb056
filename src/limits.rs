//! The most that vtex accepts from a file. `docs/safety.md` lists these for users.
//!
//! Each is well above anything in the base game, and low enough that a hostile file is refused
//! quickly.

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

/// A bound, with the words that name it in a refusal.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    what: &'static str,
    /// The largest value that is accepted.
    pub most: u64,
}

/// A file asked for more than vtex accepts.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{what} is {found}, over the limit of {most}{}", self.place())]
#[non_exhaustive]
pub struct LimitExceeded {
    /// What was counted.
    pub what: &'static str,
    /// What the file asked for.
    pub found: u64,
    /// The limit.
    pub most: u64,
    /// The table that it is about, and its offset.
    table: Option<(&'static str, u64)>,
}

impl LimitExceeded {
    pub(crate) fn in_table(self, name: &'static str, offset: u64) -> Self {
        Self {
            table: Some((name, offset)),
            ..self
        }
    }

    fn place(&self) -> String {
        let place = self
            .table
            .map(|(name, offset)| format!(", in {name} at {offset}"));
        place.unwrap_or_default()
    }
}

impl Limit {
    const fn new(what: &'static str, most: u64) -> Self {
        Self { what, most }
    }

    pub fn check(self, found: impl TryInto<u64>) -> Result<(), LimitExceeded> {
        let found = found.try_into().unwrap_or(u64::MAX);
        if found <= self.most {
            Ok(())
        } else {
            Err(LimitExceeded {
                what: self.what,
                found,
                most: self.most,
                table: None,
            })
        }
    }
}

// A tile position has 4 bits for each of layer and level, and 12 for each coordinate.
pub const LAYERS: Limit = Limit::new("the number of layers", 16);
pub const LEVELS: Limit = Limit::new("the number of levels", 16);
pub const ATLAS_SIDE: Limit = Limit::new("the atlas's side in tiles", 4096);
// A flat tile has 16 bits for each of page file, page and chunk.
pub const PAGE_FILES: Limit = Limit::new("the number of page files", 1 << 16);
pub const PAGES: Limit = Limit::new("the number of pages in a page file", 1 << 16);
pub const CHUNKS: Limit = Limit::new("the number of chunks in a page", 1 << 16);

pub const GRID_ENTRIES: Limit = Limit::new("the number of grid entries", 1 << 27);
pub const FLAT_TILES: Limit = Limit::new("the number of tiles", 1 << 25);
pub const PARAMETER_BLOCKS: Limit = Limit::new("the number of parameter blocks", 1 << 18);
pub const PARAMETER_BYTES: Limit = Limit::new("a parameter block's size in bytes", 1024);
pub const PAGE_BYTES: Limit = Limit::new("the page size in bytes", 64 * MIB);
pub const TILE_SIDE: Limit = Limit::new("the tile's side in pixels, with borders,", 4096);
pub const TEXTURE_SIDE: Limit = Limit::new("the texture's side in pixels", 32768);
pub const TEXTURES: Limit = Limit::new("the number of textures", 100_000);
pub const NAME_CHARS: Limit = Limit::new("a name's length in characters", 1024);
pub const PICTURE_PIXELS: Limit = Limit::new("the number of pixels in the picture", 16384 * 16384);
pub const PICTURE_CHANNELS: Limit = Limit::new("the number of channels in the picture", 64);

pub const METADATA_BYTES: Limit = Limit::new("the metadata's size in bytes", 256 * MIB);
pub const METADATA_DEPTH: Limit = Limit::new("the metadata's depth", 32);
pub const METADATA_ELEMENTS: Limit = Limit::new("the number of metadata elements", 1 << 21);
pub const THUMBNAIL_BYTES: Limit = Limit::new("the thumbnails' size in bytes", GIB);

pub const TEXT_BYTES: Limit = Limit::new("the text file's size in bytes", 64 * MIB);
pub const XML_DEPTH: Limit = Limit::new("the XML's depth", 64);
pub const XML_ATTRIBUTES: Limit = Limit::new("the number of attributes on an XML element", 128);
pub const XML_NAMESPACES: Limit = Limit::new("the number of XML namespace declarations", 128);
pub const XML_NODES: Limit = Limit::new("the number of XML tags and attributes", 1 << 22);

pub const JSON_VALUES: Limit = Limit::new("the number of JSON values", 1 << 21);
pub const LSF_NODE_BYTES: Limit = Limit::new("the size in bytes of the nodes", 32 * MIB);
pub const LSF_ATTRIBUTE_BYTES: Limit = Limit::new("the size in bytes of the attributes", 64 * MIB);

pub const USED_ENTRIES: Limit = Limit::new(
    "the number of sets, banks and the like in the archive",
    1 << 18,
);
pub const ARCHIVE_ENTRIES: Limit = Limit::new("the number of files in the archive", 1 << 21);
pub const BANK_BYTES: Limit = Limit::new("the bank's unpacked size in bytes", 256 * MIB);
pub const NAMED_THINGS: Limit = Limit::new("the number of resources or entries", 1 << 18);
pub const TEXTS: Limit = Limit::new("the number of texts", 1 << 21);
pub const NAME_LINKS: Limit = Limit::new("the number of swapped links between them", 1 << 23);
pub const MESH_BYTES: Limit = Limit::new("the mesh file's unpacked size in bytes", 256 * MIB);
pub const MESH_SECTIONS: Limit = Limit::new("the number of sections", 256);
pub const MESH_MEMBERS: Limit = Limit::new("the number of members in the file's types", 1 << 16);
pub const MESH_TYPE_DEPTH: Limit = Limit::new("the depth of a type", 16);
pub const MESHES: Limit = Limit::new("the number of meshes", 4096);
pub const VERTICES: Limit = Limit::new("the number of vertices", 1 << 21);
pub const TRIANGLES: Limit = Limit::new("the number of triangles", 1 << 22);
pub const PICTURE_FILE_BYTES: Limit = Limit::new("the picture file's size in bytes", 4 * GIB);

/// What `stored` compressed bytes may unpack to. Small data may grow freely: a page can be nearly
/// all zeros.
pub fn unpacked_bytes(stored: u64) -> Limit {
    Limit::new(
        "the unpacked size in bytes",
        stored.saturating_mul(1024).clamp(64 * MIB, GIB),
    )
}

/// What all the indexes, banks and compressed files in an archive of `stored` bytes may come to.
/// Entries can overlap, so a limit on each is not enough.
pub fn archive_bytes(stored: u64) -> Limit {
    Limit::new(
        "the total size in bytes of the files in the archive",
        stored.saturating_mul(1024).max(256 * MIB),
    )
}

/// How many pixels a picture file of `stored` bytes may claim: as many as deflate can make of 1-bit
/// pixels.
pub fn picture_pixels(stored: u64) -> Limit {
    Limit {
        most: stored
            .saturating_mul(8 * 1032)
            .clamp(4096 * 4096, PICTURE_PIXELS.most),
        ..PICTURE_PIXELS
    }
}

/// How many bytes of textures files of `stored` bytes may stand for, so that a tiny set cannot fill
/// a disk.
pub fn texture_bytes(stored: u64) -> Limit {
    Limit::new(
        "the unpacked size in bytes of its textures",
        stored.saturating_mul(1024).max(2 * GIB),
    )
}

/// Whether textures are so much larger than their files that the user should hear of it.
pub fn is_surprising_growth(stored: u64, claimed: u64) -> bool {
    claimed > stored.saturating_mul(128).max(256 * MIB)
}
