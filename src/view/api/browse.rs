//! What there is: groups, mods, and the textures that a search finds.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::{Pixels, Size};
use crate::limits;
use crate::names::folded;
use crate::storage::paths;
use crate::view::advice;
use crate::view::group::{Group, Role};
use crate::view::id::Id;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::view::work::WorkMod;
use crate::words::{printable, shown};

const MAX_DEAD_ENDS: usize = 5;

/// The page asks for this several times a second.
pub fn pulse(session: &Arc<Session>) -> Answer {
    session.refresh();
    Reply::json(&session.revision())
}

#[derive(Serialize)]
struct Overview {
    revision: u64,
    is_reading_names: bool,
    warnings: Vec<String>,
    groups: Vec<GroupInfo>,
    work_folder: String,
    mods: Vec<ModInfo>,
}

#[derive(Serialize)]
pub struct GroupInfo {
    id: Id,
    name: String,
    role: Role,
    is_set: bool,
    is_of_the_game: bool,
    path: String,
    package_id: Id,
    package_name: String,
    texture_count: usize,
    problem: Option<String>,
}

#[derive(Serialize)]
struct ModInfo {
    name: String,
    folder: String,
    picture_folders: Vec<String>,
    groups: Vec<Id>,
}

impl GroupInfo {
    pub fn of(group: &Group) -> Self {
        let snapshot = group.config().map(|config| config.snapshot());
        let set_path = snapshot.as_ref().map(|snapshot| &snapshot.set_path);
        let set_path = set_path.filter(|path| path.extension().is_some());
        let name = set_path.unwrap_or(&group.path).file_stem();
        let package_name = if group.is_of_the_game {
            "The game".to_owned()
        } else {
            printable(&paths::file_name(&group.package)).into_owned()
        };
        Self {
            id: group.id,
            name: shown(name.unwrap_or_default().as_ref()),
            role: group.role,
            is_set: group.set().is_some(),
            is_of_the_game: group.is_of_the_game,
            path: shown(&paths::absolute(&group.path)),
            package_id: group.package_id(),
            package_name,
            texture_count: group.texture_count(),
            problem: snapshot.and_then(|snapshot| snapshot.problem.clone()),
        }
    }
}

impl ModInfo {
    fn of(own: WorkMod) -> Self {
        let configs = own.groups.iter().filter_map(|group| group.config());
        let folders = configs.map(|config| shown(&config.snapshot().picture_folder));
        let mut picture_folders: Vec<String> = folders.collect();
        picture_folders.dedup();
        Self {
            folder: shown(&own.root),
            picture_folders,
            groups: own.groups.iter().map(|group| group.id).collect(),
            name: own.name,
        }
    }
}

pub fn overview(session: &Session) -> Answer {
    // First, so that a change while the rest is gathered makes the page ask again.
    let revision = session.revision();
    let groups = session.groups();
    let warnings = session.log.heard().warnings;
    Reply::json(&Overview {
        revision,
        is_reading_names: session.is_reading_names(),
        warnings: warnings.iter().map(advice::of_warning).collect(),
        groups: groups.iter().map(|group| GroupInfo::of(group)).collect(),
        work_folder: shown(&session.work.folder),
        mods: session.work.mods().into_iter().map(ModInfo::of).collect(),
    })
}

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
            Some(id) => id == group.package_id() && matches!(group.role, Role::Shown | Role::Work),
        }
    }
}

#[derive(Serialize)]
struct Found {
    textures: Vec<Card>,
    /// Sentences on things that fit the search, but have no virtual texture.
    dead_ends: Vec<String>,
}

#[derive(Serialize)]
struct Card {
    group: Id,
    gtex: String,
    label: String,
    size: Option<Size<Pixels>>,
    version: Id,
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
        textures.extend(listed.into_iter().map(|texture| Card {
            group: group.id,
            label: names.label(&texture),
            gtex: texture.gtex,
            size: texture.size,
            version: texture.version,
        }));
    }
    textures.sort_by_cached_key(|card| (card.label == card.gtex, folded(&card.label)));
    let dead_ends = search.iter().flat_map(|search| search.dead_ends());
    Reply::json(&Found {
        textures,
        dead_ends: dead_ends.take(MAX_DEAD_ENDS).collect(),
    })
}
