//! The textures that a search finds.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::{Pixels, Size};
use crate::limits;
use crate::names::folded;
use crate::view::group::{Group, Listed, Role};
use crate::view::id::Id;
use crate::view::names::Names;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::view::shelves::Shelf;

/// Each thumbnail of a plain texture takes a pass over the lists of the archives.
const MAX_PLAIN: usize = 200;
const MAX_DEAD_ENDS: usize = 5;
/// Finding out how a search led to a texture takes a walk through all that uses it.
const MAX_EXPLAINED: usize = 500;

#[derive(Deserialize)]
pub struct Filter {
    #[serde(default)]
    search: String,
    /// A group or a package.
    from: Option<Id>,
}

impl Filter {
    fn takes(&self, group: &Group) -> bool {
        match self.from {
            None => group.role == Role::Shown,
            Some(id) if id == group.id => true,
            Some(id) => {
                id == group.package_id()
                    && !matches!(group.role, Role::Built | Role::Reference | Role::Option)
            }
        }
    }
}

/// One texture.
#[derive(Deserialize)]
pub struct Which {
    pub group: Id,
    pub gtex: String,
}

#[derive(Serialize)]
struct Found {
    textures: Vec<Card>,
    /// Sentences on things that fit the search, but have no virtual texture.
    dead_ends: Vec<String>,
}

#[derive(Serialize)]
pub struct Card {
    group: Id,
    gtex: String,
    pub label: String,
    size: Option<Size<Pixels>>,
    version: Id,
    /// The item or the like that the search fitted.
    found_by: Option<String>,
}

impl Card {
    pub fn of(group: &Group, texture: Listed, names: &Names) -> Self {
        Self {
            group: group.id,
            label: names.label(&texture),
            gtex: texture.gtex,
            size: texture.size,
            version: texture.version,
            found_by: None,
        }
    }

    /// That of the texture in `group` which has this GTex name.
    pub fn called(gtex: &str, group: &Group, names: &Names) -> Option<Self> {
        Some(Self::of(
            group,
            group.list(|name| name == gtex).pop()?,
            names,
        ))
    }
}

pub fn textures(session: &Session, filter: Filter) -> Answer {
    let most_chars = limits::NAME_CHARS.most as usize;
    if filter.search.chars().count() > most_chars {
        return Err(Refusal::TooLarge(most_chars, "characters"));
    }
    let names = session.names();
    let text = filter.search.trim();
    let search = (!text.is_empty()).then(|| names.search(text));
    let mut textures = Vec::new();
    for group in session.groups().iter().filter(|group| filter.takes(group)) {
        let mut listed = group.list(|_| true);
        listed.retain(|texture| search.as_ref().is_none_or(|search| search.finds(texture)));
        textures.extend(
            listed
                .into_iter()
                .map(|texture| Card::of(group, texture, &names)),
        );
    }
    let asked_for = session.shelves.shown.as_ref().and_then(Shelf::collection);
    for collection in session
        .shelves
        .collections()
        .iter()
        .filter(|_| filter.from.is_none())
    {
        let has_only_plain = collection.groups.is_empty()
            && asked_for
                .as_ref()
                .is_some_and(|shown| Arc::ptr_eq(shown, collection));
        let is_shown = has_only_plain
            || collection
                .groups
                .iter()
                .any(|group| group.role == Role::Shown);
        let mut listed = collection.plain.list(|id| {
            is_shown
                && search
                    .as_ref()
                    .map_or(has_only_plain, |search| search.reaches(id))
        });
        listed.truncate(MAX_PLAIN);
        listed.retain(|plain| textures.iter().all(|card| card.gtex != plain.gtex));
        textures.extend(
            listed
                .into_iter()
                .map(|texture| Card::of(&collection.plain, texture, &names)),
        );
    }
    textures.sort_by_cached_key(|card| (card.label == card.gtex, folded(&card.label)));
    for card in textures.iter_mut().take(MAX_EXPLAINED) {
        card.found_by = search
            .as_ref()
            .and_then(|search| search.found_by(&card.gtex));
    }
    let dead_ends = search.iter().flat_map(|search| search.dead_ends());
    Reply::json(&Found {
        textures,
        dead_ends: dead_ends.take(MAX_DEAD_ENDS).collect(),
    })
}
