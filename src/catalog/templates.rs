//! Items and characters: their templates, their stats, and what each inherits.

use std::collections::{HashMap, HashSet};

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

#[derive(Debug, Default)]
pub struct Templates {
    pub(super) by_id: HashMap<Key, Template>,
    pub(super) stats: HashMap<Key, StatsEntry>,
    pub(super) race_names: HashMap<Key, String>,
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
}

/// How an item looks when it is worn.
#[derive(Debug)]
pub(super) struct Equipment {
    /// Each race, with one of its visuals.
    pub visuals: Vec<(Key, Key)>,
    pub swaps: Swaps,
}

impl Templates {
    pub(super) fn read(files: &NameFiles, observer: &dyn Observer) -> Self {
        let count = files.templates.len() + files.stats.len();
        observer.start("Reading items", count as u64);
        let mut all = Self::default();
        for later in read_resources::<Self>(&files.templates, observer) {
            all.by_id.extend(later.by_id);
            all.race_names.extend(later.race_names);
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
                let name = node.spelt("Name").map(String::from);
                self.race_names
                    .extend(Key::in_attribute(node, "Guid").zip(name));
            }
            _ => return Ok(()),
        }
        Ok(limits::NAMED_THINGS.check(self.by_id.len() + self.race_names.len())?)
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
            // A placed character has the second.
            parent: key("ParentTemplateId").or_else(|| key("TemplateName")),
            kind,
            display_name: handle.map(|handle| handle_key(&handle)),
            stats: text("Stats").map(String::from),
            visual: key("VisualTemplate"),
            outfit: key("CharacterVisualResourceID"),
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
        let mut visuals = Vec::new();
        for of_one_race in node.child("Visuals")?.children_called("Object") {
            let race = Key::of(&of_one_race.spelt("MapKey").unwrap_or_default());
            let entries = of_one_race.children_called("MapValue");
            let ids = entries.filter_map(|entry| Key::in_attribute(entry, "Object"));
            visuals.extend(ids.map(|visual| (race, visual)));
        }
        let swaps = node.child("VisualSet").map(Swaps::of).unwrap_or_default();
        (!visuals.is_empty()).then_some(Self { visuals, swaps })
    }
}
