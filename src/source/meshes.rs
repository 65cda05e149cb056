//! The meshes of a look's parts.

use super::Source;
use super::assets::{Fetched, file_in};
use crate::catalog::look::Part;
use crate::error::{InFile, refuse};
use crate::format::gr2::Gr2;
use crate::format::mesh::Mesh;
use crate::words::{quoted, shown};
use crate::{Error, Result, codec, limits};

pub struct Meshes {
    files: Fetched,
    /// The file that was read last, with its name. The parts of one file come together.
    last: Option<(String, Gr2)>,
}

impl Meshes {
    pub fn for_parts<'a>(source: &Source, parts: impl Iterator<Item = &'a Part>) -> Self {
        Self {
            files: source.fetch(parts.filter_map(|part| part.mesh_file.as_deref())),
            last: None,
        }
    }

    /// One for each of `parts`, or `None` where there is nothing to draw, and why some are missing.
    pub fn of(&mut self, parts: &[Part]) -> (Vec<Option<Mesh>>, Vec<Error>) {
        let mut meshes = Vec::new();
        let mut failures: Vec<Error> = Vec::new();
        let mut totals = [0; 2];
        for part in parts {
            let mesh = self.of_part(part, &mut totals).unwrap_or_else(|error| {
                if failures
                    .iter()
                    .all(|known| known.to_string() != error.to_string())
                {
                    failures.push(error);
                }
                None
            });
            meshes.push(mesh);
        }
        (meshes, failures)
    }

    /// `totals` are the vertices and the triangles so far.
    fn of_part(&mut self, part: &Part, totals: &mut [usize; 2]) -> Result<Option<Mesh>> {
        let Some(name) = &part.mesh_file else {
            return Ok(None);
        };
        let Some(file) = file_in(&self.files, name) else {
            return Err(Error::AssetMissing {
                name: part.visual.clone(),
                file: name.clone(),
            });
        };
        let known = self
            .last
            .take()
            .filter(|(known, _)| known == name)
            .map(|(_, gr2)| gr2);
        let read = || {
            Gr2::parse(
                &file.blob.read_all(limits::MESH_BYTES)?,
                codec::bitknit::decompress,
            )
            .in_file(file.path())
        };
        let (_, gr2) = self
            .last
            .insert((name.clone(), known.map_or_else(read, Ok)?));
        let Some(entry) = gr2.find(&part.object_id).map(|place| &gr2.entries[place]) else {
            refuse!(
                "{} has no mesh for the part {}.",
                shown(file.path()),
                quoted(&part.object_id)
            );
        };
        if entry.is_cloth_proxy || entry.mesh.triangles.is_empty() {
            return Ok(None);
        }
        let [vertices, triangles] = totals;
        *vertices += entry.mesh.positions.len();
        *triangles += entry.mesh.triangles.len();
        limits::VERTICES
            .check(*vertices)
            .and(limits::TRIANGLES.check(*triangles))
            .in_file(file.path())?;
        Ok(Some(entry.mesh.clone()))
    }
}
