//! The one mod that `add` and `pack` work on, and the files that make it a mod.

use std::path::{Path, PathBuf};

use uuid::Uuid;

use crate::game::layout::{self, EXTENDER_CONFIG_FILE, META_FILE, MODS, PUBLIC, SCRIPT_EXTENDER};
use crate::game::load_order::LoadOrder;
use crate::game::module::{self, Module};
use crate::game::{install, mod_folder, rules};
use crate::names::{folded, is_safe_stem, safe_stem};
use crate::storage::{Blob, Output, PathFinder, paths};
use crate::words::{listed, quoted};
use crate::{Error, Result};

#[derive(Debug)]
pub struct WorkingMod {
    /// The folder that has, or will have, `Mods` and `Public`.
    pub root: PathBuf,
    /// Its own folder under those.
    pub folder: String,
}

impl WorkingMod {
    /// `path` is the mod's root, which need not exist, or something under its `Mods` folder.
    pub fn at(path: &Path) -> Result<Self> {
        // An empty folder in one that happens to be called Mods is a new mod.
        let has = |name| PathFinder::default().nearest(path, name).exists();
        let is_inside = path.is_file() || has(META_FILE) || has(SCRIPT_EXTENDER);
        let root = mod_folder::root_above(path).filter(|_| is_inside);
        let root = root.unwrap_or_else(|| path.to_owned());
        let refusal = |reason: String| Error::NotAMod {
            folder: path.to_owned(),
            reason,
        };
        if let Some(reason) = obstacle(&root) {
            return Err(refusal(reason.to_owned()));
        }
        let folder = choose_folder(&root).map_err(refusal)?;
        Ok(Self { root, folder })
    }

    /// Where the file or folder with that name from `Data` is, in whatever letter case.
    pub fn path_of(&self, name: &str) -> PathBuf {
        PathFinder::default().nearest(&self.root, name)
    }

    pub fn meta_path(&self) -> PathBuf {
        self.path_of(&format!("{MODS}/{}/{META_FILE}", self.folder))
    }

    pub fn extender_config_path(&self) -> PathBuf {
        self.path_of(&layout::extender_file(&self.folder, EXTENDER_CONFIG_FILE))
    }

    /// What its `meta.lsx` says, if it has one.
    pub fn module(&self) -> Result<Option<Module>> {
        let meta = self.meta_path();
        if !meta.exists() {
            return Ok(None);
        }
        Module::try_read(&Blob::loose(&meta)).map(Some)
    }

    /// Writes a `meta.lsx` with a new UUID, unless there is one. Returns whether it did.
    pub fn ensure_meta(&self, output: &Output) -> Result<bool> {
        let text = module::new_text(&self.folder, Uuid::new_v4());
        write_if_missing(output, &self.meta_path(), &text)
    }

    /// Mod managers learn from this file that the mod needs Script Extender.
    pub fn ensure_extender_config(&self, output: &Output) -> Result<bool> {
        let config = serde_json::json!({
            "RequiredVersion": rules::EXTENDER_VERSION,
            "ModTable": self.folder,
            "FeatureFlags": [],
        });
        write_if_missing(
            output,
            &self.extender_config_path(),
            &format!("{config:#}\n"),
        )
    }
}

fn write_if_missing(output: &Output, path: &Path, text: &str) -> Result<bool> {
    let is_missing = path.symlink_metadata().is_err();
    if is_missing {
        output.write(path, text.as_bytes())?;
    }
    Ok(is_missing)
}

/// Whether `folder` is the player's `Mods`, in which a subfolder resets the load order.
pub fn is_players_mods_folder(folder: &Path) -> bool {
    let is_the_usual = |mods: PathBuf| paths::real(&mods) == paths::real(paths::or_here(folder));
    LoadOrder::of_folder(folder).is_some() || install::mods_folder().is_ok_and(is_the_usual)
}

/// Why vtex must not write into `root`.
fn obstacle(root: &Path) -> Option<&'static str> {
    let absolute = paths::absolute(root);
    let mut words = [install::GAME_WORD, install::MODS_WORD].into_iter();
    let game = install::data_folder().ok().map(|data| paths::real(&data));
    let is_in_game = game.is_some_and(|data| paths::real(root).starts_with(data));
    let is_data = |above: &Path| above.ends_with("Data") && layout::has_the_games_archives(above);
    if root.is_file() {
        Some("it is a file. Give the folder that has the mod's Mods and Public folders.")
    } else if words.any(|word| install::is_word(root, word)) {
        Some("that word stands for a SOURCE. Give the name of your own mod first.")
    } else if is_in_game
        || layout::has_the_games_archives(root)
        || absolute.ancestors().any(is_data)
    {
        Some("it is in the game's Data folder, where vtex does not write. Choose another place.")
    } else if absolute.ancestors().any(is_players_mods_folder)
        || LoadOrder::of_folder(&root.join(MODS)).is_some()
    {
        Some("the game keeps installed mods there, and allows no others. Choose another place.")
    } else {
        None
    }
}

/// The folders that have a `meta.lsx`, or else any under `Mods`, or else any under `Public`.
fn likely_folders(root: &Path) -> Vec<String> {
    let finder = PathFinder::default();
    let names_in = |top: &str| -> Vec<String> {
        let folders = paths::folders_in(&finder.nearest(root, top));
        let names = folders.iter().map(|folder| paths::file_name(folder));
        names.filter(|name| !name.starts_with('.')).collect()
    };
    let has_meta = |name: &String| {
        let meta = format!("{MODS}/{name}/{META_FILE}");
        finder.file_under(root, &meta).is_some()
    };
    // The game's own modules are here too, if the mod overrides some of their files.
    let is_a_mods = |name: &String| layout::game_module_rank(name).is_none();

    let mut names: Vec<String> = names_in(MODS).into_iter().filter(has_meta).collect();
    for top in [MODS, PUBLIC] {
        if names.is_empty() {
            names = names_in(top).into_iter().filter(is_a_mods).collect();
        }
    }
    names
}

/// The folder that the mod has already, or else one that is named after `root`.
fn choose_folder(root: &Path) -> Result<String, String> {
    let own_name = paths::file_name(&paths::absolute(root));
    let names = likely_folders(root);
    let namesake = names.iter().find(|name| folded(name) == folded(&own_name));
    match (namesake, &names[..]) {
        (Some(name), _) | (None, [name]) => Ok(name.clone()),
        (None, []) if layout::game_module_rank(&own_name).is_some() => {
            Err("one of the game's own modules has that name. Choose another.".to_owned())
        }
        (None, []) if is_safe_stem(&own_name) => Ok(own_name),
        (None, []) => Err(format!(
            "its name is not allowed. Try {}.",
            quoted(&safe_stem(&own_name))
        )),
        (None, _) => Err(format!(
            "vtex cannot tell which of {} is the mod. Keep a {META_FILE} in just that one's \
            folder under {MODS}.",
            listed(names.iter().map(|name| quoted(name)))
        )),
    }
}
