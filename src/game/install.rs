//! Finds the game's `Data` folder and the player's own folder, on any system.

use std::env;
use std::path::{Path, PathBuf};

use super::layout::MODS;
use crate::storage::{Blob, PathFinder, paths, read_text};
use crate::{Error, Result};

pub const GAME_VARIABLE: &str = "VTEX_GAME";
pub const USER_VARIABLE: &str = "VTEX_USER";

/// The SOURCEs that stand for the game's `Data`, and for the player's `Mods`.
pub const GAME_WORD: &str = "game";
pub const MODS_WORD: &str = "mods";

const STEAM_ROOTS: [&str; 6] = [
    ".steam/steam",
    ".steam/root",
    ".local/share/Steam",
    ".var/app/com.valvesoftware.Steam/.local/share/Steam",
    "snap/steam/common/.local/share/Steam",
    "Library/Application Support/Steam",
];
const GAME_IN_LIBRARY: &str = "steamapps/common/Baldurs Gate 3";
/// The names that GOG's own installers and other launchers give, under the home folder.
const GOG_FOLDERS: [&str; 2] = ["GOG Games/Baldurs Gate 3", "Games/Heroic/Baldurs Gate 3"];
const DATA_IN_GAME: [&str; 3] = ["Data", "Baldur's Gate 3.app/Contents/Data", "Contents/Data"];
const PROTON_APP_DATA: &str =
    "steamapps/compatdata/1086940/pfx/drive_c/users/steamuser/AppData/Local";
const USER_IN_APP_DATA: &str = "Larian Studios/Baldur's Gate 3";

/// Whether `path` is `word`, and no file or folder has that name.
pub fn is_word(path: &Path, word: &str) -> bool {
    path.as_os_str().eq_ignore_ascii_case(word) && !path.exists()
}

pub fn data_folder() -> Result<PathBuf> {
    let given = variable(GAME_VARIABLE);
    let games = given
        .clone()
        .map_or_else(usual_game_folders, |game| vec![game]);
    let found = games.iter().find_map(|game| data_in(game));
    let found = found.or(given.filter(|given| given.is_dir()));
    found.ok_or(Error::GameNotFound { looked_in: games })
}

/// The folder that has `Mods` and `PlayerProfiles`.
pub fn user_folder() -> Result<PathBuf> {
    let folders = match variable(USER_VARIABLE) {
        Some(given) if is_mods_folder(&given) => {
            vec![paths::parent(&paths::absolute(&given)).into()]
        }
        Some(given) => vec![given],
        None => usual_user_folders(),
    };
    let found = folders.iter().find(|folder| folder.is_dir()).cloned();
    found.ok_or(Error::UserFolderNotFound { looked_in: folders })
}

/// It is not there before the game has first run with mods.
pub fn mods_folder() -> Result<PathBuf> {
    Ok(PathFinder::default().nearest(&user_folder()?, MODS))
}

fn is_mods_folder(folder: &Path) -> bool {
    paths::file_name(folder).eq_ignore_ascii_case(MODS) && !folder.join(MODS).is_dir()
}

/// The path that an environment variable holds.
pub fn variable(name: &str) -> Option<PathBuf> {
    let value = env::var_os(name).filter(|value| !value.is_empty())?;
    // The `set` of Windows keeps quotes as part of the value.
    Some(match value.to_str() {
        Some(text) => text.trim().trim_matches('"').into(),
        None => value.into(),
    })
}

fn data_in(game: &Path) -> Option<PathBuf> {
    let finder = PathFinder::default();
    let mut folders = DATA_IN_GAME.iter().map(|data| finder.nearest(game, data));
    // Steam leaves folders behind when it moves a game to another library.
    folders.find(|folder| {
        folder
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some())
    })
}

fn in_home(folder: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(folder))
}

fn usual_game_folders() -> Vec<PathBuf> {
    let libraries = steam_libraries().into_iter();
    let mut games: Vec<_> = libraries
        .map(|library| library.join(GAME_IN_LIBRARY))
        .collect();
    games.extend(registry::gog_games());
    games.extend(GOG_FOLDERS.into_iter().filter_map(in_home));
    games
}

/// Proton's comes before that of the native Linux game, which has no Script Extender.
fn usual_user_folders() -> Vec<PathBuf> {
    let mut app_data = Vec::from_iter(variable("LOCALAPPDATA"));
    if !cfg!(windows) {
        let mut libraries = steam_libraries();
        libraries.retain(|library| library.is_dir());
        libraries.sort_by_key(|library| data_in(&library.join(GAME_IN_LIBRARY)).is_none());
        app_data.extend(
            libraries
                .iter()
                .map(|library| library.join(PROTON_APP_DATA)),
        );
        app_data.extend(variable("XDG_DATA_HOME"));
        app_data.extend(
            [".local/share", "Documents"]
                .into_iter()
                .filter_map(in_home),
        );
    }
    app_data
        .iter()
        .map(|folder| folder.join(USER_IN_APP_DATA))
        .collect()
}

fn steam_libraries() -> Vec<PathBuf> {
    let mut roots = registry::steam_roots();
    roots.extend(variable("ProgramFiles(x86)").map(|programs| programs.join("Steam")));
    if !cfg!(windows) {
        roots.extend(STEAM_ROOTS.into_iter().filter_map(in_home));
    }
    let mut libraries: Vec<PathBuf> = Vec::new();
    for root in roots {
        let list = read_text(&Blob::loose(&root.join("steamapps/libraryfolders.vdf")));
        for library in listed_libraries(&list.unwrap_or_default())
            .into_iter()
            .chain([root])
        {
            if libraries
                .iter()
                .all(|known| paths::real(known) != paths::real(&library))
            {
                libraries.push(library);
            }
        }
    }
    libraries
}

/// The value after each `"path"`, whose backslashes are doubled.
fn listed_libraries(list: &str) -> Vec<PathBuf> {
    let quoted: Vec<&str> = list.split('"').skip(1).step_by(2).collect();
    let pairs = quoted
        .windows(2)
        .filter(|pair| pair[0].eq_ignore_ascii_case("path"));
    pairs
        .map(|pair| pair[1].replace(r"\\", r"\").into())
        .collect()
}

#[cfg(windows)]
mod registry {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use winreg::{HKCU, HKLM, RegKey};

    pub fn steam_roots() -> Vec<PathBuf> {
        let mut roots = of_machine(r"Valve\Steam", "InstallPath");
        roots.extend(path_in(HKCU, r"Software\Valve\Steam", "SteamPath"));
        roots
    }

    pub fn gog_games() -> Vec<PathBuf> {
        of_machine(r"GOG.com\Games\1456460669", "path")
    }

    /// As 32-bit programs write it, and as 64-bit ones do.
    fn of_machine(key: &str, value: &str) -> Vec<PathBuf> {
        let keys = [
            format!(r"SOFTWARE\WOW6432Node\{key}"),
            format!(r"SOFTWARE\{key}"),
        ];
        keys.iter()
            .filter_map(|key| path_in(HKLM, key, value))
            .collect()
    }

    fn path_in(root: &RegKey, key: &str, value: &str) -> Option<PathBuf> {
        let text: OsString = root.open_subkey(key).ok()?.get_value(value).ok()?;
        Some(text.into())
    }
}

#[cfg(not(windows))]
mod registry {
    use std::path::PathBuf;

    pub fn steam_roots() -> Vec<PathBuf> {
        Vec::new()
    }

    pub fn gog_games() -> Vec<PathBuf> {
        Vec::new()
    }
}
