//! Changes a mappings file, and mends whatever in it Script Extender would not load.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::{GTEX, GTS, LIST, LoadedMappings, Mapping, check_outline, is_only_a_note};
use crate::format::json::Json;
use crate::format::{FormatError, text};

/// A mappings file that is being changed. Keys that vtex does not know are kept.
#[derive(Debug, Default)]
pub struct MappingsDraft {
    root: Map<String, Value>,
    entries: Vec<Entry>,
    /// What Script Extender made of the file as it was.
    loaded_before: Option<LoadedMappings>,
    /// What the file had that cannot be written back, such as "its comments".
    pub losses: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    /// `None` for a note.
    mapping: Option<Mapping>,
    fields: Map<String, Value>,
}

impl MappingsDraft {
    /// Takes any encoding and letter case, either slash, and spaces around values.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let mut text = text::decode(bytes);
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let mut losses = Vec::new();
        let root = Json::parse(&text).or_else(|error| {
            losses.push("its backslashes".to_owned());
            text = with_forward_slashes(&text);
            Json::parse(&text).map_err(|_| error)
        })?;
        check_outline(&root)?;
        let mut draft = Self {
            root: respelt_fields(&root, &[LIST]),
            entries: Vec::new(),
            loaded_before: LoadedMappings::parse(bytes).ok(),
            losses,
        };
        if Json::has_comments(&text) {
            draft.losses.push("its comments".to_owned());
        }
        if root.has_repeated_keys() {
            draft.losses.push("its repeated keys".to_owned());
        }
        let lists = root
            .in_any_case(LIST)
            .filter_map(|(_, list)| list.as_list());
        let entries: Vec<Option<Entry>> = lists.flatten().map(Entry::mended).collect();
        if entries.iter().any(Option::is_none) {
            draft
                .losses
                .push("the entries that lack a name or a set".to_owned());
        }
        draft.entries = entries.into_iter().flatten().collect();
        Ok(draft)
    }

    pub fn mappings(&self) -> impl Iterator<Item = &Mapping> {
        self.entries
            .iter()
            .filter_map(|entry| entry.mapping.as_ref())
    }

    /// Removes the mappings that are `unwanted`, and returns them.
    pub fn remove(&mut self, mut unwanted: impl FnMut(&Mapping) -> bool) -> Vec<Mapping> {
        let is_unwanted = |entry: &mut Entry| entry.mapping.as_ref().is_some_and(&mut unwanted);
        let removed = self.entries.extract_if(.., is_unwanted);
        removed.filter_map(|entry| entry.mapping).collect()
    }

    /// Makes the entries for the set at `gts` be those of `textures`.
    pub fn map_set(&mut self, gts: &str, textures: &[&str]) {
        let mut unmapped: HashSet<&str> = textures.iter().copied().collect();
        self.remove(|mapping| mapping.is_for(gts) && !unmapped.remove(mapping.gtex.as_str()));
        for mapping in self
            .entries
            .iter_mut()
            .filter_map(|entry| entry.mapping.as_mut())
        {
            if mapping.is_for(gts) {
                gts.clone_into(&mut mapping.gts);
            }
        }
        for &gtex in textures.iter().filter(|gtex| unmapped.contains(*gtex)) {
            let mapping = Mapping {
                gtex: gtex.to_owned(),
                gts: gts.to_owned(),
            };
            self.entries.push(Entry {
                mapping: Some(mapping),
                fields: Map::new(),
            });
        }
    }

    /// Whether Script Extender would make anything else of the file than it does now.
    pub fn is_changed(&self) -> bool {
        let now = LoadedMappings {
            mappings: self.mappings().cloned().collect(),
            ..LoadedMappings::default()
        };
        self.loaded_before != Some(now)
    }

    pub fn to_text(&self) -> String {
        let mut root = self.root.clone();
        let entries = self.entries.iter().map(Entry::to_value);
        root.insert(LIST.to_owned(), entries.collect());
        format!("{:#}\n", Value::Object(root))
    }
}

impl Entry {
    /// `None` for an entry that is past mending.
    fn mended(entry: &Json) -> Option<Self> {
        let fields = respelt_fields(entry, &[GTEX, GTS]);
        if is_only_a_note(entry) {
            let mapping = None;
            return Some(Self { mapping, fields });
        }
        let mapping = Some(Mapping {
            gtex: fields.get(GTEX)?.as_str()?.trim().to_owned(),
            gts: fields.get(GTS)?.as_str()?.trim().replace('\\', "/"),
        });
        Some(Self { mapping, fields })
    }

    fn to_value(&self) -> Value {
        let mut fields = self.fields.clone();
        if let Some(Mapping { gtex, gts }) = self.mapping.clone() {
            fields.insert(GTEX.to_owned(), gtex.into());
            fields.insert(GTS.to_owned(), gts.into());
        }
        fields.into()
    }
}

/// People paste Windows paths into JSON, where a backslash starts an escape.
fn with_forward_slashes(text: &str) -> String {
    let between_escaped_quotes = text.split("\\\"");
    let parts = between_escaped_quotes.map(|part| part.replace("\\\\", "/").replace('\\', "/"));
    parts.collect::<Vec<_>>().join("\\\"")
}

/// The fields of `object`, with `keys` in their right spelling. One that had it already wins.
fn respelt_fields(object: &Json, keys: &[&str]) -> Map<String, Value> {
    let mut fields = Map::new();
    for (found, value) in object.fields() {
        let known = keys
            .iter()
            .find(|key| key.eq_ignore_ascii_case(found.trim()));
        let key = known.copied().unwrap_or(found);
        let value = known.and_then(|key| object.get(key)).unwrap_or(value);
        fields.entry(key).or_insert_with(|| value.to_value());
    }
    fields
}
