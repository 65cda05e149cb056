//! Searches for textures by part of a name: their own, or that of anything which uses them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use crate::catalog::banks::Banks;
use crate::catalog::{DeadEnd, NameFiles, Names, PlainTexture, Reach, Route, User};
use crate::game::layout;
use crate::names::folded;
use crate::observer::WithoutWarnings;
use crate::source::{Game, ListedSet, Query, Search, Selector, Source, SourceFiles};
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// A search for a common word fits thousands of things that have no texture.
const MAX_DEAD_ENDS: usize = 100;

/// How [`find_with`] is to search.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FindOptions {
    /// The language of display names, as the game's folders spell it. By default, English.
    pub language: Option<String>,
    /// The folder in which to remember names, as [`cache_folder`](super::cache_folder) gives one. It
    /// only saves time. By default, nothing is remembered.
    pub cache: Option<PathBuf>,
}

/// What [`find`] found.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FindReport {
    /// In the order of their readable names. A texture that is in several sets is here for each.
    pub textures: Vec<FoundTexture>,
    /// The plain textures that fit the search, or that it leads to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub plain_textures: Vec<FoundPlainTexture>,
    /// The first 100 things that fit the search, but have no virtual texture.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without_textures: Vec<DeadEnd>,
    /// If nothing fits, the names that are most like the search.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub closest: Vec<String>,
}

/// A texture, and the set that it is in.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FoundTexture {
    /// Its GTex name.
    pub name: String,
    /// What banks call it.
    pub readable_names: Vec<String>,
    /// The set, as a path that can be given as a source.
    #[serde(serialize_with = "crate::serialized::path")]
    pub tile_set: PathBuf,
    /// One way in which the search led to it, unless only its own name fits.
    pub route: Option<Route>,
    /// All that leads to it, items first.
    pub used_by: Vec<Arc<User>>,
}

/// A texture that is an ordinary DDS file, such as a dye mask.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FoundPlainTexture {
    /// What banks call it.
    pub name: String,
    /// That of its resource.
    pub id: String,
    /// Its file, from the game's `Data`. Where mods replace it, that of the last.
    pub path: String,
    /// The one by which materials take it, such as `MSKColor`.
    pub parameter: String,
    /// How many materials use it.
    pub materials: usize,
}

impl FoundPlainTexture {
    fn of(texture: &PlainTexture) -> Self {
        Self {
            name: texture.name().to_owned(),
            id: texture.id().to_owned(),
            path: texture.latest_path().unwrap_or_default().to_owned(),
            parameter: texture.parameter.to_string(),
            materials: texture.material_count,
        }
    }
}

/// Finds the textures in `source` that have `text` in a name, or are used by something that has.
pub fn find(source: &Path, text: &str, observer: &dyn Observer) -> Result<FindReport> {
    find_with(source, text, &FindOptions::default(), observer)
}

/// As [`find`], with options.
pub fn find_with(
    source: &Path,
    text: &str,
    options: &FindOptions,
    observer: &dyn Observer,
) -> Result<FindReport> {
    let mut source = Source::list(source, SourceFiles::find(source)?, observer);
    let game = Game::new(observer);
    let own_users = lay_over_the_game(&mut source, &game, text, observer);
    source.speak(options.language.as_deref())?;
    if !source.is_searchable() {
        return match source.into_lack_of_sets() {
            Error::SetDeleted { .. } => Ok(FindReport::default()),
            error => Err(error),
        };
    }
    source.warn_of_failures(observer);

    source.read_names_through(options.cache.as_deref(), observer);
    let search = source.search(text, observer);
    observer.step(0)?;

    let catalog = source.catalog(observer);
    let mut textures = textures_for(&source, &search, observer);
    let mut dead_ends: Vec<_> = catalog
        .dead_ends(&search.reach)
        .take(MAX_DEAD_ENDS)
        .collect();
    if let Some(own_users) = own_users
        && let Some(game) = game.source()
    {
        let query = Query::part(text);
        let is_own = |user: &User| own_users.contains(&folded(&user.id));
        let reach = catalog.reach(|user| is_own(user) && query.matches_user(user));
        let is_borrowed = |gtex: &str| reach.gtex_names.contains(gtex) && !source.has(gtex);
        textures.extend(found_in(&game.sets, is_borrowed, &source, &reach, observer));
        dead_ends = catalog.dead_ends(&reach).take(MAX_DEAD_ENDS).collect();
    }
    textures.sort_by_cached_key(|found| {
        let readable = found.readable_names.first().map(|name| folded(name));
        (readable.is_none(), readable, found.name.clone())
    });
    warn_of_textures_elsewhere(&textures, &search.reach, source.banks(observer), observer);

    let mut closest = Vec::new();
    if textures.is_empty()
        && search.plain.is_empty()
        && dead_ends.is_empty()
        && search.reach.gtex_names.is_empty()
    {
        let all = source.sets.iter().flat_map(|set| set.textures.iter());
        closest =
            Selector::new(all.map(|texture| &*texture.name), vec![&source], observer).closest(text);
    }
    Ok(FindReport {
        textures,
        plain_textures: search
            .plain
            .iter()
            .copied()
            .map(FoundPlainTexture::of)
            .collect(),
        without_textures: dead_ends,
        closest,
    })
}

/// Most things in mods are made of the game's visuals and materials. If `text` fits one that leads
/// out of `source`, this gives that the game's names too, and returns the folded IDs of its own.
fn lay_over_the_game(
    source: &mut Source,
    game: &Game<'_>,
    text: &str,
    observer: &dyn Observer,
) -> Option<HashSet<String>> {
    if source.files.game.places.data.is_some()
        || source
            .sets
            .iter()
            .any(|set| layout::is_base_game_set(set.file.name()))
    {
        return None;
    }
    let own = Names::in_files(NameFiles::of(&source.files.game));
    let silent = WithoutWarnings(observer);
    let catalog = own.catalog(&silent);
    let query = Query::part(text);
    let reach = catalog.reach(|user| query.matches_user(user));
    // The player's `Mods` has the game's names anyway, and its things may go by the game's texts.
    let has_the_games = source.files.game.places.data_beneath().is_some();
    let leads_out = reach.gtex_names.iter().any(|gtex| !source.has(gtex))
        || catalog.dead_ends(&reach).any(|end| !end.has_plain_textures);
    let game = (has_the_games || leads_out).then(|| game.source())??;
    let mut files = NameFiles::default();
    files.add_games(&[&game.files.game, &source.files.game]);
    source.take_names_from(files);
    Some(catalog.users().map(|user| folded(&user.id)).collect())
}

fn textures_for(
    source: &Source,
    search: &Search<'_>,
    observer: &dyn Observer,
) -> Vec<FoundTexture> {
    for hidden in &source.hidden {
        if hidden
            .set
            .textures
            .iter()
            .any(|texture| search.finds(&texture.name))
        {
            hidden.warn(observer);
        }
    }
    found_in(
        &source.sets,
        |gtex| search.finds(gtex),
        source,
        &search.reach,
        observer,
    )
}

/// `source` has their names.
fn found_in(
    sets: &[ListedSet],
    is_match: impl Fn(&str) -> bool,
    source: &Source,
    reach: &Reach<'_>,
    observer: &dyn Observer,
) -> Vec<FoundTexture> {
    let mut textures = Vec::new();
    for set in sets {
        for texture in set
            .textures
            .iter()
            .filter(|texture| is_match(&texture.name))
        {
            let usage = source.catalog(observer).usage(&texture.name);
            textures.push(FoundTexture {
                name: texture.name.clone(),
                readable_names: source
                    .banks(observer)
                    .names_of(&texture.name)
                    .map(str::to_owned)
                    .collect(),
                tile_set: set.file.path().to_owned(),
                route: usage.route(reach).filter(|route| route.steps.len() > 1),
                used_by: usage.users(),
            });
        }
    }
    textures
}

fn warn_of_textures_elsewhere(
    found: &[FoundTexture],
    reach: &Reach<'_>,
    banks: &Banks,
    observer: &dyn Observer,
) {
    let found: HashSet<String> = found.iter().map(|found| folded(&found.name)).collect();
    let mut elsewhere = reach.gtex_names.clone();
    elsewhere.retain(|gtex| !found.contains(&folded(gtex)));
    let name_of = |gtex| banks.names_of(gtex).next().unwrap_or(gtex).to_owned();
    observer.tell_of(
        elsewhere.into_iter().map(name_of),
        SourceWarning::TexturesElsewhere,
    );
}
