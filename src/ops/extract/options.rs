//! What to extract, and how.

use crate::Result;
use crate::error::refuse;
use crate::geometry::LayerIndex;
use crate::names::{hint, is_safe_stem, safe_stem};
use crate::texture::normals::Normals;
use crate::texture::{FileFormat, Reading, Recipe};
use crate::tileset::{Layer, TileSet};
use crate::words::{quoted, shown};

/// What files are named after.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// `<gtex>_<layer index>`, as LSLib does.
    #[default]
    Gtex,
    /// `<readable name>_BM`, `_NM` and `_PM`.
    Readable,
}

/// What [`extract`](super::extract) is to write, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// The textures, or none for all.
    pub names: Vec<String>,
    /// The layers, by index or by name, or none for all.
    pub layers: Vec<String>,
    /// The kind of file.
    pub format: FileFormat,
    /// Write only the first mip of a DDS file.
    pub no_mips: bool,
    /// Start at the first mip whose sides are at most this many pixels.
    pub max_size: Option<u32>,
    /// What files are named after.
    pub naming: Naming,
    /// Turn PNG and TGA pictures upside down. The config turns them back.
    pub flip: bool,
    /// Write the Normal layer of PNG and TGA as this ordinary map. The config turns it back.
    pub normals: Option<Normals>,
    /// Lay out a mod of this name, and keep its edited pictures without failing.
    pub mod_name: Option<String>,
    /// Replace files that have other content, after keeping them in `.vtex-backup`. Implies
    /// `switch`.
    pub force: bool,
    /// Point the config at these files where it has others, and keep edited ones without failing.
    pub switch: bool,
}

impl ExtractOptions {
    pub(in crate::ops) fn check(&self) -> Result<()> {
        if self.flip && self.format == FileFormat::Dds {
            refuse!(
                "DDS files are written exactly as the set stores them, so they cannot be flipped. \
                Add --format png or --format tga."
            );
        }
        if self.normals.is_some() && self.format == FileFormat::Dds {
            refuse!(
                "DDS files are written exactly as the set stores them, so their normals cannot be \
                converted. Add --format png or --format tga."
            );
        }
        if let Some(name) = self.mod_name.as_ref().filter(|name| !is_safe_stem(name)) {
            refuse!(
                "{} cannot name a mod's folder. Try {}.",
                quoted(name),
                quoted(&safe_stem(name))
            );
        }
        Ok(())
    }

    /// For a layer that was asked for.
    pub(super) fn recipe(&self, layer: &Layer) -> Recipe {
        Recipe {
            format: self.format,
            with_mips: !self.no_mips,
            max_side: self.max_size,
            reading: Reading {
                is_upside_down: self.flip,
                normals: self.normals.filter(|_| layer.has_x_in_alpha()),
            },
        }
    }

    /// For a layer that is to go back into a set as it came out.
    pub(super) fn untouched_recipe(&self) -> Recipe {
        Recipe {
            format: FileFormat::Dds,
            with_mips: true,
            max_side: self.max_size,
            reading: Reading::default(),
        }
    }

    /// The layers of `set` that were asked for.
    pub(super) fn layers_of(&self, set: &TileSet) -> Result<Vec<LayerIndex>> {
        if self.layers.is_empty() {
            return Ok((0..set.layers().len()).collect());
        }
        self.layers
            .iter()
            .map(|wanted| find_layer(set, wanted))
            .collect()
    }
}

fn find_layer(set: &TileSet, wanted: &str) -> Result<LayerIndex> {
    let layers = set.layers();
    let by_index = wanted
        .trim()
        .parse()
        .ok()
        .filter(|&index| index < layers.len());
    let by_name = layers
        .iter()
        .position(|layer| layer.is_called(wanted.trim()));
    let Some(index) = by_index.or(by_name) else {
        let names: Vec<_> = layers.iter().map(|layer| layer.name.as_str()).collect();
        refuse!(
            "{} has no layer {}. Its layers are numbered from 0 to {}. {}",
            shown(set.path()),
            quoted(wanted),
            layers.len() - 1,
            hint(wanted, &names)
        );
    };
    Ok(index)
}
