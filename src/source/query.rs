//! What someone typed, compared as they would expect.

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use wildmatch::WildMatch;

use crate::catalog::User;
use crate::config::grouping::split_ending;
use crate::names::folded;
use crate::texture::PictureFile;

/// Shorter text is in too many IDs by chance.
const SHORTEST_PART_OF_ID: usize = 8;

/// Ignores letter case, accents and the kind of apostrophe. It may have `*` and `?`.
pub struct Query {
    text: String,
    is_part: bool,
    wildcards: Option<WildMatch>,
    /// Other ways in which it may be meant.
    loose_forms: Vec<Words>,
}

impl Query {
    /// For names that are `text` and no more.
    pub fn whole(text: &str) -> Self {
        Self::new(text, false)
    }

    /// For names that are the words of `text`, however either is written.
    pub fn loosely_whole(text: &str) -> Self {
        Self::whole(text).with_words_of(text)
    }

    /// For names that have `text` in them, or its words.
    pub fn part(text: &str) -> Self {
        Self::new(text, true).with_words_of(text)
    }

    fn new(text: &str, is_part: bool) -> Self {
        let text = plain(text.trim());
        let margin = if is_part { "*" } else { "" };
        let pattern = || WildMatch::new(&format!("{margin}{text}{margin}"));
        Self {
            wildcards: text.contains(['*', '?']).then(pattern),
            text,
            is_part,
            loose_forms: Vec::new(),
        }
    }

    fn with_words_of(mut self, text: &str) -> Self {
        let file = Path::new(text.trim());
        let is_picture = PictureFile::is_named_so(file);
        let stem = file
            .file_stem()
            .filter(|_| is_picture)
            .and_then(OsStr::to_str)
            .unwrap_or(text.trim());
        let mut forms = vec![Words::of(stem, self.is_part)];
        if let Some((name, _)) = split_ending(stem) {
            // "Robe_1" and "Robe Normal" are more likely names than pictures of every robe.
            let is_usual = ["_bm", "_nm", "_pm"]
                .iter()
                .any(|ending| folded(stem).ends_with(ending));
            forms.push(Words::of(name, self.is_part && (is_usual || is_picture)));
        }
        if self.wildcards.is_none() {
            self.loose_forms = forms.into_iter().flatten().collect();
        }
        self
    }

    pub fn matches(&self, name: &str) -> bool {
        let plain = plain(name);
        let is_exact = match &self.wildcards {
            Some(pattern) => pattern.matches(&plain),
            None if self.is_part => plain.contains(&self.text),
            None => plain == self.text,
        };
        is_exact
            || self
                .loose_forms
                .iter()
                .any(|words| words.are_in(name, &plain))
    }

    pub fn matches_user(&self, user: &User) -> bool {
        let mut names = user.display_name.iter().chain([&user.name]);
        names.any(|name| !name.is_empty() && self.matches(name)) || self.matches_id(&user.id)
    }

    pub(super) fn matches_id(&self, id: &str) -> bool {
        let may_be_start = self.is_part && self.text.len() >= SHORTEST_PART_OF_ID;
        let start = id.get(..self.text.len()).filter(|_| may_be_start);
        !id.is_empty() && start.unwrap_or(id).eq_ignore_ascii_case(&self.text)
    }
}

/// The words of a search, in any order, and with or without what parts them.
struct Words {
    /// The longest first.
    words: Vec<String>,
    run_together: String,
    is_part: bool,
}

impl Words {
    fn of(text: &str, is_part: bool) -> Option<Self> {
        let mut words = words_in(text);
        let run_together = words.concat();
        words.sort_by_key(|word| Reverse(word.len()));
        (!words.is_empty()).then_some(Self {
            words,
            run_together,
            is_part,
        })
    }

    /// `plain_name` is [`plain`] of `name`.
    fn are_in(&self, name: &str, plain_name: &str) -> bool {
        let mut letters = plain_name.to_owned();
        letters.retain(char::is_alphanumeric);
        if !self.words.iter().all(|word| letters.contains(word)) {
            return false;
        }
        let theirs = words_in(name);
        if !self.is_part {
            return letters == self.run_together
                || theirs.len() == self.words.len()
                    && self.pair_off_with(theirs, |word, own| word == own);
        }
        let mut starts = (0..theirs.len()).map(|first| theirs[first..].concat());
        // A lone letter, such as the M of HUM_M, starts too many words.
        let fits = |word: &str, own: &str| word == own || own.len() > 1 && word.starts_with(own);
        starts.any(|rest| rest.starts_with(&self.run_together)) || self.pair_off_with(theirs, fits)
    }

    /// Whether each of its words `fits` another of `theirs`.
    fn pair_off_with(&self, mut theirs: Vec<String>, fits: impl Fn(&str, &str) -> bool) -> bool {
        self.words.iter().all(|own| {
            let place = theirs.iter().position(|word| fits(word, own));
            place.map(|place| theirs.swap_remove(place)).is_some()
        })
    }
}

/// A word ends at all but letters, digits and apostrophes, and before a capital that follows a small letter.
fn words_in(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in text.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let joined = plain(&spaced).replace('\'', "");
    let words = joined.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn plain(text: &str) -> String {
    if text.is_ascii() {
        return if text.contains('`') {
            text.replace('`', "'").to_ascii_lowercase()
        } else {
            text.to_ascii_lowercase()
        };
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
