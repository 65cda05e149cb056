//! Searches for textures by part of a name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::names::{counted, folded};
use crate::source::{Pattern, Source};
use crate::{Observer, Result};

/// What [`find`] found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FindReport {
    /// In the order of their readable names. A texture that is in several sets is here once for each.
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
    let source = Source::open(source, observer)?;
    source.warn_of_failures(observer);
    let (pattern, readable) = (
        Pattern::new(&format!("*{}*", text.trim())),
        source.readable_names(observer),
    );
    observer.step(0)?;

    let mut textures = Vec::new();
    for set in &source.sets {
        for name in set.textures.iter().map(|texture| &texture.name) {
            if pattern.matches(name) || readable.of(name).any(|name| pattern.matches(name)) {
                let readable_names = readable.of(name).map(str::to_owned).collect();
                textures.push(FoundTexture {
                    name: name.clone(),
                    readable_names,
                    tile_set: set.file.path().to_owned(),
                });
            }
        }
    }
    textures.sort_by_cached_key(|found| {
        (
            found.readable_names.is_empty(),
            found.readable_names.first().map(|name| folded(name)),
            found.name.clone(),
        )
    });

    let found: HashSet<_> = textures.iter().map(|found| folded(&found.name)).collect();
    let elsewhere = readable
        .all()
        .filter(|(gtex, name)| !found.contains(*gtex) && pattern.matches(name))
        .count();
    if elsewhere > 0 {
        observer.warn(&format!(
            "the banks have {} for textures that are in no tile set here",
            counted(elsewhere, "more such name")
        ));
    }
    Ok(FindReport { textures })
}
