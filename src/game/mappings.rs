//! Script Extender's `VirtualTextures.json`, which tells the game the set that each GTex is in.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use crate::Result;
use crate::error::InFile;
use crate::format::{FormatError, require};
use crate::names::folded;
use crate::storage::{Blob, read_text};

pub const FILE_NAME: &str = "VirtualTextures.json";
const LIST: &str = "Mappings";
const GTEX: &str = "GTexName";
const GTS: &str = "GTS";

/// The whole file, so that keys which vtex does not know are kept.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mappings {
    root: Map<String, Value>,
    /// Comments are read past, but cannot be written back.
    pub had_comments: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Mapping<'a> {
    pub gtex: &'a str,
    pub gts: &'a str,
}

impl<'a> Mapping<'a> {
    fn of(entry: &'a Value) -> Option<Self> {
        let text = |key: &str| {
            Some(
                entry
                    .as_object()?
                    .iter()
                    .find(|(found, _)| found.eq_ignore_ascii_case(key))?
                    .1
                    .as_str()?
                    .trim(),
            )
        };
        Some(Self {
            gtex: text(GTEX)?,
            gts: text(GTS)?,
        })
    }

    pub fn is_for(self, gts: &str) -> bool {
        set_key(self.gts) == set_key(gts)
    }
}

/// The form in which two spellings of one set's path are equal.
fn set_key(gts: &str) -> String {
    folded(
        &gts.split(['/', '\\'])
            .filter(|part| !matches!(*part, "" | "."))
            .collect::<Vec<_>>()
            .join("/"),
    )
}

impl Mappings {
    pub fn read(file: &Blob) -> Result<Self> {
        Self::parse(&read_text(file)?).in_file(file.path())
    }

    pub fn parse(text: &str) -> Result<Self, FormatError> {
        let plain = without_comments(text);
        let root = if plain.trim().is_empty() {
            Ok(Map::new())
        } else {
            serde_json::from_str(&plain)
        };
        let root = root.map_err(|error| {
            FormatError::invalid(format!(
                "it is not valid JSON ({error}); correct it, or delete it to start anew"
            ))
        })?;
        let mappings = Self {
            root,
            had_comments: plain != text,
        };
        require!(
            mappings
                .root
                .get(mappings.list_key())
                .is_none_or(Value::is_array),
            "its \"{LIST}\" is not a list; correct it"
        );
        Ok(mappings)
    }

    fn list_key(&self) -> &str {
        self.root
            .keys()
            .find(|key| key.eq_ignore_ascii_case(LIST))
            .map_or(LIST, String::as_str)
    }

    fn list(&self) -> &[Value] {
        self.root
            .get(self.list_key())
            .and_then(Value::as_array)
            .map_or(&[], Vec::as_slice)
    }

    /// Each entry, or `None` for one that lacks a name or a set.
    pub fn entries(&self) -> impl Iterator<Item = Option<Mapping<'_>>> {
        self.list().iter().map(Mapping::of)
    }

    /// Makes the entries for the set at `gts` be those of `textures`. All others stay as they are.
    pub fn map_set(&mut self, gts: &str, textures: &[&str]) {
        let mut unmapped: HashSet<&str> = textures.iter().copied().collect();
        let mut list = Vec::new();
        for entry in self.list() {
            match Mapping::of(entry).filter(|mapping| mapping.is_for(gts)) {
                None => list.push(entry.clone()),
                Some(mapping) if unmapped.remove(mapping.gtex) => {
                    list.push(respelt(entry, mapping.gtex, gts))
                }
                Some(_stale) => {}
            }
        }
        list.extend(
            textures
                .iter()
                .filter(|name| unmapped.contains(*name))
                .map(|name| json!({ GTEX: name, GTS: gts })),
        );
        let rename = |(key, value): (String, _)| {
            (
                if key.eq_ignore_ascii_case(LIST) {
                    LIST.to_owned()
                } else {
                    key
                },
                value,
            )
        };
        self.root = std::mem::take(&mut self.root)
            .into_iter()
            .map(rename)
            .collect();
        self.root.insert(LIST.to_owned(), list.into());
    }

    pub fn to_text(&self) -> String {
        format!("{:#}\n", Value::Object(self.root.clone()))
    }
}

/// `entry` with its two keys and their values spelt as the game wants them.
fn respelt(entry: &Value, gtex: &str, gts: &str) -> Value {
    let field = |(key, value): (&String, &Value)| match [(GTEX, gtex), (GTS, gts)]
        .into_iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(key))
    {
        Some((key, value)) => (key.to_owned(), value.into()),
        None => (key.clone(), value.clone()),
    };
    Value::Object(entry.as_object().into_iter().flatten().map(field).collect())
}

/// Blanks `//` and `/* */` comments, keeping the lines where they are.
fn without_comments(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let comment = match rest.get(..2) {
            Some("//") => Some(rest.find('\n').unwrap_or(rest.len())),
            Some("/*") => Some(rest[2..].find("*/").map_or(rest.len(), |end| end + 4)),
            _ => None,
        };
        let (token, after) = rest.split_at(comment.unwrap_or_else(|| {
            if first == '"' {
                string_length(rest)
            } else {
                first.len_utf8()
            }
        }));
        match comment {
            // One that is never closed stays, for the parser to refuse.
            Some(_) if token.starts_with("//") || (token.len() >= 4 && token.ends_with("*/")) => {
                out.extend(token.chars().map(|c| if c == '\n' { c } else { ' ' }))
            }
            _ => out.push_str(token),
        }
        rest = after;
    }
    out
}

/// The bytes of the string that `text` starts with, quotes included.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let mut closes = |&(_, byte): &(usize, u8)| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    text.bytes()
        .enumerate()
        .skip(1)
        .find(|byte| closes(byte))
        .map_or(text.len(), |(at, _)| at + 1)
}
