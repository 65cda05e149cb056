//! What banks say of how things look: visuals, materials, and characters' sets of them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::files::{NameFiles, read_each};
use super::{Key, User, UserKind};
use crate::format::FormatError;
use crate::format::resource::{FromResource, ResourceNode};
use crate::names::folded;
use crate::{Observer, codec, limits};

const VIRTUAL_PARAMETERS: &str = "VirtualTextureParameters";

/// In the order of their files, so that a later one overrides an earlier one of its ID.
#[derive(Debug, Default)]
pub struct Looks {
    pub(super) materials: Vec<Material>,
    pub(super) visuals: Vec<Visual>,
    pub(super) outfits: Vec<Outfit>,
    /// The paths of textures that are not virtual.
    pub(super) plain_textures: Vec<(Key, String)>,
}

#[derive(Debug)]
pub(super) struct Material {
    pub user: Arc<User>,
    pub parameters: Vec<Parameter>,
    pub plain_textures: Vec<Key>,
    /// The folded name of the file that has the defaults, if some parameter wants its default.
    pub shader: Option<String>,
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
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub(super) struct Part {
    pub id: Option<Key>,
    pub material: Option<Key>,
}

/// The visuals of one character: a `CharacterVisualBank` resource.
#[derive(Debug)]
pub(super) struct Outfit {
    pub user: Arc<User>,
    pub visuals: Vec<Key>,
    pub swaps: Swaps,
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
            "TextureBank" => Self::add_plain_texture,
            _ => return Ok(()),
        };
        for resource in bank.children_called("Resource") {
            add(self, resource);
            let users = self.materials.len() + self.visuals.len() + self.outfits.len();
            limits::NAMED_THINGS.check(users + self.plain_textures.len())?;
        }
        Ok(())
    }

    pub fn append(&mut self, later: Self) {
        self.materials.extend(later.materials);
        self.visuals.extend(later.visuals);
        self.outfits.extend(later.outfits);
        self.plain_textures.extend(later.plain_textures);
    }

    pub fn plain_texture_paths(&self) -> impl Iterator<Item = &str> {
        self.plain_textures.iter().map(|(_, path)| path.as_str())
    }

    fn add_material<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let mut parameters = Vec::new();
        let mut plain_textures = Vec::new();
        for child in node.all_children() {
            match child.name() {
                VIRTUAL_PARAMETERS => parameters.push(Parameter::of(child, "ParameterName", "ID")),
                "Texture2DParameters" if !child.is_disabled() => {
                    plain_textures.extend(Key::in_attribute(child, "ID"));
                }
                _ => {}
            }
        }
        let wants_default = parameters.iter().any(|parameter| !parameter.is_enabled);
        let shader = node.spelt("SourceFile").filter(|_| wants_default);
        self.materials.push(Material {
            user: Arc::new(User::of_resource(UserKind::Material, node)?),
            parameters,
            plain_textures,
            shader: shader.map(|path| folded(&path.replace('\\', "/"))),
        });
        Some(())
    }

    fn add_brush<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        self.materials.push(Material {
            user: Arc::new(User::of_resource(UserKind::Material, node)?),
            parameters: vec![Parameter::of(node, "Name", "VirtualTextureGUID")],
            plain_textures: Vec::new(),
            shader: None,
        });
        Some(())
    }

    fn add_visual<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let parts = node.children_called("Objects").map(|part| Part {
            id: Key::in_attribute(part, "ObjectID"),
            material: Key::in_attribute(part, "MaterialID"),
        });
        self.visuals.push(Visual {
            user: Arc::new(User::of_resource(UserKind::Visual, node)?),
            parts: parts.collect(),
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
            shows_equipment: !node.is_false("ShowEquipmentVisuals"),
        });
        Some(())
    }

    fn add_plain_texture<'a>(&mut self, node: impl ResourceNode<'a>) -> Option<()> {
        let id = Key::in_attribute(node, "ID")?;
        self.plain_textures
            .push((id, node.spelt("SourceFile")?.into()));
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

/// A shader's virtual textures, which count where a material's own are not enabled.
#[derive(Default)]
pub struct Shader {
    pub defaults: Vec<Parameter>,
}

impl FromResource for Shader {
    const KEYWORDS: &[&str] = &[VIRTUAL_PARAMETERS];

    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError> {
        if node.name() == VIRTUAL_PARAMETERS {
            self.defaults
                .push(Parameter::of(node, "ParameterName", "ID"));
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
