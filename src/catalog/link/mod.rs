//! Joins what the files define into a [`Catalog`], from the textures up.

mod materials;
mod things;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::graph::{Detail, Link, Node, NodeIndex, Role, Wearing};
use super::looks::{Looks, Material, Outfit, Parameter, Shader, Swaps, Visual};
use super::templates::Templates;
use super::{Catalog, Key, User, UserKind};
use crate::catalog::banks::Banks;
use crate::names::folded;
use crate::texture::tint::Palette;
use crate::warning::SourceWarning;
use crate::{Observer, limits};

/// A link to something that no file defines is left out.
pub fn link(
    banks: &Banks,
    looks: &Looks,
    shaders: &HashMap<String, Shader>,
    templates: &Templates,
    texts: &HashMap<Key, String>,
    observer: &dyn Observer,
) -> Catalog {
    let mut linker = Linker {
        shaders,
        catalog: Catalog::default(),
        steps: 0,
        unknown_plain: 0,
        presets: looks
            .presets
            .iter()
            .map(|(id, colours)| (*id, colours))
            .collect(),
        resources: HashMap::new(),
        materials: HashMap::new(),
        visuals: HashMap::new(),
        outfits: HashMap::new(),
    };
    linker.add_resources(banks);
    linker.add_plain_textures(looks);
    linker.add_materials(looks);
    linker.add_visuals(looks);
    linker.add_outfits(looks);
    things::add_all(&mut linker, templates, texts);
    if let Err(error) = limits::NAME_LINKS.check(linker.steps) {
        observer.tell(SourceWarning::TooManyLinks(error));
    }
    let races = templates.races.iter();
    linker.catalog.race_names = races
        .filter_map(|(&id, race)| Some((id, race.name.clone()?)))
        .collect();
    linker.catalog
}

struct Linker<'a> {
    shaders: &'a HashMap<String, Shader>,
    catalog: Catalog,
    /// The work that swaps have caused, which grows faster than the files do.
    steps: usize,
    resources: HashMap<Key, NodeIndex>,
    unknown_plain: NodeIndex,
    presets: HashMap<Key, &'a Palette>,
    materials: HashMap<Key, (NodeIndex, &'a Material)>,
    visuals: HashMap<Key, (NodeIndex, &'a Visual)>,
    outfits: HashMap<Key, (NodeIndex, &'a Outfit)>,
}

fn always(to: NodeIndex) -> Link {
    let wearing = Wearing::Always;
    Link { to, wearing }
}

/// Of each ID the last, in an order that does not depend on the files'.
fn latest<T>(things: &[T], user: impl Fn(&T) -> &User) -> BTreeMap<Key, &T> {
    things
        .iter()
        .map(|thing| (Key::of(&user(thing).id), thing))
        .collect()
}

impl<'a> Linker<'a> {
    fn add(&mut self, role: Role, mut links: Vec<Link>) -> NodeIndex {
        links.sort_unstable();
        links.dedup();
        self.catalog.nodes.push(Node {
            role,
            links: links.into(),
            detail: None,
        });
        self.catalog.nodes.len() - 1
    }

    fn add_with(
        &mut self,
        role: Role,
        links: Vec<Link>,
        detail: impl Into<Option<Detail>>,
    ) -> NodeIndex {
        let node = self.add(role, links);
        self.catalog.nodes[node].detail = detail.into().map(Box::new);
        node
    }

    fn colours(&self, presets: &[Key], own: &Palette) -> Detail {
        let presets = presets.iter().filter_map(|id| self.presets.get(id));
        Detail::Colours(
            presets
                .fold(Palette::default(), |all, preset| all.under(preset))
                .under(own),
        )
    }

    fn can_afford(&mut self, steps: usize) -> bool {
        self.steps += steps;
        limits::NAME_LINKS.check(self.steps).is_ok()
    }

    fn add_resources(&mut self, banks: &Banks) {
        for (key, resource) in banks.latest_resources() {
            let id = resource.id.clone().unwrap_or_default();
            let user = Arc::new(User::new(UserKind::Resource, resource.name.clone(), id));
            let gtex = resource.gtex.clone();
            let node = self.add(Role::Resource { user, gtex }, Vec::new());
            self.resources.insert(key, node);
            let of_gtex = self.catalog.resources.entry(folded(&resource.gtex));
            of_gtex.or_default().push(node);
        }
    }

    fn add_materials(&mut self, looks: &'a Looks) {
        for (id, material) in latest(&looks.materials, |material| &material.user) {
            let node = self.add_material(Role::Named(Arc::clone(&material.user)), material, &[]);
            self.materials.insert(id, (node, material));
        }
    }

    /// `swaps` replace the parameters of their names.
    fn resource_links(
        &mut self,
        material: &Material,
        shader: Option<&Shader>,
        swaps: &[Parameter],
    ) -> Vec<Link> {
        let defaults = shader.map_or(&[][..], |shader| &shader.defaults);
        if !self.can_afford(material.parameters.len() * (1 + swaps.len() + defaults.len())) {
            return Vec::new();
        }
        let mut parameters = swaps.to_vec();
        for own in &material.parameters {
            if swaps.iter().all(|swap| swap.name != own.name) {
                let default = defaults.iter().find(|default| default.name == own.name);
                parameters.push(*default.filter(|_| !own.is_enabled).unwrap_or(own));
            }
        }
        let nodes = parameters
            .iter()
            .filter_map(|found| self.resources.get(&found.resource?));
        nodes.copied().map(always).collect()
    }

    fn add_visuals(&mut self, looks: &'a Looks) {
        for (id, visual) in latest(&looks.visuals, |visual| &visual.user) {
            let (links, mesh) = self.material_links(visual, &Swaps::default());
            let node = self.add_with(Role::Named(Arc::clone(&visual.user)), links, mesh);
            self.visuals.insert(id, (node, visual));
        }
    }

    fn material_links(&mut self, visual: &Visual, swaps: &Swaps) -> (Vec<Link>, Detail) {
        let mut links = Vec::new();
        let mut objects = Vec::new();
        for part in &visual.parts {
            let swapped = part.id.and_then(|id| swaps.materials.get(&id).copied());
            let material = swapped
                .or(part.material)
                .and_then(|id| self.material_with(id, swaps));
            links.extend(material.map(always));
            objects.extend(part.finest.clone().map(|id| (id, material)));
        }
        let file = visual.mesh.clone();
        let objects = objects.into();
        (links, Detail::Mesh { file, objects })
    }

    fn material_with(&mut self, id: Key, swaps: &Swaps) -> Option<NodeIndex> {
        let &(original, material) = self.materials.get(&id)?;
        match swaps.textures.get(&id) {
            Some(swaps) if self.can_afford(swaps.len()) => {
                Some(self.add_material(Role::Variant(Arc::clone(&material.user)), material, swaps))
            }
            _ => Some(original),
        }
    }

    fn visual_with(&mut self, id: Key, swaps: &Swaps) -> Option<NodeIndex> {
        let &(original, visual) = self.visuals.get(&id)?;
        let has_swaps = !swaps.materials.is_empty() || !swaps.textures.is_empty();
        if !has_swaps || !self.can_afford(visual.parts.len()) {
            return Some(original);
        }
        let (links, mesh) = self.material_links(visual, swaps);
        let old_links = &self.catalog.nodes[original].links;
        let is_old = |link: &Link| old_links.binary_search(link).is_ok();
        let mut part_ids = visual.parts.iter().filter_map(|part| part.id);
        let swaps_a_part = part_ids.any(|id| swaps.materials.contains_key(&id));
        if !swaps_a_part && links.iter().all(is_old) {
            return Some(original);
        }
        Some(self.add_with(Role::Variant(Arc::clone(&visual.user)), links, mesh))
    }

    fn add_outfits(&mut self, looks: &'a Looks) {
        for (id, outfit) in latest(&looks.outfits, |outfit| &outfit.user) {
            let mut links = Vec::new();
            for &visual in &outfit.visuals {
                links.extend(self.visual_with(visual, &outfit.swaps).map(always));
            }
            links.extend(self.unplaced_swaps(&outfit.visuals, &outfit.swaps));
            let colours = outfit
                .colouring
                .as_ref()
                .map(|given| self.colours(&given.presets, &given.own));
            let node = self.add_with(Role::Named(Arc::clone(&outfit.user)), links, colours);
            self.outfits.insert(id, (node, outfit));
        }
    }

    /// A mod's swaps are often for the game's visuals, which the source may lack.
    fn unplaced_swaps(&mut self, visuals: &[Key], swaps: &Swaps) -> Vec<Link> {
        if visuals.iter().all(|id| self.visuals.contains_key(id)) {
            return Vec::new();
        }
        let mut ids: Vec<Key> = swaps
            .materials
            .values()
            .chain(swaps.textures.keys())
            .copied()
            .collect();
        ids.sort_unstable();
        ids.dedup();
        let nodes = ids
            .into_iter()
            .filter_map(|id| self.material_with(id, swaps));
        nodes.map(always).collect()
    }
}
