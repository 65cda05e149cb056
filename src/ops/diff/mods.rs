//! What makes a mod's textures show, and so can break a release in which they are all equal.

use std::collections::{BTreeMap, BTreeSet};

use super::names::Names;
use crate::Observer;
use crate::catalog::NameFiles;
use crate::catalog::banks::{Banks, Resource};
use crate::game::mappings::LoadedMappings;
use crate::game::module::{Details, Version};
use crate::game::{GameFiles, layout};
use crate::names::folded;
use crate::project;
use crate::source::input::Input;
use crate::source::{Source, SourceFiles};
use crate::storage::read_text;
use crate::words::quoted;
use crate::{Result, limits};

/// The mod that the configs of `input` are in.
pub fn around_configs(input: &Input) -> Option<Source> {
    let root = project::root_of(&input.parts.first()?.config()?.root)?;
    Some(Source::list(&root, SourceFiles::find(&root).ok()?, &()))
}

pub struct ModFacts {
    version: Option<String>,
    /// The path of each GTex's set, as Script Extender reads them.
    mappings: BTreeMap<String, String>,
    /// Why it reads none from a file.
    problems: BTreeSet<String>,
    /// By their IDs.
    resources: BTreeMap<String, Resource>,
}

impl ModFacts {
    pub fn of(source: &Source, observer: &dyn Observer) -> Result<Self> {
        let game = &source.files.game;
        let banks = Banks::read(&NameFiles::of(game).banks, observer);
        let by_id = |resource: &Resource| {
            (
                folded(resource.id.as_ref().unwrap_or(&resource.name)),
                resource.clone(),
            )
        };
        let mut facts = Self {
            version: version_of(game),
            mappings: BTreeMap::new(),
            problems: BTreeSet::new(),
            resources: banks.resources().map(by_id).collect(),
        };
        for file in game
            .tree
            .visible(|name| layout::folder_of_mappings(name).is_some())
        {
            match LoadedMappings::parse(&file.blob.read_all(limits::TEXT_BYTES)?) {
                Ok(loaded) => facts.mappings.extend(
                    loaded
                        .mappings
                        .into_iter()
                        .map(|mapping| (mapping.gtex, mapping.gts)),
                ),
                Err(cause) => drop(facts.problems.insert(format!("{}: {cause}", file.name()))),
            }
        }
        Ok(facts)
    }

    /// A note for each difference from `new`, of the textures that are wanted.
    pub fn notes(
        &self,
        new: &Self,
        is_wanted: impl Fn(&str) -> bool,
        names: &Names<'_>,
    ) -> Vec<String> {
        let mut notes = Vec::new();
        if let (Some(old), Some(new)) = (&self.version, &new.version)
            && old != new
        {
            notes.push(format!("the mod's version changed from {old} to {new}"));
        }
        for problem in new.problems.difference(&self.problems) {
            notes.push(format!("Script Extender can no longer read {problem}"));
        }
        for (gtex, change) in
            changes(&self.mappings, &new.mappings).filter(|(gtex, _)| is_wanted(gtex))
        {
            notes.push(format!(
                "the mapping of {} {}",
                names.label(gtex),
                change.told(String::clone)
            ));
        }
        for (id, change) in changes(&self.resources, &new.resources) {
            let (Change::Came(resource) | Change::Went(resource) | Change::Differs(resource, _)) =
                change;
            if is_wanted(&resource.gtex) {
                let describe = |resource: &Resource| {
                    format!("{} for the GTex {}", quoted(&resource.name), resource.gtex)
                };
                notes.push(format!(
                    "the bank resource {} ({id}) {}",
                    resource.name,
                    change.told(describe)
                ));
            }
        }
        notes
    }
}

/// That of its only module.
fn version_of(game: &GameFiles) -> Option<String> {
    let metas = game
        .tree
        .visible(|name| layout::folder_of_meta(name).is_some());
    let [meta] = &metas[..] else { return None };
    let stored = Details::parse(&read_text(&meta.blob).ok()?).ok()?.version?;
    Some(Version::from_stored(&stored).map_or(stored, |version| version.to_string()))
}

enum Change<'a, T> {
    Came(&'a T),
    Went(&'a T),
    /// From, and to.
    Differs(&'a T, &'a T),
}

impl<T> Change<'_, T> {
    fn told(&self, describe: impl Fn(&T) -> String) -> String {
        match self {
            Self::Came(_) => "was added".to_owned(),
            Self::Went(_) => "was removed".to_owned(),
            Self::Differs(old, new) => {
                format!("changed from {} to {}", describe(old), describe(new))
            }
        }
    }
}

fn changes<'a, T: PartialEq>(
    old: &'a BTreeMap<String, T>,
    new: &'a BTreeMap<String, T>,
) -> impl Iterator<Item = (&'a String, Change<'a, T>)> {
    let keys: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    keys.into_iter().filter_map(|key| {
        let change = match (old.get(key), new.get(key)) {
            (None, Some(new)) => Change::Came(new),
            (Some(old), None) => Change::Went(old),
            (Some(old), Some(new)) if old != new => Change::Differs(old, new),
            _ => return None,
        };
        Some((key, change))
    })
}
