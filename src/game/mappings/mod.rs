//! `VirtualTextures.json`, which tells the game the set that each GTex is in.
//!
//! This module reads it exactly as Script Extender does. [`MappingsDraft`] reads it as it was
//! meant.

mod edit;

pub use edit::MappingsDraft;

use crate::format::json::Json;
use crate::format::{FormatError, require};
use crate::names::{folded, has_extension};
use crate::words::quoted;

const LIST: &str = "Mappings";
const GTEX: &str = "GTexName";
const GTS: &str = "GTS";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mapping {
    pub gtex: String,
    /// The set's path from the game's `Data`.
    pub gts: String,
}

impl Mapping {
    /// Whether its path is some spelling of `gts`.
    pub fn is_for(&self, gts: &str) -> bool {
        let key = |path: &str| {
            let parts = path
                .split(['/', '\\'])
                .filter(|part| !matches!(*part, "" | "."));
            parts.map(folded).collect::<Vec<_>>()
        };
        key(&self.gts) == key(gts)
    }

    fn of(entry: &Json) -> Option<Self> {
        Some(Self {
            gtex: entry.get(GTEX)?.as_str()?.to_owned(),
            gts: entry.get(GTS)?.as_str()?.to_owned(),
        })
    }
}

/// What Script Extender makes of a file.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct LoadedMappings {
    pub mappings: Vec<Mapping>,
    /// A sentence for each thing that is meant as a mapping, and that it skips in silence.
    pub skipped: Vec<String>,
    /// The mappings of lists after the first, which it never reads.
    pub in_later_lists: Vec<Mapping>,
}

impl LoadedMappings {
    /// Fails where Script Extender loads nothing at all.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let root = Json::parse_as_stored(bytes)?;
        check_outline(&root)?;
        let mut loaded = Self::default();
        let Some(list) = root.get(LIST) else {
            let misspelt = root.in_any_case(LIST).map(|(key, _)| {
                let key = quoted(key);
                format!("Script Extender ignores {key}, which must be spelt \"{LIST}\".")
            });
            loaded.skipped.extend(misspelt);
            return Ok(loaded);
        };
        for (number, entry) in (1..).zip(list.as_list().unwrap_or_default()) {
            match Mapping::of(entry) {
                Some(mapping) => loaded.mappings.push(mapping),
                None if is_only_a_note(entry) => {}
                None => loaded.skipped.push(why_skipped(entry, number)),
            }
        }
        for (_, other) in root.in_any_case(LIST).filter(|&(_, other)| other != list) {
            let entries = other.as_list().unwrap_or_default();
            loaded
                .in_later_lists
                .extend(entries.iter().filter_map(Mapping::of));
        }
        Ok(loaded)
    }
}

fn check_outline(root: &Json) -> Result<(), FormatError> {
    require!(
        matches!(root, Json::Object(_)),
        "it must start with {{ and have a list called \"{LIST}\""
    );
    require!(
        root.get(LIST).is_none_or(|list| list.as_list().is_some()),
        "its \"{LIST}\" is not a list"
    );
    Ok(())
}

/// Whether an entry is something like `{"Comment": "Bodies"}`.
fn is_only_a_note(entry: &Json) -> bool {
    let has_key = |key| entry.in_any_case(key).next().is_some();
    let mut texts = entry.fields().filter_map(|(_, value)| value.as_str());
    let names_a_set = texts.any(|text| has_extension(text, "gts"));
    matches!(entry, Json::Object(_)) && !has_key(GTEX) && !has_key(GTS) && !names_a_set
}

fn why_skipped(entry: &Json, number: usize) -> String {
    let has_text = |key| entry.get(key).and_then(Json::as_str).is_some();
    let key = if has_text(GTEX) { GTS } else { GTEX };
    let reason = match entry.in_any_case(key).next() {
        Some((found, _)) if found != key => format!("{} must be spelt \"{key}\"", quoted(found)),
        Some(_) => format!("its \"{key}\" is not in quotes"),
        None => format!("it has no \"{key}\""),
    };
    format!("Script Extender skips entry {number}, because {reason}.")
}
