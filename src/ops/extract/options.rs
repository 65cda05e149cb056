//! What to extract, and how.

use crate::Result;
use crate::error::refuse;
use crate::names::{is_safe_stem, safe_stem};
use crate::texture::normals::Normals;
use crate::texture::{FileFormat, Reading, Recipe};
use crate::words::quoted;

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
    /// Take the plain textures of `names` too, such as dye masks. Their own names count as well.
    pub plain: bool,
}

impl ExtractOptions {
    pub(super) fn check(&self) -> Result<()> {
        check_recipe(self.recipe())?;
        if let Some(name) = self.mod_name.as_ref().filter(|name| !is_safe_stem(name)) {
            refuse!(
                "{} cannot name a mod's folder. Try {}.",
                quoted(name),
                quoted(&safe_stem(name))
            );
        }
        Ok(())
    }

    pub(super) fn recipe(&self) -> Recipe {
        Recipe {
            format: self.format,
            with_mips: !self.no_mips,
            max_side: self.max_size,
            reading: Reading {
                is_upside_down: self.flip,
                normals: self.normals,
            },
        }
    }
}

pub fn check_recipe(recipe: Recipe) -> Result<()> {
    if recipe.format != FileFormat::Dds {
        return Ok(());
    }
    if recipe.reading.is_upside_down {
        refuse!(
            "DDS files are written exactly as the set stores them, so they cannot be flipped. \
            Add --format png or --format tga."
        );
    }
    if recipe.reading.normals.is_some() {
        refuse!(
            "DDS files are written exactly as the set stores them, so their normals cannot be \
            converted. Add --format png or --format tga."
        );
    }
    Ok(())
}
