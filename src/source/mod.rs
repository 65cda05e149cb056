//! From the SOURCE and the NAMEs that a user gives to tile sets and textures.

mod discover;
pub mod input;
mod select;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use discover::Files;
pub use select::{Pattern, Selector};

use crate::error::refuse;
use crate::game::banks::ReadableNames;
use crate::names::{counted, folded, listed, quoted, shown};
use crate::parallel::map_files;
use crate::storage::StoredFile;
use crate::tileset::{Extent, Texture, TileSet, list_textures};
use crate::{Error, Observer, Result};

/// A tile set whose textures have been listed, but which is not open.
#[derive(Debug)]
pub struct ListedSet {
    pub file: StoredFile,
    pub textures: Vec<Texture>,
}

/// A texture that was asked for.
#[derive(Debug, Clone)]
pub struct Chosen<'a> {
    /// An index into [`Source::sets`].
    pub set: usize,
    pub texture: &'a Texture,
    /// The readable name that it was asked for by.
    pub asked_as: Option<&'a str>,
}

#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    /// As between mods, a later one overrides an earlier one.
    pub sets: Vec<ListedSet>,
    /// Why some of the sets in a folder or an archive could not be listed.
    pub failures: Vec<Error>,
    pub files: Files,
    readable_names: OnceLock<ReadableNames>,
}

impl Source {
    /// Fails unless there is at least one set that can be read.
    pub fn open(path: &Path, observer: &dyn Observer) -> Result<Self> {
        let mut files = Files::find(path)?;
        for error in std::mem::take(&mut files.unreadable) {
            observer.warn(&format!("skipped: {error}"));
        }
        let list = |file: &StoredFile| {
            let textures = match &files.page_file {
                Some(page_file) => textures_in(file, page_file),
                None => list_textures(file),
            };
            textures.map(|textures| ListedSet {
                file: file.clone(),
                textures,
            })
        };
        let (mut sets, mut failures) = (Vec::new(), Vec::new());
        for listed in map_files(files.sets.iter(), list) {
            match listed {
                Ok(set) => sets.push(set),
                Err(error) => failures.push(error),
            }
        }
        match failures.into_iter() {
            mut failures if sets.is_empty() => {
                Err(failures.next().unwrap_or_else(|| no_sets(path)))
            }
            failures => Ok(Self {
                path: path.to_owned(),
                sets,
                failures: failures.collect(),
                files,
                readable_names: OnceLock::new(),
            }),
        }
    }

    /// Reads the banks, the first time.
    pub fn readable_names(&self, observer: &dyn Observer) -> &ReadableNames {
        self.readable_names
            .get_or_init(|| ReadableNames::read(&self.files.banks(), observer))
    }

    /// The readable names, if something has already needed them.
    pub fn known_readable_names(&self) -> Option<&ReadableNames> {
        self.readable_names.get()
    }

    /// Every texture that one of `names` matches, in every set; all of them if there are no names.
    pub fn matching<'a>(
        &'a self,
        names: &[String],
        observer: &dyn Observer,
    ) -> Result<Vec<Chosen<'a>>> {
        let all: Vec<_> = (self.sets.iter().enumerate())
            .flat_map(|(set, listed)| {
                listed.textures.iter().map(move |texture| Chosen {
                    set,
                    texture,
                    asked_as: None,
                })
            })
            .collect();
        if names.is_empty() {
            return Ok(all);
        }
        // With names, a set that cannot be listed matters only if one of them goes unmatched.
        self.warn_of_failures(observer);
        let banks = || vec![self.readable_names(observer)];
        let selector = Selector::new(
            all.iter().map(|chosen| chosen.texture.name.as_str()),
            &banks,
        );
        let mut found = HashMap::new();
        for name in names {
            for (index, asked_as) in selector.select(name)? {
                found.entry(index).or_insert(asked_as);
            }
        }
        Ok(all
            .into_iter()
            .enumerate()
            .filter_map(|(index, chosen)| {
                Some(Chosen {
                    asked_as: *found.get(&index)?,
                    ..chosen
                })
            })
            .collect())
    }

    /// As [`matching`](Self::matching), but only the last of each GTex name, with a warning of the others.
    pub fn choose<'a>(
        &'a self,
        names: &[String],
        observer: &dyn Observer,
    ) -> Result<Vec<Chosen<'a>>> {
        let matching = self.matching(names, observer)?;
        let last: HashMap<&str, usize> = matching
            .iter()
            .enumerate()
            .map(|(at, chosen)| (chosen.texture.name.as_str(), at))
            .collect();
        let mut hidden = BTreeMap::<_, Vec<_>>::new();
        let mut winners = Vec::new();
        for (at, chosen) in matching.iter().enumerate() {
            match last[chosen.texture.name.as_str()] {
                winner if winner == at => winners.push(chosen.clone()),
                winner => hidden
                    .entry((matching[winner].set, chosen.set))
                    .or_default()
                    .push(quoted(&chosen.texture.name)),
            }
        }
        for ((used, other), names) in hidden {
            let (used_path, other_path) = (
                shown(self.sets[used].file.path()),
                shown(self.sets[other].file.path()),
            );
            observer.warn(&match used == other {
                true => format!("{used_path} lists {} more than once; using the last", listed(names)),
                false => format!(
                    "using {} from {used_path}; for the one in {other_path}, give that path as the SOURCE",
                    listed(names)
                ),
            });
        }
        Ok(winners)
    }

    pub fn warn_of_failures(&self, observer: &dyn Observer) {
        self.failures
            .iter()
            .for_each(|error| observer.warn(&format!("skipped: {error}")));
    }

    /// Fails if any set could not be listed, for commands that must not go on without one.
    pub fn complete(mut self) -> Result<Self> {
        match self.failures.len() {
            0 => Ok(self),
            1 => Err(self.failures.remove(0)),
            count => refuse!(
                "{} in {} cannot be read; the first is {}",
                counted(count, "tile set"),
                shown(&self.path),
                self.failures[0]
            ),
        }
    }
}

pub fn no_sets(path: &Path) -> Error {
    Error::Refused(format!(
        "there is no tile set (.gts) in {}; give a .gts, a .gtp, a .pak or a folder that has some",
        shown(path)
    ))
}

/// The textures that a page file stands for: the one that it is named after, or else all with a tile in it.
fn textures_in(file: &StoredFile, page_file: &str) -> Result<Vec<Texture>> {
    let set = TileSet::open_stored(file)?;
    let page_file = folded(page_file);
    let ending =
        |texture: &&Texture| page_file.ends_with(&folded(&format!("_{}.gtp", texture.name)));
    if let Some(namesake) = set
        .textures()
        .iter()
        .filter(ending)
        .max_by_key(|texture| texture.name.len())
    {
        return Ok(vec![namesake.clone()]);
    }
    let index = set
        .page_files
        .iter()
        .position(|listed| folded(&listed.name) == page_file);
    let has_tile = |texture: &&Texture| {
        let mut extents = (0..set.layers().len())
            .filter_map(|layer| Extent::estimate(&set, texture, layer, false).ok()?);
        extents.any(|extent| {
            let mut tiles = (0..extent.level_count).flat_map(|mip| {
                extent
                    .tiles(set.shape, mip)
                    .points()
                    .map(move |tile| (mip, tile))
            });
            tiles.any(|(mip, tile)| {
                extent
                    .address(&set, mip, tile)
                    .is_ok_and(|address| Some(address.page_file.into()) == index)
            })
        })
    };
    Ok(set.textures().iter().filter(has_tile).cloned().collect())
}
