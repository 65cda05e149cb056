//! What differs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::geometry::{LayerIndex, Mip, Pixels, Rect, Size};

/// What [`diff`](super::diff) found. Names are in alphabetical order.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct DiffReport {
    /// Textures that only the second side has.
    pub added: Vec<String>,
    /// Textures that only the first side has.
    pub removed: Vec<String>,
    /// Textures whose content differs.
    pub changed: Vec<ChangedTexture>,
    /// How many are the same.
    pub unchanged: usize,
    /// What else differs, without making the sides unequal: settings, the places of textures that
    /// were not compared, and between two mods their versions, mappings and bank resources.
    pub notes: Vec<String>,
    /// How many of the notes are about the mods.
    pub mod_differences: usize,
    /// Textures whose pixels were not compared, for want of page files. They count as changed only
    /// if their layers have other sizes, and never as unchanged.
    pub not_compared: Vec<String>,
    /// The page files or parts of archives that those need.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub missing_files: Vec<PathBuf>,
    /// The readable names of the added, removed and changed textures that have one.
    pub readable_names: BTreeMap<String, String>,
}

impl DiffReport {
    /// Whether both sides are known to have the same textures, with the same content.
    pub fn is_equal(&self) -> bool {
        self.added.is_empty()
            && self.removed.is_empty()
            && self.changed.is_empty()
            && self.not_compared.is_empty()
    }

    pub(crate) fn gtex_names(&self) -> impl Iterator<Item = &String> {
        let changed = self.changed.iter().map(|texture| &texture.name);
        self.added.iter().chain(&self.removed).chain(changed)
    }
}

/// A texture that both sides have, with different content.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ChangedTexture {
    /// Its GTex name.
    pub name: String,
    /// The layers that differ.
    pub layers: Vec<ChangedLayer>,
}

/// How a layer differs.
///
/// The measures are `None` if one side lacks it, or if no mip of the two has the same size.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ChangedLayer {
    /// The layer's index.
    pub layer: LayerIndex,
    /// The layer's name.
    pub name: String,
    /// Its size on the first side, if it is there.
    pub before: Option<Size<Pixels>>,
    /// Its size on the second side, if it is there.
    pub after: Option<Size<Pixels>>,
    /// The mip of the smaller side that was measured: the first whose blocks differ.
    pub mip: Option<Mip>,
    /// The share of that mip's blocks that differ, from 0 to 1.
    pub changed_share: Option<f64>,
    /// The smallest rectangle that holds them, in pixels of the smaller side's mip 0.
    pub area: Option<Rect<Pixels>>,
    /// That mip's peak signal-to-noise ratio over all four channels, in dB, unless it is infinite.
    pub psnr: Option<f64>,
    /// What can be seen of the change. Blocks can differ and yet show the same pixels.
    pub pixels: Option<ChangedPixels>,
    /// The picture that shows the change, with [`DiffOptions::images`](super::DiffOptions::images).
    #[serde(skip)]
    pub image: Option<PathBuf>,
}

impl ChangedLayer {
    /// With nothing measured.
    pub(super) fn sized(
        layer: LayerIndex,
        name: &str,
        before: Option<Size<Pixels>>,
        after: Option<Size<Pixels>>,
    ) -> Self {
        Self {
            layer,
            name: name.to_owned(),
            before,
            after,
            mip: None,
            changed_share: None,
            area: None,
            psnr: None,
            pixels: None,
            image: None,
        }
    }
}

/// The first mip of a layer whose pixels differ.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct ChangedPixels {
    /// Counted from the size of the smaller side. Past 0, only the smaller mips differ.
    pub mip: Mip,
    /// The share of its pixels that differ, from 0 to 1.
    pub share: f64,
    /// The smallest rectangle that holds them, in pixels of the smaller side's mip 0.
    pub area: Rect<Pixels>,
    /// Its peak signal-to-noise ratio over all four channels, in dB.
    pub psnr: f64,
}
