//! What a thing looks like: its parts, with their meshes, textures and colours.

mod things;
mod walk;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::User;
use crate::format::mesh::Mesh;
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::texture::tint::Tint;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub struct Look {
    pub user: Arc<User>,
    /// The races that can wear it, by name or else by ID.
    pub races: Vec<String>,
    /// The one of those that it is shown on.
    pub race: Option<String>,
    pub parts: Vec<Part>,
}

/// One mesh, with one material.
#[derive(Debug, Clone, Default)]
pub struct Part {
    /// The name of the `.GR2` file.
    pub mesh_file: Option<String>,
    /// Says which mesh of that it is.
    pub object_id: String,
    pub visual: String,
    pub material: String,
    /// Albedo, Normal and Physical.
    pub layers: [Option<Address>; 3],
    pub dye: Option<Dye>,
    /// The GTex names and the plain IDs of all its textures.
    pub textures: Vec<String>,
    pub is_skin: bool,
    pub is_two_sided: bool,
    pub has_cut_outs: bool,
}

#[derive(Default)]
pub struct PartMeshes {
    /// One for each part, or `None` where there is nothing to draw.
    pub meshes: Vec<Option<Mesh>>,
    /// Why some are missing, with no reason twice.
    pub failures: Vec<Error>,
}

/// One layer of a texture.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Address {
    /// Its GTex name, or for a plain one its ID.
    pub texture: String,
    pub layer: LayerIndex,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Dye {
    /// The ID of the mask.
    pub mask: String,
    pub tint: Tint,
}

impl Look {
    pub fn has_mesh(&self) -> bool {
        self.parts.iter().any(|part| part.mesh_file.is_some())
    }

    /// That of the first part which has one for `texture`.
    pub fn dye_of(&self, texture: &str) -> Option<&Dye> {
        self.parts.iter().find_map(|part| part.dye_of(texture))
    }

    pub fn has_mesh_for(&self, texture: &str) -> bool {
        self.parts
            .iter()
            .any(|part| part.mesh_file.is_some() && part.has(texture))
    }
}

impl Part {
    pub fn has(&self, texture: &str) -> bool {
        self.textures
            .iter()
            .any(|own| folded(own) == folded(texture))
    }

    pub fn has_finish_of(&self, other: &Self) -> bool {
        let flags = |part: &Self| [part.is_skin, part.is_two_sided, part.has_cut_outs];
        self.layers == other.layers && self.dye == other.dye && flags(self) == flags(other)
    }

    /// Its dye, if `texture` is the mask of that, or has the Albedo.
    fn dye_of(&self, texture: &str) -> Option<&Dye> {
        let dye = self.dye.as_ref()?;
        let albedo = self.layers[0].iter().map(|albedo| &albedo.texture);
        albedo
            .chain([&dye.mask])
            .any(|own| folded(own) == folded(texture))
            .then_some(dye)
    }
}

impl Dye {
    pub fn address(&self) -> Address {
        Address {
            texture: self.mask.clone(),
            layer: 0,
        }
    }
}

impl PartMeshes {
    pub fn drawn(&self) -> impl Iterator<Item = &Mesh> {
        self.meshes.iter().flatten()
    }

    /// Fails if there is nothing to draw. `name` is that of their thing.
    pub fn with_some(mut self, name: &str) -> Result<Self> {
        if self.drawn().next().is_some() {
            return Ok(self);
        }
        let failure = self.failures.pop();
        Err(failure.unwrap_or_else(|| Error::NoMesh {
            name: name.to_owned(),
        }))
    }
}

/// Whether `given` is `name`, however its words are parted.
pub fn is_race(given: &str, name: &str) -> bool {
    let letters = |text: &str| folded(text).replace([' ', '_', '-'], "");
    letters(given) == letters(name)
}
