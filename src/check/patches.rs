//! Checks that an installed patch still stands in for all the other mods.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::FaultCode::{PatchNotLast, PatchOutOfDate};
use super::Faults;
use super::mappings::Claims;
use super::packages::MappingsFile;
use crate::game::GameFiles;
use crate::game::load_order::Standing;
use crate::game::patch::PatchRecord;
use crate::game::{install, layout};
use crate::names::is_safe_stem;
use crate::project::Project;
use crate::source::winners::{MappingMod, installed_shares};
use crate::storage::paths;
use crate::words::{listed, quoted};
use crate::{Remedy, Result};

const NOT_NEEDED: &str =
    "Disable the patch, since no other mod that is enabled has virtual textures.";

/// `of_sets` has the faults of the mods' sets.
pub fn check(
    game: &GameFiles,
    claims: &Claims<'_>,
    of_sets: &Faults,
    faults: &mut Faults,
) -> Result<()> {
    let Some(mods_folder) = &game.places.mods else {
        return Ok(());
    };
    for patch in claims
        .enabled_files()
        .filter(|file| game.is_among_mods(&file.file))
    {
        let Some(record) = patch.patch_record() else {
            continue;
        };
        let path = patch.file.package_path();
        let is_later = |other: &&MappingsFile| {
            matches!(patch.standing, Standing::Enabled(_)) && other.standing > patch.standing
        };
        let later = claims.enabled_files().filter(is_later);
        let later: BTreeSet<&str> = later
            .map(|other| game.mod_name_of(&other.file).unwrap_or(&other.folder))
            .collect();
        if !later.is_empty() {
            faults.add(
                PatchNotLast,
                path,
                format!("It comes before {}.", listed(later.into_iter().map(quoted))),
            );
        }
        let remaking = Some(Remedy::MakePatch {
            sources: vec![install::word_for(mods_folder)],
            folder: folder_for_patch(game, Path::new("")),
        });
        let record = match PatchRecord::read(&record.blob) {
            Ok(record) => record,
            Err(error) => {
                faults.add_with(PatchOutOfDate, path, error, |fault| fault.action = remaking);
                continue;
            }
        };
        let is_still_damaged = |found: &MappingMod| {
            record.left_out.contains(&found.folder) && of_sets.has_error_under(&found.path)
        };
        let shares = installed_shares(mods_folder, is_still_damaged)?;
        if let Some(difference) = record.difference_from(&shares) {
            faults.add_with(PatchOutOfDate, path, difference, |fault| match shares[..] {
                [] => NOT_NEEDED.clone_into(&mut fault.remedy),
                _ => fault.action = remaking,
            });
        }
    }
    Ok(())
}

/// Where to make a patch, so that it takes the place of any that is installed. It is in `home`,
/// unless that is empty: the current folder then gives way to where the last one was made.
pub fn folder_for_patch(game: &GameFiles, home: &Path) -> PathBuf {
    let is_free = |folder: &PathBuf| !folder.exists() || is_a_patch(folder);
    let records = game
        .tree
        .all(|name| layout::folder_of_patch(name).is_some());
    if let Some(record) = records.last()
        && let Some(name) = layout::folder_of_patch(record.name()).filter(|name| is_safe_stem(name))
    {
        let made_in = PatchRecord::read(&record.blob)
            .ok()
            .map(|record| near(record.folder));
        let made_in = made_in.filter(|folder| home.as_os_str().is_empty() && is_a_patch(folder));
        let mut folders = made_in
            .into_iter()
            .chain([home.join(name), home.join("Patches").join(name)]);
        if let Some(folder) = folders.find(is_free) {
            return folder;
        }
    }
    let mut names =
        std::iter::once("Patch".to_owned()).chain((2..).map(|number| format!("Patch{number}")));
    let is_new =
        |name: &String| is_free(&home.join(name)) && game.standing_of_folder(name).is_none();
    home.join(names.find(is_new).unwrap_or_default())
}

pub fn is_a_patch(folder: &Path) -> bool {
    folder.is_dir()
        && Project::with_root(folder).is_ok_and(|project| project.patch_record_path().exists())
}

/// From the current folder, if it is under that.
fn near(folder: PathBuf) -> PathBuf {
    let below = folder
        .strip_prefix(paths::absolute(Path::new(".")))
        .map(Path::to_owned);
    below.unwrap_or(folder)
}
