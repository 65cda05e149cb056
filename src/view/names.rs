//! The names that have been read so far, from the SOURCEs and from the game beside them.

use std::collections::HashSet;
use std::sync::Arc;

use super::group::Listed;
use crate::ops::User;
use crate::project::name_in;
use crate::source::{Query, Search, Source};
use crate::words::printable;

pub struct Names {
    pub sources: Vec<Arc<Source>>,
}

/// A search through all of them.
pub struct NameSearch<'a> {
    query: Query,
    searches: Vec<(&'a Source, Search<'a>)>,
}

impl Names {
    pub fn readable(&self, gtex: &str) -> impl Iterator<Item = &str> {
        let sources = self.sources.iter();
        sources.flat_map(move |source| source.known_names_of(gtex))
    }

    /// What the page calls a texture.
    pub fn label(&self, texture: &Listed) -> String {
        let of_picture = picture_name(texture);
        let name = self.readable(&texture.gtex).next().or(of_picture);
        printable(name.unwrap_or(&texture.gtex)).into_owned()
    }

    /// Items first.
    pub fn users(&self, gtex: &str) -> Vec<Arc<User>> {
        let of_source = |source: &Arc<Source>| source.catalog(&()).usage(gtex).users();
        let mut users: Vec<_> = self.sources.iter().flat_map(of_source).collect();
        let mut seen = HashSet::new();
        users.retain(|user| seen.insert(Arc::clone(user)));
        users.sort_by_key(|user| user.kind);
        users
    }

    pub fn search(&self, text: &str) -> NameSearch<'_> {
        let sources = self.sources.iter().map(Arc::as_ref);
        let searches = sources.map(|source| (source, source.search(text, &())));
        NameSearch {
            query: Query::part(text),
            searches: searches.collect(),
        }
    }
}

impl NameSearch<'_> {
    pub fn finds(&self, texture: &Listed) -> bool {
        let mut own_names = picture_name(texture).into_iter().chain([&*texture.gtex]);
        let mut searches = self.searches.iter();
        own_names.any(|name| self.query.matches(name))
            || searches.any(|(_, search)| search.finds(&texture.gtex))
    }

    /// A sentence on each thing that fits, but has no virtual texture.
    pub fn dead_ends(&self) -> impl Iterator<Item = String> {
        let searches = self.searches.iter();
        let all = searches.flat_map(|(source, found)| source.catalog(&()).dead_ends(&found.reach));
        all.map(|dead_end| dead_end.to_string())
    }
}

fn picture_name(texture: &Listed) -> Option<&str> {
    let picture = texture.picture.as_ref()?;
    name_in(picture).or_else(|| picture.file_stem()?.to_str())
}
