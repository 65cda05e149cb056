//! How a tile set is built: the keys of `TileSetConfig`.

use std::fmt;

use crate::codec::Compressor;
use crate::format::BlockFormat;
use crate::format::gtp::PageBuilder;
use crate::geometry::{Level, Pixels, Size};
use crate::limits;
use crate::names::{hint, quoted};
use crate::tileset::TileShape;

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
    const ALL: [Self; 4] = [Self::Best, Self::Lz4, Self::Lz77, Self::Uncompressed];
    const NAMES: [&str; 4] = ["Best", "LZ4", "LZ77", "Uncompressed"];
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

    fn set(self, text: &str) -> Result<(), String> {
        let among = |names: &[&str]| {
            names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(text))
                .ok_or_else(|| hint(text, names))
        };
        match self {
            // The command line's word for it.
            Self::Compression(value) if text.eq_ignore_ascii_case("none") => {
                *value = Compression::Uncompressed
            }
            Self::Compression(value) => *value = Compression::ALL[among(&Compression::NAMES)?],
            Self::Switch(value) => *value = among(&["true", "false"])? == 0,
            Self::Number(value) => {
                *value = text
                    .parse()
                    .map_err(|_| "use a whole number, in digits only")?
            }
        }
        Ok(())
    }
}

impl Settings {
    /// What `BINF` in the metadata starts with.
    pub const BUILDER: &str = "vtex";

    fn fields(&mut self) -> [(&'static str, Field<'_>); 13] {
        [
            ("Compression", Field::Compression(&mut self.compression)),
            ("FastBuild", Field::Switch(&mut self.fast_build)),
            ("OneFilePerGTex", Field::Switch(&mut self.one_file_per_gtex)),
            ("BackfillPages", Field::Switch(&mut self.backfill_pages)),
            (
                "DeduplicateTiles",
                Field::Switch(&mut self.deduplicate_tiles),
            ),
            ("EmbedMips", Field::Switch(&mut self.embed_mips)),
            (
                "EmbedTopLevelMips",
                Field::Switch(&mut self.embed_top_level_mips),
            ),
            ("ZeroBorders", Field::Switch(&mut self.zero_borders)),
            ("TileWidth", Field::Number(&mut self.tile.width)),
            ("TileHeight", Field::Number(&mut self.tile.height)),
            ("TileBorder", Field::Number(&mut self.tile_border)),
            ("PageSize", Field::Number(&mut self.page_size)),
            ("Validate", Field::Switch(&mut self.validate)),
        ]
    }

    /// Every key with its value, as a config has them.
    pub fn entries(mut self) -> [(&'static str, String); 13] {
        self.fields().map(|(key, field)| (key, field.text()))
    }

    /// The entries that are not the default.
    pub fn changes(self) -> impl Iterator<Item = (&'static str, String)> {
        self.entries()
            .into_iter()
            .zip(Self::default().entries())
            .filter(|(ours, usual)| ours != usual)
            .map(|(ours, _)| ours)
    }

    /// Takes both in any letter case. Returns the key's own spelling, or what is wrong.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&'static str, String> {
        let keys = self.entries().map(|(key, _)| key);
        let (key, field) = (self
            .fields()
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(key)))
        .ok_or_else(|| format!("there is no setting {}; {}", quoted(key), hint(key, &keys)))?;
        field
            .set(value)
            .map(|()| key)
            .map_err(|advice| format!("{key} cannot be {}; {advice}", quoted(value)))
    }

    /// The builder's name for the metadata. It carries the changed settings, since some leave no other trace,
    /// and `extract` needs them to write a config that gives the same bytes.
    pub fn builder_name(self) -> String {
        let changes = Self {
            validate: false,
            ..self
        }
        .changes();
        changes.fold(Self::BUILDER.to_owned(), |name, (key, value)| {
            format!("{name} {key}={value}")
        })
    }

    /// What no tile set can be built with, each with the key to change.
    pub fn problems(self) -> Vec<(&'static str, String)> {
        let mut problems = Vec::new();
        let most = limits::TILE_SIDE.most as u32 / 2;
        for (key, side) in [
            ("TileWidth", self.tile.width),
            ("TileHeight", self.tile.height),
        ] {
            if !side.is_power_of_two() || !(8..=most).contains(&side) {
                problems.push((
                    key,
                    format!(
                        "{key} is {side}; use a power of two from 8 to {most} (the game needs 128)"
                    ),
                ));
            }
        }
        // An embedded mip has half the border, which must be whole blocks too.
        let (border, step) = (self.tile_border, if self.embed_mips { 8 } else { 4 });
        if !border.is_multiple_of(step) || border > most / 2 {
            problems.push((
                "TileBorder",
                format!(
                    "TileBorder is {border}; use a multiple of {step} up to {} (the game needs 8)",
                    most / 2
                ),
            ));
        }
        if problems.is_empty() {
            let sizes = PageBuilder::smallest_page(self.compressor().bound(self.chunk_bytes(1)))
                ..=limits::PAGE_BYTES.most;
            if !sizes.contains(&self.page_size.into()) {
                let (size, least, most) = (self.page_size, sizes.start(), sizes.end());
                problems.push(("PageSize", format!("PageSize is {size}; use from {least}, which holds one tile, to {most} (the game needs 1048576)")));
            }
        }
        problems
    }

    pub fn shape(self) -> TileShape {
        TileShape::new(self.tile, self.tile_border)
    }

    /// The shape of the mip that tiles of `level` embed, if they do.
    pub fn embedded_shape(self, level: Level) -> Option<TileShape> {
        self.shape()
            .halved()
            .filter(|_| self.embed_mips && (level > 0 || self.embed_top_level_mips))
    }

    /// The size of a tile of `level` before compression.
    pub fn chunk_bytes(self, level: Level) -> usize {
        [Some(self.shape()), self.embedded_shape(level)]
            .iter()
            .flatten()
            .map(|shape| shape.tile_bytes(BlockFormat::Bc3))
            .sum()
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
