//! Checks the install around the mods: Script Extender, and all that is in the player's `Mods`.

use std::collections::BTreeMap;
use std::path::Path;

use super::FaultCode::{
    BadUuid, BrokenLink, DuplicateFolder, DuplicateUuid, FolderInMods, NoExtender, TakenForPart,
};
use super::{FaultCode, Faults};
use crate::game::module::{self, Module};
use crate::game::{GameFiles, install, layout};
use crate::names::folded;
use crate::storage::{Archive, Package, PathFinder, paths};
use crate::words::{listed, printable, quoted};

/// Only the game that `game` stands for, or one that has its programs, is expected to have it.
pub fn check_extender(game: &GameFiles, faults: &mut Faults) {
    let is_whole = |data: &&Path| {
        PathFinder::default()
            .nearest(&data.join(".."), "bin")
            .is_dir()
            || install::data_folder().is_ok_and(|usual| paths::is_same_file(&usual, data))
    };
    let data = game
        .places
        .data
        .as_deref()
        .filter(is_whole)
        .map(Path::to_owned)
        .or_else(|| game.places.data_beneath());
    if let Some(data) = data
        && let Some(lack) = install::lack_of_extender(&data)
    {
        faults.add_with(NoExtender, &data, &lack, |fault| {
            lack.advice().clone_into(&mut fault.remedy)
        });
    }
}

/// These concern every mod, with virtual textures or not.
pub fn check_mods_folder(game: &GameFiles, faults: &mut Faults) {
    let Some(folder) = &game.places.mods else {
        return;
    };
    for path in paths::entries_of(folder) {
        if path.is_dir() {
            faults.add(
                FolderInMods,
                &path,
                "It is a folder, and the game reads no mod in it.",
            );
        } else if path.is_symlink() && !path.exists() {
            faults.add(BrokenLink, &path, "What it leads to is not there.");
        }
    }
    let archives = game.tree.archives().iter().map(Archive::path).enumerate();
    let archives: Vec<_> = archives
        .filter(|(_, path)| paths::parent(path) == folder)
        .collect();
    let mut modules = Vec::new();
    for &(index, path) in &archives {
        if let Some((_, main)) = archives
            .iter()
            .find(|(_, main)| layout::is_taken_for_part(path, main))
        {
            faults.add(
                TakenForPart,
                path,
                format!("It is named like a part of {}.", file_name(main)),
            );
        }
        let is_a_mods = |module: &&Module| {
            module.problem.is_none() && layout::game_module_rank(&module.folder).is_none()
        };
        modules.extend(
            game.modules_of(&Package::Archive(index))
                .iter()
                .filter(is_a_mods)
                .map(|module| (path, module)),
        );
    }
    check_identities(&modules, faults);
}

/// A module, with its archive.
type Installed<'a> = (&'a Path, &'a Module);

fn check_identities(modules: &[Installed<'_>], faults: &mut Faults) {
    for &(path, module) in modules {
        match &module.uuid {
            Some(uuid) if module::is_uuid(uuid) => {}
            Some(uuid) => faults.add(
                BadUuid,
                path,
                format!("It has {} for its UUID.", quoted(uuid)),
            ),
            None => faults.add(BadUuid, path, "It has no UUID."),
        }
    }
    let uuid = |module: &Module| {
        module
            .uuid
            .as_deref()
            .filter(|uuid| module::is_uuid(uuid))
            .map(folded)
    };
    tell_twins(modules, DuplicateUuid, "UUID", uuid, faults);
    // Two versions of one mod have both, and are one fault.
    let mut others = modules.to_vec();
    others.retain(|&(path, _)| !faults.has(DuplicateUuid, path));
    tell_twins(
        &others,
        DuplicateFolder,
        "Folder",
        |module| Some(folded(&module.folder)),
        faults,
    );
}

fn tell_twins(
    modules: &[Installed<'_>],
    code: FaultCode,
    what: &str,
    key: impl Fn(&Module) -> Option<String>,
    faults: &mut Faults,
) {
    let mut by_key = BTreeMap::<String, Vec<Installed<'_>>>::new();
    for &(path, module) in modules {
        if let Some(key) = key(module) {
            by_key.entry(key).or_default().push((path, module));
        }
    }
    for mut twins in by_key.into_values() {
        let Some((last, _)) = twins.pop() else {
            continue;
        };
        twins.retain(|&(path, _)| path != last);
        let name = |(path, module): &Installed<'_>| {
            format!("{} ({})", quoted(module.name()), file_name(path))
        };
        if !twins.is_empty() {
            faults.add(
                code,
                last,
                format!("It has the {what} of {}.", listed(twins.iter().map(name))),
            );
        }
    }
}

fn file_name(path: &Path) -> String {
    printable(&paths::file_name(path)).into_owned()
}
