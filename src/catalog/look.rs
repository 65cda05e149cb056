//! From a thing to its look: its parts, with their meshes, textures and colours.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::graph::{Detail, Finish, Link, NodeIndex, Role, Wearing};
use super::{Catalog, Key, Reach, User, UserKind};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::texture::purpose::Purpose;
use crate::texture::tint::{Palette, Rule, Tint};

/// A dressed character has some thirty.
const MAX_PARTS: usize = 128;
const MAX_STEPS: usize = 4096;

#[derive(Debug, Clone)]
pub struct Look {
    pub user: Arc<User>,
    /// The races that can wear it, by name or else by ID.
    pub races: Vec<String>,
    /// The one of those that it is shown on.
    pub race: Option<String>,
    pub parts: Vec<Part>,
}

/// One mesh, with one material.
#[derive(Debug, Clone, Default)]
pub struct Part {
    /// The name of the `.GR2` file.
    pub mesh_file: Option<String>,
    /// Says which mesh of that it is.
    pub object_id: String,
    pub visual: String,
    pub material: String,
    /// Albedo, Normal and Physical.
    pub layers: [Option<Address>; 3],
    pub dye: Option<Dye>,
    /// The GTex names and the plain IDs of all its textures.
    pub textures: Vec<String>,
    pub is_skin: bool,
    pub is_two_sided: bool,
    pub has_cut_outs: bool,
}

/// One layer of a texture.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Address {
    /// Its GTex name, or for a plain one its ID.
    pub texture: String,
    pub layer: LayerIndex,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dye {
    /// The ID of the mask.
    pub mask: String,
    pub tint: Tint,
}

impl Look {
    /// Thousands of things can have one name, or show one texture.
    pub const MAX_TRIED: usize = 8;

    pub fn has_mesh_for(&self, texture: &str) -> bool {
        self.parts
            .iter()
            .any(|part| part.mesh_file.is_some() && part.has(texture))
    }
}

impl Part {
    pub fn has(&self, texture: &str) -> bool {
        self.textures
            .iter()
            .any(|own| folded(own) == folded(texture))
    }

    /// Its dye, if `texture` is the mask of that, or has the Albedo.
    pub fn dye_of(&self, texture: &str) -> Option<&Dye> {
        let dye = self.dye.as_ref()?;
        let albedo = self.layers[0].iter().map(|albedo| &albedo.texture);
        albedo
            .chain([&dye.mask])
            .any(|own| folded(own) == folded(texture))
            .then_some(dye)
    }
}

/// Something that has a look.
#[derive(Clone, Copy)]
pub struct Thing<'a> {
    catalog: &'a Catalog,
    node: NodeIndex,
    pub user: &'a Arc<User>,
}

impl Catalog {
    fn things(&self, nodes: impl Iterator<Item = NodeIndex>) -> Vec<Thing<'_>> {
        let thing = |node: NodeIndex| {
            Some(Thing {
                catalog: self,
                node,
                user: self.nodes[node].own_user()?,
            })
        };
        let mut things: Vec<_> = nodes.filter_map(thing).collect();
        things.retain(|thing| thing.user.kind != UserKind::Resource);
        things.sort_by_key(|thing| self.rank(thing.node));
        things
    }

    pub fn is_race_id(&self, id: Key, name: &str) -> bool {
        self.race_names.get(&id).is_some_and(|own| own == name)
    }

    /// The matches of `reach`, the best known first.
    pub fn things_in(&self, reach: &Reach<'_>) -> Vec<Thing<'_>> {
        self.things(reach.matches.iter().chain(&reach.dead_ends).copied())
    }

    /// All that show `texture`, the best known first. Those that `asked_for` leads to go before them.
    pub fn things_with(&self, texture: &str, asked_for: Option<&Reach<'_>>) -> Vec<Thing<'_>> {
        let mut things = self.things(self.usage(texture).nodes.into_iter());
        things.sort_by_key(|thing| asked_for.is_some_and(|reach| !reach.is_reached[thing.node]));
        things
    }

    /// That of the first of those which has a mesh for `texture`, or else of the very first.
    pub fn look_with(&self, texture: &str, asked_for: Option<&Reach<'_>>) -> Option<Look> {
        let things = self.things_with(texture, asked_for);
        let mut looks = things
            .iter()
            .take(Look::MAX_TRIED)
            .map(|thing| thing.look(None, Some(texture)));
        looks
            .clone()
            .find(|look| look.has_mesh_for(texture))
            .or_else(|| looks.next())
    }
}

impl Thing<'_> {
    /// On `race`, or else on the first race on which it shows `texture`, or else on its first.
    pub fn look(self, race: Option<&str>, texture: Option<&str>) -> Look {
        let mut walk = Walk {
            catalog: self.catalog,
            race,
            to_texture: texture
                .map(|texture| self.catalog.usage(texture).nodes)
                .unwrap_or_default(),
            steps: 0,
            look: Look {
                user: Arc::clone(self.user),
                races: Vec::new(),
                race: None,
                parts: Vec::new(),
            },
        };
        walk.visit(self.node, &Palette::default());
        walk.look
    }
}

/// Whether `given` is `name`, however its words are parted.
pub fn is_race(given: &str, name: &str) -> bool {
    let letters = |text: &str| folded(text).replace([' ', '_', '-'], "");
    letters(given) == letters(name)
}

struct Walk<'a> {
    catalog: &'a Catalog,
    race: Option<&'a str>,
    /// The nodes that lead to the texture which is to be seen.
    to_texture: HashSet<NodeIndex>,
    steps: usize,
    look: Look,
}

impl Walk<'_> {
    /// `colours` are those that the things on the way have given.
    fn visit(&mut self, index: NodeIndex, colours: &Palette) {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return;
        }
        let node = &self.catalog.nodes[index];
        let mut colours = colours.clone();
        let mut listed = &[][..];
        match node.detail.as_deref() {
            Some(Detail::Mesh { file, objects }) => {
                for (id, material) in objects {
                    let part = Part {
                        mesh_file: file.as_deref().map(str::to_owned),
                        object_id: id.to_string(),
                        visual: node.user().map_or("", |user| user.best_name()).to_owned(),
                        ..Part::default()
                    };
                    self.add(part, *material, &colours);
                }
                return;
            }
            Some(Detail::Finish(_)) => return self.add(Part::default(), Some(index), &colours),
            Some(Detail::Colours(own)) => colours = colours.under(own),
            Some(Detail::Races(races)) => listed = races,
            None => {}
        }
        let mut links = self.shown_links(&node.links, listed);
        // Several templates can name one stats entry, and are not worn together.
        if node
            .own_user()
            .is_some_and(|user| user.kind == UserKind::Stats)
        {
            links.sort_by_key(|link| !self.to_texture.contains(&link.to));
            links.truncate(1);
        }
        links.iter().for_each(|link| self.visit(link.to, &colours));
    }

    /// An item is shown as it is worn, unless only its dropped form has the texture or a mesh.
    fn shown_links(&mut self, links: &[Link], listed: &[Key]) -> Vec<Link> {
        let race = self.choose_race(links, listed).map(Wearing::ByRace);
        let (dropped, mut worn): (Vec<Link>, Vec<Link>) = links
            .iter()
            .partition(|link| link.wearing == Wearing::Dropped);
        worn.retain(|link| link.wearing == Wearing::Always || Some(link.wearing) == race);
        let shows_texture =
            |links: &[Link]| links.iter().any(|link| self.to_texture.contains(&link.to));
        let is_bare = worn
            .iter()
            .all(|link| self.catalog.nodes[link.to].links.is_empty());
        if !dropped.is_empty() && (is_bare || shows_texture(&dropped) && !shows_texture(&worn)) {
            dropped
        } else {
            worn
        }
    }

    fn choose_race(&mut self, links: &[Link], listed: &[Key]) -> Option<Key> {
        let catalog = self.catalog;
        let named = |link: &Link| {
            let Wearing::ByRace(race) = link.wearing else {
                return None;
            };
            let name = catalog
                .race_names
                .get(&race)
                .or(catalog.race_ids.get(&race))?;
            let place = listed
                .iter()
                .position(|&own| own == race)
                .unwrap_or(usize::MAX);
            Some((place, name, race, link.to))
        };
        let mut ways: Vec<_> = links.iter().filter_map(named).collect();
        ways.sort();
        let wanted = self.look.race.as_deref().or(self.race);
        let is_wanted = |name: &str, race| {
            wanted.is_some_and(|wanted| is_race(wanted, name) || Key::of(wanted) == race)
        };
        let &(_, name, race, _) = ways.iter().min_by_key(|&&(_, name, race, to)| {
            (!is_wanted(name, race), !self.to_texture.contains(&to))
        })?;
        if self.look.race.is_none() {
            self.look.race = Some(name.clone());
            self.look.races = ways.iter().map(|&(_, name, ..)| name.clone()).collect();
            self.look.races.dedup();
        }
        Some(race)
    }

    fn add(&mut self, mut part: Part, material: Option<NodeIndex>, colours: &Palette) {
        let node = material.map(|index| &self.catalog.nodes[index]);
        if let Some(node) = node
            && let Some(Detail::Finish(finish)) = node.detail.as_deref()
        {
            if finish.is_invisible {
                return;
            }
            part.material = node.user().map_or("", |user| user.best_name()).to_owned();
            for link in &node.links {
                if let Role::Resource { gtex, .. } = &self.catalog.nodes[link.to].role {
                    part.textures.push(gtex.clone());
                }
            }
            let shown = part
                .textures
                .iter()
                .find(|gtex| self.leads_to(gtex))
                .or(part.textures.first());
            part.layers = [0, 1, 2].map(|layer| {
                shown.map(|gtex| Address {
                    texture: gtex.clone(),
                    layer,
                })
            });
            self.add_finish(&mut part, finish, colours);
        }
        if self.look.parts.len() < MAX_PARTS {
            self.look.parts.push(part);
        }
    }

    fn leads_to(&self, gtex: &str) -> bool {
        let mut resources = self
            .catalog
            .resources
            .get(&folded(gtex))
            .into_iter()
            .flatten();
        resources.any(|node| self.to_texture.contains(node))
    }

    fn add_finish(&self, part: &mut Part, finish: &Finish, colours: &Palette) {
        part.is_two_sided = finish.is_two_sided;
        part.has_cut_outs = finish.has_cut_outs;
        for (parameter, node) in &finish.inputs {
            let Some(id) = self
                .catalog
                .plain_at(*node)
                .map(|texture| texture.id().to_owned())
            else {
                continue;
            };
            part.textures.push(id.clone());
            let index = match Purpose::of(parameter) {
                Purpose::Albedo => 0,
                Purpose::Normal => 1,
                Purpose::Physical => 2,
                Purpose::Mask(rule) if rule == Rule::Twelve || part.dye.is_none() => {
                    part.dye = Some(Dye {
                        mask: id,
                        tint: Tint::new(rule, &finish.colours.under(colours)),
                    });
                    continue;
                }
                purpose => {
                    part.is_skin |= purpose == Purpose::Skin;
                    continue;
                }
            };
            part.layers[index].get_or_insert(Address {
                texture: id,
                layer: 0,
            });
        }
    }
}
