//! Makes one texture of all that the inputs have under its name.

use std::collections::{BTreeSet, HashMap};

use super::Replacement;
use crate::Result;
use crate::geometry::LayerIndex;
use crate::source::input::InputTexture;
use crate::tileset::Layer;
use crate::words::{printable, quoted};
use crate::write::{LayerContent, TextureContent};

/// The textures of one GTex name.
pub struct Versions<'a> {
    /// Oldest first.
    earlier: Vec<InputTexture<'a>>,
    latest: InputTexture<'a>,
}

pub struct Combined {
    pub content: TextureContent,
    /// Words for each layer of an earlier version that a whole set has replaced.
    pub replaced_layers: Vec<String>,
    /// The same for those that do not have the shape of a config's new pictures.
    pub misshapen_layers: Vec<String>,
}

impl<'a> Versions<'a> {
    /// Each name stays in the place of its first version, so that a patched set keeps its layout.
    pub fn group(textures: Vec<InputTexture<'a>>) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        let mut places = HashMap::new();
        for texture in textures {
            let place = *places.entry(texture.name()).or_insert(groups.len());
            match groups.get_mut(place) {
                Some(group) => group
                    .earlier
                    .push(std::mem::replace(&mut group.latest, texture)),
                None => groups.push(Self {
                    earlier: Vec::new(),
                    latest: texture,
                }),
            }
        }
        groups
    }

    /// Oldest first.
    pub fn all(&self) -> impl Iterator<Item = InputTexture<'a>> {
        self.earlier.iter().copied().chain([self.latest])
    }

    pub fn replacements(&self) -> impl Iterator<Item = Replacement> {
        self.all()
            .zip(self.all().skip(1))
            .map(|(old, new)| Replacement {
                name: new.name().to_owned(),
                from: old.part.path.clone(),
                by: new.part.path.clone(),
            })
    }

    /// Goes back through the versions for as long as a layer is missing.
    pub fn combine(&self, layers: &[Layer]) -> Result<Combined> {
        let mut content = self.latest.load()?;
        let mut replaced = BTreeSet::new();
        let mut misshapen = BTreeSet::new();
        let mut is_patch = self.latest.part.set().is_none();
        for &earlier in self.earlier.iter().rev() {
            if content.layers.iter().all(Option::is_some) {
                break;
            }
            if !is_patch {
                // Damage in a texture that is replaced is no reason to fail.
                let old = earlier.load().into_iter();
                replaced.extend(old.flat_map(|old| missing_layers(&content, &old)));
                continue;
            }
            let old = earlier.load()?;
            if old.size.has_shape_of(content.size) && old.size.is_power_of_two() {
                keep_layers(&mut content, old);
            } else {
                misshapen.extend(missing_layers(&content, &old));
            }
            is_patch = earlier.part.set().is_none();
        }
        let describe = |indices: BTreeSet<LayerIndex>| {
            let lost = indices
                .into_iter()
                .filter(|&index| content.layers[index].is_none());
            let names = lost.map(|index| printable(&layers[index].name));
            names
                .map(|layer| format!("the {layer} layer of {}", quoted(&content.name)))
                .collect()
        };
        Ok(Combined {
            replaced_layers: describe(replaced),
            misshapen_layers: describe(misshapen),
            content,
        })
    }
}

/// The layers that `old` has and `new` lacks.
fn missing_layers(new: &TextureContent, old: &TextureContent) -> Vec<LayerIndex> {
    let is_missing = |&index: &usize| new.layers[index].is_none() && old.layers[index].is_some();
    (0..new.layers.len()).filter(is_missing).collect()
}

/// Gives `new` the layers of `old` that it lacks, and room for the largest.
fn keep_layers(new: &mut TextureContent, mut old: TextureContent) {
    for index in missing_layers(new, &old) {
        new.layers[index] = old.layers[index].take();
    }
    let sizes = new.layers.iter().flatten().map(LayerContent::size);
    new.size = sizes.max_by_key(|size| size.area()).unwrap_or(new.size);
}
