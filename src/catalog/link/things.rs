//! Links items, their stats, and the characters that wear them, in that order.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::{Linker, always};
use crate::catalog::graph::{Detail, Link, NodeIndex, Role, Wearing};
use crate::catalog::templates::{Equipment, Template, Templates};
use crate::catalog::{Key, User, UserKind};

pub fn add_all(linker: &mut Linker<'_>, templates: &Templates, texts: &HashMap<Key, String>) {
    let mut things = Things {
        linker,
        templates,
        texts,
        worn: HashMap::new(),
        items: HashMap::new(),
        kits: HashMap::new(),
    };
    let sorted: BTreeMap<&Key, &Template> = templates.by_id.iter().collect();
    for template in sorted.values() {
        if let Some(equipment) = &template.equipment {
            let node = things.add_equipment(equipment);
            things.worn.insert(&template.id, node);
        }
    }
    let is_dressed = |template| templates.lineage(template).any(|found| found.kit.is_some());
    let (dressed, others): (Vec<_>, Vec<_>) = sorted
        .into_iter()
        .partition(|&(_, template)| is_dressed(template));
    for (&id, template) in others.into_iter().chain(dressed) {
        things.add_template(id, template);
    }
    things.add_stats();
}

struct Things<'a, 'b> {
    linker: &'a mut Linker<'b>,
    templates: &'a Templates,
    texts: &'a HashMap<Key, String>,
    /// The worn visuals of each template that has its own, by its ID.
    worn: HashMap<&'a str, NodeIndex>,
    items: HashMap<Key, Item>,
    /// What each set of equipment shows on each race.
    kits: HashMap<(Key, Option<Key>), NodeIndex>,
}

#[derive(Clone)]
struct Item {
    node: NodeIndex,
    user: Arc<User>,
    worn: Option<NodeIndex>,
}

impl Things<'_, '_> {
    fn add_equipment(&mut self, equipment: &Equipment) -> NodeIndex {
        let mut by_lender = BTreeMap::<Key, Vec<NodeIndex>>::new();
        for (&race, visuals) in &equipment.visuals {
            let nodes = visuals
                .iter()
                .filter_map(|&id| self.linker.visual_with(id, &equipment.swaps));
            by_lender.insert(race, nodes.collect());
        }
        let known = &self.templates.races;
        let mut races: BTreeSet<Key> = by_lender.keys().copied().collect();
        let most_visuals = by_lender.values().map(Vec::len).max().unwrap_or(0);
        if self.linker.can_afford(known.len() * (1 + most_visuals)) {
            races.extend(known.keys());
        }
        let mut links = Vec::new();
        for race in races {
            let nodes = equipment
                .lender_for(race, known)
                .and_then(|lender| by_lender.get(&lender));
            let wearing = Wearing::ByRace(race);
            links.extend(nodes.into_iter().flatten().map(|&to| Link { to, wearing }));
        }
        let mut listed = Vec::new();
        for id in &equipment.races {
            listed.push(Key::of(id));
            self.linker
                .catalog
                .race_ids
                .entry(Key::of(id))
                .or_insert_with(|| id.clone());
        }
        self.linker
            .add_with(Role::Equipment, links, Detail::Races(listed))
    }

    /// One that names no preset has its parent's.
    fn colours_of(&self, lineage: &[&Template]) -> Option<Detail> {
        let mut given = lineage
            .iter()
            .filter_map(|template| template.colouring.as_deref());
        let own = &given.clone().next()?.own;
        let with_presets = given.find(|colouring| !colouring.presets.is_empty());
        Some(self.linker.colours(
            with_presets.map_or(&[], |colouring| &colouring.presets),
            own,
        ))
    }

    fn add_template(&mut self, id: Key, template: &Template) {
        let lineage: Vec<&Template> = self.templates.lineage(template).collect();
        let inherited =
            |field: fn(&Template) -> Option<Key>| lineage.iter().copied().find_map(field);
        let owner = lineage.iter().find(|found| found.equipment.is_some());
        let worn = owner.and_then(|owner| self.worn.get(&*owner.id).copied());
        let outfit =
            inherited(|found| found.outfit).and_then(|id| self.linker.outfits.get(&id).copied());
        let material =
            inherited(|found| found.material).and_then(|id| self.linker.materials.get(&id));

        let mut nodes = Vec::from_iter(worn);
        nodes.extend(outfit.map(|(node, _)| node));
        nodes.extend(material.map(|&(node, _)| node));
        if let Some(kit) = inherited(|found| found.kit)
            && outfit.is_none_or(|(_, outfit)| outfit.shows_equipment)
        {
            nodes.push(self.kit_on(kit, inherited(|found| found.race)));
        }
        let mut links: Vec<Link> = nodes.into_iter().map(always).collect();
        if let Some(&(to, _)) =
            inherited(|found| found.visual).and_then(|id| self.linker.visuals.get(&id))
        {
            let wearing = if worn.is_some() {
                Wearing::Dropped
            } else {
                Wearing::Always
            };
            links.push(Link { to, wearing });
        }

        let kind = lineage.iter().find_map(|found| found.kind);
        let mut user = User::new(
            kind.unwrap_or(UserKind::Item),
            template.name.clone(),
            template.id.clone(),
        );
        user.display_name = inherited(|found| found.display_name)
            .and_then(|handle| self.texts.get(&handle).cloned());
        let user = Arc::new(user);
        let colours = self.colours_of(&lineage);
        let node = self
            .linker
            .add_with(Role::Named(Arc::clone(&user)), links, colours);
        self.items.insert(id, Item { node, user, worn });
    }

    /// Without a race, that of every race.
    fn kit_on(&mut self, kit: Key, race: Option<Key>) -> NodeIndex {
        if let Some(&known) = self.kits.get(&(kit, race)) {
            return known;
        }
        let templates = self.templates;
        let entries = templates.kits.get(&kit).map_or(&[][..], Vec::as_slice);
        let mut links = Vec::new();
        if self.linker.can_afford(entries.len()) {
            for entry in entries.iter().filter_map(|name| templates.stats.get(name)) {
                let item = templates
                    .root_template_of(entry)
                    .and_then(|id| self.items.get(&id));
                links.extend(item.cloned().map(|item| always(self.worn_by(item, race))));
            }
        }
        let node = self.linker.add(Role::Equipment, links);
        self.kits.insert((kit, race), node);
        node
    }

    fn worn_by(&mut self, item: Item, race: Option<Key>) -> NodeIndex {
        // A weapon looks the same in any hand.
        let Some(worn) = item.worn else {
            return item.node;
        };
        if !self
            .linker
            .can_afford(self.linker.catalog.nodes[worn].links.len())
        {
            return item.node;
        }
        let all = self.linker.catalog.nodes[worn].links.iter().copied();
        let own = all.filter(|link| race.is_none_or(|race| link.wearing == Wearing::ByRace(race)));
        let own = own.collect();
        let colours = self.linker.catalog.nodes[item.node]
            .detail
            .as_deref()
            .cloned();
        self.linker.add_with(Role::Variant(item.user), own, colours)
    }

    fn add_stats(&mut self) {
        let templates = self.templates;
        let mut by_name = BTreeMap::<Key, (&str, Vec<Link>)>::new();
        for (&key, entry) in &templates.stats {
            if let Some(root) = templates.root_template_of(entry) {
                let links = Vec::from_iter(self.items.get(&root).map(|item| always(item.node)));
                by_name.insert(key, (&entry.name, links));
            }
        }
        // An entry that names no template stands for the templates that name it.
        let mut named_by_templates = BTreeMap::new();
        for (id, template) in &templates.by_id {
            let Some(name) = template.stats.as_deref() else {
                continue;
            };
            if !by_name.contains_key(&Key::of(name)) {
                let (_, links) = named_by_templates.entry(name).or_insert((name, Vec::new()));
                links.push(always(self.items[id].node));
            }
        }
        for (name, links) in by_name
            .into_values()
            .chain(named_by_templates.into_values())
        {
            let user = User::new(UserKind::Stats, name.to_owned(), name.to_owned());
            self.linker.add(Role::Named(Arc::new(user)), links);
        }
    }
}
