//! Names come from strangers' files, so they are only text: these make them safe to show and to store.

use std::borrow::Cow;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

/// Leaves room in a 255-byte file name for a set's name, a texture's and a suffix.
const MAX_STEM_BYTES: usize = 110;

/// `text` with control characters, and those that reorder text, spelt out as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| {
        if is_unprintable(c) {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    Cow::Owned(text.chars().map(spell).collect())
}

fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// A name as messages show it.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", printable(name))
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// Writes a path into JSON even if it is not Unicode.
pub fn lossy_path<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// The form in which names that Windows or macOS take for the same are equal.
pub fn folded(name: &str) -> String {
    if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.to_uppercase().to_lowercase().nfc().collect()
    }
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    let split = name
        .len()
        .checked_sub(extension.len())
        .and_then(|at| name.split_at_checked(at));
    split.is_some_and(|(start, end)| start.ends_with('.') && end.eq_ignore_ascii_case(extension))
}

fn is_forbidden(c: char) -> bool {
    is_unprintable(c)
        || matches!(
            c,
            '<' | '>' | ':' | '"' | '/' | '\\' | '|' | '?' | '*' | '\u{FFFE}' | '\u{FFFF}'
        )
}

/// Whether Windows opens a device, not a file, under this name.
pub fn is_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or(name)
        .trim_end()
        .to_ascii_uppercase();
    let port = stem
        .strip_prefix("COM")
        .or_else(|| stem.strip_prefix("LPT"));
    matches!(
        stem.as_str(),
        "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$"
    ) || port.is_some_and(|n| n.chars().count() == 1 && n.chars().all(char::is_numeric))
}

/// Whether `name` can start a file name on every system, as it is.
pub fn is_safe_stem(name: &str) -> bool {
    (1..=MAX_STEM_BYTES).contains(&name.len())
        && name.trim() == name
        && !name.starts_with('.')
        && !name.ends_with('.')
        && !name.contains(is_forbidden)
        && !is_device(name)
}

/// `name` if it is safe, and otherwise a safe stand-in.
pub fn safe_stem(name: &str) -> String {
    if is_safe_stem(name) {
        name.to_owned()
    } else {
        marked_stem(name, name)
    }
}

/// A safe likeness of `name`, told apart from others by a hash of `identity`.
fn marked_stem(name: &str, identity: &str) -> String {
    let plain = |c: char| {
        if is_forbidden(c) || c == '.' || c.is_whitespace() {
            '_'
        } else {
            c
        }
    };
    let likeness: String = name.chars().take(24).map(plain).collect();
    format!(
        "{likeness}~{:08x}",
        twox_hash::XxHash3_128::oneshot(identity.as_bytes()) as u32
    )
}

/// The safe stems for `name` from best to worst, without end. Take the first that is free.
pub fn stem_choices<'a>(name: &'a str, identity: &'a str) -> impl Iterator<Item = String> + 'a {
    let marked =
        (0..).map(move |attempt| marked_stem(name, &format!("{identity}{}", "~".repeat(attempt))));
    is_safe_stem(name)
        .then(|| name.to_owned())
        .into_iter()
        .chain(marked)
}

/// Up to `most` of `candidates` that `name` may be a slip for, best first.
pub fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    most: usize,
) -> Vec<&'a str> {
    let name: String = folded(name).chars().take(128).collect();
    let likeness = |candidate: &str| {
        let candidate: String = folded(candidate).chars().take(128).collect();
        let is_part = name.len() >= 3
            && candidate.len() >= 3
            && (candidate.contains(&name) || name.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&name, &candidate) + if is_part { 0.5 } else { 0.0 }
    };
    let mut scored: Vec<_> = candidates
        .into_iter()
        .map(|c| (likeness(c), c))
        .filter(|(score, _)| *score >= 0.5)
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    scored.dedup();
    scored
        .into_iter()
        .take(most)
        .map(|(_, candidate)| candidate)
        .collect()
}

/// The end of a message about a wrong `name`: the likely one, or else all that are allowed.
pub fn hint(name: &str, allowed: &[&str]) -> String {
    match closest(name, allowed.iter().copied(), 1).first() {
        Some(likely) => format!("did you mean {}?", quoted(likely)),
        None => format!("use one of {}", printable(&allowed.join(", "))),
    }
}

/// "1 tile" or "2 tiles".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `items`, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let first = items.by_ref().take(4).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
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
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\u{1b}[2J\n\u{9b}é"), r"a\u{1b}[2J\n\u{9b}é");
    }

    #[test]
    fn folding_ignores_case_and_composition() {
        assert_eq!(folded("E\u{301}PE\u{301}E"), folded("épée"));
    }
}
