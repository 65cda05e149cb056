//! Matches NAMEs against GTex names and readable names.

use wildmatch::WildMatch;

use crate::error::refuse;
use crate::game::banks::Banks;
use crate::names::{closest, folded};
use crate::words::quoted;
use crate::{Error, Result};

/// A name in any letter case, with `*` and `?`.
pub struct Pattern {
    folded: WildMatch,
}

impl Pattern {
    pub fn new(name: &str) -> Self {
        Self {
            folded: WildMatch::new(&folded(name.trim())),
        }
    }

    pub fn matches(&self, name: &str) -> bool {
        self.folded.matches(&folded(name))
    }
}

/// A texture that a NAME matches.
pub struct Selected<'a> {
    /// Its place among the selector's GTex names.
    pub index: usize,
    /// The readable name through which it matches.
    pub readable_name: Option<&'a str>,
}

/// A list of GTex names to choose from. Banks are asked for only when a GTex name is not enough.
pub struct Selector<'a, 'b> {
    names: Vec<&'a str>,
    folded_names: Vec<String>,
    read_banks: &'b dyn Fn() -> Vec<&'a Banks>,
}

impl<'a, 'b> Selector<'a, 'b> {
    pub fn new(
        names: impl Iterator<Item = &'a str>,
        read_banks: &'b dyn Fn() -> Vec<&'a Banks>,
    ) -> Self {
        let names: Vec<_> = names.collect();
        Self {
            folded_names: names.iter().map(|name| folded(name)).collect(),
            names,
            read_banks,
        }
    }

    /// Fails rather than select nothing.
    pub fn select(&self, name: &str) -> Result<Vec<Selected<'a>>> {
        let wanted = folded(name);
        let exact = self.by_gtex(|gtex| gtex == wanted);
        if !exact.is_empty() {
            return Ok(exact);
        }
        let pattern = Pattern::new(name);
        let mut found = self.by_gtex(|gtex| pattern.folded.matches(gtex));
        if !found.is_empty() && can_mean_only_gtex(name) {
            return Ok(found);
        }

        let banks = (self.read_banks)();
        for (index, gtex) in self.names.iter().enumerate() {
            let readable_name = readable_names(&banks, gtex).find(|name| pattern.matches(name));
            if readable_name.is_some() {
                found.push(Selected {
                    index,
                    readable_name,
                });
            }
        }
        if found.is_empty() {
            return self.explain_miss(name, &pattern, &banks);
        }
        Ok(found)
    }

    fn by_gtex(&self, is_match: impl Fn(&str) -> bool) -> Vec<Selected<'a>> {
        let indices = (0..self.names.len()).filter(|&index| is_match(&self.folded_names[index]));
        let selected = indices.map(|index| Selected {
            index,
            readable_name: None,
        });
        selected.collect()
    }

    fn explain_miss<T>(&self, name: &str, pattern: &Pattern, banks: &[&'a Banks]) -> Result<T> {
        let resources = banks.iter().flat_map(|banks| banks.resources());
        let matching = resources.filter(|resource| pattern.matches(&resource.name));
        if let Some(gtex) = matching.map(|resource| &resource.gtex).min() {
            refuse!(
                "{} is the GTex {}, but no tile set here has that. Try the game's Data folder as \
                the SOURCE.",
                quoted(name),
                quoted(gtex)
            );
        }
        let all_names = self.names.iter();
        let candidates = all_names.flat_map(|&gtex| readable_names(banks, gtex).chain([gtex]));
        let closest = closest(name, candidates, 3);
        Err(Error::NoMatch {
            name: name.to_owned(),
            closest: closest.into_iter().map(str::to_owned).collect(),
        })
    }
}

fn readable_names<'a>(banks: &[&'a Banks], gtex: &str) -> impl Iterator<Item = &'a str> {
    banks.iter().flat_map(move |banks| banks.names_of(gtex))
}

/// Whether a pattern is just `*`, or starts as no readable name would.
///
/// Hex digits alone do not tell: `face*` has them.
fn can_mean_only_gtex(pattern: &str) -> bool {
    let start = pattern.split(['*', '?']).next().unwrap_or(pattern);
    let is_hex = start.len() >= 4 && start.chars().all(|c| c.is_ascii_hexdigit());
    pattern == "*" || (is_hex && start.contains(|c: char| c.is_ascii_digit()))
}
