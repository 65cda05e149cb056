//! What someone typed, compared as they would expect.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use wildmatch::WildMatch;

use crate::catalog::User;
use crate::names::folded;

/// Shorter text is in too many IDs by chance.
const SHORTEST_PART_OF_ID: usize = 8;

/// Ignores letter case, accents and the kind of apostrophe. It may have `*` and `?`.
pub struct Query {
    text: String,
    is_part: bool,
    wildcards: Option<WildMatch>,
}

impl Query {
    /// For names that are `text` and no more.
    pub fn whole(text: &str) -> Self {
        Self::new(text, false)
    }

    /// For names that have `text` in them.
    pub fn part(text: &str) -> Self {
        Self::new(text, true)
    }

    fn new(text: &str, is_part: bool) -> Self {
        let text = plain(text.trim());
        let margin = if is_part { "*" } else { "" };
        let pattern = || WildMatch::new(&format!("{margin}{text}{margin}"));
        Self {
            wildcards: text.contains(['*', '?']).then(pattern),
            text,
            is_part,
        }
    }

    pub fn matches(&self, name: &str) -> bool {
        let name = plain(name);
        match &self.wildcards {
            Some(pattern) => pattern.matches(&name),
            None if self.is_part => name.contains(&self.text),
            None => name == self.text,
        }
    }

    pub fn matches_user(&self, user: &User) -> bool {
        let mut names = user.display_name.iter().chain([&user.name]);
        names.any(|name| !name.is_empty() && self.matches(name)) || self.matches_id(&user.id)
    }

    fn matches_id(&self, id: &str) -> bool {
        let may_be_start = self.is_part && self.text.len() >= SHORTEST_PART_OF_ID;
        let start = id.get(..self.text.len()).filter(|_| may_be_start);
        !id.is_empty() && start.unwrap_or(id).eq_ignore_ascii_case(&self.text)
    }
}

fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase().replace('`', "'");
    }
    let unmarked = |c: char| match c {
        '’' | '‘' | 'ʼ' | '´' | '`' | '′' => Some('\''),
        '\u{A0}' => Some(' '),
        // These have no accent that Unicode could take off.
        'ø' => Some('o'),
        'ł' => Some('l'),
        'đ' => Some('d'),
        _ => (!is_combining_mark(c)).then_some(c),
    };
    folded(text).nfd().filter_map(unmarked).nfc().collect()
}
