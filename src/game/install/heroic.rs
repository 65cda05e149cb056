//! The Heroic launcher, which calls a game's folder and its prefix after the game's title.

use std::path::{Path, PathBuf};

use super::in_home;
use crate::storage::paths;

const GAMES: &str = "Games/Heroic";
const PREFIXES: [&str; 2] = ["Games/Heroic/Prefixes/default", "Games/Heroic/Prefixes"];

fn folders_in(folder: &str) -> Vec<PathBuf> {
    in_home(folder).map_or_else(Vec::new, |folder| paths::folders_in(&folder))
}

fn has_the_games_title(folder: &Path) -> bool {
    let mut letters = paths::file_name(folder).to_ascii_lowercase();
    letters.retain(|c| c.is_ascii_alphanumeric());
    matches!(&*letters, "baldursgate3" | "baldursgateiii")
}

pub fn games() -> Vec<PathBuf> {
    let mut games = folders_in(GAMES);
    games.retain(|game| has_the_games_title(game));
    if games.is_empty() {
        games.extend(in_home(GAMES).map(|all| all.join("Baldurs Gate 3")));
    }
    games
}

/// The `AppData/Local` of each user of each prefix that the game has run in.
pub fn app_data() -> Vec<PathBuf> {
    let mut prefixes = PREFIXES.map(folders_in).concat();
    prefixes.sort_by_key(|prefix| !has_the_games_title(prefix));
    let drives = prefixes
        .iter()
        .flat_map(|prefix| ["pfx/drive_c", "drive_c"].map(|drive| prefix.join(drive)));
    let users = drives.flat_map(|drive| paths::folders_in(&drive.join("users")));
    let folders = users.map(|user| user.join("AppData/Local"));
    folders
        .filter(|folder| folder.join("Larian Studios").is_dir())
        .collect()
}
