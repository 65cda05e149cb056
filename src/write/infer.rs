//! The settings that an existing tile set was built with.

use super::{Compression, Settings};
use crate::Result;
use crate::format::parameters::{Encoding, Method};
use crate::geometry::BLOCK_SIDE;
use crate::names::folded;
use crate::tileset::{ChunkReader, Extent, TileBuffer, TileSet};

/// How many textures, and how many tiles of each, are looked at to learn how a set was built.
const SAMPLES: usize = 8;

impl Settings {
    /// Exact for a set that vtex built. For another, what its tables and a few tiles show.
    pub fn of(set: &TileSet) -> Self {
        let mut settings = Self::default();
        if let Some(record) = Self::record_in(set) {
            // A key from a later release is not a reason to fail.
            record
                .split(' ')
                .filter_map(|word| word.split_once('='))
                .for_each(|(key, value)| drop(settings.set(key, value)));
        } else {
            settings.compression = compression_of(set);
            settings.one_file_per_gtex = has_a_file_per_texture(set);
            // Without readable tiles, the defaults stand.
            let _ = settings.sample_tiles(set);
        }
        Self {
            tile: set.shape.inner_pixels(),
            tile_border: set.shape.border * BLOCK_SIDE,
            page_size: set.header.page_size,
            ..settings
        }
    }

    /// The settings that vtex wrote after its name, if it built the set.
    pub fn record_in(set: &TileSet) -> Option<String> {
        let builder = set
            .metadata_text(&[b"META", b"INFO", b"COMP", b"BLDV", b"BINF"])
            .ok()?;
        let (name, record) = builder.split_once(' ').unwrap_or((&builder, ""));
        (name == Self::BUILDER).then(|| record.to_owned())
    }

    fn sample_tiles(&mut self, set: &TileSet) -> Result<()> {
        let (mut chunks, mut decoded) = (ChunkReader::new(set), TileBuffer::default());
        let (shape, format) = (set.shape, set.layers()[0].format);
        let (mut top_has_mip, mut lower_has_mip, mut has_border) = (None, None, None);
        for texture in set.textures().iter().take(SAMPLES) {
            let Some(extent) = Extent::find(set, texture, 0)? else {
                continue;
            };
            for mip in 0..extent.level_count.min(2) {
                let tiles = extent.tiles(shape, mip);
                for tile in tiles.points().take(SAMPLES) {
                    if chunks
                        .decode(extent.address(set, mip, tile)?, format, &mut decoded)?
                        .encoding
                        == Encoding::Uniform
                    {
                        continue;
                    }
                    let has_mip = if extent.first_level + mip == 0 {
                        &mut top_has_mip
                    } else {
                        &mut lower_has_mip
                    };
                    *has_mip = Some(decoded.embedded_mip().is_some());
                    // At a texture's edge LSLib may leave the border black in any case, so look between two tiles.
                    let is_set = |column: u32| {
                        let at = (shape.border * shape.padded().width + column) as usize
                            * format.block_bytes();
                        decoded.tile()[at..][..format.block_bytes()]
                            .iter()
                            .any(|&byte| byte != 0)
                    };
                    if mip == 0 && tile.x > tiles.x && shape.border > 0 && is_set(shape.border) {
                        has_border = Some(has_border == Some(true) || is_set(shape.border - 1));
                    }
                }
            }
        }
        self.embed_mips = lower_has_mip.or(top_has_mip).unwrap_or(true);
        self.embed_top_level_mips = !self.embed_mips || top_has_mip.unwrap_or(true);
        self.zero_borders = has_border == Some(false);
        Ok(())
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
    // The base game has thousands of blocks, all alike.
    let first = methods
        .next()
        .filter(|&first| methods.take(4 * SAMPLES).all(|other| other == first));
    match first {
        Some(Method::Raw) => Compression::Uncompressed,
        Some(Method::Lz4) => Compression::Lz4,
        Some(Method::FastLz) => Compression::Lz77,
        None => Compression::Best,
    }
}

fn has_a_file_per_texture(set: &TileSet) -> bool {
    let mut endings = set
        .textures()
        .iter()
        .take(SAMPLES)
        .map(|texture| folded(&format!("_{}.gtp", texture.name)));
    endings.any(|ending| {
        set.page_files
            .iter()
            .any(|file| folded(&file.name).ends_with(&ending))
    })
}
