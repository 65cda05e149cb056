//! The files as the game sees them. Every command that takes a SOURCE looks through this.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::load_order::{LoadOrder, Standing};
use super::module::Module;
use super::{install, layout};
use crate::Error;
use crate::names::has_extension;
use crate::storage::{Package, Tree, TreeFile, paths};

/// The two folders of an install, as far as they were searched.
#[derive(Debug, Default)]
pub struct Places {
    /// The game's `Data`.
    pub data: Option<PathBuf>,
    /// The player's `Mods`.
    pub mods: Option<PathBuf>,
}

impl Places {
    /// The game's `Data`, if only the `Mods` of its player was searched.
    pub fn data_beneath(&self) -> Option<PathBuf> {
        let mods = self.mods.as_ref().filter(|_| self.data.is_none())?;
        let is_the_usual = paths::is_same_file(&install::mods_folder().ok()?, mods);
        install::data_folder().ok().filter(|_| is_the_usual)
    }
}

/// A [`Tree`] of loose files and archives, with its modules and their load order.
#[derive(Debug)]
pub struct GameFiles {
    pub tree: Arc<Tree>,
    pub places: Places,
    /// Archives and folders that could not be searched.
    pub unreadable: Vec<Error>,
    pub load_order: Option<LoadOrder>,
    /// Why a load order that is there could not be read.
    pub load_order_problem: Option<Error>,
    modules: OnceLock<HashMap<Package, Vec<Module>>>,
}

impl GameFiles {
    pub(super) fn new(tree: Arc<Tree>, unreadable: Vec<Error>, places: Places) -> Self {
        let archives = tree.archives().iter();
        let mut folders: Vec<&Path> = archives.map(|found| paths::parent(found.path())).collect();
        folders.dedup();
        folders.extend(places.mods.as_deref());
        let (load_order, load_order_problem) =
            match folders.into_iter().find_map(LoadOrder::of_folder) {
                Some(Ok(order)) => (Some(order), None),
                Some(Err(problem)) => (None, Some(problem)),
                None => (None, None),
            };
        Self {
            tree,
            places,
            unreadable,
            load_order,
            load_order_problem,
            modules: OnceLock::new(),
        }
    }

    /// The tile sets that the game sees. Where two have one texture, vtex takes the later.
    pub fn sets(&self) -> Vec<TreeFile> {
        let mut sets = self.tree.visible(is_set);
        sets.sort_by_cached_key(|set| (set.archive().is_none(), self.standing(set.package())));
        sets
    }

    /// Every tile set, whether or not something hides it.
    pub fn all_sets(&self) -> Vec<TreeFile> {
        self.tree.all(is_set)
    }

    /// The modules whose `meta.lsx` is in `package`.
    pub fn modules_of(&self, package: &Package) -> &[Module] {
        self.modules().get(package).map_or(&[], Vec::as_slice)
    }

    /// How the module in `Mods/<folder>` stands, if there is one.
    pub fn standing_of_folder(&self, folder: &str) -> Option<Standing> {
        let mut standings = Vec::new();
        for (package, modules) in self.modules() {
            let namesakes = modules.iter().filter(|module| module.has_folder(folder));
            standings.extend(namesakes.map(|module| self.standing_of(module, package)));
        }
        standings.into_iter().max()
    }

    /// How the mappings in `file`, which is in `Mods/<folder>`, stand.
    pub fn standing_of_mappings(&self, file: &TreeFile, folder: &str) -> Standing {
        match self.standing_of_folder(folder).unwrap_or(Standing::Unknown) {
            // Script Extender goes by the load order alone.
            Standing::Unknown
                if self.load_order.is_some() && self.is_installed(file.package_path()) =>
            {
                Standing::Disabled
            }
            standing => standing,
        }
    }

    /// Whether `path` is in the game's `Data` or in the player's `Mods`.
    pub fn is_installed(&self, path: &Path) -> bool {
        is_under(path, self.places.data.as_deref()) || is_under(path, self.mods_folder())
    }

    pub fn is_in_data(&self, file: &TreeFile) -> bool {
        is_under(file.path(), self.places.data.as_deref())
    }

    pub fn is_among_mods(&self, file: &TreeFile) -> bool {
        is_under(file.path(), self.mods_folder())
    }

    /// The player's, even if only some archives in it were asked for.
    pub fn mods_folder(&self) -> Option<&Path> {
        let governed = self.load_order.as_ref().map(|order| &*order.mods_folder);
        self.places.mods.as_deref().or(governed)
    }

    /// Whether `set` is one of the game's own, and not a mod's in the same place.
    pub fn is_the_games_own(&self, set: &TreeFile) -> bool {
        layout::is_base_game_set(set.name())
            && !self.is_among_mods(set)
            && self.mod_name_of(set).is_none()
    }

    /// What mod managers call the mod that `file` is of.
    pub fn mod_name_of(&self, file: &TreeFile) -> Option<&str> {
        let modules = self.modules_of(file.package());
        let folder = file.name().split('/').nth(1).unwrap_or_default();
        let is_shared = self.places.data.as_deref() == Some(file.package_path());
        let only = modules.first().filter(|_| !is_shared);
        let module = modules
            .iter()
            .find(|module| module.has_folder(folder))
            .or(only)?;
        layout::game_module_rank(&module.folder)
            .is_none()
            .then(|| module.name())
    }

    pub fn standing(&self, package: &Package) -> Standing {
        // Without a load order, no module need be read.
        if self.load_order.is_none() {
            return Standing::Unknown;
        }
        let modules = self.modules_of(package).iter();
        let standings = modules.map(|module| self.standing_of(module, package));
        standings.max().unwrap_or(Standing::Unknown)
    }

    fn standing_of(&self, module: &Module, package: &Package) -> Standing {
        let Some(order) = &self.load_order else {
            return Standing::Unknown;
        };
        let is_archive = matches!(package, Package::Archive(_));
        match order.place_of(module) {
            Some(place) => Standing::Enabled(place),
            None if is_archive && order.governs(self.tree.path_of(package)) => Standing::Disabled,
            None => Standing::Unknown,
        }
    }

    fn modules(&self) -> &HashMap<Package, Vec<Module>> {
        self.modules.get_or_init(|| {
            let mut modules = HashMap::<_, Vec<_>>::new();
            for meta in self
                .tree
                .all(|name| layout::is_called(name, layout::META_FILE))
            {
                if let Some(folder) = layout::folder_of_meta(meta.name())
                    && meta.deleted_by().is_none()
                {
                    let of_package = modules.entry(meta.package().clone()).or_default();
                    of_package.push(Module::read(&meta.blob, folder));
                }
            }
            modules
        })
    }
}

fn is_set(name: &str) -> bool {
    has_extension(name, "gts")
}

fn is_under(path: &Path, folder: Option<&Path>) -> bool {
    folder.is_some_and(|folder| paths::absolute(path).starts_with(paths::absolute(folder)))
}
