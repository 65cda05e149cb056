//! The one mod that a command works on, and where its parts are.

use std::path::{Path, PathBuf};

use super::root::{is_among_installed, is_in_the_game, is_laid_out, is_shared, root_around};
use crate::config;
use crate::game::install;
use crate::game::layout::{
    self, EXTENDER_CONFIG_FILE, GENERATED, MAPPINGS_FILE, META_FILE, MODS, PACKED_FOLDERS, PUBLIC,
};
use crate::game::mod_folder::has_folder;
use crate::names::{StemFlaw, folded, safe_stem};
use crate::storage::{Output, PathFinder, paths};
use crate::warning::{ModStep, ModWarning, Remedy};
use crate::words::{listed_names, quoted};
use crate::{Error, Observer, Result};

pub const ORIGINALS: &str = "Originals";
pub const GUIDES: &str = "Guides";
const AMONG_INSTALLED: &str =
    "the game keeps installed mods there, and allows no others. Choose another place.";

#[derive(Debug, Clone)]
pub struct Project {
    /// The folder that has, or will have, `Mods` and `Public`.
    pub root: PathBuf,
    /// Its own folder under those.
    pub folder: String,
    /// Whether the root may hold other mods, and anything else.
    pub(super) shares_root: bool,
}

impl Project {
    /// The mod that `path` is or is in. From inside a mod, its own name stands for it too.
    pub fn at(path: &Path) -> Result<Self> {
        let is_there = paths::is_there(path)?;
        let around = root_around(path).filter(|root| is_there || is_namesake(path, root));
        let project = Self::with_root(around.as_deref().unwrap_or(path))?;
        let root = &project.root;
        paths::or_here(root)
            .read_dir()
            .map_err(|error| Error::read(root, error))?;
        if !PACKED_FOLDERS.iter().any(|top| has_folder(root, top)) {
            return Err(not_a_mod(
                root,
                "it has no Mods or Public folder. To start a mod, use `vtex add`.",
            ));
        }
        Ok(project)
    }

    /// As [`at`](Self::at), but it need not exist yet. No mod is started inside another.
    pub fn to_add_to(path: &Path, observer: &dyn Observer) -> Result<Self> {
        let is_word = is_a_source_word(path);
        let Some(root) = root_around(path).filter(|_| !is_word) else {
            return Self::with_root(path);
        };
        let project = Self::with_root(&root)?;
        if project.patch_record_path().exists() {
            return Err(not_a_mod(
                &root,
                "it is a patch, which is made anew from other mods. Paint in a mod of your own.",
            ));
        }
        if !path.exists() && !is_namesake(path, &root) {
            let given = path.to_owned();
            observer.tell(ModWarning::InsideAnother { given, root });
        }
        Ok(project)
    }

    /// The mod called `folder` in `root`, which may be the game's `Data`.
    pub fn called(folder: &str, root: &Path) -> Result<Self> {
        if is_among_installed(root) {
            return Err(not_a_mod(paths::or_here(root), AMONG_INSTALLED));
        }
        let is_alone = is_laid_out(root) && !is_shared(root) && likely_folders(root) == [folder];
        Ok(Self {
            root: root.to_owned(),
            folder: folder.to_owned(),
            shares_root: !is_alone,
        })
    }

    /// The mod whose root is just this, which need not exist yet.
    pub fn with_root(root: &Path) -> Result<Self> {
        if let Some(reason) = obstacle(root) {
            return Err(not_a_mod(root, reason));
        }
        Ok(Self {
            folder: choose_folder(root).map_err(|reason| not_a_mod(root, reason))?,
            root: root.to_owned(),
            shares_root: false,
        })
    }

    /// Waits for other runs, and undoes what a killed one left half done, which may be a rename.
    pub fn lock(&mut self, observer: &dyn Observer) -> Result<Output> {
        let output = Output::open(&self.root, observer)?;
        if !self.shares_root {
            self.folder =
                choose_folder(&self.root).map_err(|reason| not_a_mod(&self.root, reason))?;
        }
        Ok(output)
    }

    /// Where the file or folder with that name from `Data` is, in whatever letter case.
    pub fn path_of(&self, name: &str) -> PathBuf {
        PathFinder::default().nearest(&self.root, name)
    }

    pub(super) fn module_path(&self, name: &str) -> PathBuf {
        self.path_of(&format!("{MODS}/{}/{name}", self.folder))
    }

    pub fn meta_path(&self) -> PathBuf {
        self.module_path(META_FILE)
    }

    /// It is there only if the mod is a patch.
    pub fn patch_record_path(&self) -> PathBuf {
        self.module_path(layout::PATCH_FILE)
    }

    /// Where its first config is made.
    pub fn usual_config_path(&self) -> PathBuf {
        self.module_path(config::FILE_NAME)
    }

    pub fn usual_picture_folder(&self) -> PathBuf {
        self.path_of(&layout::textures_folder(&self.folder))
    }

    pub fn extender_config_path(&self) -> PathBuf {
        self.path_of(&layout::extender_file(&self.folder, EXTENDER_CONFIG_FILE))
    }

    pub fn mappings_path(&self) -> PathBuf {
        self.path_of(&layout::extender_file(&self.folder, MAPPINGS_FILE))
    }

    pub fn archive_path(&self) -> PathBuf {
        self.root.join(format!("{}.pak", self.folder))
    }

    pub fn remedy(&self, step: ModStep) -> Remedy {
        Remedy::InMod {
            folder: self.root.clone(),
            step,
        }
    }
}

fn not_a_mod(folder: &Path, reason: impl Into<String>) -> Error {
    Error::NotAMod {
        folder: folder.to_owned(),
        reason: reason.into(),
    }
}

fn own_name(path: &Path) -> String {
    paths::file_name(&paths::absolute(path))
}

fn is_namesake(path: &Path, root: &Path) -> bool {
    let mut names = likely_folders(root).into_iter().chain([own_name(root)]);
    names.any(|name| folded(&name) == folded(&own_name(path)))
}

fn is_a_source_word(path: &Path) -> bool {
    install::is_word(path, install::GAME_WORD) || install::is_word(path, install::MODS_WORD)
}

/// Why vtex must not write into `root`.
fn obstacle(root: &Path) -> Option<&'static str> {
    if root.is_file() {
        Some("it is a file. Give the folder that has the mod's Mods and Public folders.")
    } else if is_a_source_word(root) {
        Some("that word stands for a SOURCE. Give the name of your own mod first.")
    } else if is_in_the_game(root) {
        Some("it is in the game's Data folder, where vtex does not write. Choose another place.")
    } else {
        is_among_installed(root).then_some(AMONG_INSTALLED)
    }
}

/// Why a mod cannot be given the Folder `name`.
pub fn objection_to(name: &str) -> Option<String> {
    if layout::game_module_rank(name).is_some() {
        Some("one of the game's own modules has that name. Choose another.".to_owned())
    } else if [MODS, PUBLIC, GENERATED]
        .iter()
        .any(|top| top.eq_ignore_ascii_case(name))
    {
        Some("every mod has a folder of that name inside it. Choose another.".to_owned())
    } else {
        StemFlaw::of(name).map(|flaw| format!("{flaw}. Try {}.", quoted(&safe_stem(name))))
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
    let own_name = own_name(root);
    let names = likely_folders(root);
    let namesake = names.iter().find(|name| folded(name) == folded(&own_name));
    match (namesake, &names[..]) {
        (Some(name), _) | (None, [name]) => Ok(name.clone()),
        (None, []) => objection_to(&own_name).map_or(Ok(own_name), Err),
        (None, _) => Err(format!(
            "vtex cannot tell which of {} is the mod. Keep a {META_FILE} in just that one's \
            folder under {MODS}.",
            listed_names(&names)
        )),
    }
}
