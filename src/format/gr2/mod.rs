//! The meshes of a `.GR2` file, in their rest pose.

mod records;
mod sections;

use records::{Reader, Records};
pub use sections::{Decompress, Sections};

use super::mesh::Mesh;
use super::{FormatError, require};
use crate::limits;

/// In the third of a mesh's flags.
const CLOTH_PROXY: u32 = 0x300;

/// In the file's order.
pub struct Gr2 {
    pub entries: Vec<Entry>,
}

#[derive(Default)]
pub struct Entry {
    /// It has no triangles if the file lacks something that drawing it needs.
    pub mesh: Mesh,
    /// What moves cloth, and is never seen.
    pub is_cloth_proxy: bool,
}

impl Gr2 {
    pub fn parse(file: &[u8], decompress: Decompress) -> Result<Self, FormatError> {
        let sections = Sections::parse(file, decompress)?;
        let mut parser = Parser {
            reader: Reader::new(&sections),
            vertex_count: 0,
            triangle_count: 0,
        };
        let root = parser.reader.root()?;
        let meshes = parser.reader.listed(&root, "Meshes")?.into_iter();
        let entries = meshes
            .map(|mesh| mesh.map_or_else(|| Ok(Entry::default()), |mesh| parser.entry(&mesh)));
        Ok(Self {
            entries: entries.collect::<Result<_, _>>()?,
        })
    }

    /// The place of the mesh that a visual calls `<anything>.<name>.<number>`. The name decides,
    /// since the number is often wrong.
    pub fn find(&self, object_id: &str) -> Option<usize> {
        let (rest, number) = object_id.rsplit_once('.').unwrap_or((object_id, ""));
        let number = number
            .parse()
            .ok()
            .filter(|&place: &usize| place < self.entries.len());
        let fit = |place: usize| {
            let name = &self.entries[place].mesh.name;
            let before = rest
                .strip_suffix(name)
                .filter(|before| before.is_empty() || before.ends_with('.'));
            before.map(|_| ((name.len(), number == Some(place)), place))
        };
        let named = (0..self.entries.len())
            .rev()
            .filter_map(fit)
            .max_by_key(|&(fitness, _)| fitness);
        named.map(|(_, place)| place).or(number)
    }
}

struct Parser<'a> {
    reader: Reader<'a>,
    /// Of all meshes so far, since any number of them can share one array.
    vertex_count: u64,
    triangle_count: u64,
}

impl Parser<'_> {
    fn entry(&mut self, record: &Records) -> Result<Entry, FormatError> {
        let mut mesh = Mesh {
            name: self.reader.text(record, "Name"),
            ..Mesh::default()
        };
        let mut at = |path: [&str; 2]| self.reader.along(record, &path);
        let vertices = at(["PrimaryVertexData", "Vertices"])?;
        let wide_indices = at(["PrimaryTopology", "Indices"])?;
        let indices = wide_indices.or(at(["PrimaryTopology", "Indices16"])?);
        let properties = at(["ExtendedData", "UserMeshProperties"])?;
        if let Some(vertices) = vertices {
            self.add_vertices(&mut mesh, &vertices)?;
        }
        if let Some(indices) = indices.filter(|_| !mesh.positions.is_empty()) {
            self.add_triangles(&mut mesh, &indices)?;
        }
        let is_cloth_proxy = properties.map_or(Ok(false), |found| self.is_cloth_proxy(&found))?;
        Ok(Entry {
            mesh,
            is_cloth_proxy,
        })
    }

    fn is_cloth_proxy(&self, properties: &Records) -> Result<bool, FormatError> {
        let record = self.reader.each(properties)?.next();
        let Some((flags, record)) = properties.kind.member("Flags").zip(record) else {
            return Ok(false);
        };
        let [_, _, third] = flags.numbers(record);
        Ok(third as u32 & CLOTH_PROXY != 0)
    }

    /// The game's space is left-handed, so Z is negated.
    fn add_vertices(&mut self, mesh: &mut Mesh, vertices: &Records) -> Result<(), FormatError> {
        let [Some(position), Some(frame), Some(uv)] =
            ["Position", "QTangent", "TextureCoordinates0"].map(|name| vertices.kind.member(name))
        else {
            return Ok(());
        };
        self.vertex_count += u64::from(vertices.count);
        limits::VERTICES.check(self.vertex_count)?;
        let finite = |number: f64| {
            Some(number as f32)
                .filter(|number| number.is_finite())
                .unwrap_or(0.0)
        };
        for vertex in self.reader.each(vertices)? {
            let [x, y, z] = position.numbers(vertex).map(finite);
            let (normal, tangent) = directions(frame.numbers(vertex));
            mesh.positions.push([x, y, -z]);
            mesh.normals.push(normal);
            mesh.tangents.push(tangent);
            mesh.uvs.push(uv.numbers(vertex).map(finite));
        }
        Ok(())
    }

    fn add_triangles(&mut self, mesh: &mut Mesh, indices: &Records) -> Result<(), FormatError> {
        self.triangle_count += u64::from(indices.count / 3);
        limits::TRIANGLES.check(self.triangle_count)?;
        let Some(member) = indices.kind.members.first() else {
            return Ok(());
        };
        let records = self.reader.each(indices)?;
        let number = |record| member.numbers::<1>(record)[0] as u32;
        let indices: Vec<u32> = records.map(number).collect();
        let is_in_range = |&index: &u32| (index as usize) < mesh.positions.len();
        require!(
            indices.iter().all(is_in_range),
            "a triangle has a vertex that its mesh lacks"
        );
        let (triangles, _) = indices.as_chunks();
        mesh.triangles = triangles.iter().map(|&[a, b, c]| [a, c, b]).collect();
        Ok(())
    }
}

/// The normal and the tangent of a quaternion, whose sign says whether the picture is mirrored.
fn directions(quaternion: [f64; 4]) -> ([f32; 3], [f32; 4]) {
    let squares = quaternion.map(|part| part * part);
    let length = squares.iter().sum::<f64>().sqrt();
    let [x, y, z, w] = if length.is_normal() {
        quaternion.map(|part| (part / length) as f32)
    } else {
        [0.0, 0.0, 0.0, 1.0]
    };
    let sign = if w < 0.0 { -1.0 } else { 1.0 };
    let normal = [
        2.0 * (x * z + w * y),
        2.0 * (y * z - w * x),
        2.0 * (x * x + y * y) - 1.0,
    ];
    let tangent = [
        1.0 - 2.0 * (y * y + z * z),
        2.0 * (x * y + w * z),
        2.0 * (w * y - x * z),
        -sign,
    ];
    (normal.map(|part| sign * part), tangent)
}
