//! The sets and configs that some SOURCEs stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::group::{Group, Role};
use super::id::Id;
use super::log::Log;
use crate::game::{install, layout};
use crate::project;
use crate::source::{BuiltFiles, Source, SourceFiles};
use crate::storage::{Stamp, TreeFile, paths};
use crate::{Observer, Result};

pub struct Collection {
    pub groups: Vec<Arc<Group>>,
    /// They are too many to list, and are shown only where a search leads to them.
    pub plain: Arc<Group>,
    pub source: Arc<Source>,
    /// Of opening it, and of reading its names.
    pub log: Log,
    has_names: AtomicBool,
    /// Stands for the files that its names come from, and for their language.
    names_stamp: Id,
}

/// How the sets of a collection are to be opened.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    /// Where there are no texts in it, names are in English.
    pub language: Option<&'a str>,
    /// The same as it was, whose names may still hold.
    pub earlier: Option<&'a Collection>,
}

impl Collection {
    /// Fails if there is nothing to show.
    pub fn open(sources: &[PathBuf], role: Role, opening: Opening<'_>) -> Result<Self> {
        let mut configs = Vec::new();
        let mut built = BuiltFiles::default();
        for path in sources {
            let path = paths::absolute(&install::resolved(path)?);
            let own = configs_for(&path)?;
            let added = built.add(&path);
            // A config is shown whether or not it has been built.
            if own.is_empty() {
                added?;
            }
            configs.extend(own.iter().map(|path| Group::of_config(path, role)));
        }
        let log = Log::default();
        let mut source = listed(&built.sources, &log)?;
        if configs.is_empty() {
            source = source.with_textures(true, &log)?;
        }
        source.warn_of_failures(&log);
        source.warn_of_hidden_sets(&log);
        let outputs = configs.iter().filter_map(Group::config);
        let outputs: Vec<_> = outputs
            .map(|config| paths::real(&config.snapshot().set_path))
            .collect();
        let role_of = |_: &Source, set: &TreeFile| match role {
            Role::Shown if outputs.contains(&paths::real(set.path())) => Role::Built,
            _ => role,
        };
        Ok(Self::new(source, configs, role_of, log, opening))
    }

    /// The game and the player's mods as one tree. What cannot be read there is a fault of theirs,
    /// and no warning.
    pub fn of_install(
        folders: &[PathBuf],
        role_of: impl Fn(&Source, &TreeFile) -> Role,
        opening: Opening<'_>,
    ) -> Result<Self> {
        Ok(Self::new(
            listed(folders, &())?,
            Vec::new(),
            role_of,
            Log::default(),
            opening,
        ))
    }

    fn new(
        mut source: Source,
        mut groups: Vec<Group>,
        role_of: impl Fn(&Source, &TreeFile) -> Role,
        log: Log,
        opening: Opening<'_>,
    ) -> Self {
        let language = opening
            .language
            .filter(|_| source.speak(opening.language).is_ok());
        let name_files = source.names().files.all();
        let stamps = name_files.map(|file| Id::of((file.path(), Stamp::at(file.blob.disk_path()))));
        let names_stamp = Id::of((stamps.collect::<Vec<_>>(), language));
        let named = opening
            .earlier
            .filter(|earlier| earlier.names_stamp == names_stamp && earlier.has_names());
        if let Some(earlier) = named {
            source.share_names_of(&earlier.source);
        }

        let source = Arc::new(source);
        let sets = source.sets.iter().enumerate();
        groups.extend(
            sets.map(|(index, set)| Group::of_set(&source, index, role_of(&source, &set.file))),
        );
        let mut seen = HashSet::new();
        groups.retain(|group| seen.insert(group.id));
        Self {
            groups: groups.into_iter().map(Arc::new).collect(),
            plain: Group::of_plain(&source).into(),
            source,
            log,
            has_names: AtomicBool::new(named.is_some()),
            names_stamp,
        }
    }

    pub fn has_the_game(&self) -> bool {
        self.groups.iter().any(|group| group.is_of_the_game)
    }

    pub fn read_names(&self) {
        self.source.catalog(&self.log);
        self.has_names.store(true, Ordering::Release);
    }

    /// Whether asking its source for names takes no time.
    pub fn has_names(&self) -> bool {
        self.has_names.load(Ordering::Acquire)
    }
}

fn listed(sources: &[PathBuf], observer: &dyn Observer) -> Result<Source> {
    let first = sources.first().map_or(Path::new(""), PathBuf::as_path);
    Ok(Source::list(first, SourceFiles::of_all(sources)?, observer))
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
