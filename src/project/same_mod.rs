//! A mod's folder, its folder under `Mods` and its config all mean that mod.

use std::path::{Path, PathBuf};

use super::configs_in;
use crate::game::{layout, mod_folder};
use crate::storage::paths;

/// The root of the mod whose folder under `Mods` has `path`. The game's `Data` is no one mod.
pub fn root_of(path: &Path) -> Option<PathBuf> {
    mod_folder::root_above(path).filter(|root| !layout::is_data_folder(root))
}

/// The configs that `folder` stands for: its own, or else those of the mod that it is part of.
pub fn configs_of(folder: &Path) -> Vec<PathBuf> {
    let own = configs_in(folder);
    match root_of(folder) {
        Some(root) if own.is_empty() => configs_in(&root),
        _ => own,
    }
}

/// Whether `path` is given as a config, and not as a SOURCE.
pub fn names_a_config(path: &Path) -> bool {
    !path.is_dir() && paths::extension(path) == "xml"
}
