//! How a tile set is built: the keys of `TileSetConfig`.

use std::fmt;

use crate::codec::Compressor;
use crate::format::BlockFormat;
use crate::format::gtp::PageBuilder;
use crate::geometry::{Level, Pixels, Size};
use crate::limits;
use crate::names::hint;
use crate::tileset::TileShape;
use crate::words::quoted;

const MAX_TILE_SIDE: u32 = limits::TILE_SIDE.most as u32 / 2;
const MAX_BORDER: u32 = MAX_TILE_SIDE / 2;

/// How new tiles are compressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// The smallest, which is always LZ4.
    Best,
    /// LZ4.
    Lz4,
    /// FastLZ level 2, as the base game has.
    Lz77,
    /// None.
    Uncompressed,
}

impl Compression {
    const NAMES: [&str; 4] = ["Best", "LZ4", "LZ77", "Uncompressed"];

    /// Takes LSLib's names and numbers, and the command line's `none`.
    fn from_text(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "uncompressed" | "none" | "0" => Some(Self::Uncompressed),
            "best" | "1" => Some(Self::Best),
            "lz4" | "2" => Some(Self::Lz4),
            "lz77" | "3" => Some(Self::Lz77),
            _ => None,
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub compression: Compression,
    pub fast_build: bool,
    pub one_file_per_gtex: bool,
    pub backfill_pages: bool,
    pub deduplicate_tiles: bool,
    pub embed_mips: bool,
    pub embed_top_level_mips: bool,
    pub zero_borders: bool,
    /// Without the borders.
    pub tile: Size<Pixels>,
    /// In pixels.
    pub tile_border: u32,
    /// In bytes.
    pub page_size: u32,
    pub validate: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            compression: Compression::Best,
            fast_build: false,
            one_file_per_gtex: false,
            backfill_pages: true,
            deduplicate_tiles: true,
            embed_mips: true,
            embed_top_level_mips: true,
            zero_borders: false,
            tile: Size::new(128, 128),
            tile_border: 8,
            page_size: 1 << 20,
            validate: false,
        }
    }
}

/// A setting's name in a config.
pub type Key = &'static str;

/// A value that no tile set can be built with.
#[derive(Debug)]
pub struct BadSetting {
    pub key: Key,
    pub message: String,
}

enum Field<'a> {
    Compression(&'a mut Compression),
    Switch(&'a mut bool),
    Number(&'a mut u32),
}

impl Field<'_> {
    fn text(&self) -> String {
        match self {
            Self::Compression(value) => value.to_string(),
            Self::Switch(value) => value.to_string(),
            Self::Number(value) => value.to_string(),
        }
    }

    /// Fails with a sentence of advice.
    fn set(self, text: &str) -> Result<(), String> {
        match self {
            Self::Compression(value) => {
                let parsed = Compression::from_text(text);
                *value = parsed.ok_or_else(|| hint(text, &Compression::NAMES))?;
            }
            Self::Switch(value) => {
                let parsed = text.to_ascii_lowercase().parse();
                *value = parsed.map_err(|_| hint(text, &["true", "false"]))?;
            }
            Self::Number(value) => {
                *value = text
                    .parse()
                    .map_err(|_| "Use a whole number, in digits only.")?;
            }
        }
        Ok(())
    }
}

impl Settings {
    /// What `BINF` in the metadata starts with.
    pub const BUILDER: &str = "vtex";

    fn fields(&mut self) -> [(Key, Field<'_>); 13] {
        use Field::{Number, Switch};
        [
            ("Compression", Field::Compression(&mut self.compression)),
            ("FastBuild", Switch(&mut self.fast_build)),
            ("OneFilePerGTex", Switch(&mut self.one_file_per_gtex)),
            ("BackfillPages", Switch(&mut self.backfill_pages)),
            ("DeduplicateTiles", Switch(&mut self.deduplicate_tiles)),
            ("EmbedMips", Switch(&mut self.embed_mips)),
            ("EmbedTopLevelMips", Switch(&mut self.embed_top_level_mips)),
            ("ZeroBorders", Switch(&mut self.zero_borders)),
            ("TileWidth", Number(&mut self.tile.width)),
            ("TileHeight", Number(&mut self.tile.height)),
            ("TileBorder", Number(&mut self.tile_border)),
            ("PageSize", Number(&mut self.page_size)),
            ("Validate", Switch(&mut self.validate)),
        ]
    }

    pub fn keys() -> [Key; 13] {
        Self::default().fields().map(|(key, _)| key)
    }

    /// Every key with its value, as a config has them.
    pub fn entries(mut self) -> [(Key, String); 13] {
        self.fields().map(|(key, field)| (key, field.text()))
    }

    /// The entries that are not the default.
    pub fn changes(self) -> impl Iterator<Item = (Key, String)> {
        let defaults = Self::default().entries();
        let entries = self.entries().into_iter();
        entries.filter(move |entry| !defaults.contains(entry))
    }

    /// Takes both in any letter case. Returns the key's own spelling, or what is wrong.
    pub fn set(&mut self, key: &str, value: &str) -> Result<Key, String> {
        let mut fields = self.fields().into_iter();
        let Some((key, field)) = fields.find(|(known, _)| known.eq_ignore_ascii_case(key)) else {
            let advice = hint(key, &Self::keys());
            return Err(format!("There is no setting {}. {advice}", quoted(key)));
        };
        match field.set(value) {
            Ok(()) => Ok(key),
            Err(advice) => Err(format!("{key} cannot be {}. {advice}", quoted(value))),
        }
    }

    /// The builder's name for the metadata. It carries the changed settings, since some leave no
    /// other trace, and `extract` needs them to write a config that gives the same bytes.
    pub fn builder_name(mut self) -> String {
        self.validate = false;
        let mut name = Self::BUILDER.to_owned();
        for (key, value) in self.changes() {
            name += &format!(" {key}={value}");
        }
        name
    }

    /// Only those that decide a tile's chunk, and the defaults for those that decide where it goes.
    pub fn of_tiles(self) -> Self {
        let usual = Self::default();
        Self {
            one_file_per_gtex: usual.one_file_per_gtex,
            backfill_pages: usual.backfill_pages,
            deduplicate_tiles: usual.deduplicate_tiles,
            page_size: usual.page_size,
            validate: usual.validate,
            ..self
        }
    }

    pub fn problems(self) -> Vec<BadSetting> {
        let mut problems = Vec::new();
        problems.extend(bad_tile_side("TileWidth", self.tile.width));
        problems.extend(bad_tile_side("TileHeight", self.tile.height));
        problems.extend(self.bad_border());
        if problems.is_empty() {
            problems.extend(self.bad_page_size());
        }
        problems
    }

    fn bad_border(self) -> Option<BadSetting> {
        // An embedded mip has half the border, which must be whole blocks too.
        let step = if self.embed_mips { 8 } else { 4 };
        let border = self.tile_border;
        (!border.is_multiple_of(step) || border > MAX_BORDER).then(|| BadSetting {
            key: "TileBorder",
            message: format!(
                "TileBorder is {border}. Use a multiple of {step} up to {MAX_BORDER}. The game \
                needs 8."
            ),
        })
    }

    fn bad_page_size(self) -> Option<BadSetting> {
        let least = PageBuilder::smallest_page(self.compressor().bound(self.chunk_bytes(1)));
        let most = limits::PAGE_BYTES.most;
        let size = u64::from(self.page_size);
        (!(least..=most).contains(&size)).then(|| BadSetting {
            key: "PageSize",
            message: format!(
                "PageSize is {size}. Use a size from {least}, which holds one tile, to {most}. \
                The game needs 1048576."
            ),
        })
    }

    pub fn shape(self) -> TileShape {
        TileShape::new(self.tile, self.tile_border)
    }

    /// The shape of the mip that tiles of `level` embed, if they do.
    pub fn embedded_shape(self, level: Level) -> Option<TileShape> {
        let embeds = self.embed_mips && (level > 0 || self.embed_top_level_mips);
        self.shape().halved().filter(|_| embeds)
    }

    /// The shape of the tiles of `level`, and then that of any mip that they embed.
    pub fn shapes(self, level: Level) -> impl Iterator<Item = TileShape> + Clone {
        std::iter::once(self.shape()).chain(self.embedded_shape(level))
    }

    /// The size of a tile of `level` before compression.
    pub fn chunk_bytes(self, level: Level) -> usize {
        let shapes = self.shapes(level);
        shapes.map(|shape| shape.tile_bytes(BlockFormat::Bc3)).sum()
    }

    pub fn compressor(self) -> Compressor {
        match self.compression {
            Compression::Best | Compression::Lz4 if self.fast_build => Compressor::Lz4Fast,
            Compression::Best | Compression::Lz4 => Compressor::Lz4Small,
            Compression::Lz77 => Compressor::FastLz,
            Compression::Uncompressed => Compressor::Raw,
        }
    }
}

fn bad_tile_side(key: Key, side: u32) -> Option<BadSetting> {
    let is_allowed = side.is_power_of_two() && (8..=MAX_TILE_SIDE).contains(&side);
    (!is_allowed).then(|| BadSetting {
        key,
        message: format!(
            "{key} is {side}. Use a power of two from 8 to {MAX_TILE_SIDE}. The game needs 128."
        ),
    })
}
