//! Writes binary glTF.

use serde_json::{Value, json};

use super::FormatError;
use super::mesh::Mesh;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const INDEX_KIND: &str = "SCALAR";
/// The file's header, and those of its two chunks.
const HEADER_BYTES: usize = 28;

/// A place in one of the file's lists.
pub type Index = usize;

/// Its pictures are given by their textures.
pub struct Material {
    pub name: String,
    pub colour: Option<Index>,
    /// In linear light, for where there is no picture.
    pub plain_colour: [f32; 3],
    pub normal: Option<Index>,
    /// Occlusion, roughness and metal.
    pub physical: Option<Index>,
    pub is_two_sided: bool,
    pub has_cut_outs: bool,
}

#[derive(Default)]
pub struct Glb {
    buffer: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
    materials: Vec<Value>,
    meshes: Vec<Value>,
}

fn pushed(list: &mut Vec<Value>, value: Value) -> Index {
    list.push(value);
    list.len() - 1
}

impl Glb {
    fn add_view(&mut self, bytes: &[u8]) -> Index {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        pushed(&mut self.views, view)
    }

    pub fn add_texture(&mut self, name: &str, png: &[u8]) -> Index {
        let view = self.add_view(png);
        pushed(
            &mut self.images,
            json!({"name": name, "mimeType": "image/png", "bufferView": view}),
        )
    }

    pub fn add_material(&mut self, material: &Material) -> Index {
        let mut surface = match material.physical {
            Some(index) => json!({"metallicRoughnessTexture": {"index": index}}),
            None => json!({"metallicFactor": 0.0, "roughnessFactor": 0.5}),
        };
        let [red, green, blue] = material.plain_colour;
        match material.colour {
            Some(index) => surface["baseColorTexture"] = json!({"index": index}),
            None => surface["baseColorFactor"] = json!([red, green, blue, 1.0]),
        }
        let mut value = json!({
            "name": material.name,
            "pbrMetallicRoughness": surface,
            "doubleSided": material.is_two_sided,
            "alphaMode": if material.has_cut_outs { "MASK" } else { "OPAQUE" },
        });
        for (key, texture) in [
            ("normalTexture", material.normal),
            ("occlusionTexture", material.physical),
        ] {
            if let Some(index) = texture {
                value[key] = json!({"index": index});
            }
        }
        pushed(&mut self.materials, value)
    }

    /// `count` is that of the numbers or the vectors in `bytes`.
    fn add_accessor(&mut self, bytes: &[u8], kind: &str, count: usize) -> Index {
        let (component, target) = match kind {
            INDEX_KIND => (UNSIGNED_INT, INDEX_BUFFER),
            _ => (FLOAT, VERTEX_BUFFER),
        };
        let view = self.add_view(bytes);
        self.views[view]["target"] = json!(target);
        let accessor = json!({
            "bufferView": view,
            "type": kind,
            "componentType": component,
            "count": count,
        });
        pushed(&mut self.accessors, accessor)
    }

    /// `mesh` has at least one triangle.
    pub fn add_mesh(&mut self, mesh: &Mesh, material: Index) {
        let [positions, normals, tangents, uvs, indices] = mesh.arrays();
        let count = mesh.positions.len();
        let positions = self.add_accessor(&positions, "VEC3", count);
        let bound = |pick: fn(f32, f32) -> f32| {
            let along = |axis: usize| mesh.positions.iter().map(move |position| position[axis]);
            [0, 1, 2].map(|axis| along(axis).reduce(pick))
        };
        self.accessors[positions]["min"] = json!(bound(f32::min));
        self.accessors[positions]["max"] = json!(bound(f32::max));
        let primitive = json!({
            "attributes": {
                "POSITION": positions,
                "NORMAL": self.add_accessor(&normals, "VEC3", count),
                "TANGENT": self.add_accessor(&tangents, "VEC4", count),
                "TEXCOORD_0": self.add_accessor(&uvs, "VEC2", count),
            },
            "indices": self.add_accessor(&indices, INDEX_KIND, 3 * mesh.triangles.len()),
            "material": material,
        });
        let mesh = json!({"name": mesh.name, "primitives": [primitive]});
        self.meshes.push(mesh);
    }

    pub fn into_bytes(self, name: &str) -> Result<Vec<u8>, FormatError> {
        let nodes = self
            .meshes
            .iter()
            .enumerate()
            .map(|(index, mesh)| json!({"name": mesh["name"], "mesh": index}));
        let mut root = json!({
            "asset": {"version": "2.0", "generator": "vtex"},
            "scene": 0,
            "scenes": [{"name": name, "nodes": Vec::from_iter(0..self.meshes.len())}],
            "nodes": Vec::from_iter(nodes),
            "meshes": self.meshes,
            "materials": self.materials,
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{"byteLength": self.buffer.len()}],
        });
        // The format allows no empty list.
        if !self.images.is_empty() {
            root["textures"] = (0..self.images.len())
                .map(|index| json!({"source": index}))
                .collect();
            root["images"] = self.images.into();
        }
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let length = |bytes: usize| {
            u32::try_from(bytes)
                .map(u32::to_le_bytes)
                .map_err(|_| FormatError::invalid("a .glb cannot hold more than 4 GiB"))
        };
        let header = [
            *b"glTF",
            2u32.to_le_bytes(),
            length(HEADER_BYTES + text.len() + self.buffer.len())?,
            length(text.len())?,
            *b"JSON",
        ];
        Ok([
            header.as_flattened(),
            &text,
            &length(self.buffer.len())?,
            b"BIN\0",
            &self.buffer,
        ]
        .concat())
    }
}
