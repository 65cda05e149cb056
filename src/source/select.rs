//! Matches NAMEs against GTex names and readable names.

use wildmatch::WildMatch;

use crate::error::refuse;
use crate::game::banks::ReadableNames;
use crate::names::{closest, folded, quoted};
use crate::{Error, Result};

/// A name in any letter case, with `*` and `?`.
pub struct Pattern(WildMatch);

impl Pattern {
    pub fn new(name: &str) -> Self {
        Self(WildMatch::new(&folded(name.trim())))
    }

    pub fn matches(&self, name: &str) -> bool {
        self.0.matches(&folded(name))
    }
}

/// A list of GTex names to choose from. Banks are asked for only when a GTex name is not enough.
pub struct Selector<'a, 'b> {
    names: Vec<&'a str>,
    folded: Vec<String>,
    banks: &'b dyn Fn() -> Vec<&'a ReadableNames>,
}

impl<'a, 'b> Selector<'a, 'b> {
    pub fn new(
        names: impl Iterator<Item = &'a str>,
        banks: &'b dyn Fn() -> Vec<&'a ReadableNames>,
    ) -> Self {
        let names: Vec<_> = names.collect();
        Self {
            folded: names.iter().map(|name| folded(name)).collect(),
            names,
            banks,
        }
    }

    /// The indices that `name` matches, each with the readable name through which it does. Never empty.
    pub fn select(&self, name: &str) -> Result<Vec<(usize, Option<&'a str>)>> {
        let by_gtex = |is_match: &dyn Fn(&str) -> bool| -> Vec<_> {
            self.folded
                .iter()
                .enumerate()
                .filter(|(_, gtex)| is_match(gtex))
                .map(|(index, _)| (index, None))
                .collect()
        };
        let (wanted, pattern) = (folded(name), Pattern::new(name));
        let exact = by_gtex(&|gtex| gtex == wanted);
        if !exact.is_empty() {
            return Ok(exact);
        }
        let mut found = by_gtex(&|gtex| pattern.0.matches(gtex));
        if !found.is_empty() && can_mean_only_gtex(name) {
            return Ok(found);
        }

        let banks = (self.banks)();
        let readable = |gtex: &'a str| banks.iter().flat_map(move |bank| bank.of(gtex));
        let by_readable = |(index, gtex): (usize, &&'a str)| {
            Some((
                index,
                Some(readable(gtex).find(|name| pattern.matches(name))?),
            ))
        };
        found.extend(self.names.iter().enumerate().filter_map(by_readable));
        if !found.is_empty() {
            return Ok(found);
        }
        if let Some((gtex, _)) = banks
            .iter()
            .flat_map(|bank| bank.all())
            .filter(|(_, name)| pattern.matches(name))
            .min()
        {
            refuse!(
                "a bank says that {} is the GTex {}, but no tile set here has that; try the game's Data folder as the SOURCE",
                quoted(name),
                quoted(gtex)
            );
        }
        let candidates = self
            .names
            .iter()
            .flat_map(|&gtex| readable(gtex).chain([gtex]));
        Err(Error::NoMatch {
            name: name.to_owned(),
            closest: closest(name, candidates, 3)
                .into_iter()
                .map(str::to_owned)
                .collect(),
        })
    }
}

/// Whether a pattern is just `*`, or starts as no readable name would. Hex digits alone do not tell: `*face*` has them.
fn can_mean_only_gtex(pattern: &str) -> bool {
    let start = pattern.split(['*', '?']).next().unwrap_or(pattern);
    let is_hex = start.len() >= 4 && start.chars().all(|c| c.is_ascii_hexdigit());
    pattern == "*" || (is_hex && start.contains(|c: char| c.is_ascii_digit()))
}
