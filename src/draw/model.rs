//! A look as one `.glb`, with its materials wired and tinted.

use std::collections::HashSet;

use crate::catalog::look::{Address, Dye, Look, Part, PartMeshes};
use crate::error::InFile;
use crate::format::BlockFormat;
use crate::format::glb::{Glb, Material, MaterialIndex, TextureIndex};
use crate::names::free_stem;
use crate::texture::normals::computed_z;
use crate::texture::tint::stretched;
use crate::texture::{Picture, PictureFormat};
use crate::tileset::Layer;
use crate::warning::SourceWarning;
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
    let name = look.user.best_name();
    let PartMeshes { meshes, failures } = parts.with_some(name)?;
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
    for cause in causes {
        observer.tell(SourceWarning::PartLeftOut { cause });
    }
    writer.glb.into_bytes(name).in_file(name.as_ref())
}

struct Writer<'a> {
    glb: Glb,
    textures: &'a dyn Textures,
    failures: Vec<Error>,
    /// Each with the first part that has it.
    materials: Vec<(&'a Part, MaterialIndex)>,
    /// Those of the materials so far.
    names: HashSet<String>,
}

impl<'a> Writer<'a> {
    fn material_for(&mut self, part: &'a Part) -> MaterialIndex {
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

    fn add_material(&mut self, part: &Part) -> MaterialIndex {
        let name = self.name_for(part);
        let [albedo, normal, physical] = part.layers.each_ref().map(Option::as_ref);

        let colour = self.colour(albedo.filter(|_| !part.is_skin), part.dye.as_ref());
        let normal = self.pixels(normal).map(as_normal_map);
        let physical = self.pixels(physical.filter(|_| !part.is_skin));
        let physical = physical.map(|(_, pixels)| as_packed_map(pixels));
        let material = Material {
            colour: self.add_texture(&name, "BaseColor", colour),
            normal: self.add_texture(&name, "Normal_OpenGL", normal),
            physical: self.add_texture(&name, "ORM", physical),
            plain_colour: if part.is_skin { SKIN } else { GREY },
            is_two_sided: part.is_two_sided,
            has_cut_outs: part.has_cut_outs,
            name,
        };
        self.glb.add_material(material)
    }

    fn pixels(&mut self, address: Option<&Address>) -> Option<(Layer, Picture)> {
        let decode = |(layer, content): (Layer, LayerContent)| {
            let pixels = Picture::decode(&*content.open(layer.data_type.into(), &())?, 0)?;
            Ok((layer, pixels))
        };
        let decoded = self.textures.open(address?).transpose()?.and_then(decode);
        decoded.map_err(|error| self.failures.push(error)).ok()
    }

    fn colour(&mut self, albedo: Option<&Address>, dye: Option<&Dye>) -> Option<Picture> {
        let (_, mut pixels) = self.pixels(albedo)?;
        if let Some(dye) = dye {
            let tinted = self.tint(&mut pixels, dye);
            self.failures.extend(tinted.err());
        }
        Some(pixels)
    }

    fn tint(&self, albedo: &mut Picture, dye: &Dye) -> Result<()> {
        let Some((layer, mask)) = self.textures.open(&dye.address())? else {
            return Ok(());
        };
        let mips = mask.open(layer.data_type.into(), &())?;
        let mask = stretched(&*mips, albedo.size(), albedo.size().whole())?;
        dye.tint.apply(albedo, &mask);
        Ok(())
    }

    fn add_texture(
        &mut self,
        material: &str,
        ending: &str,
        pixels: Option<Picture>,
    ) -> Option<TextureIndex> {
        let png = PictureFormat::Png
            .encode(pixels?)
            .map_err(|error| self.failures.push(error))
            .ok()?;
        Some(self.glb.add_texture(format!("{material}_{ending}"), &png))
    }
}

/// In glTF, X is in red, and green points up.
fn as_normal_map((layer, mut pixels): (Layer, Picture)) -> Picture {
    const FULL: u8 = u8::MAX;
    match layer.format {
        BlockFormat::Bc5 => pixels.map(|[x, y, ..]| [x, FULL - y, computed_z(x, y), FULL]),
        _ => pixels.map(|[_, y, z, x]| [x, FULL - y, z, FULL]),
    }
    pixels
}

fn as_packed_map(mut pixels: Picture) -> Picture {
    pixels.map(|[metal, roughness, occlusion, _]| [occlusion, roughness, metal, u8::MAX]);
    pixels
}
