//! The folder of the mods that are made on the page. The viewer writes nowhere else.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use walkdir::WalkDir;

use super::group::{Group, Role};
use super::reply::Refusal;
use crate::config::Config;
use crate::game::layout::MODS;
use crate::game::mod_folder::{self, ModPlace};
use crate::names::is_safe_stem;
use crate::parallel::lock;
use crate::project;
use crate::project::Project;
use crate::storage::{PathFinder, paths};
use crate::{Error, Result};

pub struct Work {
    /// It need not exist.
    pub folder: PathBuf,
    mods: Mutex<Vec<WorkMod>>,
}

#[derive(Clone)]
pub struct WorkMod {
    pub name: String,
    pub root: PathBuf,
    /// One for each config.
    pub groups: Vec<Arc<Group>>,
}

impl Work {
    pub fn new(given: Option<&Path>) -> Self {
        let documents = dirs::document_dir().or_else(|| Some(dirs::home_dir()?.join("Documents")));
        let usual = documents.unwrap_or_default().join("vtex");
        let work = Self {
            folder: paths::absolute(given.unwrap_or(&usual)),
            mods: Mutex::default(),
        };
        work.scan();
        work
    }

    /// Where its builds are remembered.
    pub fn cache(&self) -> PathBuf {
        self.folder.join(".vtex-cache")
    }

    pub fn mods(&self) -> Vec<WorkMod> {
        lock(&self.mods).clone()
    }

    /// Finds the mods and their configs anew.
    pub fn scan(&self) {
        *lock(&self.mods) = self.roots().into_iter().map(WorkMod::at).collect();
    }

    /// Takes in mods that other programs have made or removed. Returns whether there were such.
    pub fn refresh(&self) -> bool {
        let mods = self.mods();
        let has_new_config =
            |own: &WorkMod| own.groups.is_empty() && !configs_in(&own.root).is_empty();
        let has_same_roots = mods.iter().map(|own| &own.root).eq(&self.roots());
        let has_changed = !has_same_roots || mods.iter().any(has_new_config);
        if has_changed {
            self.scan();
        }
        has_changed
    }

    fn roots(&self) -> Vec<PathBuf> {
        let mut roots = paths::folders_in(&self.folder);
        roots.retain(|root| is_safe_stem(&paths::file_name(root)));
        roots.retain(|root| mod_folder::has_folder(root, MODS));
        roots.sort();
        roots
    }

    /// The mod of that name, which need not exist yet. Fails if changing it could reach outside.
    pub fn writable_mod(&self, name: &str) -> Result<Project, Refusal> {
        if !is_safe_stem(name) {
            let advice =
                "A mod cannot have that name. Use letters, digits, spaces and underscores.";
            return Err(Refusal::Failed(advice.to_owned()));
        }
        let root = PathFinder::default().nearest(&self.folder, name);
        let project = Project::with_root(&root)?;
        self.check_inside(&root, &root)?;
        for entry in WalkDir::new(&root).into_iter().flatten() {
            if entry.path_is_symlink() {
                // One that leads nowhere yet could come to lead anywhere.
                let target = entry.path().canonicalize().unwrap_or_default();
                self.check_inside(&target, entry.path())?;
            }
        }
        for path in project.config_paths()? {
            // One that cannot be read is not built or added to.
            if let Ok(config) = project.read_config(&path, &()) {
                self.check_config(&config)?;
            }
        }
        Ok(project)
    }

    fn check_config(&self, config: &Config) -> Result<()> {
        let pictures = config.picture_folder(&PathFinder::default());
        let set = config.set_path();
        let root_of_mappings = ModPlace::of(&set).map(|place| place.root);
        let mut places = [pictures, set].into_iter().chain(root_of_mappings);
        places.try_for_each(|place| self.check_inside(&place, &config.path))
    }

    /// `culprit` is what leads to `place`.
    fn check_inside(&self, place: &Path, culprit: &Path) -> Result<()> {
        let is_inside = !place.as_os_str().is_empty() && paths::is_under(place, &self.folder);
        if is_inside {
            return Ok(());
        }
        Err(Error::OutsideWork {
            path: culprit.to_owned(),
            work: self.folder.clone(),
        })
    }
}

/// What keeps them from being found is told when the mod is changed.
fn configs_in(root: &Path) -> Vec<PathBuf> {
    project::configs_under(root).unwrap_or_default()
}

impl WorkMod {
    fn at(root: PathBuf) -> Self {
        let configs = configs_in(&root).into_iter();
        let groups = configs.map(|path| Arc::new(Group::of_config(&path, Role::Work)));
        Self {
            name: paths::file_name(&root),
            groups: groups.collect(),
            root,
        }
    }
}
