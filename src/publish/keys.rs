//! Hashes of all that decides a build's bytes. Equal keys mean that there is nothing new to make.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use crate::parallel::map_files;
use crate::storage::Blob;
use crate::write::{LayerPlace, PlacedLayer, Plan};
use crate::{Error, Observer, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key(u128);

impl Key {
    /// That of a layer which a texture lacks.
    const ABSENT: Self = Self(0);

    /// `Debug` may change with the program, but no key is used by any other program than its maker.
    pub fn of(value: impl Debug) -> Self {
        Self(XxHash3_128::oneshot(format!("{value:?}").as_bytes()))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Keys {
    /// For all of the set's files.
    pub set: Key,
    layer_count: u32,

    /// For the tiles of each layer of each texture, wherever they are placed.
    layers: Vec<Key>,
}

impl Keys {
    /// Reads every picture. `None` if one cannot be read, which building will tell of.
    pub fn of(plan: &Plan<'_>, index_name: &str, observer: &dyn Observer) -> Result<Option<Self>> {
        let layer_count = plan.layers.len();
        let pixels = |placed: PlacedLayer<'_>| placed.content.size().area();
        observer.start(
            "Looking for changes",
            plan.placed_layers().map(pixels).sum(),
        );
        let found = map_files(plan.placed_layers(), |placed| {
            observer.step(0)?;
            let key = layer_key(placed, plan);
            observer.advance(pixels(placed));
            Ok::<_, Error>(key.map(|key| (placed.place(), key)))
        });

        let mut layers = vec![Key::ABSENT; plan.textures.len() * layer_count];
        for found in found {
            let Some((place, key)) = found? else {
                return Ok(None);
            };
            layers[place.texture * layer_count + place.layer] = key;
        }
        let names: Vec<&str> = plan.textures.iter().map(|texture| &*texture.name).collect();
        let settings = plan.settings.builder_name();
        Ok(Some(Self {
            set: Key::of((
                index_name,
                settings,
                plan.layers,
                names,
                &plan.areas,
                &layers,
            )),
            layer_count: layer_count as u32,
            layers,
        }))
    }

    pub fn of_layer(&self, place: LayerPlace) -> Key {
        self.layers[place.texture * self.layer_count as usize + place.layer]
    }

    /// Each layer's key, with its place.
    pub fn layers(&self) -> impl Iterator<Item = (Key, LayerPlace)> {
        let textures = self.layers.chunks(self.layer_count.max(1) as usize);
        let all = textures.enumerate().flat_map(|(texture, keys)| {
            let placed = move |(layer, &key)| (key, LayerPlace { texture, layer });
            keys.iter().enumerate().map(placed)
        });
        all.filter(|(key, _)| *key != Key::ABSENT)
    }
}

fn layer_key(placed: PlacedLayer<'_>, plan: &Plan<'_>) -> Option<Key> {
    let is_normal_map = plan.layers[placed.layer].has_x_in_alpha();
    let file = placed.content.picture()?;
    let contents: Result<Vec<_>> = file.blobs().map(Blob::content_hash).collect();
    let picture = (contents.ok()?, file.wiring(), placed.light, is_normal_map);
    Some(Key::of((
        picture,
        placed.first_level,
        plan.settings.of_tiles(),
    )))
}
