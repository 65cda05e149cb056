//! Puts a finished archive where it belongs, and never over another mod.
//!
//! Nothing here makes a folder beside the archive in the player's `Mods`: the game is reported to
//! reset the load order when it finds one.

use std::io;
use std::path::{Path, PathBuf};

use super::Project;
use super::options::ModOption;
use super::root::{is_in_the_game, is_packed};
use crate::game::install::{self, is_players_mods_folder};
use crate::game::layout::{self, is_taken_for_part};
use crate::game::module::Module;
use crate::storage::{
    Archive, Backup, Blob, Output, PathFinder, Transfer, part_path, paths, remove_archive,
    replace_archive,
};
use crate::warning::{ModStep, ModWarning, Warning};
use crate::{Error, Observer, Result};

/// What is at a place for an archive.
#[derive(Debug, PartialEq, Eq)]
enum Occupant {
    Nothing,
    ThisMod,
    /// A mod with this one's UUID, and that Folder.
    Twin(String),
    /// The last archive of this mod, which has been given another UUID since.
    Forerunner,
    Other,
}

/// Where an archive is to go.
pub struct Place<'a> {
    project: &'a Project,
    uuid: Option<String>,
    pub path: PathBuf,
    /// Installed archives that are to make way for it.
    ousted: Vec<PathBuf>,
}

impl<'a> Place<'a> {
    fn new(project: &'a Project, path: PathBuf) -> Result<Self> {
        let uuid = project.details()?.and_then(|details| details.uuid);
        Ok(Self {
            project,
            uuid: uuid.filter(|uuid| !uuid.trim().is_empty()),
            path,
            ousted: Vec::new(),
        })
    }

    /// `given` is the archive, or the folder for it.
    pub fn of_output(
        project: &'a Project,
        option: Option<&ModOption>,
        given: Option<&Path>,
    ) -> Result<Self> {
        let usual = project.archive_path_of(option);
        let path = match given {
            None => usual,
            Some(folder) if folder.is_dir() => folder.join(paths::file_name(&usual)),
            Some(file) => file.to_owned(),
        };
        if let Some(reason) = objection_to(&path, project) {
            return Err(Error::write(&path, io::Error::other(reason)));
        }
        let place = Self::new(project, path)?;
        place.occupant_to_replace()?;
        Ok(place)
    }

    /// That of an installed version of the mod, whatever it is called, or else the usual one.
    pub fn among_installed(project: &'a Project, observer: &dyn Observer) -> Result<Self> {
        let folder = install::mods_folder()?;
        let finder = PathFinder::default();
        let mut place = Self::new(
            project,
            finder.nearest(&folder, &format!("{}.pak", project.folder)),
        )?;
        let mut archives = paths::files_in(&folder);
        archives.retain(|path| paths::extension(path) == "pak");
        let mut versions = Vec::new();
        for path in &archives {
            // One that cannot be read matters only if it has the name that is wanted.
            match place.occupant_of(path) {
                Ok(Occupant::ThisMod) => versions.push(path.clone()),
                Ok(Occupant::Twin(_)) => place.ousted.push(path.clone()),
                _ => {}
            }
        }
        versions.sort_by_key(|path| *path == place.path);
        let installed = versions.pop();
        observer.tell_of(versions, ModWarning::AlsoInstalled);
        place.path = installed.clone().unwrap_or(place.path);
        archives.retain(|path| !place.ousted.contains(path));
        if confuses_managers(&place.path, &archives) {
            place.ousted.extend(installed);
            place.path = finder.nearest(&folder, &format!("{}_mod.pak", project.folder));
        }
        place.ousted.retain(|path| *path != place.path);
        place.occupant_to_replace()?;
        Ok(place)
    }

    /// The archive of this mod that is there now.
    pub fn present(&self) -> Option<&Path> {
        let mut paths = std::iter::once(&self.path).chain(&self.ousted);
        let is_ours = |path: &&PathBuf| {
            matches!(
                self.occupant_of(path),
                Ok(Occupant::ThisMod | Occupant::Forerunner)
            )
        };
        paths.find(is_ours).map(PathBuf::as_path)
    }

    fn occupant_of(&self, path: &Path) -> Result<Occupant> {
        if !paths::is_there(path)? {
            return Ok(Occupant::Nothing);
        }
        let archive = match Archive::open(path, |name| layout::folder_of_meta(name).is_some()) {
            Err(Error::Format { .. }) => return Ok(Occupant::Other),
            opened => opened?,
        };
        let metas = archive.entries().iter().map(|entry| archive.blob(entry));
        let modules: Vec<Module> = metas
            .filter_map(|meta| Module::try_read(&meta).ok())
            .collect();
        let has_uuid = |module: &&Module| {
            let both = module.uuid.as_ref().zip(self.uuid.as_ref());
            both.is_some_and(|(theirs, ours)| theirs.eq_ignore_ascii_case(ours))
        };
        let has_folder = |module: &Module| module.has_folder(&self.project.folder);
        let is_copy_of = |own: &PathBuf| {
            Blob::loose(path)
                .has_bytes_of(&Blob::loose(own))
                .unwrap_or(false)
        };
        let is_last_archive = || self.project.archive_paths().iter().any(is_copy_of);
        Ok(match modules.iter().find(has_uuid) {
            Some(module) if has_folder(module) => Occupant::ThisMod,
            Some(module) => Occupant::Twin(module.folder.clone()),
            None if !modules.iter().any(has_folder) || !is_last_archive() => Occupant::Other,
            None if self.uuid.is_some() => Occupant::Forerunner,
            None => Occupant::ThisMod,
        })
    }

    fn is_among_installed(&self) -> bool {
        is_players_mods_folder(paths::parent(&self.path))
    }

    /// Fails if the game or the player has another archive there.
    fn occupant_to_replace(&self) -> Result<Occupant> {
        let occupant = self.occupant_of(&self.path)?;
        if occupant == Occupant::Other && self.is_among_installed() {
            let remedy = self
                .project
                .remedy(ModStep::Rename(self.project.other_name()));
            return Err(Error::AnotherMod {
                path: self.path.clone(),
                remedy: Some(remedy),
            });
        }
        if occupant == Occupant::Other && is_in_the_game(paths::parent(&self.path)) {
            return Err(Error::AnotherMod {
                path: self.path.clone(),
                remedy: None,
            });
        }
        Ok(occupant)
    }

    /// `parts` are the archive's files, the main one first. `output` is the mod's own folder.
    pub fn fill(
        &self,
        parts: &[PathBuf],
        transfer: Transfer,
        output: &Output,
        observer: &dyn Observer,
    ) -> Result<()> {
        // Only now, since another program may have written there while this one was at work.
        let make_way = || {
            for path in (1..parts.len()).map(|number| part_path(&self.path, number)) {
                if path.exists() && Archive::main_of(&path).is_none() {
                    return Err(Error::AnotherMod { path, remedy: None });
                }
            }
            self.keep(&self.path, self.occupant_to_replace()?, observer)
        };
        replace_archive(parts, &self.path, transfer, output, make_way, observer)?;
        self.oust(observer)
    }

    /// Takes away the other installed archives that stand for this mod.
    pub fn oust(&self, observer: &dyn Observer) -> Result<()> {
        for path in &self.ousted {
            let occupant = self.occupant_of(path)?;
            if matches!(occupant, Occupant::ThisMod | Occupant::Twin(_)) {
                self.keep(path, occupant, observer)?;
                remove_archive(path)?;
            }
        }
        Ok(())
    }

    /// Makes a backup of an archive that packing again would not bring back.
    fn keep(&self, archive: &Path, occupant: Occupant, observer: &dyn Observer) -> Result<()> {
        let is_installed = self.is_among_installed();
        let reason = match occupant {
            Occupant::Nothing | Occupant::ThisMod => return Ok(()),
            Occupant::Twin(_) | Occupant::Forerunner if !is_installed => return Ok(()),
            Occupant::Forerunner => "The mod was installed with another UUID, so enable it again.",
            _ => "The archive takes the place of a file that is not this mod.",
        };
        let mut backup = if is_installed {
            Backup::in_folder(&self.project.root)
        } else {
            Backup::default()
        };
        Archive::files_of(archive)
            .iter()
            .try_for_each(|file| backup.keep(file))?;
        let Occupant::Twin(other_folder) = occupant else {
            backup.warn(reason, observer);
            return Ok(());
        };
        let warning = ModWarning::SharedUuid {
            archive: archive.to_owned(),
            other_folder,
            uuid: self.uuid.clone().unwrap_or_default(),
            backup: backup.folder().unwrap_or(archive).to_owned(),
        };
        observer.tell(Warning::new(
            warning,
            [self.project.remedy(ModStep::NewUuid)],
        ));
        Ok(())
    }
}

impl Project {
    /// For a mod that is installed, or about to be.
    pub fn warn_of_no_extender(&self, observer: &dyn Observer) {
        let has_mappings = self.mappings().is_ok_and(|files| {
            files
                .iter()
                .any(|(_, draft)| draft.mappings().next().is_some())
        });
        if has_mappings
            && let Ok(data) = install::data_folder()
            && let Some(lack) = install::lack_of_extender(&data)
        {
            observer.tell(ModWarning::NoExtender(lack));
        }
    }

    /// Better said now than after the painting.
    pub fn warn_if_name_is_taken(&self, observer: &dyn Observer) {
        let Ok(folder) = install::mods_folder() else {
            return;
        };
        if PathFinder::default()
            .file_under(&folder, &format!("{}.pak", self.folder))
            .is_some()
            && let Err(Error::AnotherMod { path, remedy }) = Place::among_installed(self, &())
        {
            observer.tell(Warning::new(ModWarning::NameTaken(path), remedy));
        }
    }
}

fn objection_to(archive: &Path, project: &Project) -> Option<&'static str> {
    if paths::extension(archive) != "pak" {
        Some("the archive's name must end in .pak")
    } else if is_packed(archive, &project.root) {
        Some("it would be among the files that are packed. Choose another folder")
    } else if paths::absolute(archive)
        .ancestors()
        .skip(2)
        .any(is_players_mods_folder)
    {
        Some("a folder in Mods can make the game reset the load order. Choose another place")
    } else {
        None
    }
}

/// Whether `archive` would be hidden by one of `others`, or newly hide one.
fn confuses_managers(archive: &Path, others: &[PathBuf]) -> bool {
    let would_hide =
        |other: &PathBuf| is_taken_for_part(other, archive) && Archive::main_of(other).is_none();
    others.iter().any(|other| is_taken_for_part(archive, other))
        || !archive.exists() && others.iter().any(would_hide)
}
