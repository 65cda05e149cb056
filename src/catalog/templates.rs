//! Items and characters: their templates, their stats, and what each inherits.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::colours::Colouring;
use super::files::{NameFiles, read_each, read_resources};
use super::looks::Swaps;
use super::{Key, UserKind};
use crate::format::resource::{FromResource, ResourceNode};
use crate::format::stats::{self, StatsEntry};
use crate::format::{FormatError, text};
use crate::{Observer, limits};

/// The handle of no text.
const NO_HANDLE: &str = "ls::TranslatedStringRepository::s_HandleUnknown";

/// Inheritance is followed this far, which also ends a loop.
const MAX_ANCESTORS: usize = 64;
const MAX_PARENT_RACES: usize = 8;

#[derive(Debug, Default)]
pub struct Templates {
    pub(super) by_id: HashMap<Key, Template>,
    pub(super) stats: HashMap<Key, StatsEntry>,
    /// The stats of the items in each of the characters' sets.
    pub(super) kits: HashMap<Key, Vec<Key>>,
    pub(super) races: BTreeMap<Key, Race>,
}

#[derive(Debug)]
pub(super) struct Race {
    pub name: Option<String>,
    /// The race whose visuals it wears, where an item has none for it.
    pub parent: Option<Key>,
}

/// What is absent comes from the parent.
#[derive(Debug)]
pub(super) struct Template {
    pub id: String,
    pub name: String,
    pub parent: Option<Key>,
    pub kind: Option<UserKind>,
    pub display_name: Option<Key>,
    pub stats: Option<String>,
    /// For something that is worn, how it looks when it is dropped.
    pub visual: Option<Key>,
    pub outfit: Option<Key>,
    pub equipment: Option<Box<Equipment>>,
    pub colouring: Option<Box<Colouring>>,
    /// That of a decal.
    pub material: Option<Key>,
    /// What a character wears, and as which race.
    pub kit: Option<Key>,
    pub race: Option<Key>,
}

/// How an item looks when it is worn.
#[derive(Debug)]
pub(super) struct Equipment {
    /// Those of each race that has its own.
    pub visuals: BTreeMap<Key, Vec<Key>>,
    /// The IDs of those races, in the order of the file.
    pub races: Vec<String>,
    /// The races that borrow from another than their usual parent, or from none.
    parents: HashMap<Key, Option<Key>>,
    pub swaps: Swaps,
}

impl Templates {
    pub(super) fn read(files: &NameFiles, observer: &dyn Observer) -> Self {
        let count = files.templates.len() + files.stats.len();
        observer.start("Reading items", count as u64);
        let mut all = Self::default();
        for later in read_resources::<Self>(&files.templates, observer) {
            all.by_id.extend(later.by_id);
            all.races.extend(later.races);
        }
        let parse = |bytes: &[u8], _: &_| stats::parse(&text::decode(bytes));
        for entry in read_each(&files.stats, observer, parse)
            .into_iter()
            .flatten()
        {
            all.add_stats(entry);
        }
        all
    }

    fn add_stats(&mut self, mut entry: StatsEntry) {
        let key = Key::of(&entry.name);
        if let Some(items) = entry.equipment {
            self.kits
                .insert(key, items.iter().map(|item| Key::of(item)).collect());
            return;
        }
        // An entry that uses its own name amends that of an earlier module.
        if entry.using.as_deref().map(Key::of) == Some(key) {
            let earlier = self.stats.remove(&key).unwrap_or_default();
            entry.using = earlier.using;
            entry.root_template = entry.root_template.or(earlier.root_template);
        }
        self.stats.insert(key, entry);
    }

    /// Those of all display names.
    pub(super) fn handles(&self) -> HashSet<Key> {
        let templates = self.by_id.values();
        templates
            .filter_map(|template| template.display_name)
            .collect()
    }

    /// `template`, its parent, and so on.
    pub(super) fn lineage<'a>(
        &'a self,
        template: &'a Template,
    ) -> impl Iterator<Item = &'a Template> {
        let parent = |child: &&Template| self.by_id.get(&child.parent?);
        std::iter::successors(Some(template), parent).take(MAX_ANCESTORS)
    }

    pub(super) fn root_template_of(&self, entry: &StatsEntry) -> Option<Key> {
        let parent = |child: &&StatsEntry| self.stats.get(&Key::of(child.using.as_ref()?));
        let mut lineage = std::iter::successors(Some(entry), parent).take(MAX_ANCESTORS);
        lineage
            .find_map(|entry| entry.root_template.as_deref())
            .map(Key::of)
    }
}

impl FromResource for Templates {
    const KEYWORDS: &[&str] = &["GameObjects", "EquipmentRace"];

    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError> {
        match node.name() {
            "GameObjects" => {
                if let Some(template) = Template::of(node) {
                    self.by_id.insert(Key::of(&template.id), template);
                }
            }
            "EquipmentRace" => {
                let race = Race {
                    name: node.spelt("Name").map(String::from),
                    parent: Key::in_attribute(node, "DefaultParent"),
                };
                self.races
                    .extend(Key::in_attribute(node, "Guid").map(|id| (id, race)));
            }
            _ => return Ok(()),
        }
        Ok(limits::NAMED_THINGS.check(self.by_id.len() + self.races.len())?)
    }
}

impl Template {
    fn of<'a>(node: impl ResourceNode<'a>) -> Option<Self> {
        let key = |attribute| Key::in_attribute(node, attribute);
        let text = |attribute| node.spelt(attribute).filter(|text| !text.is_empty());
        let kind = text("Type").map(|kind| match &*kind {
            "character" => UserKind::Character,
            _ => UserKind::Item,
        });
        let handle = text("DisplayName").filter(|handle| handle != NO_HANDLE);
        Some(Self {
            id: text("MapKey")?.into(),
            name: text("Name").unwrap_or_default().into(),
            // What is placed in a level has the second.
            parent: key("ParentTemplateId").or_else(|| key("TemplateName")),
            kind,
            display_name: handle.map(|handle| handle_key(&handle)),
            stats: text("Stats").map(String::from),
            visual: key("VisualTemplate"),
            outfit: key("CharacterVisualResourceID"),
            material: key("Material"),
            kit: key("Equipment"),
            colouring: node
                .child("Equipment")
                .and_then(|worn| Colouring::of(worn.child("VisualSet")?)),
            race: key("EquipmentRace"),
            equipment: node
                .child("Equipment")
                .and_then(Equipment::of)
                .map(Box::new),
        })
    }
}

/// A handle may have its version after a semicolon.
pub(super) fn handle_key(handle: &str) -> Key {
    Key::of(handle.split(';').next().unwrap_or(handle))
}

impl Equipment {
    fn of<'a>(node: impl ResourceNode<'a>) -> Option<Self> {
        let mut visuals = BTreeMap::<Key, Vec<Key>>::new();
        let mut races = Vec::new();
        for of_one_race in node.child("Visuals")?.children_called("Object") {
            let race_id = of_one_race.spelt("MapKey").unwrap_or_default();
            let race = Key::of(&race_id);
            races.push(race_id.into());
            let entries = of_one_race.children_called("MapValue");
            let ids = entries.filter_map(|entry| Key::in_attribute(entry, "Object"));
            ids.for_each(|visual| visuals.entry(race).or_default().push(visual));
        }
        let swaps = node.child("VisualSet").map(Swaps::of).unwrap_or_default();
        let parents = node
            .children_called("ParentRace")
            .flat_map(|list| list.children_called("Object"));
        let parents = parents.filter_map(|entry| {
            Some((
                Key::in_attribute(entry, "MapKey")?,
                Key::in_attribute(entry, "MapValue"),
            ))
        });
        (!visuals.is_empty()).then(|| Self {
            visuals,
            races,
            parents: parents.collect(),
            swaps,
        })
    }

    /// The race whose visuals `race` wears: itself, or one that it descends from.
    pub fn lender_for(&self, race: Key, races: &BTreeMap<Key, Race>) -> Option<Key> {
        let parent = |child: &Key| match self.parents.get(child) {
            Some(&own_choice) => own_choice,
            None => races.get(child)?.parent,
        };
        let mut lineage = std::iter::successors(Some(race), parent).take(MAX_PARENT_RACES);
        lineage.find(|lender| self.visuals.contains_key(lender))
    }
}
