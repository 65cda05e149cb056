//! Searches for textures by part of a name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::game::banks::Banks;
use crate::names::folded;
use crate::source::{Pattern, Source};
use crate::tileset::Texture;
use crate::words::counted;
use crate::{Error, Observer, Result};

/// What [`find`] found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FindReport {
    /// In the order of their readable names. A texture that is in several sets is here for each.
    pub textures: Vec<FoundTexture>,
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
    #[serde(serialize_with = "crate::names::lossy_path")]
    pub tile_set: PathBuf,
}

/// Finds the textures in `source` that have `text` in their GTex name or in a readable name.
pub fn find(source: &Path, text: &str, observer: &dyn Observer) -> Result<FindReport> {
    let mut textures = Vec::new();
    let source = match Source::open(source, observer) {
        Err(Error::SetDeleted { .. }) => return Ok(FindReport { textures }),
        opened => opened?,
    };
    source.warn_of_failures(observer);
    let pattern = Pattern::new(&format!("*{}*", text.trim()));
    let banks = source.banks(observer);
    observer.step(0)?;

    let is_match = |texture: &&Texture| {
        pattern.matches(&texture.name)
            || banks
                .names_of(&texture.name)
                .any(|name| pattern.matches(name))
    };
    for set in &source.sets {
        textures.extend(
            set.textures
                .iter()
                .filter(is_match)
                .map(|texture| FoundTexture {
                    name: texture.name.clone(),
                    readable_names: banks.names_of(&texture.name).map(str::to_owned).collect(),
                    tile_set: set.file.path().to_owned(),
                }),
        );
    }
    textures.sort_by_cached_key(|found| {
        let readable = found.readable_names.first().map(|name| folded(name));
        (readable.is_none(), readable, found.name.clone())
    });

    for hidden in &source.hidden {
        if hidden.set.textures.iter().any(|texture| is_match(&texture)) {
            hidden.warn(observer);
        }
    }
    warn_of_names_elsewhere(&textures, &pattern, banks, observer);
    Ok(FindReport { textures })
}

fn warn_of_names_elsewhere(
    found: &[FoundTexture],
    pattern: &Pattern,
    banks: &Banks,
    observer: &dyn Observer,
) {
    let found: HashSet<String> = found.iter().map(|found| folded(&found.name)).collect();
    let elsewhere: HashSet<&str> = banks
        .resources()
        .filter(|resource| !found.contains(&folded(&resource.gtex)))
        .map(|resource| resource.name.as_str())
        .filter(|name| pattern.matches(name))
        .collect();
    if !elsewhere.is_empty() {
        observer.warn(&format!(
            "The search also fits {}, for textures that are in no tile set here.",
            counted(elsewhere.len(), "readable name")
        ));
    }
}
