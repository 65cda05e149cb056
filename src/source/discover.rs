//! Finds the files that SOURCEs stand for.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::page_file::{PageFileSource, owner_on_disk};
use crate::error::refuse;
use crate::game::{GameFiles, Survey, install, layout};
use crate::names::{folded, has_extension};
use crate::storage::{Archive, TreeFile, paths};
use crate::words::{printable, shown};
use crate::{Error, Result};

/// What kind of thing a SOURCE is.
#[derive(Debug)]
pub enum Location {
    Folder(PathBuf),
    Archive(PathBuf),
    /// A file or folder in an archive.
    Inside {
        archive: PathBuf,
        name: String,
    },
    Set(PathBuf),
    PageFile {
        set: PathBuf,
        name: String,
    },
}

impl Location {
    pub fn of(path: &Path) -> Result<Self> {
        let resolved = install::resolved(path)?;
        if resolved != path || path.is_dir() {
            return Ok(Self::Folder(resolved));
        }
        if let Some(found) = Self::in_archive(path)? {
            return Ok(found);
        }
        if holder_of(path) != Some(path) {
            let cause = path.metadata().err();
            return Err(Error::read(
                path,
                cause.unwrap_or(io::ErrorKind::NotFound.into()),
            ));
        }
        if paths::extension(path) == "gtp" {
            let PageFileSource { set, name } = owner_on_disk(path)?;
            let set = set.path().to_owned();
            return Ok(Self::PageFile { set, name });
        }
        Ok(Self::Set(path.to_owned()))
    }

    /// `None` unless `path` is that of an archive, or leads into one.
    pub fn in_archive(path: &Path) -> Result<Option<Self>> {
        let Some(archive) = holder_of(path).filter(|holder| paths::extension(holder) == "pak")
        else {
            return Ok(None);
        };
        let inside = paths::slashed(path.strip_prefix(archive).unwrap_or(path));
        let name = inside.replace('\\', "/").trim_end_matches('/').to_owned();
        let archive = main_archive(archive)?;
        Ok(Some(if name.is_empty() {
            Self::Archive(archive)
        } else {
            Self::Inside { archive, name }
        }))
    }

    pub fn add_to(&self, survey: &mut Survey) -> Result<()> {
        match self {
            Self::Folder(folder) => survey.add_folder(folder),
            Self::Archive(archive) | Self::Inside { archive, .. } => survey.add_archive(archive)?,
            Self::Set(set) | Self::PageFile { set, .. } => survey.add_file(set),
        }
        Ok(())
    }

    /// Whether all that is in the archive at `path` is part of it.
    fn covers_archive(&self, path: &Path) -> bool {
        match self {
            Self::Folder(folder) => paths::absolute(path).starts_with(paths::absolute(folder)),
            Self::Archive(archive) => paths::is_same_file(archive, path),
            _ => false,
        }
    }
}

/// The file that `path` is, or leads into.
fn holder_of(path: &Path) -> Option<&Path> {
    path.ancestors()
        .find(|above| above.exists() && !above.is_dir())
}

fn main_archive(path: &Path) -> Result<PathBuf> {
    match Archive::main_of(path) {
        None => Ok(path.to_owned()),
        Some(main) if main.exists() => Ok(main),
        Some(main) => refuse!(
            "{} is only a part of an archive, and {} is missing. Put them in one folder.",
            shown(path),
            shown(&main)
        ),
    }
}

/// The files of one or more SOURCEs, as one tree.
#[derive(Debug)]
pub struct SourceFiles {
    pub game: GameFiles,
    /// The sets that the game sees, and then any that were asked for by their own path.
    pub sets: Vec<TreeFile>,
    /// For a `.gtp` that is given by itself, the name by which its set lists it.
    pub page_file: Option<String>,
    /// Archives of which only a part was asked for.
    partial_archives: HashSet<PathBuf>,
    pub(super) locations: Vec<Location>,
}

impl SourceFiles {
    pub fn find(path: &Path) -> Result<Self> {
        let location = Location::of(path)?;
        let mut survey = Survey::default();
        location.add_to(&mut survey)?;
        Self::new(survey, vec![location])
    }

    /// A damaged archive is only noted, but a path that leads nowhere is a failure.
    pub fn of_all(paths: &[PathBuf]) -> Result<Self> {
        Self::gather(paths, |_| {})
    }

    /// As [`of_all`](Self::of_all), but the player's `Mods` brings the loose files of the game,
    /// which can stand in for those of any mod.
    pub fn as_installed(paths: &[PathBuf]) -> Result<Self> {
        Self::gather(paths, |survey| {
            if let Some(data) = survey.places.data_beneath() {
                survey.add_loose_files(&data);
            }
        })
    }

    fn gather(paths: &[PathBuf], finish: impl FnOnce(&mut Survey)) -> Result<Self> {
        let locations = paths.iter().map(|path| Location::of(path));
        let mut locations = locations.collect::<Result<Vec<_>>>()?;
        // A file that is given twice is to be seen as part of its folder.
        locations.sort_by_key(|location| !matches!(location, Location::Folder(_)));
        let mut survey = Survey::default();
        let mut readable = Vec::new();
        for location in locations {
            match location.add_to(&mut survey) {
                Ok(()) => readable.push(location),
                Err(error @ Error::Format { .. }) => survey.unreadable.push(error),
                Err(error) => return Err(error),
            }
        }
        finish(&mut survey);
        Self::new(survey, readable)
    }

    /// `locations` have been added to `survey`.
    fn new(survey: Survey, locations: Vec<Location>) -> Result<Self> {
        let game = survey.finish();
        let archives = game.tree.archives().iter().map(Archive::path);
        let is_covered = |path: &Path| locations.iter().any(|found| found.covers_archive(path));
        let partial = archives.filter(|path| !is_covered(path));
        let mut files = Self {
            partial_archives: partial.map(Path::to_owned).collect(),
            game,
            sets: Vec::new(),
            page_file: None,
            locations: Vec::new(),
        };
        let visible = files.game.sets().into_iter();
        files.sets = visible.filter(|set| files.includes(set)).collect();
        for location in &locations {
            files.add_named_sets(location)?;
        }
        if locations.len() > 1 {
            files.page_file = None;
        }
        let mut seen = HashSet::new();
        files.sets.retain(|set| seen.insert(set.identity()));
        files.locations = locations;
        Ok(files)
    }

    /// Whether `file` is part of what was asked for, and not only in the same archive.
    pub fn includes(&self, file: &TreeFile) -> bool {
        file.archive()
            .is_none_or(|archive| self.includes_archive(archive))
    }

    pub fn includes_archive(&self, archive: &Archive) -> bool {
        !self.partial_archives.contains(archive.path())
    }

    /// Whether there is neither a set, nor anything that may have been meant to bring one.
    pub fn is_empty(&self) -> bool {
        let is_mappings = |name: &str| layout::is_called(name, layout::MAPPINGS_FILE);
        let is_a_mods =
            |file: &TreeFile| file.archive().is_some() || file.root_has_folder(layout::MODS);
        let has_mappings = self.game.tree.visible(is_mappings).iter().any(is_a_mods);
        self.sets.is_empty() && self.game.unreadable.is_empty() && !has_mappings
    }

    /// A set that is asked for by its path is taken even if the game would not see it.
    fn add_named_sets(&mut self, location: &Location) -> Result<()> {
        match location {
            Location::Folder(_) | Location::Archive(_) => {}
            Location::Set(path) => self.add_loose_set(path),
            Location::PageFile { set, name } => {
                self.add_loose_set(set);
                self.page_file = Some(name.clone());
            }
            Location::Inside { archive, name } => self.add_sets_inside(archive, name)?,
        }
        Ok(())
    }

    fn add_loose_set(&mut self, path: &Path) {
        let file_name = paths::file_name(path);
        let namesakes = self.game.tree.all(|name| name.ends_with(&file_name));
        let is_it = |file: &TreeFile| paths::is_same_file(file.path(), path);
        self.sets.extend(namesakes.into_iter().find(is_it));
    }

    fn add_sets_inside(&mut self, archive: &Path, inside: &str) -> Result<()> {
        let is_in_archive = |file: &TreeFile| {
            let own = file.archive();
            own.is_some_and(|own| paths::is_same_file(own.path(), archive))
        };
        let wanted = folded(inside);
        let mut found = self.game.tree.all(|name| {
            let name = folded(name);
            let rest = name.strip_prefix(&wanted);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        });
        found.retain(is_in_archive);
        let Some(first) = found.first() else {
            refuse!(
                "{} has nothing at {}. `vtex info` lists its tile sets.",
                shown(archive),
                printable(inside)
            );
        };
        if has_extension(inside, "gtp") {
            let sets = self.game.all_sets().into_iter().filter(is_in_archive);
            let owner = PageFileSource::among(sets, first.path())?;
            self.sets.push(owner.set);
            self.page_file = Some(owner.name);
        } else {
            found.retain(|file| has_extension(file.name(), "gts"));
            self.sets.extend(found);
        }
        Ok(())
    }
}
