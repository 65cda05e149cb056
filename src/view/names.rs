//! The names that have been read so far, from the SOURCEs and from the game beside them.

use std::collections::HashSet;
use std::sync::Arc;

use super::group::{Group, Listed};
use crate::check::is_usual_gtex;
use crate::ops::{User, UserKind};
use crate::project::export_name_in;
use crate::source::{Query, Search, Source};
use crate::words::{printable, quoted};

pub struct Names {
    pub sources: Vec<Arc<Source>>,
    /// Their textures are named after their pictures.
    pub configs: Vec<Arc<Group>>,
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

    /// `message` with names for the hashes in it, as far as they have such.
    pub fn put_into(&self, message: &str) -> String {
        let mut named = message.to_owned();
        for gtex in message
            .split(['"', '(', ')'])
            .filter(|part| is_usual_gtex(part))
        {
            let in_config = || {
                self.configs
                    .iter()
                    .find_map(|config| config.list(|name| name == gtex).pop())
            };
            let of_bank = self.readable(gtex).next().map(str::to_owned);
            if let Some(name) = of_bank.or_else(|| Some(self.label(&in_config()?))) {
                named = named
                    .replace(&quoted(gtex), &quoted(&name))
                    .replace(&format!(" ({gtex})"), "");
            }
        }
        named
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
        own_names.any(|name| self.query.matches(name)) || self.reaches(&texture.gtex)
    }

    pub fn reaches(&self, gtex: &str) -> bool {
        self.searches.iter().any(|(_, search)| search.finds(gtex))
    }

    /// The name of the item or the like, by which a texture was found.
    pub fn found_by(&self, gtex: &str) -> Option<String> {
        let mut routes = self
            .searches
            .iter()
            .filter_map(|(source, found)| source.catalog(&()).usage(gtex).route(&found.reach));
        let start = routes.next()?.steps.into_iter().next()?;
        (start.kind != UserKind::Resource).then(|| printable(start.best_name()).into_owned())
    }

    /// A sentence on each thing that fits, but has no virtual texture.
    pub fn dead_ends(&self) -> impl Iterator<Item = String> {
        let searches = self.searches.iter();
        let all = searches.flat_map(|(source, found)| source.catalog(&()).dead_ends(&found.reach));
        all.map(|dead_end| dead_end.to_string())
    }
}

fn picture_name(texture: &Listed) -> Option<&str> {
    if let Some(name) = &texture.plain_name {
        return Some(name);
    }
    let picture = texture.picture.as_ref()?;
    export_name_in(picture).or_else(|| picture.file_stem()?.to_str())
}
