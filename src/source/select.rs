//! Matches NAMEs against GTex names, readable names, and the names of what uses a texture.

use std::collections::HashSet;

use wildmatch::WildMatch;

use super::{Query, Source};
use crate::catalog::Catalog;
use crate::catalog::banks::Banks;
use crate::error::refuse;
use crate::names::{closest, folded};
use crate::words::quoted;
use crate::{Error, Observer, Result};

/// A texture that a NAME matches.
pub struct Selected<'a> {
    /// Its place among the selector's GTex names.
    pub index: usize,
    /// The readable name through which it matches.
    pub readable_name: Option<&'a str>,
}

/// A list of GTex names to choose from. No more names are read than a NAME needs.
pub struct Selector<'a, 'b> {
    names: Vec<&'a str>,
    folded_names: Vec<String>,
    sources: Vec<&'a Source>,
    observer: &'b dyn Observer,
}

impl<'a, 'b> Selector<'a, 'b> {
    /// `sources` have the other names.
    pub fn new(
        names: impl Iterator<Item = &'a str>,
        sources: Vec<&'a Source>,
        observer: &'b dyn Observer,
    ) -> Self {
        let names: Vec<_> = names.collect();
        Self {
            folded_names: names.iter().map(|name| folded(name)).collect(),
            names,
            sources,
            observer,
        }
    }

    /// Fails rather than select nothing.
    pub fn select(&self, name: &str) -> Result<Vec<Selected<'a>>> {
        let wanted = folded(name);
        let exact = self.by_gtex(|gtex| gtex == wanted);
        if !exact.is_empty() {
            return Ok(exact);
        }
        let pattern = WildMatch::new(wanted.trim());
        let mut found = self.by_gtex(|gtex| pattern.matches(gtex));
        if found.is_empty() || !can_mean_only_gtex(name) {
            found.extend(self.by_readable_name(|readable| pattern.matches(&folded(readable))));
        }
        if found.is_empty() {
            found = self.by_user(name, &Query::whole(name));
        }
        if found.is_empty() {
            found = self.loosely(name);
        }
        self.observer.step(0)?;
        if found.is_empty() {
            return self.explain_miss(name, &pattern);
        }
        Ok(found)
    }

    fn banks(&self) -> Vec<&'a Banks> {
        self.sources
            .iter()
            .map(|source| source.banks(self.observer))
            .collect()
    }

    fn loosely(&self, name: &str) -> Vec<Selected<'a>> {
        let query = Query::loosely_whole(name);
        let mut found = self.by_gtex(|gtex| query.matches(gtex));
        found.extend(self.by_readable_name(|readable| query.matches(readable)));
        if found.is_empty() {
            self.by_user(name, &query)
        } else {
            found
        }
    }

    fn by_readable_name(&self, is_match: impl Fn(&str) -> bool) -> Vec<Selected<'a>> {
        let banks = self.banks();
        let selected = self.names.iter().enumerate().filter_map(|(index, gtex)| {
            let name = readable_names(&banks, gtex).find(|name| is_match(name))?;
            Some(Selected {
                index,
                readable_name: Some(name),
            })
        });
        selected.collect()
    }

    fn by_user(&self, name: &str, query: &Query) -> Vec<Selected<'a>> {
        let mut reached = HashSet::new();
        for source in &self.sources {
            let reach = source
                .catalog(self.observer)
                .reach(|user| query.matches_user(user));
            reached.extend(reach.gtex_names.into_iter().map(folded));
            reached.extend(
                source
                    .textures_of_page_file(name)
                    .iter()
                    .map(|gtex| folded(gtex)),
            );
        }
        self.by_gtex(|gtex| reached.contains(gtex))
    }

    fn by_gtex(&self, is_match: impl Fn(&str) -> bool) -> Vec<Selected<'a>> {
        let indices = (0..self.names.len()).filter(|&index| is_match(&self.folded_names[index]));
        let selected = indices.map(|index| Selected {
            index,
            readable_name: None,
        });
        selected.collect()
    }

    fn explain_miss<T>(&self, name: &str, pattern: &WildMatch) -> Result<T> {
        let banks = self.banks();
        let resources = banks.iter().flat_map(|banks| banks.resources());
        let matching = resources.filter(|resource| pattern.matches(&folded(&resource.name)));
        if let Some(gtex) = matching.map(|resource| &resource.gtex).min() {
            refuse!(
                "{} is the GTex {}, but no tile set here has that. Try the game's Data folder as \
                the SOURCE.",
                quoted(name),
                quoted(gtex)
            );
        }
        let query = Query::loosely_whole(name);
        for source in &self.sources {
            let catalog = source.catalog(self.observer);
            let reach = catalog.reach(|user| query.matches_user(user));
            if !reach.gtex_names.is_empty() {
                return Err(Error::TexturesElsewhere {
                    name: name.to_owned(),
                    gtex_names: reach.gtex_names.into_iter().map(str::to_owned).collect(),
                });
            }
            if let Some(found) = catalog.dead_ends(&reach).next() {
                return Err(Error::NoVirtualTexture { found });
            }
            if let Some(texture) = query.plain_textures(catalog).next() {
                return Err(Error::NoVirtualTexture {
                    found: texture.as_dead_end(),
                });
            }
        }
        Err(Error::NoMatch {
            name: name.to_owned(),
            closest: self.closest(name),
        })
    }

    /// The names that are most like `name`.
    pub fn closest(&self, name: &str) -> Vec<String> {
        let banks = self.banks();
        let catalogs = self
            .sources
            .iter()
            .map(|source| source.catalog(self.observer));
        let mut candidates: Vec<&str> = catalogs.flat_map(Catalog::display_names).collect();
        for &gtex in &self.names {
            candidates.extend(readable_names(&banks, gtex).chain([gtex]));
        }
        candidates.sort_unstable();
        candidates.dedup();
        let closest = closest(name, candidates, 3);
        closest.into_iter().map(str::to_owned).collect()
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
