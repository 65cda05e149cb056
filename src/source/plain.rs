//! NAMEs where plain textures count too.

use std::collections::BTreeMap;

use super::{Chosen, Query, Source, warn_of_skipped};
use crate::catalog::{Catalog, PlainTexture, Reach};
use crate::observer::WithoutWarnings;
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// The textures that were asked for.
#[derive(Default)]
pub struct Choice<'a> {
    pub of_sets: Vec<Chosen<'a>>,
    pub plain: Vec<&'a PlainTexture>,
}

impl Query {
    /// Those whose own name or ID it matches.
    pub fn plain_textures<'a>(
        &self,
        catalog: &'a Catalog,
    ) -> impl Iterator<Item = &'a PlainTexture> {
        let all = catalog.all_plain_textures();
        all.filter(|texture| self.matches(texture.name()) || self.matches_id(texture.id()))
    }
}

/// Where a NAME leads, if it is that of an item or the like.
pub fn reach_of<'a>(names: &[String], catalog: &'a Catalog) -> Reach<'a> {
    let query_for = |name: &String| {
        let exact = Query::whole(name);
        if catalog.users().any(|user| exact.matches_user(user)) {
            exact
        } else {
            Query::loosely_whole(name)
        }
    };
    let queries: Vec<Query> = names.iter().map(query_for).collect();
    catalog.reach(|user| queries.iter().any(|query| query.matches_user(user)))
}

/// By name and ID.
type Listed<'a> = BTreeMap<(&'a str, &'a str), &'a PlainTexture>;

/// Where the names so far have led.
#[derive(Default)]
struct Sorting<'a> {
    /// Those that stand for virtual textures too.
    of_virtual: Vec<String>,
    taken: Listed<'a>,
    /// Many materials share them, so they are taken only by their own names.
    borrowed: Listed<'a>,
    /// That a name has no virtual texture, which is an error only if nothing is taken.
    miss: Option<Error>,
}

impl Source {
    pub fn choice(
        &self,
        names: &[String],
        takes_plain: bool,
        observer: &dyn Observer,
    ) -> Result<Choice<'_>> {
        if takes_plain && !names.is_empty() {
            return self.choice_with_plain(names, observer);
        }
        let mut choice = Choice {
            of_sets: self.choose(names, observer)?,
            plain: Vec::new(),
        };
        if takes_plain {
            choice
                .plain
                .extend(self.catalog(observer).all_plain_textures());
        }
        Ok(choice)
    }

    fn choice_with_plain(&self, names: &[String], observer: &dyn Observer) -> Result<Choice<'_>> {
        let mut sorting = Sorting::default();
        for name in names {
            self.sort_in(name, &mut sorting, observer)?;
        }
        sorting
            .borrowed
            .retain(|key, _| !sorting.taken.contains_key(key));
        for texture in sorting.borrowed.into_values() {
            observer.tell(SourceWarning::SharedLeftOut {
                name: texture.name().to_owned(),
                materials: texture.material_count,
                is_a_default: texture.is_a_default,
            });
        }
        let mut choice = Choice::default();
        choice.plain.extend(sorting.taken.into_values());
        if !sorting.of_virtual.is_empty() {
            choice.of_sets = self.choose(&sorting.of_virtual, observer)?;
        }
        match sorting.miss {
            Some(miss) if choice.plain.is_empty() && choice.of_sets.is_empty() => Err(miss),
            _ => Ok(choice),
        }
    }

    fn sort_in<'a>(
        &'a self,
        name: &String,
        sorting: &mut Sorting<'a>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let catalog = self.catalog(observer);
        let alone = std::slice::from_ref(name);
        let called: Vec<_> = Query::whole(name).plain_textures(catalog).collect();
        let reached = catalog.plain_textures_in(&reach_of(alone, catalog));
        // Otherwise `Robe_BM` would also stand for the virtual texture `Robe`.
        let is_only_plain = !called.is_empty() && reached.is_empty() && !name.contains(['*', '?']);
        match self.matching(alone, &WithoutWarnings(observer)) {
            Ok(_) if is_only_plain => {}
            Ok(_) => sorting.of_virtual.push(name.clone()),
            Err(miss) if called.is_empty() && reached.is_empty() => return Err(miss),
            Err(miss @ Error::TexturesElsewhere { .. }) => warn_of_skipped(&miss, observer),
            Err(miss) => sorting.miss = Some(miss),
        }
        for texture in called {
            warn_if_shared(texture, observer);
            sorting
                .taken
                .insert((texture.name(), texture.id()), texture);
        }
        for found in reached {
            let list = match found.is_borrowed {
                true => &mut sorting.borrowed,
                false => &mut sorting.taken,
            };
            list.insert((found.texture.name(), found.texture.id()), found.texture);
        }
        Ok(())
    }
}

/// For one that was asked for by itself.
pub fn warn_if_shared(texture: &PlainTexture, observer: &dyn Observer) {
    if texture.is_shared() {
        observer.tell(SourceWarning::SharedTaken {
            name: texture.name().to_owned(),
            materials: texture.material_count,
            is_a_default: texture.is_a_default,
        });
    }
}
