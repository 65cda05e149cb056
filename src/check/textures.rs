//! Checks the textures' names and places.

use std::collections::{BTreeMap, HashSet};

use super::FaultCode::{DuplicateTexture, EmptyTexture, TextureOutsideAtlas, TexturesOverlap};
use super::Faults;
use crate::tileset::{Extent, Texture, TileSet};
use crate::words::quoted;

pub fn check(set: &TileSet, faults: &mut Faults) {
    let may_read_pages = set.check_claim(set.textures(), &()).is_ok();
    let mut names = HashSet::new();
    let mut placed = Vec::new();
    for texture in set.textures() {
        let name = quoted(&texture.name);
        if !names.insert(&texture.name) {
            let message = format!("The texture {name} is listed more than once.");
            faults.add(DuplicateTexture, set.path(), message);
        }
        if let Err(problem) = texture.check_place(set) {
            faults.add(
                TextureOutsideAtlas,
                set.path(),
                format!("Texture {name}: {problem}"),
            );
            continue;
        }
        placed.push(texture);
        let lacks = |layer| {
            matches!(
                Extent::estimate(set, texture, layer, may_read_pages),
                Ok(None)
            )
        };
        if (0..set.layers().len()).all(lacks) {
            let message = format!("The texture {name} has no layer whose tiles are all there.");
            faults.add(EmptyTexture, set.path(), message);
        }
    }
    for [first, second] in overlaps(placed) {
        let message = format!(
            "The textures {} and {} overlap.",
            quoted(&first.name),
            quoted(&second.name)
        );
        faults.add(TexturesOverlap, set.path(), message);
    }
}

/// The textures that a line, as it sweeps from left to right, may still cross. By their tops.
type Crossed<'a> = BTreeMap<u32, &'a Texture>;

fn overlaps(mut textures: Vec<&Texture>) -> Vec<[&Texture; 2]> {
    textures.sort_by_key(|texture| texture.area.x);
    let mut crossed = Crossed::new();
    let mut found = Vec::new();
    for texture in textures {
        match rival_of(texture, &mut crossed) {
            Some(rival) => found.push([rival, texture]),
            None => drop(crossed.insert(texture.area.y, texture)),
        }
    }
    found
}

/// Forgets, on the way, the textures that the line has passed.
fn rival_of<'a>(texture: &Texture, crossed: &mut Crossed<'a>) -> Option<&'a Texture> {
    loop {
        let (&top, &other) = crossed.range(..texture.area.bottom()).next_back()?;
        if other.area.bottom() <= texture.area.y {
            return None;
        }
        if other.area.right() > texture.area.x {
            return Some(other);
        }
        crossed.remove(&top);
    }
}
