//! The pieces that messages are made of. Each is safe to show, whatever a stranger's file said.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// How many items a message names before it only counts them.
pub const MAX_LISTED: usize = 4;

/// `text` with control characters, and those that reorder text, spelt out as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut spelt = String::new();
    for c in text.chars() {
        if is_unprintable(c) {
            spelt.extend(c.escape_default());
        } else {
            spelt.push(c);
        }
    }
    Cow::Owned(spelt)
}

pub fn is_unprintable(c: char) -> bool {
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

/// "1 tile" or "2 tiles".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// The first few of `items`, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut named: Vec<String> = items.by_ref().take(MAX_LISTED).collect();
    let others = items.count();
    if others > 0 {
        named.push(format!("{others} more"));
    }
    match named.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, earlier)) => format!("{} and {last}", earlier.join(", ")),
    }
}

pub fn listed_names(names: &[String]) -> String {
    listed(names.iter().map(|name| quoted(name)))
}

pub fn listed_paths(paths: &[PathBuf]) -> String {
    listed(paths.iter().map(|path| shown(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\u{1b}[2J\n\u{9b}é"), r"a\u{1b}[2J\n\u{9b}é");
    }

    #[test]
    fn a_long_list_is_cut_short() {
        let numbers = |count: u32| listed((1..=count).map(|number| number.to_string()));
        assert_eq!(numbers(1), "1");
        assert_eq!(numbers(3), "1, 2 and 3");
        assert_eq!(numbers(9), "1, 2, 3, 4 and 5 more");
    }
}
