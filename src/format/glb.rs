//! Writes binary glTF.

use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::image::MimeType;
use gltf_json::material::{
    AlphaMode, NormalTexture, OcclusionTexture, PbrBaseColorFactor, PbrMetallicRoughness,
    StrengthFactor,
};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::texture::Info;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Extras, Image, Index, Node, Root, Scene, Texture};
use serde_json::json;

use super::FormatError;
use super::mesh::Mesh;
use super::read::ReadAt;
use crate::limits;

const GENERATOR: &str = "vtex";
const JSON_LENGTH_AT: u64 = 12;
const JSON_AT: u64 = 20;
/// The file's header, and those of its two chunks.
const HEADER_BYTES: usize = 28;
/// Where a material has no Physical layer.
const PLAIN_ROUGHNESS: f32 = 0.5;

pub type TextureIndex = Index<Texture>;
pub type MaterialIndex = Index<gltf_json::Material>;

pub struct Material {
    pub name: String,
    pub colour: Option<TextureIndex>,
    /// In linear light, for where there is no picture.
    pub plain_colour: [f32; 3],
    pub normal: Option<TextureIndex>,
    /// Occlusion, roughness and metal.
    pub physical: Option<TextureIndex>,
    pub is_two_sided: bool,
    pub has_cut_outs: bool,
}

impl Material {
    fn surface(&self) -> PbrMetallicRoughness {
        let info = |index| Info {
            index,
            tex_coord: 0,
            extensions: None,
            extras: Extras::default(),
        };
        let mut surface = PbrMetallicRoughness {
            base_color_texture: self.colour.map(info),
            metallic_roughness_texture: self.physical.map(info),
            ..PbrMetallicRoughness::default()
        };
        if self.colour.is_none() {
            let [red, green, blue] = self.plain_colour;
            surface.base_color_factor = PbrBaseColorFactor([red, green, blue, 1.0]);
        }
        if self.physical.is_none() {
            surface.metallic_factor = StrengthFactor(0.0);
            surface.roughness_factor = StrengthFactor(PLAIN_ROUGHNESS);
        }
        surface
    }
}

#[derive(Default)]
pub struct Glb {
    root: Root,
    buffer: Vec<u8>,
}

impl Glb {
    /// Whether `file` is a model that no other program has saved since vtex wrote it.
    pub fn is_ours(file: &(impl ReadAt + ?Sized)) -> Result<bool, FormatError> {
        let length = file.u32("the header", JSON_LENGTH_AT)?;
        limits::TEXT_BYTES.check(length)?;
        let text = file.bytes("the description", JSON_AT, length.into())?;
        let mark = format!(r#""generator":"{GENERATOR}""#);
        Ok(memchr::memmem::find(&text, mark.as_bytes()).is_some())
    }

    fn add_view(&mut self, bytes: &[u8], target: Option<Target>) -> Index<View> {
        let view = View {
            buffer: Index::new(0),
            byte_length: bytes.len().into(),
            byte_offset: Some(self.buffer.len().into()),
            byte_stride: None,
            name: None,
            target: target.map(Valid),
            extensions: None,
            extras: Extras::default(),
        };
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.root.push(view)
    }

    pub fn add_texture(&mut self, name: String, png: &[u8]) -> TextureIndex {
        let image = Image {
            buffer_view: Some(self.add_view(png, None)),
            mime_type: Some(MimeType("image/png".to_owned())),
            name: Some(name),
            uri: None,
            extensions: None,
            extras: Extras::default(),
        };
        let source = self.root.push(image);
        self.root.push(Texture {
            name: None,
            sampler: None,
            source,
            extensions: None,
            extras: Extras::default(),
        })
    }

    pub fn add_material(&mut self, material: Material) -> MaterialIndex {
        let alpha_mode = match material.has_cut_outs {
            true => AlphaMode::Mask,
            false => AlphaMode::Opaque,
        };
        self.root.push(gltf_json::Material {
            alpha_mode: Valid(alpha_mode),
            double_sided: material.is_two_sided,
            pbr_metallic_roughness: material.surface(),
            normal_texture: material.normal.map(|index| NormalTexture {
                index,
                scale: 1.0,
                tex_coord: 0,
                extensions: None,
                extras: Extras::default(),
            }),
            occlusion_texture: material.physical.map(|index| OcclusionTexture {
                index,
                strength: StrengthFactor(1.0),
                tex_coord: 0,
                extensions: None,
                extras: Extras::default(),
            }),
            name: Some(material.name),
            ..gltf_json::Material::default()
        })
    }

    /// Scalars are indices, and all else is floats.
    fn add_accessor(&mut self, bytes: &[u8], kind: Type) -> Index<Accessor> {
        let (component, target) = match kind {
            Type::Scalar => (ComponentType::U32, Target::ElementArrayBuffer),
            _ => (ComponentType::F32, Target::ArrayBuffer),
        };
        let count = bytes.len() / (component.size() * kind.multiplicity());
        let accessor = Accessor {
            buffer_view: Some(self.add_view(bytes, Some(target))),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(kind),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
            extensions: None,
            extras: Extras::default(),
        };
        self.root.push(accessor)
    }

    /// `mesh` has at least one triangle.
    pub fn add_mesh(&mut self, mesh: &Mesh, material: MaterialIndex) {
        let [positions, normals, tangents, uvs, indices] = mesh.arrays();
        let positions = self.add_accessor(&positions, Type::Vec3);
        let bound = |pick: fn(f32, f32) -> f32| {
            let along = |axis: usize| mesh.positions.iter().map(move |position| position[axis]);
            Some(json!([0, 1, 2].map(|axis| along(axis).reduce(pick))))
        };
        let accessor = &mut self.root.accessors[positions.value()];
        accessor.min = bound(f32::min);
        accessor.max = bound(f32::max);

        let attributes = [
            (Semantic::Positions, positions),
            (Semantic::Normals, self.add_accessor(&normals, Type::Vec3)),
            (Semantic::Tangents, self.add_accessor(&tangents, Type::Vec4)),
            (Semantic::TexCoords(0), self.add_accessor(&uvs, Type::Vec2)),
        ];
        let primitive = Primitive {
            attributes: attributes.map(|(name, index)| (Valid(name), index)).into(),
            indices: Some(self.add_accessor(&indices, Type::Scalar)),
            material: Some(material),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Extras::default(),
        };
        let index = self.root.push(gltf_json::Mesh {
            name: Some(mesh.name.clone()),
            primitives: vec![primitive],
            weights: None,
            extensions: None,
            extras: Extras::default(),
        });
        self.root.push(Node {
            name: Some(mesh.name.clone()),
            mesh: Some(index),
            ..Node::default()
        });
    }

    pub fn into_bytes(self, name: &str) -> Result<Vec<u8>, FormatError> {
        let Self { mut root, buffer } = self;
        root.asset.generator = Some(GENERATOR.to_owned());
        let nodes = (0..).take(root.nodes.len()).map(Index::new).collect();
        root.scene = Some(root.push(Scene {
            name: Some(name.to_owned()),
            nodes,
            extensions: None,
            extras: Extras::default(),
        }));
        root.push(Buffer {
            byte_length: buffer.len().into(),
            name: None,
            uri: None,
            extensions: None,
            extras: Extras::default(),
        });
        let text = root.to_vec().map_err(FormatError::invalid)?;
        container(text, &buffer)
    }
}

fn container(mut text: Vec<u8>, buffer: &[u8]) -> Result<Vec<u8>, FormatError> {
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = HEADER_BYTES + text.len() + buffer.len();
    let too_large = |_| FormatError::invalid("a .glb cannot hold more than 4 GiB");
    let total = u32::try_from(total).map_err(too_large)?;

    let mut bytes = [*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].concat();
    for (kind, chunk) in [(b"JSON", &text[..]), (b"BIN\0", buffer)] {
        bytes.extend((chunk.len() as u32).to_le_bytes());
        bytes.extend(kind);
        bytes.extend(chunk);
    }
    Ok(bytes)
}
