//! Checks the textures' names and places.

use std::collections::{BTreeMap, HashSet};

use super::FaultCode::{DuplicateTexture, EmptyTexture, TextureOutsideAtlas, TexturesOverlap};
use super::Faults;
use crate::names::quoted;
use crate::tileset::{Extent, Texture, TileSet};

pub fn check(set: &TileSet, faults: &mut Faults) {
    let (mut names, mut placed) = (HashSet::new(), Vec::new());
    let may_read_pages = set.check_claim(set.textures(), &()).is_ok();
    for texture in set.textures() {
        let name = quoted(&texture.name);
        if !names.insert(&texture.name) {
            faults.add(
                DuplicateTexture,
                set.path(),
                format_args!("texture {name} is listed more than once"),
            );
        }
        if let Err(problem) = texture.check_place(set) {
            faults.add(
                TextureOutsideAtlas,
                set.path(),
                format_args!("texture {name}: {problem}"),
            );
            continue;
        }
        placed.push(texture);
        if (0..set.layers().len()).all(|layer| {
            matches!(
                Extent::estimate(set, texture, layer, may_read_pages),
                Ok(None)
            )
        }) {
            faults.add(
                EmptyTexture,
                set.path(),
                format_args!("texture {name} has no layer whose tiles are all stored"),
            );
        }
    }
    for (first, second) in overlaps(placed) {
        faults.add(
            TexturesOverlap,
            set.path(),
            format_args!(
                "textures {} and {} overlap",
                quoted(&first.name),
                quoted(&second.name)
            ),
        );
    }
}

/// Sweeps from left to right, keeping the textures that the line may still cross in the order of their tops.
fn overlaps(mut textures: Vec<&Texture>) -> Vec<(&Texture, &Texture)> {
    textures.sort_by_key(|texture| texture.area.x);
    let (mut crossed, mut found) = (BTreeMap::<u32, &Texture>::new(), Vec::new());
    for texture in textures {
        let area = texture.area;
        let rival = loop {
            match crossed
                .range(..area.bottom())
                .next_back()
                .filter(|(_, other)| other.area.bottom() > area.y)
            {
                Some((&top, other)) if other.area.right() <= area.x => drop(crossed.remove(&top)),
                rival => break rival.map(|(_, &other)| other),
            }
        };
        match rival {
            Some(rival) => found.push((rival, texture)),
            None => drop(crossed.insert(area.y, texture)),
        }
    }
    found
}
