//! All that one run of the viewer knows. It keeps that up to date while the page is open.

use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::ViewOptions;
use super::converted::Converted;
use super::desk::Desk;
use super::group::Group;
use super::id::Id;
use super::installed::Checkup;
use super::jobs::Jobs;
use super::names::Names;
use super::options::OptionGroups;
use super::panics::Panics;
use super::reply::Refusal;
use super::shelves::Shelves;
use super::work::{OwnMod, Work};
use crate::parallel::lock;
use crate::{Observer, Result};

/// Looking for changes takes no more than about a tenth of the time.
const REST_PER_LOOK: u32 = 9;
const LEAST_REST: Duration = Duration::from_millis(200);
const LONGEST_REST: Duration = Duration::from_secs(5);
/// With no word from a page for this long, nothing is looked at.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Session {
    pub shelves: Shelves,
    pub work: Work,
    pub options: OptionGroups,
    pub desk: Desk,
    pub checkup: Checkup,
    pub jobs: Jobs,
    pub converted: Converted,
    pub panics: Arc<Panics>,
    /// Grows whenever the page has reason to ask again for what it shows.
    revision: AtomicU64,
    last_pulse: Mutex<Instant>,
    is_closed: AtomicBool,
}

impl Observer for Session {
    fn is_cancelled(&self) -> bool {
        self.is_closed.load(Relaxed)
    }
}

impl Session {
    pub fn open(options: &ViewOptions, observer: &dyn Observer) -> Result<Arc<Self>> {
        let shelves = Shelves::open(options)?;
        for collection in shelves.collections() {
            collection
                .log
                .heard()
                .warnings
                .iter()
                .for_each(|warning| observer.notice(warning));
        }
        let panics = Arc::default();
        Ok(Arc::new(Self {
            shelves,
            work: Work::new(options.work.as_deref()),
            options: OptionGroups::default(),
            desk: Desk::default(),
            checkup: Checkup::default(),
            jobs: Jobs::new(Arc::clone(&panics)),
            converted: Converted::default(),
            panics,
            revision: AtomicU64::new(0),
            last_pulse: Mutex::new(Instant::now()),
            is_closed: AtomicBool::new(false),
        }))
    }

    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
        self.jobs.cancel_all();
    }

    pub fn revision(&self) -> u64 {
        self.revision.load(Relaxed)
    }

    pub fn note_change(&self) {
        self.revision.fetch_add(1, Relaxed);
    }

    /// Says that a page is open.
    pub fn note_pulse(&self) {
        *lock(&self.last_pulse) = Instant::now();
    }

    pub fn groups(&self) -> Vec<Arc<Group>> {
        let mut groups = Vec::new();
        for collection in self.shelves.collections() {
            groups.extend_from_slice(&collection.groups);
        }
        groups.extend(self.work.mods().into_iter().flat_map(|own| own.groups));
        groups.extend(self.options.all());
        let mut seen = HashSet::new();
        groups.retain(|group| seen.insert(group.id));
        groups
    }

    pub fn plain_groups(&self) -> Vec<Arc<Group>> {
        self.shelves
            .collections()
            .iter()
            .map(|found| Arc::clone(&found.plain))
            .collect()
    }

    pub fn group(&self, id: Id) -> Result<Arc<Group>, Refusal> {
        let found = self
            .groups()
            .into_iter()
            .chain(self.plain_groups())
            .find(|group| group.id == id);
        found.ok_or(Refusal::NoSuch("tile set or config"))
    }

    /// The group whose texture of that name the one in `own` is compared with.
    pub fn counterpart(&self, own: &Group, gtex: &str) -> Option<Arc<Group>> {
        let has_it =
            |group: &&Arc<Group>| group.id != own.id && !group.list(|name| name == gtex).is_empty();
        if let Some(against) = &self.shelves.against {
            let against = against.collection()?;
            return against
                .groups
                .iter()
                .chain([&against.plain])
                .rfind(has_it)
                .cloned();
        }
        let collections = self.shelves.collections();
        collections.iter().find_map(|collection| {
            let mut of_the_game = collection
                .groups
                .iter()
                .chain([&collection.plain])
                .filter(|group| group.is_of_the_game);
            of_the_game.rfind(has_it).cloned()
        })
    }

    pub fn names(&self) -> Names {
        let collections = self.shelves.collections();
        let named = collections.iter().filter(|found| found.has_names());
        Names {
            sources: named.map(|found| Arc::clone(&found.source)).collect(),
            configs: self
                .groups()
                .into_iter()
                .filter(|group| group.config().is_some())
                .collect(),
        }
    }

    /// Returns at once. Each kind of file has a thread, so that slow work holds no other up.
    pub fn follow_changes(self: &Arc<Self>) {
        for look in [
            Self::look_at_sets,
            Self::look_at_pictures,
            Self::look_at_mods,
        ] {
            let session = Arc::clone(self);
            // Without threads, the page still shows what was there at the start.
            let _ = thread::Builder::new().spawn(move || session.keep_looking(look));
        }
    }

    fn keep_looking(&self, look: fn(&Self)) {
        while !self.is_cancelled() {
            let (started, revision) = (Instant::now(), self.revision());
            let is_watched = lock(&self.last_pulse).elapsed() < PATIENCE;
            if is_watched && self.panics.catch(|| look(self)).is_err() {
                return;
            }
            let was_idle = self.revision() == revision;
            let rest = if was_idle {
                REST_PER_LOOK * started.elapsed()
            } else {
                LEAST_REST
            };
            thread::sleep(rest.clamp(LEAST_REST, LONGEST_REST));
        }
    }

    fn look_at_sets(&self) {
        if self.shelves.refresh() {
            self.note_change();
        }
        for collection in self.shelves.collections() {
            if !collection.has_names() {
                collection.read_names();
                self.note_change();
            }
        }
        if self
            .shelves
            .install
            .collection()
            .is_some_and(|install| self.checkup.refresh(&install, self))
        {
            self.note_change();
        }
    }

    fn look_at_pictures(&self) {
        if self.work.refresh() | self.options.refresh(&self.mods()) {
            self.note_change();
        }
        for group in self.groups() {
            if group.config().is_some_and(|config| config.refresh()) {
                self.note_change();
            }
        }
    }

    fn look_at_mods(&self) {
        let mods = self
            .mods()
            .into_iter()
            .filter(|own| !self.jobs.is_at_work_on(&own.name));
        self.desk
            .refresh(&mods.collect::<Vec<_>>(), self, || self.note_change());
    }

    /// Those that were asked for, and then those in the work folder.
    pub fn mods(&self) -> Vec<OwnMod> {
        let in_work = self.work.mods();
        let shown = self
            .shelves
            .shown
            .as_ref()
            .and_then(|shelf| shelf.collection());
        let mut mods = shown.map_or_else(Vec::new, |shown| OwnMod::among(&shown.groups));
        mods.retain(|own| !in_work.iter().any(|other| other.root == own.root));
        mods.extend(in_work);
        mods
    }
}
