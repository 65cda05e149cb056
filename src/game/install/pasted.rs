//! The folders of an install, from a path that is pasted and may be a step or two off.

use std::path::{Path, PathBuf};

use super::{data_in, unquoted};
use crate::game::layout::{self, MODS, PUBLIC};
use crate::game::mod_folder::has_folder;
use crate::storage::{PathFinder, paths};

/// From the game's `bin/bg3.exe`, or from `Mods/A.pak`.
const MAX_STEPS_UP: usize = 2;
const LOOSE_SETS: &str = "Generated/Public/VirtualTextures";
const PROFILES: &str = "PlayerProfiles";

/// The game's `Data`.
pub fn data_at(pasted: &str) -> Option<PathBuf> {
    let is_the_games = |data: &PathBuf| {
        layout::has_the_games_archives(data)
            || layout::is_data_folder(data)
                && PathFinder::default().nearest(data, LOOSE_SETS).is_dir()
    };
    let mut folders = near(pasted)
        .into_iter()
        .flat_map(|folder| data_in(&folder).into_iter().chain([folder]));
    folders.find(is_the_games)
}

/// The folder that has the player's `Mods`. A mod's own folder has a `Mods` too, and so has `Data`.
pub fn user_folder_at(pasted: &str) -> Option<PathBuf> {
    let has_only_archives = |folder: &Path| {
        let mods = PathFinder::default().nearest(folder, MODS);
        let mut entries = paths::entries_of(&mods);
        mods.is_dir() && !entries.any(|entry| entry.join(layout::META_FILE).exists())
    };
    let is_the_players = |folder: &PathBuf| {
        has_folder(folder, PROFILES)
            || has_only_archives(folder)
                && !has_folder(folder, PUBLIC)
                && !layout::is_data_folder(folder)
    };
    near(pasted).into_iter().find(is_the_players)
}

fn near(pasted: &str) -> Vec<PathBuf> {
    let path = Path::new(unquoted(pasted).trim_matches('\''));
    if !path.is_absolute() || !path.exists() {
        return Vec::new();
    }
    let path = paths::absolute(path);
    path.ancestors()
        .take(1 + MAX_STEPS_UP)
        .map(Path::to_owned)
        .collect()
}
