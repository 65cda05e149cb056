//! The meshes of a look's parts.

use super::Source;
use super::assets::{Fetched, file_in};
use crate::catalog::look::{Part, PartMeshes};
use crate::error::InFile;
use crate::format::FormatError;
use crate::format::gr2::Gr2;
use crate::format::mesh::Mesh;
use crate::storage::TreeFile;
use crate::words::quoted;
use crate::{Error, Result, codec, limits};

pub struct Meshes {
    files: Fetched,
    /// The file that was read last, with its name. The parts of one file come together.
    last: Option<(String, Gr2)>,
}

/// Of one look so far, since any number of its parts can name one mesh.
#[derive(Default)]
struct Totals {
    vertices: usize,
    triangles: usize,
}

impl Meshes {
    /// Each file comes from the first of `sources` that has it.
    pub fn for_parts<'a>(sources: &[&Source], parts: impl Iterator<Item = &'a Part>) -> Self {
        let mut missing: Vec<&str> = parts.filter_map(|part| part.mesh_file.as_deref()).collect();
        let mut files = Fetched::new();
        for source in sources {
            files.extend(source.fetch(missing.iter().copied()));
            missing.retain(|name| file_in(&files, name).is_none());
        }
        Self { files, last: None }
    }

    pub fn of(&mut self, parts: &[Part]) -> PartMeshes {
        let mut found = PartMeshes::default();
        let mut totals = Totals::default();
        for part in parts {
            let mesh = self.of_part(part, &mut totals).unwrap_or_else(|error| {
                let is_the_same = |known: &Error| known.to_string() == error.to_string();
                if !found.failures.iter().any(is_the_same) {
                    found.failures.push(error);
                }
                None
            });
            found.meshes.push(mesh);
        }
        found
    }

    fn of_part(&mut self, part: &Part, totals: &mut Totals) -> Result<Option<Mesh>> {
        let Some(name) = &part.mesh_file else {
            return Ok(None);
        };
        let Some(file) = file_in(&self.files, name) else {
            return Err(Error::AssetMissing {
                name: part.visual.clone(),
                file: name.clone(),
            });
        };
        let gr2 = match self.last.take() {
            Some((known, gr2)) if known == *name => gr2,
            _ => read(file)?,
        };
        let (_, gr2) = self.last.insert((name.clone(), gr2));
        let Some(entry) = gr2.find(&part.object_id).map(|place| &gr2.entries[place]) else {
            let problem = format!("it has no mesh for the part {}", quoted(&part.object_id));
            return Err(Error::format(file.path(), FormatError::invalid(problem)));
        };
        if entry.is_cloth_proxy || entry.mesh.triangles.is_empty() {
            return Ok(None);
        }
        totals.vertices += entry.mesh.positions.len();
        totals.triangles += entry.mesh.triangles.len();
        let path = file.path();
        limits::VERTICES.check(totals.vertices).in_file(path)?;
        limits::TRIANGLES.check(totals.triangles).in_file(path)?;
        Ok(Some(entry.mesh.clone()))
    }
}

fn read(file: &TreeFile) -> Result<Gr2> {
    let bytes = file.blob.read_all(limits::MESH_BYTES)?;
    Gr2::parse(&bytes, codec::bitknit::decompress).in_file(file.path())
}
