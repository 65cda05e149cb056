//! Display names, in the player's language.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Key;
use super::files::{NameFiles, read_each};
use super::templates::handle_key;
use crate::format::loca;
use crate::format::read::until_nul;
use crate::names::{folded, has_extension};
use crate::storage::TreeFile;
use crate::{Observer, limits};

const ENGLISH: &str = "English";

impl NameFiles {
    /// Those that there are texts in.
    pub fn languages(&self) -> BTreeSet<&str> {
        self.texts.iter().filter_map(language_of).collect()
    }
}

/// The folder under `Localization`, or else the one that the file is in.
fn language_of(file: &TreeFile) -> Option<&str> {
    let (folders, _) = file.name().rsplit_once('/')?;
    let mut parts = folders.split('/');
    let has_marker = parts.any(|part| part.eq_ignore_ascii_case("Localization"));
    if has_marker {
        parts.next()
    } else {
        folders.rsplit('/').next()
    }
}

/// The texts of `handles`. Most mods are only in English, so that is read first.
pub(super) fn read(
    files: &NameFiles,
    handles: HashSet<Key>,
    language: Option<&str>,
    observer: &dyn Observer,
) -> HashMap<Key, String> {
    let in_language = |wanted: &str| -> Vec<TreeFile> {
        let is_wanted =
            |file: &&TreeFile| folded(language_of(file).unwrap_or(ENGLISH)) == folded(wanted);
        files.texts.iter().filter(is_wanted).cloned().collect()
    };
    let mut chosen = in_language(ENGLISH);
    let only_other = files.languages().pop_first().filter(|_| chosen.is_empty());
    let other = language.or(only_other);
    if let Some(other) = other.filter(|other| !other.eq_ignore_ascii_case(ENGLISH)) {
        chosen.extend(in_language(other));
    }

    let found = read_each(&chosen, observer, |bytes, file| {
        let mut texts = Vec::new();
        let take = |handle: &str, text: &[u8]| {
            let key = handle_key(handle);
            if handles.contains(&key) {
                let length = text.len().min(limits::NAME_CHARS.most as usize);
                texts.push((key, without_markup(&until_nul(&text[..length]))));
            }
        };
        if has_extension(file.name(), "xml") {
            loca::read_xml(bytes, take)?;
        } else {
            loca::read(bytes, take)?;
        }
        Ok(texts)
    });
    let texts = found.into_iter().flatten();
    texts.filter(|(_, text)| !text.is_empty()).collect()
}

fn without_markup(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, tag)) = rest.split_once('<')
        && let Some((_, after)) = tag.split_once('>')
    {
        plain += before;
        rest = after;
    }
    plain += rest;
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}
