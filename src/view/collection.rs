//! The sets and configs that some SOURCEs stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::group::{Group, Role, StoredSet};
use crate::game::{install, layout};
use crate::project;
use crate::source::BuiltFiles;
use crate::source::{Source, SourceFiles};
use crate::storage::paths;
use crate::{Observer, Result};

pub struct Collection {
    pub groups: Vec<Arc<Group>>,
    source: Arc<Source>,
    has_names: AtomicBool,
    subject: Subject,
}

/// What a collection is opened from, and as what.
#[derive(Clone)]
pub struct Subject {
    /// At least one.
    pub paths: Vec<PathBuf>,
    pub role: Role,
    pub language: Option<String>,
}

impl Collection {
    /// Fails if there is nothing to show.
    pub fn open(subject: Subject, observer: &dyn Observer) -> Result<Self> {
        let Subject {
            paths,
            role,
            language,
        } = &subject;
        let mut groups = Vec::new();
        let mut built = BuiltFiles::default();
        for path in paths {
            let configs = configs_for(&install::resolved(path)?)?;
            let added = built.add(path);
            // A config is shown whether or not it has been built.
            if configs.is_empty() {
                added?;
            }
            groups.extend(configs.iter().map(|path| Group::of_config(path, *role)));
        }
        let first = paths.first().map_or(Path::new(""), PathBuf::as_path);
        let mut source = Source::list(first, SourceFiles::of_all(&built.sources)?, observer);
        if groups.is_empty() {
            source = source.with_sets()?;
        }
        // Most mods have only English, so a language is a slip only if the game lacks it.
        let spoken = source.speak(language.as_deref());
        if source
            .sets
            .iter()
            .any(|set| layout::is_base_game_set(set.file.name()))
        {
            spoken?;
        }
        source.warn_of_failures(observer);
        source.warn_of_hidden_sets(observer);

        let source = Arc::new(source);
        groups.extend(sets_of(&source, &groups, *role));
        let mut seen = HashSet::new();
        groups.retain(|group| seen.insert(group.id));
        Ok(Self {
            groups: groups.into_iter().map(Arc::new).collect(),
            source,
            has_names: AtomicBool::new(false),
            subject,
        })
    }

    /// The same SOURCEs as they are now, if any of their sets has been replaced.
    pub fn reopened(&self, observer: &dyn Observer) -> Option<Self> {
        let mut sets = self.groups.iter().filter_map(|group| group.set());
        let is_stale = sets.any(StoredSet::is_stale);
        is_stale.then(|| Self::open(self.subject.clone(), observer).ok())?
    }

    pub fn has_the_game(&self) -> bool {
        self.groups.iter().any(|group| group.is_of_the_game)
    }

    pub fn read_names(&self, observer: &dyn Observer) {
        self.source.catalog(observer);
        self.has_names.store(true, Ordering::Release);
    }

    /// Its source, once asking that for names takes no time.
    pub fn named_source(&self) -> Option<Arc<Source>> {
        let has_names = self.has_names.load(Ordering::Acquire);
        has_names.then(|| Arc::clone(&self.source))
    }
}

/// The game's `Data` is no one's working folder.
fn configs_for(path: &Path) -> Result<Vec<PathBuf>> {
    if project::names_a_config(path) && path.exists() {
        Ok(vec![path.to_owned()])
    } else if path.is_dir() && !layout::is_data_folder(path) {
        project::configs_of(path)
    } else {
        Ok(Vec::new())
    }
}

fn sets_of(source: &Arc<Source>, configs: &[Group], role: Role) -> Vec<Group> {
    let configs = configs.iter().filter_map(Group::config);
    let outputs = configs.map(|config| paths::real(&config.snapshot().set_path));
    let outputs: Vec<PathBuf> = outputs.collect();
    let group = |index: usize| {
        let is_output = outputs.contains(&paths::real(source.sets[index].file.path()));
        match role {
            Role::Shown if is_output => Group::of_set(source, index, Role::Built),
            _ => Group::of_set(source, index, role),
        }
    };
    (0..source.sets.len()).map(group).collect()
}
