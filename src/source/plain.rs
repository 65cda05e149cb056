//! NAMEs where plain textures count too.

use std::collections::BTreeMap;

use super::{Chosen, Query, Source};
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
    pub fn matches_plain(&self, texture: &PlainTexture) -> bool {
        self.matches(texture.name()) || self.matches_id(texture.id())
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

impl Source {
    pub fn choice(
        &self,
        names: &[String],
        takes_plain: bool,
        observer: &dyn Observer,
    ) -> Result<Choice<'_>> {
        let (of_sets, plain) = if takes_plain {
            self.choose_with_plain(names, observer)?
        } else {
            (self.choose(names, observer)?, Vec::new())
        };
        Ok(Choice { of_sets, plain })
    }

    /// As [`choose`](Self::choose), with the plain textures of `names`. One that many materials
    /// share is taken only by its own name.
    fn choose_with_plain(
        &self,
        names: &[String],
        observer: &dyn Observer,
    ) -> Result<(Vec<Chosen<'_>>, Vec<&PlainTexture>)> {
        let catalog = self.catalog(observer);
        if names.is_empty() {
            return Ok((
                self.choose(names, observer)?,
                catalog.all_plain_textures().collect(),
            ));
        }
        let mut chosen = BTreeMap::new();
        let mut left_out = BTreeMap::new();
        let mut of_virtual = Vec::new();
        let mut has_only_shared = None;
        for name in names {
            let query = Query::whole(name);
            let called: Vec<_> = catalog
                .all_plain_textures()
                .filter(|texture| query.matches_plain(texture))
                .collect();
            let reached = catalog.plain_textures_in(&reach_of(std::slice::from_ref(name), catalog));
            match self.matching(std::slice::from_ref(name), &WithoutWarnings(observer)) {
                Ok(_) if called.is_empty() || !reached.is_empty() || name.contains(['*', '?']) => {
                    of_virtual.push(name.clone())
                }
                Err(miss) if called.is_empty() && reached.is_empty() => return Err(miss),
                Err(miss @ Error::TexturesElsewhere { .. }) => {
                    observer.tell(SourceWarning::Skipped {
                        cause: miss.to_string(),
                    })
                }
                Err(miss) => has_only_shared = Some(miss),
                Ok(_) => {}
            }
            for texture in called {
                warn_if_shared(texture, observer);
                chosen.insert((texture.name(), texture.id()), texture);
            }
            for found in reached {
                let list = if found.is_borrowed {
                    &mut left_out
                } else {
                    &mut chosen
                };
                list.insert((found.texture.name(), found.texture.id()), found.texture);
            }
        }
        for (_, texture) in left_out
            .into_iter()
            .filter(|(key, _)| !chosen.contains_key(key))
        {
            observer.tell(SourceWarning::SharedLeftOut {
                name: texture.name().to_owned(),
                materials: texture.material_count,
                is_a_default: texture.is_a_default,
            });
        }
        let of_sets = if of_virtual.is_empty() {
            Vec::new()
        } else {
            self.choose(&of_virtual, observer)?
        };
        match has_only_shared.filter(|_| chosen.is_empty() && of_sets.is_empty()) {
            Some(miss) => Err(miss),
            None => Ok((of_sets, chosen.into_values().collect())),
        }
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
