//! The settings that an existing tile set was built with.

use super::{Compression, Settings};
use crate::Result;
use crate::format::parameters::{Encoding, Method};
use crate::geometry::{BLOCK_SIDE, Mip, Point};
use crate::names::folded;
use crate::tileset::{ChunkReader, Extent, TileBuffer, TileSet};

/// How many textures, and how many tiles of each, are looked at to learn how a set was built.
const SAMPLES: usize = 8;

impl Settings {
    /// Exact for a set that vtex built. For another, what its tables and a few tiles show.
    pub fn of(set: &TileSet) -> Self {
        let mut settings = match Self::record_in(set) {
            Some(record) => Self::from_record(&record),
            None => Self::from_traces(set),
        };
        settings.tile = set.shape.inner_pixels();
        settings.tile_border = set.shape.border * BLOCK_SIDE;
        settings.page_size = set.header.page_size;
        settings
    }

    /// The settings that vtex wrote after its name, if it built the set.
    pub fn record_in(set: &TileSet) -> Option<String> {
        let builder = set
            .metadata_text(&[b"META", b"INFO", b"COMP", b"BLDV", b"BINF"])
            .ok()?;
        let (name, record) = builder.split_once(' ').unwrap_or((&builder, ""));
        (name == Self::BUILDER).then(|| record.to_owned())
    }

    fn from_record(record: &str) -> Self {
        let mut settings = Self::default();
        for (key, value) in record.split(' ').filter_map(|word| word.split_once('=')) {
            // A key from a later release is not a reason to fail.
            let _ = settings.set(key, value);
        }
        settings
    }

    fn from_traces(set: &TileSet) -> Self {
        // Without readable tiles, the defaults stand.
        let traces = Traces::in_tiles_of(set).unwrap_or_default();
        let embed_mips = traces
            .lower_level_has_mip
            .or(traces.top_level_has_mip)
            .unwrap_or(true);
        Self {
            compression: compression_of(set),
            one_file_per_gtex: has_a_file_per_texture(set),
            embed_mips,
            embed_top_level_mips: !embed_mips || traces.top_level_has_mip.unwrap_or(true),
            zero_borders: traces.has_border == Some(false),
            ..Self::default()
        }
    }
}

/// What some tiles of the first layer show. Each is `None` until a tile tells.
#[derive(Default)]
struct Traces {
    top_level_has_mip: Option<bool>,
    lower_level_has_mip: Option<bool>,
    has_border: Option<bool>,
}

impl Traces {
    fn in_tiles_of(set: &TileSet) -> Result<Self> {
        let mut traces = Self::default();
        for texture in set.textures().iter().take(SAMPLES) {
            if let Some(extent) = Extent::find(set, texture, 0)? {
                for mip in 0..extent.level_count.min(2) {
                    traces.sample(set, extent, mip)?;
                }
            }
        }
        Ok(traces)
    }

    fn sample(&mut self, set: &TileSet, extent: Extent, mip: Mip) -> Result<()> {
        let mut chunks = ChunkReader::new(set);
        let mut decoded = TileBuffer::default();
        let tiles = extent.tiles(set.shape, mip);
        for tile in tiles.points().take(SAMPLES) {
            let address = extent.address(set, mip, tile)?;
            let chunk = chunks.decode(address, set.layers()[0].format, &mut decoded)?;
            if chunk.encoding == Encoding::Uniform {
                continue;
            }
            let has_mip = Some(decoded.embedded_mip().is_some());
            match extent.first_level + mip {
                0 => self.top_level_has_mip = has_mip,
                _ => self.lower_level_has_mip = has_mip,
            }
            // At a texture's edge LSLib may leave the border black, so look between two tiles.
            if mip == 0 && tile.x > tiles.x {
                self.look_at_left_border(set, decoded.tile());
            }
        }
        Ok(())
    }

    fn look_at_left_border(&mut self, set: &TileSet, tile: &[u8]) {
        let border = set.shape.border;
        let block_bytes = set.layers()[0].format.block_bytes();
        let is_filled = |column: u32| {
            let block = set.shape.padded().index_of(Point::new(column, border));
            tile[block * block_bytes..][..block_bytes]
                .iter()
                .any(|&byte| byte != 0)
        };
        if border > 0 && is_filled(border) {
            self.has_border = Some(self.has_border == Some(true) || is_filled(border - 1));
        }
    }
}

fn compression_of(set: &TileSet) -> Compression {
    let mut methods = set
        .index
        .all_parameters()
        .filter_map(|found| match found.encoding {
            Encoding::Blocks(method) => Some(method),
            Encoding::Uniform => None,
        });
    let Some(first) = methods.next() else {
        return Compression::Best;
    };
    // The base game has thousands of blocks, all alike.
    let is_mixed = methods.take(4 * SAMPLES).any(|other| other != first);
    match first {
        _ if is_mixed => Compression::Best,
        Method::Raw => Compression::Uncompressed,
        Method::Lz4 => Compression::Lz4,
        Method::FastLz => Compression::Lz77,
    }
}

fn has_a_file_per_texture(set: &TileSet) -> bool {
    set.textures().iter().take(SAMPLES).any(|texture| {
        let ending = folded(&format!("_{}.gtp", texture.name));
        set.page_files
            .iter()
            .any(|file| folded(&file.name).ends_with(&ending))
    })
}
