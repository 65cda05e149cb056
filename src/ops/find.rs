//! Searches for textures by part of a name: their own, or that of anything which uses them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use crate::catalog::banks::Banks;
use crate::catalog::{DeadEnd, Reach, Route, User};
use crate::names::folded;
use crate::source::{Search, Source, SourceFiles};
use crate::tileset::Texture;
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
}

/// What [`find`] found.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FindReport {
    /// In the order of their readable names. A texture that is in several sets is here for each.
    pub textures: Vec<FoundTexture>,
    /// The first 100 things that fit the search, but have no virtual texture.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without_textures: Vec<DeadEnd>,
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
    source.speak(options.language.as_deref())?;
    let search = source.search(text, observer);
    observer.step(0)?;
    let catalog = source.catalog(observer);
    let reach = &search.reach;
    let without_textures: Vec<_> = catalog.dead_ends(reach).take(MAX_DEAD_ENDS).collect();

    let has_names = !reach.gtex_names.is_empty() || !without_textures.is_empty();
    if source.sets.is_empty() && !(has_names && source.failures.is_empty()) {
        return match source.with_sets() {
            Ok(_) | Err(Error::SetDeleted { .. }) => Ok(FindReport::default()),
            Err(error) => Err(error),
        };
    }
    source.warn_of_failures(observer);
    let textures = textures_for(&source, &search, observer);
    warn_of_textures_elsewhere(&textures, reach, source.banks(observer), observer);
    Ok(FindReport {
        textures,
        without_textures,
    })
}

fn textures_for(
    source: &Source,
    search: &Search<'_>,
    observer: &dyn Observer,
) -> Vec<FoundTexture> {
    let banks = source.banks(observer);
    let is_match = |texture: &Texture| search.finds(&texture.name);
    for hidden in &source.hidden {
        if hidden.set.textures.iter().any(is_match) {
            hidden.warn(observer);
        }
    }

    let mut textures = Vec::new();
    for set in &source.sets {
        for texture in set.textures.iter().filter(|texture| is_match(texture)) {
            let usage = source.catalog(observer).usage(&texture.name);
            textures.push(FoundTexture {
                name: texture.name.clone(),
                readable_names: banks.names_of(&texture.name).map(str::to_owned).collect(),
                tile_set: set.file.path().to_owned(),
                route: usage
                    .route(&search.reach)
                    .filter(|route| route.steps.len() > 1),
                used_by: usage.users(),
            });
        }
    }
    textures.sort_by_cached_key(|found| {
        let readable = found.readable_names.first().map(|name| folded(name));
        (readable.is_none(), readable, found.name.clone())
    });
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
