//! The folder of the mods that are made on the page. The viewer writes nowhere else.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use walkdir::WalkDir;

use super::group::{Group, Role};
use super::reply::Refusal;
use crate::check::patches::is_a_patch;
use crate::config::Config;
use crate::game::layout::MODS;
use crate::game::mod_folder::{self, ModPlace};
use crate::names::{StemFlaw, is_safe_stem};
use crate::ops;
use crate::parallel::lock;
use crate::project;
use crate::project::Project;
use crate::storage::{PathFinder, paths};
use crate::{Error, Result};

pub struct Work {
    /// It need not exist.
    pub folder: PathBuf,
    mods: Mutex<Vec<OwnMod>>,
}

/// A mod that the user is making.
#[derive(Clone)]
pub struct OwnMod {
    pub name: String,
    pub root: PathBuf,
    /// One for each config.
    pub groups: Vec<Arc<Group>>,
    /// Where its builds are remembered.
    pub cache: Option<PathBuf>,
    /// If not, the viewer only looks at it.
    pub is_in_work: bool,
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

    pub fn mods(&self) -> Vec<OwnMod> {
        lock(&self.mods).clone()
    }

    /// Finds the mods and their configs anew.
    pub fn scan(&self) {
        *lock(&self.mods) = self
            .roots()
            .into_iter()
            .map(|root| OwnMod::at(root, self.cache()))
            .collect();
    }

    /// Takes in mods that other programs have made or removed. Returns whether there were such.
    pub fn refresh(&self) -> bool {
        let mods = self.mods();
        let has_other_configs = |own: &OwnMod| {
            let has_lost_one = own.groups.iter().any(|group| !group.path.exists());
            let may_have = own.groups.is_empty() || has_lost_one;
            may_have
                && !own
                    .groups
                    .iter()
                    .map(|group| &group.path)
                    .eq(&configs_in(&own.root))
        };
        let has_same_roots = mods.iter().map(|own| &own.root).eq(&self.roots());
        let has_changed = !has_same_roots || mods.iter().any(has_other_configs);
        if has_changed {
            self.scan();
        }
        has_changed
    }

    fn roots(&self) -> Vec<PathBuf> {
        let mut roots = paths::folders_in(&self.folder);
        roots.retain(|root| is_safe_stem(&paths::file_name(root)));
        roots.retain(|root| mod_folder::has_folder(root, MODS));
        roots.retain(|root| !is_a_patch(root));
        roots.sort();
        roots
    }

    /// The mod of that name, which need not exist yet. Fails if changing it could reach outside.
    pub fn writable_mod(&self, name: &str) -> Result<Project, Refusal> {
        let refusal = |reason: String| {
            Refusal::Failed(format!("A mod cannot have that name, because {reason}"))
        };
        if let Some(flaw) = StemFlaw::of(name) {
            return Err(refusal(format!("{flaw}.")));
        }
        let root = PathFinder::default().nearest(&self.folder, name);
        if is_a_patch(&root) {
            return Err(refusal(
                "the patch of your installed mods has it.".to_owned(),
            ));
        }
        self.writable_at(&root).map_err(|error| match error {
            Error::NotAMod { reason, .. } => refusal(reason),
            other => other.into(),
        })
    }

    /// As [`writable_mod`](Self::writable_mod), for a folder that vtex has chosen.
    pub fn writable_at(&self, root: &Path) -> Result<Project> {
        let project = Project::with_root(root)?;
        self.check_inside(root, root)?;
        for entry in WalkDir::new(root).into_iter().flatten() {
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

impl OwnMod {
    /// The mods that the configs among `groups` are of.
    pub fn among(groups: &[Arc<Group>]) -> Vec<Self> {
        let mut by_root = BTreeMap::<&Path, Vec<Arc<Group>>>::new();
        for group in groups.iter().filter(|group| group.config().is_some()) {
            by_root
                .entry(&group.package)
                .or_default()
                .push(Arc::clone(group));
        }
        let mods = by_root
            .into_iter()
            .filter(|(root, _)| project::is_one_mod(root));
        let own = |(root, groups): (&Path, _)| Self {
            name: paths::file_name(root),
            root: root.to_owned(),
            groups,
            cache: ops::cache_folder(),
            is_in_work: false,
        };
        mods.map(own).collect()
    }

    pub fn picture_folders(&self) -> Vec<PathBuf> {
        let configs = self.groups.iter().filter_map(|group| group.config());
        let mut folders: Vec<_> = configs
            .map(|config| config.snapshot().picture_folder.clone())
            .collect();
        folders.dedup();
        folders
    }

    fn at(root: PathBuf, cache: PathBuf) -> Self {
        let configs = configs_in(&root).into_iter();
        let groups = configs.map(|path| Arc::new(Group::of_config(&path, Role::Work)));
        Self {
            name: paths::file_name(&root),
            groups: groups.collect(),
            root,
            cache: Some(cache),
            is_in_work: true,
        }
    }
}
