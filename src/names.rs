//! Names come from strangers' files, so they are only text. This compares them and stores them.

use unicode_normalization::UnicodeNormalization;

use crate::words::{is_unprintable, printable, quoted};

/// Leaves room in a 255-byte file name for a set's name, a texture's and a suffix.
const MAX_STEM_BYTES: usize = 110;
/// Comparing two names takes the square of their length.
const MAX_COMPARED_CHARS: usize = 128;

/// The form in which names that Windows or macOS take for the same are equal.
pub fn folded(name: &str) -> String {
    if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.to_uppercase().to_lowercase().nfc().collect()
    }
}

/// The same for a path in the game's files, which may have either slash.
pub fn folded_path(path: &str) -> String {
    folded(&path.replace('\\', "/"))
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    let start = name.len().saturating_sub(extension.len() + 1);
    match &name.as_bytes()[start..] {
        [b'.', found @ ..] => found.eq_ignore_ascii_case(extension.as_bytes()),
        _ => false,
    }
}

fn is_forbidden(c: char) -> bool {
    is_unprintable(c) || "<>:\"/\\|?*\u{FFFE}\u{FFFF}".contains(c)
}

/// Whether Windows opens a device, not a file, under this name.
pub fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name);
    let stem = stem.trim_end().to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.chars().count() == 1 && port.chars().all(char::is_numeric),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}

/// Whether `name` can start a file name on every system, as it is.
pub fn is_safe_stem(name: &str) -> bool {
    StemFlaw::of(name).is_none()
}

/// Why a name cannot start a file name on every system.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum StemFlaw {
    #[error("the name is empty")]
    Empty,
    /// How many of its characters would fit.
    #[error("the name is too long for a file, which has room for only its first {0} letters")]
    TooLong(usize),
    #[error("a file's name cannot have {} in it", quoted(&.0.to_string()))]
    Forbidden(char),
    #[error("a file's name cannot start or end with a dot or a space")]
    Edge,
    #[error("Windows keeps that name for a device")]
    Device,
}

impl StemFlaw {
    pub fn of(name: &str) -> Option<Self> {
        if name.is_empty() {
            Some(Self::Empty)
        } else if name.len() > MAX_STEM_BYTES {
            let fits = |&(at, c): &(usize, char)| at + c.len_utf8() <= MAX_STEM_BYTES;
            Some(Self::TooLong(name.char_indices().take_while(fits).count()))
        } else if let Some(forbidden) = name.chars().find(|&c| is_forbidden(c)) {
            Some(Self::Forbidden(forbidden))
        } else if name.trim().trim_matches('.') != name {
            Some(Self::Edge)
        } else {
            is_device(name).then_some(Self::Device)
        }
    }
}

/// `name` if it is safe, and otherwise a safe stand-in.
pub fn safe_stem(name: &str) -> String {
    free_stem(name, name, |_| true)
}

/// The safe stem that is most like `name` and that `is_free`. `identity` tells likenesses apart.
pub fn free_stem(name: &str, identity: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    if is_safe_stem(name) && is_free(name) {
        return name.to_owned();
    }
    let is_plain = |c: char| !is_forbidden(c) && c != '.' && !c.is_whitespace();
    let start = name.chars().take(24);
    let likeness: String = start.map(|c| if is_plain(c) { c } else { '_' }).collect();
    let mut identity = identity.to_owned();
    loop {
        let mark = twox_hash::XxHash3_128::oneshot(identity.as_bytes()) as u32;
        let stem = format!("{likeness}~{mark:08x}");
        if is_free(&stem) {
            return stem;
        }
        identity.push('~');
    }
}

/// Up to `most` of `candidates` that `name` may be a slip for, best first.
pub fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    most: usize,
) -> Vec<&'a str> {
    let name = comparable(name);
    let mut scored: Vec<(f64, &str)> = candidates
        .into_iter()
        .map(|candidate| (likeness(&name, &comparable(candidate)), candidate))
        .filter(|&(score, _)| score >= 0.5)
        .collect();
    scored.sort_by(|(a_score, a), (b_score, b)| b_score.total_cmp(a_score).then(a.cmp(b)));
    scored.dedup();
    scored.truncate(most);
    scored.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The one of `candidates` that `name` is most likely a slip for.
pub fn likely_meant<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    closest(name, candidates, 1).pop()
}

/// The one of `known` that `name` is only a letter or two away from.
pub fn misspelling_of<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |other: &str| strsim::damerau_levenshtein(&comparable(name), &comparable(other));
    let nearest = known.into_iter().min_by_key(|other| distance(other));
    nearest.filter(|other| distance(other) <= 2)
}

fn comparable(name: &str) -> String {
    folded(name).chars().take(MAX_COMPARED_CHARS).collect()
}

/// 0 for nothing in common and 1 for equal, with a half more where one is part of the other.
fn likeness(a: &str, b: &str) -> f64 {
    let is_part = a.len().min(b.len()) >= 3 && (a.contains(b) || b.contains(a));
    let bonus = if is_part { 0.5 } else { 0.0 };
    strsim::normalized_damerau_levenshtein(a, b) + bonus
}

/// A sentence about a wrong `name`: the likely one, or else all that are allowed.
pub fn hint(name: &str, allowed: &[&str]) -> String {
    match likely_meant(name, allowed.iter().copied()) {
        Some(likely) => format!("Did you mean {}?", quoted(likely)),
        None => format!("Use one of {}.", printable(&allowed.join(", "))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsafe_names_get_safe_and_distinct_stems() {
        let long = "\u{1F600}".repeat(200);
        let names = [
            "", "..", "../x", r"..\x", "C:x", "nul", "COM1.txt", "a.", " a", "a\u{1b}", "a?", "a*",
            &long,
        ];
        let stems: std::collections::HashSet<_> =
            names.iter().map(|name| safe_stem(name)).collect();
        assert_eq!(stems.len(), names.len());
        assert!(stems.iter().all(|stem| is_safe_stem(stem)), "{stems:?}");
    }

    #[test]
    fn ordinary_names_stay() {
        for name in ["Cloaks", "console", "COM10", "плащ [v2]", "a.b"] {
            assert_eq!(safe_stem(name), name);
        }
    }

    #[test]
    fn folding_ignores_case_and_composition() {
        assert_eq!(folded("E\u{301}PE\u{301}E"), folded("épée"));
    }
}
