//! Puts a finished archive where it belongs, and never over another mod.
//!
//! Nothing here makes a folder beside the archive in the player's `Mods`: the game is reported to
//! reset the load order when it finds one.

use std::fs;
use std::path::{Path, PathBuf};

use crate::game::layout;
use crate::game::module::Module;
use crate::project::working_mod::is_players_mods_folder;
use crate::storage::{Archive, Backup, PathFinder, Transfer, part_path, paths, replace_archive};
use crate::warning::ModWarning;
use crate::{Error, Observer, Result};

/// Whether `archive` has the module with `uuid`.
fn is_of_module(archive: &Path, uuid: Option<&str>) -> bool {
    let is_meta = |name: &str| layout::folder_of_meta(name).is_some();
    let (Ok(archive), Some(uuid)) = (Archive::open(archive, is_meta), uuid) else {
        return false;
    };
    let metas = archive.entries().iter().map(|entry| archive.blob(entry));
    let mut uuids = metas.filter_map(|meta| Module::try_read(&meta).ok()?.uuid);
    uuids.any(|found| found.eq_ignore_ascii_case(uuid))
}

/// Where an archive is to go.
pub struct Place {
    pub path: PathBuf,
    /// Whether what is there now is not an earlier version of the mod.
    is_taken: bool,
}

impl Place {
    /// Fails if another mod is installed there.
    pub fn at(path: PathBuf, uuid: Option<&str>) -> Result<Self> {
        let is_taken = path.symlink_metadata().is_ok() && !is_of_module(&path, uuid);
        if is_taken && is_players_mods_folder(paths::parent(&path)) {
            return Err(Error::AnotherMod { path });
        }
        Ok(Self { path, is_taken })
    }

    /// That of an installed version of the mod, whatever it is called, or else `file_name`.
    pub fn among_installed(
        mods_folder: &Path,
        file_name: &str,
        uuid: Option<&str>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let usual = PathFinder::default().nearest(mods_folder, file_name);
        let mut versions = paths::files_in(mods_folder);
        versions.retain(|path| paths::extension(path) == "pak" && is_of_module(path, uuid));
        versions.sort_by_key(|path| *path == usual);
        let path = versions.pop().unwrap_or(usual);
        observer.tell_of(versions, ModWarning::AlsoInstalled);
        Self::at(path, uuid)
    }

    /// `parts` are the archive's files, the main one first.
    pub fn fill(
        &self,
        parts: &[PathBuf],
        transfer: Transfer,
        observer: &dyn Observer,
    ) -> Result<()> {
        let is_own_part = |path: &PathBuf| path.exists() && Archive::main_of(path).is_some();
        for path in (1..parts.len()).map(|number| part_path(&self.path, number)) {
            if path.exists() && !is_own_part(&path) {
                return Err(Error::AnotherMod { path });
            }
        }
        let later_parts = (1..).map(|number| part_path(&self.path, number));
        let old_parts: Vec<PathBuf> = later_parts.take_while(is_own_part).collect();

        let folder = paths::or_here(paths::parent(&self.path));
        fs::create_dir_all(folder).map_err(|error| Error::write(folder, error))?;
        let mut backup = Backup::default();
        if self.is_taken {
            let mut old_files = [&self.path].into_iter().chain(&old_parts);
            old_files.try_for_each(|file| backup.keep(file))?;
        }
        backup.warn(
            "The archive takes the place of a file that is not this mod.",
            observer,
        );
        replace_archive(parts, &self.path, &old_parts, transfer)
    }
}
