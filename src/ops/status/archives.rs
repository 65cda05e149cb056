//! Whether an archive has the mod as it is now.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use crate::config::ResolvedConfig;
use crate::game::layout;
use crate::game::module::Module;
use crate::observer::WithoutWarnings;
use crate::ops::{DiffOptions, diff};
use crate::project::Project;
use crate::project::contents::Contents;
use crate::project::options::{ModOption, Replacements};
use crate::project::plain::PlainFiles;
use crate::publish::Cache;
use crate::storage::Archive;
use crate::tileset::TileSet;
use crate::write::Plan;
use crate::{Observer, Result};

/// A config that could be built.
pub struct Build {
    pub config: PathBuf,
    pub root: PathBuf,
    pub resolved: ResolvedConfig,
}

/// An option, as it is now.
pub struct Edition {
    pub option: ModOption,
    pub replacements: Replacements,
    /// Those that differ from the mod's own, unless one cannot be built.
    pub sets: Option<Vec<ResolvedConfig>>,
    /// All its plain textures, unless one cannot be made.
    pub plain: Option<PlainFiles>,
}

pub struct Archives<'a> {
    project: &'a Project,
    builds: &'a [Build],
    /// What would be packed, if that is known.
    contents: Option<Contents>,
    plain: &'a PlainFiles,
    are_built: OnceCell<bool>,
    cache: Option<&'a Path>,
    observer: WithoutWarnings<'a>,
}

impl<'a> Archives<'a> {
    pub fn new(
        project: &'a Project,
        builds: &'a [Build],
        contents: Option<Contents>,
        plain: &'a PlainFiles,
        cache: Option<&'a Path>,
        observer: &'a dyn Observer,
    ) -> Self {
        Self {
            project,
            builds,
            contents,
            plain,
            are_built: OnceCell::new(),
            cache,
            observer: WithoutWarnings(observer),
        }
    }

    /// The option that `archive` was packed as, going by its name for mod managers.
    pub fn option_in<'e>(&self, archive: &Path, editions: &'e [Edition]) -> Option<&'e Edition> {
        let archive = Archive::open(archive, |name| layout::folder_of_meta(name).is_some()).ok()?;
        let mut modules = archive
            .entries()
            .iter()
            .filter_map(|entry| Module::try_read(&archive.blob(entry)).ok());
        let module = modules.find(|module| module.has_folder(&self.project.folder))?;
        let is_own_name = self
            .project
            .displayed_name()
            .is_ok_and(|own| own == module.name());
        editions.iter().find(|edition| {
            !is_own_name && module.name().ends_with(&edition.option.displayed_name(""))
        })
    }

    /// `edition` is the option that it is to have, if any.
    pub fn is_current(&self, path: &Path, edition: Option<&Edition>) -> Result<bool> {
        let are_built = || {
            *self
                .are_built
                .get_or_init(|| self.builds.iter().all(|build| self.is_built(build)))
        };
        let Some(contents) = self.contents.as_ref().filter(|_| are_built()) else {
            return Ok(false);
        };
        let archive = Archive::open(path, |_| true)?;
        match edition {
            None => self
                .plain
                .add_to(contents.clone(), self.project)?
                .are_in(&archive, |_| false),
            Some(Edition {
                option,
                sets: Some(sets),
                plain: Some(plain),
                ..
            }) => self.has_option(
                &archive,
                option,
                sets,
                plain.add_to(contents.clone(), self.project)?,
            ),
            Some(_) => Ok(false),
        }
    }

    fn has_option(
        &self,
        archive: &Archive,
        option: &ModOption,
        sets: &[ResolvedConfig],
        mut contents: Contents,
    ) -> Result<bool> {
        contents.replace_file(&self.project.meta_path(), &self.project.meta_of(option)?);
        let set_names: Vec<String> = sets
            .iter()
            .flat_map(|set| contents.names_of_set(&set.set_path))
            .collect();
        if !contents.are_in(archive, |name| set_names.iter().any(|own| own == name))? {
            return Ok(false);
        }
        let has_set = |resolved: &ResolvedConfig| {
            let Some(member) = contents.member_at(&resolved.set_path) else {
                return false;
            };
            let path = archive.path_of(&member.name);
            let set = TileSet::open_all(&path)
                .ok()
                .and_then(|mut sets| sets.pop());
            let options = DiffOptions {
                common: true,
                ..DiffOptions::default()
            };
            self.is_remembered(set, &option.record_path(&resolved.set_path), resolved)
                || self.are_equal(&path, &option.folder, options)
        };
        Ok(sets.iter().all(has_set))
    }

    /// Whether its set has what it would be given now.
    fn is_built(
        &self,
        Build {
            config,
            root,
            resolved,
        }: &Build,
    ) -> bool {
        let path = &resolved.set_path;
        let options = DiffOptions {
            root: Some(root.clone()),
            ..DiffOptions::default()
        };
        self.is_remembered(TileSet::open(path).ok(), path, resolved)
            || self.are_equal(path, config, options)
    }

    fn is_remembered(&self, set: Option<TileSet>, under: &Path, resolved: &ResolvedConfig) -> bool {
        let Some((set, folder)) = set.zip(self.cache) else {
            return false;
        };
        let cache = Cache {
            folder,
            may_reuse: true,
        };
        let plan = Plan::new(&resolved.layers, &resolved.textures, resolved.settings);
        plan.and_then(|plan| cache.vouches_for(set, under, &plan, &self.observer))
            .unwrap_or(false)
    }

    fn are_equal(&self, set: &Path, pictures: &Path, options: DiffOptions) -> bool {
        let options = DiffOptions {
            is_bare: true,
            ..options
        };
        diff(set, pictures, &options, &self.observer).is_ok_and(|report| report.is_equal())
    }
}
