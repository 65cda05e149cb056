//! The collections that are open: the install, what was asked for, and what that is compared with.
//! Each is opened anew when its files change.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::ViewOptions;
use super::collection::{Collection, Opening};
use super::group::Role;
use super::id::Id;
use super::watch::{Sighting, Watch, stamp_of};
use crate::game::install::{self, GAME_WORD, MODS_WORD, Settings};
use crate::game::load_order;
use crate::parallel::lock;
use crate::source::Source;
use crate::storage::{PathFinder, TreeFile, paths};
use crate::{Error, Result};

/// Pictures and configs are followed by themselves.
const WATCHED_EXTENSIONS: [&str; 6] = ["pak", "gts", "gtp", "json", "lsx", "lsf"];

pub struct Shelves {
    pub install: Shelf,
    pub shown: Option<Shelf>,
    pub against: Option<Shelf>,
    language: Mutex<Option<String>>,
}

pub struct Shelf {
    subject: Subject,
    open: Mutex<Option<Arc<Collection>>>,
    /// Why it could not be opened, the last time.
    problem: Mutex<Option<Arc<Error>>>,
    watch: Mutex<Watch>,
}

enum Subject {
    Sources(Vec<PathBuf>, Role),
    Install { shows_game: bool, shows_mods: bool },
}

impl Shelves {
    /// Fails if a SOURCE has nothing to show. The game need not be found, since the page asks for it.
    pub fn open(options: &ViewOptions) -> Result<Self> {
        let sources = &options.sources;
        let is_game = |source: &PathBuf| stands_for(source, GAME_WORD);
        let is_mods = |source: &PathBuf| stands_for(source, MODS_WORD);
        let is_the_install = sources
            .iter()
            .all(|source| is_game(source) || is_mods(source));
        let shelves = Self {
            install: Shelf::of(Subject::Install {
                shows_game: is_the_install && (sources.is_empty() || sources.iter().any(is_game)),
                shows_mods: is_the_install && sources.iter().any(is_mods),
            }),
            shown: (!is_the_install)
                .then(|| Shelf::of(Subject::Sources(sources.clone(), Role::Shown))),
            against: options
                .against
                .clone()
                .map(|against| Shelf::of(Subject::Sources(vec![against], Role::Reference))),
            language: Mutex::new(
                options
                    .language
                    .clone()
                    .or_else(|| Settings::read().language),
            ),
        };
        let language = shelves.language();
        for shelf in shelves.shown.iter().chain(&shelves.against) {
            shelf.refresh(language.as_deref())?;
        }
        // Otherwise it is only compared with, and can wait.
        if is_the_install {
            shelves.refresh_one(&shelves.install);
        }
        // Most mods have only English, so a language is a slip only if the game lacks it.
        if let Some(language) = &options.language {
            let mut games = shelves
                .collections()
                .into_iter()
                .filter(|found| found.has_the_game());
            games.try_for_each(|game| game.source.names().check_language(language.trim()))?;
        }
        Ok(shelves)
    }

    pub fn language(&self) -> Option<String> {
        lock(&self.language).clone()
    }

    pub fn speak(&self, language: String) {
        *lock(&self.language) = Some(language);
    }

    fn all(&self) -> impl Iterator<Item = &Shelf> {
        self.shown
            .iter()
            .chain(&self.against)
            .chain([&self.install])
    }

    /// The install is last.
    pub fn collections(&self) -> Vec<Arc<Collection>> {
        self.all().filter_map(Shelf::collection).collect()
    }

    /// Whether the game's textures are what the user came for.
    pub fn shows_the_game(&self) -> bool {
        matches!(
            self.install.subject,
            Subject::Install {
                shows_game: true,
                ..
            }
        )
    }

    pub fn is_reading_names(&self) -> bool {
        let is_unopened = self.install.collection().is_none() && self.install.problem().is_none();
        is_unopened || !self.collections().iter().all(|found| found.has_names())
    }

    /// Returns whether anything has changed.
    pub fn refresh(&self) -> bool {
        let changed = self.all().filter(|shelf| self.refresh_one(shelf));
        changed.count() > 0
    }

    fn refresh_one(&self, shelf: &Shelf) -> bool {
        shelf
            .refresh(self.language().as_deref())
            .unwrap_or_else(|error| {
                *lock(&shelf.problem) = Some(Arc::new(error));
                true
            })
    }
}

/// Whether `source` is `word`, or the folder that is meant by that.
fn stands_for(source: &Path, word: &str) -> bool {
    install::is_word(source, word)
        || install::resolved(word.as_ref()).is_ok_and(|folder| paths::is_same_file(&folder, source))
}

impl Shelf {
    fn of(subject: Subject) -> Self {
        Self {
            subject,
            open: Mutex::default(),
            problem: Mutex::default(),
            watch: Mutex::default(),
        }
    }

    pub fn collection(&self) -> Option<Arc<Collection>> {
        lock(&self.open).clone()
    }

    pub fn problem(&self) -> Option<Arc<Error>> {
        lock(&self.problem).clone()
    }

    /// Returns whether it was opened anew. If that fails, it stays as it was.
    fn refresh(&self, language: Option<&str>) -> Result<bool> {
        let folders = self.subject.folders();
        let mut watched = folders.clone();
        if let (Subject::Install { .. }, Ok(user)) = (&self.subject, install::user_folder()) {
            watched.push(PathFinder::default().nearest(&user, load_order::SETTINGS));
        }
        let is_watched =
            |file: &Path| WATCHED_EXTENSIONS.contains(&paths::extension(file).as_str());
        let stamp = Id::of((stamp_of(&watched, is_watched), &watched, language));
        if lock(&self.watch).see(stamp) != Sighting::Changed {
            return Ok(false);
        }
        let earlier = self.collection();
        let opening = Opening {
            language,
            earlier: earlier.as_deref(),
        };
        let collection = match self.subject {
            Subject::Sources(ref sources, role) => Collection::open(sources, role, opening)?,
            Subject::Install {
                shows_game,
                shows_mods,
            } => {
                let role_of = |source: &Source, set: &TreeFile| {
                    let game = &source.files.game;
                    let is_shown = if game.is_among_mods(set) {
                        shows_mods
                    } else {
                        shows_game
                    };
                    match (is_shown, game.is_the_games_own(set)) {
                        (true, _) => Role::Shown,
                        (false, true) => Role::Reference,
                        (false, false) => Role::Installed,
                    }
                };
                Collection::of_install(&folders, role_of, opening)?
            }
        };
        *lock(&self.open) = Some(Arc::new(collection));
        *lock(&self.problem) = None;
        Ok(true)
    }
}

impl Subject {
    fn folders(&self) -> Vec<PathBuf> {
        let found: Vec<_> = match self {
            Self::Sources(sources, _) => sources
                .iter()
                .filter_map(|source| install::resolved(source).ok())
                .collect(),
            Self::Install { .. } => {
                let both = [install::data_folder(), install::mods_folder()];
                both.into_iter()
                    .flatten()
                    .filter(|folder| folder.is_dir())
                    .collect()
            }
        };
        // A path into an archive changes with that archive.
        let watched = |path: &PathBuf| {
            let whole = paths::absolute(path);
            let holder = whole.ancestors().find(|above| above.is_file());
            holder.unwrap_or(&whole).to_owned()
        };
        found.iter().map(watched).collect()
    }
}
