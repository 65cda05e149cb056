//! A look as one `.glb`, with its materials wired and tinted.

use std::collections::HashSet;

use crate::catalog::look::{Address, Dye, Look, Part, PartMeshes};

use crate::error::InFile;
use crate::format::BlockFormat;
use crate::format::glb::{Glb, Index, Material};
use crate::names::free_stem;
use crate::texture::normals::computed_z;
use crate::texture::tint::stretched;
use crate::texture::{Picture, PictureFormat};
use crate::tileset::Layer;
use crate::warning::SourceWarning;
use crate::words::quoted;
use crate::write::LayerContent;
use crate::{Error, Observer, Result};

const GREY: [f32; 3] = [0.45; 3];
/// The game works out the true colour from the character.
const SKIN: [f32; 3] = [0.55, 0.36, 0.28];

/// Where the pictures come from.
pub trait Textures {
    /// `None` if the texture lacks that layer.
    fn open(&self, address: &Address) -> Result<Option<(Layer, LayerContent)>>;

    /// What `add` calls a texture, and so what an export's files must be named after.
    fn name_of(&self, texture: &str) -> Option<String>;
}

/// A picture that cannot be had is only a warning.
pub fn write(
    look: &Look,
    parts: PartMeshes,
    textures: &dyn Textures,
    observer: &dyn Observer,
) -> Result<Vec<u8>> {
    let (kind, name) = (look.user.kind, look.user.best_name());
    let lack = || format!("The {kind} {} leads to no mesh here.", quoted(name));
    let PartMeshes { meshes, failures } = parts.with_some(lack)?;
    let mut writer = Writer {
        glb: Glb::default(),
        textures,
        failures,
        materials: Vec::new(),
        names: HashSet::new(),
    };
    observer.start("Writing the model", meshes.len() as u64);
    for (part, mesh) in look.parts.iter().zip(&meshes) {
        if let Some(mesh) = mesh {
            let material = writer.material_for(part);
            writer.glb.add_mesh(mesh, material);
        }
        observer.step(1)?;
    }
    let mut causes: Vec<String> = writer.failures.iter().map(Error::to_string).collect();
    causes.dedup();
    causes
        .into_iter()
        .for_each(|cause| observer.tell(SourceWarning::PartLeftOut { cause }));
    writer.glb.into_bytes(name).in_file(name.as_ref())
}

struct Writer<'a> {
    glb: Glb,
    textures: &'a dyn Textures,
    failures: Vec<Error>,
    /// Each with the first part that has it.
    materials: Vec<(&'a Part, Index)>,
    /// Those of the materials so far.
    names: HashSet<String>,
}

impl<'a> Writer<'a> {
    fn material_for(&mut self, part: &'a Part) -> Index {
        let mut known = self.materials.iter();
        if let Some(&(_, material)) = known.find(|(other, _)| part.has_finish_of(other)) {
            return material;
        }
        let material = self.add_material(part);
        self.materials.push((part, material));
        material
    }

    /// That of its texture, which the names of an export then start with.
    fn name_for(&mut self, part: &Part) -> String {
        let mut addresses = part.layers.iter().flatten();
        let of_texture = addresses.find_map(|address| self.textures.name_of(&address.texture));
        let name = of_texture.as_ref().unwrap_or(&part.material);
        free_stem(name, name, |name| self.names.insert(name.to_owned()))
    }

    fn add_material(&mut self, part: &Part) -> Index {
        let name = self.name_for(part);
        let [albedo, normal, physical] = part.layers.each_ref().map(Option::as_ref);

        let mut colour = self
            .pixels(albedo.filter(|_| !part.is_skin))
            .map(|(_, pixels)| pixels);
        if let Some((pixels, dye)) = colour.as_mut().zip(part.dye.as_ref()) {
            let tinted = self.tint(pixels, dye);
            self.failures.extend(tinted.err());
        }
        let normal = self.pixels(normal).map(|(layer, mut pixels)| {
            // In glTF, green points up.
            match layer.format {
                BlockFormat::Bc5 => {
                    pixels.map(|[x, y, ..]| [x, u8::MAX - y, computed_z(x, y), u8::MAX])
                }
                _ => pixels.map(|[_, y, z, x]| [x, u8::MAX - y, z, u8::MAX]),
            }
            pixels
        });
        let physical = self
            .pixels(physical.filter(|_| !part.is_skin))
            .map(|(_, mut pixels)| {
                pixels
                    .map(|[metal, roughness, occlusion, _]| [occlusion, roughness, metal, u8::MAX]);
                pixels
            });
        let material = Material {
            colour: self.add_texture(&name, "BaseColor", colour),
            normal: self.add_texture(&name, "Normal_OpenGL", normal),
            physical: self.add_texture(&name, "ORM", physical),
            plain_colour: if part.is_skin { SKIN } else { GREY },
            is_two_sided: part.is_two_sided,
            has_cut_outs: part.has_cut_outs,
            name,
        };
        self.glb.add_material(&material)
    }

    fn pixels(&mut self, address: Option<&Address>) -> Option<(Layer, Picture)> {
        let decode = |(layer, content): (Layer, LayerContent)| {
            let pixels = Picture::decode(&*content.open(layer.data_type.into(), &())?, 0)?;
            Ok((layer, pixels))
        };
        let decoded = self.textures.open(address?).transpose()?.and_then(decode);
        decoded.map_err(|error| self.failures.push(error)).ok()
    }

    fn tint(&self, albedo: &mut Picture, dye: &Dye) -> Result<()> {
        if let Some((layer, mask)) = self.textures.open(&Address {
            texture: dye.mask.clone(),
            layer: 0,
        })? {
            let mask = stretched(
                &*mask.open(layer.data_type.into(), &())?,
                albedo.size(),
                albedo.size().whole(),
            )?;
            dye.tint.apply(albedo, &mask);
        }
        Ok(())
    }

    fn add_texture(
        &mut self,
        material: &str,
        ending: &str,
        pixels: Option<Picture>,
    ) -> Option<Index> {
        let png = PictureFormat::Png
            .encode(pixels?)
            .map_err(|error| self.failures.push(error))
            .ok()?;
        Some(self.glb.add_texture(&format!("{material}_{ending}"), &png))
    }
}
