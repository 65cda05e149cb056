//! Whose a file is, as the page names and groups things.

use std::path::{Path, PathBuf};

use crate::game::GameFiles;
use crate::game::layout::{self, GENERATED, MODS, PUBLIC};
use crate::game::load_order::Standing;
use crate::storage::{TreeFile, paths};
use crate::words::printable;

/// The game, or a mod. The loose files in the game's `Data` are those of many.
#[derive(Debug, Clone)]
pub struct Owner {
    pub name: String,
    /// The archive or the folders that its files are in. The game has none.
    pub places: Vec<PathBuf>,
    pub standing: Standing,
}

impl Owner {
    pub fn of(file: &TreeFile, game: &GameFiles) -> Self {
        if game.is_the_games_own(file) {
            return Self::the_game();
        }
        let mut owner = Self::of_package(file.package_path());
        owner.standing = game.standing(file.package());
        let is_shared =
            file.archive().is_none() && game.places.data.as_deref() == Some(file.package_path());
        let depth = 1 + usize::from(layout::is_generated(file.name()));
        if let Some(folder) = file.name().split('/').nth(depth).filter(|_| is_shared) {
            let tops = [
                Path::new(MODS).to_owned(),
                PUBLIC.into(),
                Path::new(GENERATED).join(PUBLIC),
            ];
            owner = Self {
                name: printable(folder).into_owned(),
                places: tops
                    .map(|top| file.package_path().join(top).join(folder))
                    .into(),
                standing: game.standing_of_folder(folder).unwrap_or(Standing::Unknown),
            };
        }
        if let Some(name) = game.mod_name_of(file) {
            owner.name = printable(name).into_owned();
        }
        owner
    }

    pub fn the_game() -> Self {
        Self {
            name: "The game".to_owned(),
            places: Vec::new(),
            standing: Standing::Unknown,
        }
    }

    /// An archive or a mod's folder, by its own name.
    pub fn of_package(path: &Path) -> Self {
        let path = paths::absolute(path);
        Self {
            name: printable(&paths::file_name(&path)).into_owned(),
            places: vec![path],
            standing: Standing::Unknown,
        }
    }

    pub fn has(&self, path: &Path) -> bool {
        self.places.iter().any(|place| path.starts_with(place))
    }
}
