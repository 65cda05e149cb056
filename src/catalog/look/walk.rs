//! From a thing, along its links, to its parts.

use std::collections::HashSet;
use std::sync::Arc;

use super::things::Thing;
use super::{Address, Dye, Look, Part, is_race};
use crate::catalog::graph::{Detail, Finish, Link, NodeIndex, Role, Wearing};
use crate::catalog::{Catalog, Key, UserKind};
use crate::names::folded;
use crate::texture::purpose::Purpose;
use crate::texture::tint::{Palette, Rule, Tint};

/// A dressed character has some thirty.
const MAX_PARTS: usize = 128;
const MAX_STEPS: usize = 4096;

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
            let purpose = Purpose::of(parameter);
            part.is_skin |= purpose == Purpose::Skin;
            if let Some(layer) = purpose.game_layer() {
                part.layers[layer].get_or_insert(Address {
                    texture: id,
                    layer: 0,
                });
            } else if let Purpose::Mask(rule) = purpose
                && (rule == Rule::Twelve || part.dye.is_none())
            {
                let tint = Tint::new(rule, &finish.colours.under(colours));
                part.dye = Some(Dye { mask: id, tint });
            }
        }
    }
}
