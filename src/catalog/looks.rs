//! What banks say of how things look: visuals, materials, and characters' sets of them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::colours::{self, Colouring};
use super::files::{NameFiles, read_each};
use super::{Key, User, UserKind};
use crate::format::FormatError;
use crate::format::plain::{self, PlainResource};
use crate::format::resource::{FromResource, ResourceNode};
use crate::names::{folded, folded_path};
use crate::texture::tint::Palette;
use crate::{Observer, codec, limits};

const PLAIN_PARAMETERS: &str = "Texture2DParameters";
const VIRTUAL_PARAMETERS: &str = "VirtualTextureParameters";

/// In the order of their files, so that a later one overrides an earlier one of its ID.
#[derive(Debug, Default)]
pub struct Looks {
    pub(super) materials: Vec<Material>,
    pub(super) visuals: Vec<Visual>,
    pub(super) outfits: Vec<Outfit>,
    pub plain_textures: Vec<PlainResource>,
    pub(super) presets: Vec<(Key, Palette)>,
}

#[derive(Debug)]
pub(super) struct Material {
    pub user: Arc<User>,
    pub parameters: Box<[Parameter]>,
    pub inputs: Box<[Input]>,
    pub colours: Palette,
    /// What it repeats of its shader's colours.
    pub base_colours: Palette,
    /// The folded name of the file that has the defaults.
    pub shader: Option<String>,
}

/// One of the plain textures of a material or a shader.
#[derive(Debug)]
pub struct Input {
    pub parameter: Box<str>,
    pub texture: Key,
    pub is_enabled: bool,
}

impl Input {
    /// One whose name is blank is the shader's own, such as dirt.
    fn of<'a>(node: impl ResourceNode<'a>) -> Option<Self> {
        let parameter = node.spelt("ParameterName");
        let texture = Key::in_attribute(node, "ID").filter(|_| parameter.as_deref() != Some(""))?;
        Some(Self {
            parameter: parameter.unwrap_or_default().into(),
            texture,
            is_enabled: !node.is_disabled(),
        })
    }
}

/// One of a material's virtual textures.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    pub name: Option<Key>,
    pub resource: Option<Key>,
    /// If not, the shader's default counts.
    pub is_enabled: bool,
}

#[derive(Debug)]
pub(super) struct Visual {
    pub user: Arc<User>,
    pub parts: Box<[Part]>,
    /// The name of its `.GR2` file.
    pub mesh: Option<Box<str>>,
}

#[derive(Debug)]
pub(super) struct Part {
    pub id: Option<Key>,
    pub material: Option<Key>,
    /// Its ID as it is written, if it is of the finest level of detail.
    pub finest: Option<Box<str>>,
}

/// The visuals of one character: a `CharacterVisualBank` resource.
#[derive(Debug)]
pub(super) struct Outfit {
    pub user: Arc<User>,
    pub visuals: Vec<Key>,
    pub swaps: Swaps,
    pub colouring: Option<Box<Colouring>>,
    pub shows_equipment: bool,
}

/// What a character or an item changes in the visuals that it uses.
#[derive(Debug, Default)]
pub(super) struct Swaps {
    /// By a part's ID.
    pub materials: HashMap<Key, Key>,
    /// Resources, by a material's ID and the name of its parameter.
    pub textures: HashMap<Key, Vec<Parameter>>,
}

impl User {
    /// That of a bank's `Resource` node.
    fn of_resource<'a>(kind: UserKind, node: impl ResourceNode<'a>) -> Option<Self> {
        let name = node.spelt("Name").unwrap_or_default();
        Some(Self::new(kind, name.into(), node.spelt("ID")?.into()))
    }
}

impl Looks {
    /// Takes the resources of `bank`, if it is one of those that have to do with looks.
    pub fn add_bank<'a>(&mut self, bank: impl ResourceNode<'a>) -> Result<(), FormatError> {
        let add = match bank.name() {
            "MaterialBank" => Self::add_material,
            "TerrainBrushBank" => Self::add_brush,
            "VisualBank" => Self::add_visual,
            "CharacterVisualBank" => Self::add_outfit,
            plain::BANK => Self::add_plain_texture,
            "MaterialPresetBank" => Self::add_preset,
            _ => return Ok(()),
        };
        for resource in bank.children_called("Resource") {
            add(self, resource);
            let users = self.materials.len() + self.visuals.len() + self.outfits.len();
            limits::NAMED_THINGS.check(users + self.plain_textures.len() + self.presets.len())?;
        }
        Ok(())
    }

    pub fn append(&mut self, later: Self) {
        self.materials.extend(later.materials);
        self.visuals.extend(later.visuals);
        self.outfits.extend(later.outfits);
        self.presets.extend(later.presets);
        self.plain_textures.extend(later.plain_textures);
    }

    fn add_material<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let mut parameters = Vec::new();
        let mut inputs = Vec::new();
        let mut base_colours = Palette::default();
        for child in node.all_children() {
            match child.name() {
                VIRTUAL_PARAMETERS => parameters.push(Parameter::of(child, "ParameterName", "ID")),
                PLAIN_PARAMETERS => inputs.extend(Input::of(child)),
                colours::PARAMETERS => colours::take(&mut base_colours, child, "BaseValue"),
                _ => {}
            }
        }
        self.materials.push(Material {
            user: Arc::new(User::of_resource(UserKind::Material, node)?),
            parameters: parameters.into(),
            inputs: inputs.into(),
            colours: colours::enabled([node]),
            base_colours,
            shader: node.spelt("SourceFile").map(|path| folded_path(&path)),
        });
        Some(())
    }

    fn add_brush<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        self.materials.push(Material {
            user: Arc::new(User::of_resource(UserKind::Material, node)?),
            parameters: [Parameter::of(node, "Name", "VirtualTextureGUID")].into(),
            inputs: Box::default(),
            colours: Palette::default(),
            base_colours: Palette::default(),
            shader: None,
        });
        Some(())
    }

    fn add_visual<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let parts = node.children_called("Objects").map(|part| Part {
            id: Key::in_attribute(part, "ObjectID"),
            material: Key::in_attribute(part, "MaterialID"),
            finest: part
                .spelt("LOD")
                .is_none_or(|level| level == "0")
                .then(|| part.spelt("ObjectID").unwrap_or_default().into()),
        });
        self.visuals.push(Visual {
            user: Arc::new(User::of_resource(UserKind::Visual, node)?),
            parts: parts.collect(),
            mesh: node
                .spelt("SourceFile")
                .filter(|name| !name.is_empty())
                .map(Into::into),
        });
        Some(())
    }

    fn add_outfit<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let body = Key::in_attribute(node, "BodySetVisual");
        let slots = node.children_called("Slots");
        let slots = slots.filter_map(|slot| Key::in_attribute(slot, "VisualResource"));
        self.outfits.push(Outfit {
            user: Arc::new(User::of_resource(UserKind::Visual, node)?),
            visuals: body.into_iter().chain(slots).collect(),
            swaps: Swaps::of(node),
            colouring: Colouring::of(node),
            shows_equipment: !node.is_false("ShowEquipmentVisuals"),
        });
        Some(())
    }

    fn add_plain_texture<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        self.plain_textures.push(PlainResource::of_node(node)?);
        Some(())
    }

    fn add_preset<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        self.presets.push((
            Key::in_attribute(node, "ID")?,
            colours::enabled(node.children_called("Presets")),
        ));
        Some(())
    }
}

impl Parameter {
    /// `name` and `resource` are the attributes that have them.
    fn of<'a>(node: impl ResourceNode<'a>, name: &str, resource: &str) -> Self {
        Self {
            name: Key::in_attribute(node, name),
            resource: Key::in_attribute(node, resource),
            is_enabled: !node.is_disabled(),
        }
    }
}

impl Swaps {
    pub fn of<'a>(node: impl ResourceNode<'a>) -> Self {
        let mut swaps = Self::default();
        let lists = node.children_called("RealMaterialOverrides");
        for swap in lists.flat_map(|list| list.children_called("Object")) {
            let part = Key::in_attribute(swap, "MapKey");
            swaps
                .materials
                .extend(part.zip(Key::in_attribute(swap, "MapValue")));
        }
        for material in node.children_called("Materials") {
            let lists = material.children_called("MaterialOverrides");
            let parameters: Vec<_> = lists
                .flat_map(|list| list.children_called(VIRTUAL_PARAMETERS))
                .map(|swap| Parameter::of(swap, "Parameter", "Value"))
                .filter(|swap| swap.is_enabled && swap.resource.is_some())
                .collect();
            if let Some(id) = Key::in_attribute(material, "MapKey")
                && !parameters.is_empty()
            {
                swaps.textures.insert(id, parameters);
            }
        }
        swaps
    }
}

/// A shader's textures and colours, which count where a material's own are not enabled.
#[derive(Default)]
pub struct Shader {
    pub defaults: Vec<Parameter>,
    pub inputs: Vec<Input>,
    pub colours: Palette,
}

impl FromResource for Shader {
    const KEYWORDS: &[&str] = &[VIRTUAL_PARAMETERS];

    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError> {
        match node.name() {
            VIRTUAL_PARAMETERS => self
                .defaults
                .push(Parameter::of(node, "ParameterName", "ID")),
            PLAIN_PARAMETERS => self.inputs.extend(Input::of(node)),
            colours::PARAMETERS => colours::take(&mut self.colours, node, "Value"),
            _ => {}
        }
        Ok(())
    }
}

/// Those that materials of `looks` need, by their folded names.
pub(super) fn read_shaders(
    files: &NameFiles,
    looks: &Looks,
    observer: &dyn Observer,
) -> HashMap<String, Shader> {
    let materials = looks.materials.iter();
    let wanted: HashSet<&String> = materials.flat_map(|material| &material.shader).collect();
    let mut files = files.shaders.clone();
    files.retain(|file| wanted.contains(&folded(file.name())));
    let shaders = read_each(&files, observer, |bytes, file| {
        Ok((
            folded(file.name()),
            Shader::parse(bytes, false, codec::unpack)?,
        ))
    });
    shaders.into_iter().collect()
}
