//! Which textures are compared.

use std::collections::BTreeSet;

use super::names::Names;
use crate::source::input::Input;
use crate::source::{ListedSet, Source};
use crate::{Observer, Result};

/// The GTex names that the comparison is narrowed to, if it is.
pub struct Scope(Option<BTreeSet<String>>);

impl Scope {
    pub fn new(
        [old, new]: [&Input; 2],
        names: &Names<'_>,
        given: &[String],
        only_common: bool,
    ) -> Result<Self> {
        if given.is_empty() && !only_common {
            return Ok(Self(None));
        }
        let old = old.gtex_names();
        let new = new.gtex_names();
        let mut wanted: Vec<&str> = old.union(&new).copied().collect();
        if !given.is_empty() {
            let selected = given.iter().map(|name| names.select(name, &wanted));
            wanted = selected.collect::<Result<Vec<_>>>()?.concat();
        }
        wanted.retain(|gtex| !only_common || old.contains(gtex) && new.contains(gtex));
        Ok(Self(Some(wanted.into_iter().map(str::to_owned).collect())))
    }

    pub fn has(&self, gtex: &str) -> bool {
        let Self(names) = self;
        names.as_ref().is_none_or(|names| names.contains(gtex))
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self(None))
    }

    pub fn needs(&self, set: &ListedSet) -> bool {
        self.is_whole() || set.textures.iter().any(|texture| self.has(&texture.name))
    }

    /// Warns of the textures in it that `source` has twice, or that the game does not see.
    pub fn warn_of_hidden(&self, source: &Source, observer: &dyn Observer) -> Result<()> {
        let Self(Some(names)) = self else {
            return source.choose(&[], observer).map(drop);
        };
        let own: Vec<String> = names
            .iter()
            .filter(|gtex| source.has(gtex))
            .cloned()
            .collect();
        if !own.is_empty() {
            source.choose(&own, observer)?;
        }
        Ok(())
    }
}
