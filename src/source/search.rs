//! A search by part of a name: a texture's own, or that of anything which uses it.

use std::collections::HashSet;

use super::{Query, Source};
use crate::Observer;
use crate::catalog::banks::Banks;
use crate::catalog::{PlainTexture, Reach};
use crate::names::folded;

pub struct Search<'a> {
    /// Where the things that fit lead.
    pub reach: Reach<'a>,
    /// The plain textures that fit or that those lead to, by name.
    pub plain: Vec<&'a PlainTexture>,
    query: Query,
    banks: &'a Banks,
    /// The folded GTex names that those things, or a page file of that name, lead to.
    reached: HashSet<String>,
}

impl Source {
    /// Reads all names, the first time.
    pub fn search(&self, text: &str, observer: &dyn Observer) -> Search<'_> {
        let query = Query::part(text);
        let catalog = self.catalog(observer);
        let reach = catalog.reach(|user| query.matches_user(user));
        let of_page_file = self.textures_of_page_file(text);
        let of_page_file = of_page_file.iter().map(String::as_str);
        let reached = reach.gtex_names.iter().copied().chain(of_page_file);
        let mut plain: Vec<_> = catalog
            .plain_textures_in(&reach)
            .iter()
            .map(|found| found.texture)
            .collect();
        plain.extend(query.plain_textures(catalog));
        plain.sort_by_key(|texture| (texture.name(), texture.id()));
        plain.dedup_by_key(|texture| texture.id());
        let reached = reached
            .chain(plain.iter().map(|texture| texture.id()))
            .map(folded)
            .collect();
        Search {
            plain,
            reached,
            reach,
            query,
            banks: self.banks(observer),
        }
    }
}

impl Search<'_> {
    pub fn finds(&self, gtex: &str) -> bool {
        let mut names = self.banks.names_of(gtex).chain([gtex]);
        self.reached.contains(&folded(gtex)) || names.any(|name| self.query.matches(name))
    }
}
