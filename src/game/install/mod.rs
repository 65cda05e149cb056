//! Finds the game's `Data` folder and the player's own folder, on any system.

mod extender;
mod heroic;
#[cfg(feature = "view")]
pub mod pasted;
mod settings;
mod steam;

use std::env;
use std::path::{Path, PathBuf};

pub use extender::lack_of_extender;
pub use settings::Settings;

use super::layout::{self, MODS};
use super::load_order::LoadOrder;
use crate::storage::{PathFinder, paths};
use crate::{Error, Result};

pub const GAME_VARIABLE: &str = "VTEX_GAME";
pub const USER_VARIABLE: &str = "VTEX_USER";

/// The SOURCEs that stand for the game's `Data`, and for the player's `Mods`.
pub const GAME_WORD: &str = "game";
pub const MODS_WORD: &str = "mods";

const GOG_IN_HOME: &str = "GOG Games/Baldurs Gate 3";
const DATA_IN_GAME: [&str; 3] = ["Data", "Baldur's Gate 3.app/Contents/Data", "Contents/Data"];
const USER_IN_APP_DATA: &str = "Larian Studios/Baldur's Gate 3";

/// Whether `path` is `word`, and no file or folder is spelt just so.
///
/// Windows and macOS would take `mods` for the `Mods` that every mod's folder has.
pub fn is_word(path: &Path, word: &str) -> bool {
    let is_spelt_so = |entry: PathBuf| entry.file_name() == Some(path.as_os_str());
    path.as_os_str().eq_ignore_ascii_case(word)
        && !paths::entries_of(Path::new(".")).any(is_spelt_so)
}

/// The folder that `source` is the word for, or else `source`.
pub fn resolved(source: &Path) -> Result<PathBuf> {
    if is_word(source, GAME_WORD) {
        data_folder()
    } else if is_word(source, MODS_WORD) {
        mods_folder()
    } else {
        Ok(source.to_owned())
    }
}

/// The shortest SOURCE for the player's `Mods` at `folder`.
pub fn word_for(folder: &Path) -> PathBuf {
    let word = Path::new(MODS_WORD);
    let is_the_word = resolved(word).is_ok_and(|usual| paths::is_same_file(&usual, folder));
    if is_the_word { word } else { folder }.to_owned()
}

pub fn data_folder() -> Result<PathBuf> {
    let given = variable(GAME_VARIABLE);
    let remembered = || Settings::read().game.filter(|data| data.is_dir());
    let given = given.or_else(remembered);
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
        None => Settings::read()
            .user
            .into_iter()
            .chain(usual_user_folders())
            .collect(),
    };
    let found = folders.iter().find(|folder| folder.is_dir()).cloned();
    found.ok_or(Error::UserFolderNotFound { looked_in: folders })
}

/// It is not there before the game has first run with mods.
pub fn mods_folder() -> Result<PathBuf> {
    Ok(PathFinder::default().nearest(&user_folder()?, MODS))
}

/// Whether `folder` is the `Data` that `game` stands for, or has the game's own archives.
pub fn is_the_games_data(folder: &Path) -> bool {
    layout::has_the_games_archives(folder)
        || data_folder().is_ok_and(|data| paths::is_same_file(&data, folder))
}

/// Whether `folder` is the player's `Mods`, in which a subfolder resets the load order.
pub fn is_players_mods_folder(folder: &Path) -> bool {
    let is_the_usual = |mods: PathBuf| paths::real(&mods) == paths::real(folder);
    LoadOrder::of_folder(folder).is_some() || mods_folder().is_ok_and(is_the_usual)
}

fn is_mods_folder(folder: &Path) -> bool {
    paths::file_name(folder).eq_ignore_ascii_case(MODS) && !folder.join(MODS).is_dir()
}

/// The path that an environment variable holds.
pub fn variable(name: &str) -> Option<PathBuf> {
    let value = env::var_os(name).filter(|value| !value.is_empty())?;
    Some(match value.to_str() {
        Some(text) => unquoted(text).into(),
        None => value.into(),
    })
}

/// The `set` of Windows keeps quotes as part of the value, and its "Copy as path" adds them.
fn unquoted(text: &str) -> &str {
    text.trim().trim_matches('"')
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

/// A library that Steam has moved the game out of keeps leftovers, so those come last.
fn usual_game_folders() -> Vec<PathBuf> {
    let (live, others): (Vec<_>, Vec<_>) = steam::libraries(registry::steam_roots())
        .into_iter()
        .partition(|library| library.is_live);
    let mut games: Vec<_> = live.into_iter().map(|library| library.game).collect();
    let mut rest = registry::gog_games();
    rest.extend(in_home(GOG_IN_HOME));
    rest.extend(heroic::games());
    rest.extend(others.into_iter().map(|library| library.game));
    rest.sort_by_cached_key(|game| {
        !data_in(game).is_some_and(|data| layout::has_the_games_archives(&data))
    });
    games.extend(rest);
    games
}

fn usual_user_folders() -> Vec<PathBuf> {
    let mut app_data = Vec::from_iter(variable("LOCALAPPDATA"));
    if !cfg!(windows) {
        let data = data_folder().ok();
        let mut native = Vec::from_iter(variable("XDG_DATA_HOME"));
        native.extend(
            [".local/share", "Documents"]
                .into_iter()
                .filter_map(in_home),
        );
        let prefixes = prefixes_for(data.as_deref());
        if data.is_some_and(|data| extender::is_native(&data)) {
            app_data.extend([native, prefixes].concat());
        } else {
            app_data.extend([prefixes, native].concat());
        }
    }
    app_data
        .iter()
        .map(|folder| folder.join(USER_IN_APP_DATA))
        .collect()
}

/// The `AppData/Local` folders that the game at `data` may have under Proton or Wine.
fn prefixes_for(data: Option<&Path>) -> Vec<PathBuf> {
    let has_it = |game: &Path| data.is_some_and(|data| paths::is_under(data, game));
    let libraries = steam::libraries(registry::steam_roots());
    if let Some(own) = libraries.iter().find(|library| has_it(&library.game)) {
        return vec![own.app_data()];
    }
    let mut prefixes = heroic::app_data();
    if !heroic::games().iter().any(|game| has_it(game)) {
        let is_any_live = libraries.iter().any(|library| library.is_live);
        let likely = libraries
            .iter()
            .filter(|library| library.is_live == is_any_live && library.root.is_dir());
        prefixes.splice(..0, likely.map(steam::Library::app_data));
    }
    prefixes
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
