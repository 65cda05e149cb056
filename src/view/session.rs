//! All that one run of the viewer knows. It keeps that up to date while the page is open.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use super::ViewOptions;
use super::collection::{Collection, Subject};
use super::converted::Converted;
use super::group::{Group, Role};
use super::id::Id;
use super::jobs::Jobs;
use super::log::Log;
use super::names::Names;
use super::reply::Refusal;
use super::work::Work;
use crate::game::install::GAME_WORD;
use crate::parallel::lock;
use crate::{Observer, Result};

/// Looking for changes takes no more than about a tenth of the time.
const REST_PER_REFRESH: u32 = 9;

pub struct Session {
    pub work: Work,
    pub jobs: Jobs,
    pub converted: Converted,
    /// Of opening the SOURCEs and reading their names.
    pub log: Log,
    /// What is shown, then any `--against`, and then the game if it is neither.
    collections: Mutex<Vec<Arc<Collection>>>,
    has_against: bool,
    language: Option<String>,
    /// How many threads are reading names.
    name_readers: AtomicU64,
    /// Grows whenever the page has reason to ask again for what it shows.
    revision: AtomicU64,
    next_refresh: Mutex<Instant>,
}

impl Session {
    pub fn open(options: &ViewOptions, observer: &dyn Observer) -> Result<Arc<Self>> {
        let log = Log::default();
        let collections = open_collections(options, &log);
        for warning in log.heard().warnings {
            observer.notice(&warning);
        }
        Ok(Arc::new(Self {
            collections: Mutex::new(collections?),
            has_against: options.against.is_some(),
            language: options.language.clone(),
            work: Work::new(options.work.as_deref()),
            jobs: Jobs::default(),
            converted: Converted::default(),
            log,
            name_readers: AtomicU64::new(0),
            revision: AtomicU64::new(0),
            next_refresh: Mutex::new(Instant::now()),
        }))
    }

    pub fn close(&self) {
        self.log.cancel();
        self.jobs.cancel_all();
    }

    pub fn revision(&self) -> u64 {
        self.revision.load(Relaxed)
    }

    pub fn note_change(&self) {
        self.revision.fetch_add(1, Relaxed);
    }

    fn collections(&self) -> Vec<Arc<Collection>> {
        lock(&self.collections).clone()
    }

    pub fn groups(&self) -> Vec<Arc<Group>> {
        let mut groups = Vec::new();
        for collection in self.collections() {
            groups.extend_from_slice(&collection.groups);
        }
        groups.extend(self.work.mods().into_iter().flat_map(|own| own.groups));
        groups
    }

    pub fn group(&self, id: Id) -> Result<Arc<Group>, Refusal> {
        let found = self.groups().into_iter().find(|group| group.id == id);
        found.ok_or(Refusal::NoSuch("tile set or config"))
    }

    /// The group whose texture of that name the one in `own` is compared with.
    pub fn counterpart(&self, own: &Group, gtex: &str) -> Option<Arc<Group>> {
        let mut groups = match self.collections().get(1) {
            Some(against) if self.has_against => against.groups.clone(),
            _ => self.groups(),
        };
        groups.retain(|group| self.has_against || group.is_of_the_game);
        let has_it = |group: &Arc<Group>| !group.list(|name| name == gtex).is_empty();
        let mut others = groups.into_iter().filter(|group| group.id != own.id);
        others.rfind(has_it)
    }

    pub fn names(&self) -> Names {
        let collections = self.collections();
        let sources = collections.iter().filter_map(|found| found.named_source());
        Names {
            sources: sources.collect(),
        }
    }

    pub fn is_reading_names(&self) -> bool {
        self.name_readers.load(Relaxed) > 0
    }

    /// Returns at once. The game is looked for too, since it has the names of a mod's textures.
    pub fn read_names(self: &Arc<Self>) {
        let session = Arc::clone(self);
        let read = move || {
            session.read_missing_names();
            session.add_the_game();
            session.read_missing_names();
            session.name_readers.fetch_sub(1, Relaxed);
            session.note_change();
        };
        self.name_readers.fetch_add(1, Relaxed);
        if thread::Builder::new().spawn(read).is_err() {
            self.name_readers.fetch_sub(1, Relaxed);
        }
    }

    fn read_missing_names(&self) {
        for collection in self.collections() {
            if collection.named_source().is_none() {
                collection.read_names(&self.log);
                self.note_change();
            }
        }
    }

    fn add_the_game(&self) {
        let is_there = |all: &[Arc<Collection>]| all.iter().any(|found| found.has_the_game());
        if is_there(&self.collections()) {
            return;
        }
        // That it is not installed is no fault.
        let subject = Subject {
            paths: vec![GAME_WORD.into()],
            role: Role::Reference,
            language: self.language.clone(),
        };
        if let Ok(game) = Collection::open(subject, &()) {
            let mut collections = lock(&self.collections);
            if game.has_the_game() && !is_there(&collections) {
                collections.push(Arc::new(game));
            }
        }
    }

    /// Takes in pictures and configs that were saved, and sets that were replaced.
    pub fn refresh(self: &Arc<Self>) {
        let Ok(mut next_refresh) = self.next_refresh.try_lock() else {
            return;
        };
        let started = Instant::now();
        if started < *next_refresh {
            return;
        }
        if self.work.refresh() {
            self.note_change();
        }
        for group in self.groups() {
            if group.config().is_some_and(|config| config.refresh()) {
                self.note_change();
            }
        }
        for (index, collection) in self.collections().iter().enumerate() {
            if let Some(reopened) = collection.reopened(&self.log) {
                lock(&self.collections)[index] = Arc::new(reopened);
                self.read_names();
                self.note_change();
            }
        }
        *next_refresh = Instant::now() + REST_PER_REFRESH * started.elapsed();
    }
}

fn open_collections(options: &ViewOptions, log: &Log) -> Result<Vec<Arc<Collection>>> {
    let open = |paths, role| {
        let language = options.language.clone();
        Collection::open(
            Subject {
                paths,
                role,
                language,
            },
            log,
        )
        .map(Arc::new)
    };
    let mut shown = options.sources.clone();
    if shown.is_empty() {
        shown.push(GAME_WORD.into());
    }
    let mut collections = vec![open(shown, Role::Shown)?];
    if let Some(against) = &options.against {
        collections.push(open(vec![against.clone()], Role::Reference)?);
    }
    Ok(collections)
}
