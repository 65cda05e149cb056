//! Notices Normal pictures that the game would light wrongly, while their pixels are at hand.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Mutex;

use super::plan::{PlacedLayer, Plan};
use crate::parallel::{lock, map_files};
use crate::texture::normals::{Flaw, flaw_of};
use crate::texture::{Mips, PictureFile};
use crate::tileset::{Extent, StoredLayer, TileSet};
use crate::words::{listed, shown};
use crate::{Observer, Result};

#[derive(Default)]
pub struct NormalMaps {
    flawed: Mutex<BTreeMap<Remedy, BTreeSet<PathBuf>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remedy {
    Convert,
    DoNotConvert,
    KeepAlpha,
    FillBlue,
}

impl NormalMaps {
    /// Gives the warnings that building `plan` would, from the `set` that it gave before.
    pub fn warn_of_built(plan: &Plan<'_>, set: &TileSet, observer: &dyn Observer) -> Result<()> {
        let maps = Self::default();
        let check = |placed: PlacedLayer<'_>| {
            if let Some(texture) = set.textures().get(placed.texture)
                && let Some(extent) = Extent::find(set, texture, placed.layer)?
            {
                maps.check(plan, placed, &StoredLayer::stored_levels(set, extent))?;
            }
            Ok(())
        };
        let layers = plan.placed_layers();
        let normal_maps = layers.filter(|&placed| normal_picture(plan, placed).is_some());
        map_files(normal_maps, check)
            .into_iter()
            .collect::<Result<()>>()?;
        maps.warn(observer);
        Ok(())
    }

    /// `mips` are those of `placed`.
    pub fn check(&self, plan: &Plan<'_>, placed: PlacedLayer<'_>, mips: &dyn Mips) -> Result<()> {
        let Some(file) = normal_picture(plan, placed) else {
            return Ok(());
        };
        let is_converted = file.reading().normals.is_some();
        let remedy = match flaw_of(mips)? {
            None => return Ok(()),
            Some(_) if is_converted => Remedy::DoNotConvert,
            Some(Flaw::Ordinary) => Remedy::Convert,
            Some(Flaw::NoX) => Remedy::KeepAlpha,
            Some(Flaw::NoZ) => Remedy::FillBlue,
        };
        let mut flawed = lock(&self.flawed);
        flawed
            .entry(remedy)
            .or_default()
            .insert(file.path().to_owned());
        Ok(())
    }

    pub fn warn(&self, observer: &dyn Observer) {
        for (remedy, paths) in lock(&self.flawed).iter() {
            let files = listed(paths.iter().map(|path| shown(path)));
            observer.warn(&format!(
                "The game will light {files} wrongly. {}",
                remedy.text()
            ));
        }
    }
}

fn normal_picture<'a>(plan: &Plan<'_>, placed: PlacedLayer<'a>) -> Option<&'a PictureFile> {
    let is_normal_map = plan.layers[placed.layer].has_x_in_alpha();
    placed.content.picture().filter(|_| is_normal_map)
}

impl Remedy {
    fn text(self) -> &'static str {
        match self {
            Self::Convert => {
                "That is an ordinary normal map, with X in red, and the game wants X in alpha. To \
                have vtex convert it, add Normals=\"directx\" to its <Layer> in the config, or \
                Normals=\"opengl\" if its green points up, as Blender's does."
            }
            Self::DoNotConvert => {
                "It is converted as an ordinary normal map, but its red channel is blank. If it \
                has X in alpha already, remove Normals from its <Layer> in the config."
            }
            Self::KeepAlpha => {
                "The game reads a normal map's X from the alpha channel, which is blank or \
                missing. Save the picture again with its alpha channel."
            }
            Self::FillBlue => {
                "The game reads a normal map's Z from the blue channel, which is black. Fill that \
                channel with white. If X is in red, add Normals=\"directx\" to its <Layer> in the \
                config instead."
            }
        }
    }
}
