//! From the SOURCE and the NAMEs that a user gives to tile sets and textures.

mod assets;
mod bare_page_file;
mod built;
mod choose;
mod discover;
mod game;
pub mod input;
mod meshes;
mod name_files;
mod page_file;
mod plain;
mod query;
mod search;
mod select;
mod wardrobe;
pub mod winners;
mod world;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

pub use bare_page_file::BarePageFile;
pub use built::BuiltFiles;
pub use choose::Chosen;
pub use discover::SourceFiles;
pub use game::Game;
pub use meshes::Meshes;
#[cfg(feature = "view")]
pub use plain::warn_if_shared;
pub use plain::{Choice, reach_of};
pub use query::Query;
pub use search::Search;
pub use select::Selector;
pub use wardrobe::Wardrobe;

use crate::catalog::banks::Banks;
use crate::catalog::{Catalog, NameFiles, Names};
use crate::error::refuse;
use crate::game::{install, layout};
use crate::parallel::map_files;
use crate::project;
use crate::storage::TreeFile;
use crate::tileset::{Texture, TileSet, list_textures, set_guid};
use crate::warning::SourceWarning;
use crate::words::{counted, shown};
use crate::{Error, Observer, Result};

/// A tile set whose textures have been listed, but which is not open.
#[derive(Debug)]
pub struct ListedSet {
    pub file: TreeFile,
    /// Those that the SOURCE stands for.
    pub textures: Arc<[Texture]>,
    all_textures: Arc<[Texture]>,
}

impl ListedSet {
    fn new(file: &TreeFile, page_file: Option<&str>) -> Result<Self> {
        let all_textures: Arc<[Texture]> = list_textures(file)?.into();
        let mut listed = Self {
            file: file.clone(),
            textures: Arc::clone(&all_textures),
            all_textures,
        };
        if let Some(page_file) = page_file {
            listed.textures = page_file::textures_in(&listed.open()?, page_file).into();
        }
        Ok(listed)
    }

    pub fn open(&self) -> Result<TileSet> {
        TileSet::open_listed(&self.file, Arc::clone(&self.all_textures))
    }
}

/// An archived set that the game does not see, because a loose one has its path.
#[derive(Debug)]
pub struct HiddenSet {
    pub set: ListedSet,
    pub hidden_by: PathBuf,
}

/// The tile sets that a SOURCE stands for.
#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    /// Where two have one texture, the later is taken.
    pub sets: Vec<ListedSet>,
    pub hidden: Vec<HiddenSet>,
    /// Why some of the sets in a folder or an archive could not be listed.
    pub failures: Vec<Error>,
    pub files: SourceFiles,
    names: OnceLock<Arc<Names>>,
    /// Whether the game's own texture is taken, and not that of a mod which replaces it.
    prefers_the_games: bool,
    /// The Folder of the mod that it was opened for.
    own_folder: Option<String>,
    fetched: Mutex<assets::Fetched>,
}

impl Source {
    /// Fails unless there is at least one set that can be read.
    pub fn open(path: &Path, observer: &dyn Observer) -> Result<Self> {
        Self::new(path, SourceFiles::find(path)?, observer)
    }

    fn new(path: &Path, files: SourceFiles, observer: &dyn Observer) -> Result<Self> {
        Self::list(path, files, observer).with_sets()
    }

    /// Fails if there is no set that can be read.
    pub fn with_sets(self) -> Result<Self> {
        if self.sets.is_empty() {
            Err(self.into_lack_of_sets())
        } else {
            Ok(self)
        }
    }

    /// The same, but with `takes_plain`, plain textures will do.
    pub fn with_textures(self, takes_plain: bool, observer: &dyn Observer) -> Result<Self> {
        if takes_plain && self.sets.is_empty() && self.banks(observer).has_plain_textures() {
            return Ok(self);
        }
        self.with_sets()
    }

    pub fn into_lack_of_sets(self) -> Error {
        let first_failure = self.failures.into_iter().next();
        first_failure.unwrap_or_else(|| no_sets(&self.path, &self.files))
    }

    /// There may be no sets, and still names.
    pub fn list(path: &Path, files: SourceFiles, observer: &dyn Observer) -> Self {
        let unreadable = files.game.unreadable.iter();
        for error in unreadable.chain(&files.game.load_order_problem) {
            warn_of_skipped(error, observer);
        }
        let mut sets = Vec::new();
        let mut failures = Vec::new();
        let list = |file| ListedSet::new(file, files.page_file.as_deref());
        for listed in map_files(files.sets.iter(), list) {
            match listed {
                Ok(set) => sets.push(set),
                Err(error) => failures.push(error),
            }
        }
        Self {
            path: path.to_owned(),
            sets,
            hidden: hidden_sets(&files),
            failures,
            files,
            names: OnceLock::new(),
            prefers_the_games: false,
            own_folder: None,
            fetched: Mutex::default(),
        }
    }

    pub fn names(&self) -> &Names {
        self.names
            .get_or_init(|| Names::in_files(self.files.name_files()).into())
    }

    /// Saves reading the names again, where `other` has them from the very same files.
    pub fn share_names_of(&mut self, other: &Self) {
        self.names.clone_from(&other.names);
    }

    /// Has the names of `files` in place of its own.
    pub fn take_names_from(&mut self, files: NameFiles) {
        self.names = Arc::new(Names::in_files(files)).into();
    }

    /// Chooses the language of display names. Fails if there are no texts in it.
    pub fn speak(&mut self, language: Option<&str>) -> Result<()> {
        let Some(language) = language else {
            return Ok(());
        };
        self.names();
        self.names
            .get_mut()
            .and_then(Arc::get_mut)
            .map_or(Ok(()), |names| names.speak(language.trim()))
    }

    /// Reads all names now, unless the folder `cache` has them. Without one, it does nothing.
    pub fn read_names_through(&self, cache: Option<&Path>, observer: &dyn Observer) {
        if let Some(cache) = cache {
            self.names().read_through(cache, observer);
        }
    }

    /// Reads the banks, the first time.
    pub fn banks(&self, observer: &dyn Observer) -> &Banks {
        self.names().banks(observer)
    }

    /// Reads the banks, templates, stats and texts, the first time.
    pub fn catalog(&self, observer: &dyn Observer) -> &Catalog {
        self.names().catalog(observer)
    }

    /// Whether it has anything to look a NAME up in, and no set that failed.
    pub fn is_searchable(&self) -> bool {
        let is_a_mod = || {
            !self
                .files
                .game
                .tree
                .all(|name| layout::folder_of_meta(name).is_some())
                .is_empty()
        };
        let has_names = || {
            !self.names().files.is_empty() || is_a_mod() || self.files.game.places.mods.is_some()
        };
        !self.sets.is_empty() || self.failures.is_empty() && has_names()
    }

    /// Whether it is all of one mod.
    pub fn is_a_mod(&self) -> bool {
        let game = &self.files.game;
        let is_the_games = self
            .sets
            .iter()
            .any(|set| layout::is_base_game_set(set.file.name()))
            || game.tree.searched_folders().any(layout::is_data_folder);
        let marks = game.tree.all(|name| {
            layout::folder_of_meta(name)
                .or(layout::folder_of_mappings(name))
                .is_some()
        });
        !is_the_games && marks.iter().any(|file| self.files.includes(file))
    }

    pub fn has(&self, gtex: &str) -> bool {
        let mut textures = self.sets.iter().flat_map(|set| set.textures.iter());
        textures.any(|texture| texture.name == gtex)
    }

    /// The GTex names of the textures that a page file's name stands for.
    pub fn textures_of_page_file(&self, name: &str) -> Vec<String> {
        let named = self
            .sets
            .iter()
            .map(|set| page_file::textures_named_by(set, name));
        named.flatten().map(|texture| texture.name).collect()
    }

    /// The readable names of a GTex, if something has already needed the banks.
    pub fn known_names_of(&self, gtex: &str) -> impl Iterator<Item = &str> + use<'_> {
        let names = self
            .names
            .get()
            .and_then(|names| names.banks_if_read())
            .map(|banks| banks.names_of(gtex));
        names.into_iter().flatten()
    }

    pub fn warn_of_failures(&self, observer: &dyn Observer) {
        for error in &self.failures {
            warn_of_skipped(error, observer);
        }
    }

    /// Fails if any set could not be listed, for commands that must not go on without one.
    pub fn complete(mut self) -> Result<Self> {
        match self.failures.len() {
            0 => Ok(self),
            1 => Err(self.failures.remove(0)),
            count => refuse!(
                "{} in {} cannot be read. This is the first: {}",
                counted(count, "tile set"),
                shown(&self.path),
                self.failures[0]
            ),
        }
    }
}

impl TileSet {
    /// Opens every set of a [source](crate::ops), such as an archive or a folder, in place.
    ///
    /// Fails if there is none, or if one cannot be read.
    pub fn open_all(source: impl AsRef<Path>) -> Result<Vec<Self>> {
        let source = Source::open(source.as_ref(), &())?.complete()?;
        source.sets.iter().map(ListedSet::open).collect()
    }
}

fn warn_of_skipped(error: &Error, observer: &dyn Observer) {
    observer.tell(SourceWarning::Skipped {
        cause: error.to_string(),
    });
}

/// A loose copy of the very same set hides nothing.
fn hidden_sets(files: &SourceFiles) -> Vec<HiddenSet> {
    let hidden = |file: TreeFile| {
        let loose = file.loose_override().filter(|_| !file.is_outranked())?;
        let set = ListedSet::new(&file, None).ok()?;
        let hidden_by = loose.path().to_owned();
        (set_guid(&loose).ok() != set_guid(&file).ok()).then_some(HiddenSet { set, hidden_by })
    };
    files
        .game
        .all_sets()
        .into_iter()
        .filter_map(hidden)
        .collect()
}

/// The error for a SOURCE in which the game sees no set.
pub fn no_sets(source: &Path, files: &SourceFiles) -> Error {
    let path = &install::resolved(source).unwrap_or_else(|_| source.to_owned());
    for set in files.game.all_sets() {
        if let Some(archive) = set.deleted_by() {
            return Error::SetDeleted {
                set: set.path().to_owned(),
                archive: archive.path().to_owned(),
            };
        }
    }
    let advice = if files.game.places.data.is_some() {
        "vtex took that for the game's Data. If the game is elsewhere, set VTEX_GAME to its folder."
    } else if path.is_dir() && project::configs_of(path).is_ok_and(|configs| !configs.is_empty()) {
        "It has a config, so run `vtex build` or `vtex pack` on it first."
    } else {
        "Give a .gts, a .gtp, a .pak, or a folder that has some."
    };
    Error::Refused(format!(
        "There is no tile set (.gts) in {}. {advice}",
        shown(path)
    ))
}
