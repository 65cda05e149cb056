//! Steam's libraries, and which of them has the game.

use std::path::{Path, PathBuf};

use keyvalues_parser::Value;

use super::{in_home, variable};
use crate::storage::{Blob, paths, read_text};

const ROOTS_IN_HOME: [&str; 6] = [
    ".steam/steam",
    ".steam/root",
    ".local/share/Steam",
    ".var/app/com.valvesoftware.Steam/.local/share/Steam",
    "snap/steam/common/.local/share/Steam",
    "Library/Application Support/Steam",
];
const LIBRARY_LIST: &str = "steamapps/libraryfolders.vdf";
const MANIFEST: &str = "steamapps/appmanifest_1086940.acf";
const USUAL_GAME_FOLDER: &str = "Baldurs Gate 3";
const PROTON_APP_DATA: &str =
    "steamapps/compatdata/1086940/pfx/drive_c/users/steamuser/AppData/Local";
/// The parser has no limit on depth. A real list has two braces for each library.
const MAX_BRACES: usize = 200;

pub struct Library {
    pub root: PathBuf,
    /// Where the game is, or would be.
    pub game: PathBuf,
    /// Whether Steam has the game here.
    pub is_live: bool,
}

impl Library {
    fn at(root: PathBuf) -> Self {
        let manifest = root.join(MANIFEST);
        let stated = read(&manifest).and_then(|state| text_in(&state, "installdir"));
        let folder = stated.filter(|name| paths::is_plain_name(name));
        Self {
            game: root
                .join("steamapps/common")
                .join(folder.as_deref().unwrap_or(USUAL_GAME_FOLDER)),
            is_live: manifest.is_file(),
            root,
        }
    }

    pub fn app_data(&self) -> PathBuf {
        self.root.join(PROTON_APP_DATA)
    }
}

/// Those of Steam at `roots`, and at its usual places.
pub fn libraries(mut roots: Vec<PathBuf>) -> Vec<Library> {
    roots.extend(variable("ProgramFiles(x86)").map(|programs| programs.join("Steam")));
    if !cfg!(windows) {
        roots.extend(ROOTS_IN_HOME.into_iter().filter_map(in_home));
    }
    let mut libraries: Vec<Library> = Vec::new();
    for root in roots {
        for path in listed_in(&root).into_iter().chain([root]) {
            if libraries
                .iter()
                .all(|known| paths::real(&known.root) != paths::real(&path))
            {
                libraries.push(Library::at(path));
            }
        }
    }
    libraries
}

fn listed_in(root: &Path) -> Vec<PathBuf> {
    let Some(Value::Obj(list)) = read(&root.join(LIBRARY_LIST)) else {
        return Vec::new();
    };
    let paths = list
        .values()
        .flatten()
        .filter_map(|library| text_in(library, "path"));
    paths.map(PathBuf::from).collect()
}

fn read(path: &Path) -> Option<Value<'static>> {
    let text = read_text(&Blob::loose(path))
        .ok()
        .filter(|text| text.matches('{').count() <= MAX_BRACES)?;
    Some(keyvalues_parser::parse(&text).ok()?.value.into_owned())
}

fn text_in(object: &Value<'_>, key: &str) -> Option<String> {
    let (_, values) = object
        .get_obj()?
        .iter()
        .find(|(found, _)| found.eq_ignore_ascii_case(key))?;
    values.first()?.get_str().map(str::to_owned)
}
