//! Tile sets from configs and their pictures.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::{Compression, MappingsTarget, SetReport};
use crate::config::{self, Config};
use crate::error::refuse;
use crate::game::install;
use crate::project::{self, advice};
use crate::publish::{Cache, MappingUpdate, Publication};
use crate::storage::{Durability, Output, paths};
use crate::write::Plan;
use crate::{Error, Observer, Result};

/// What [`build`] is to do otherwise than the config says.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Where the config's paths start. By default, the nearest folder from its own upward that has
    /// `SourceTextures`, or else its mod's.
    pub root: Option<PathBuf>,
    /// The folder to write to, in place of `VirtualTextures`.
    pub output_folder: Option<PathBuf>,
    /// In place of `Compression`.
    pub compression: Option<Compression>,
    /// Favour speed over size, as `FastBuild` does.
    pub fast: bool,
    /// The mappings file to create or update.
    pub mappings: MappingsTarget,
    /// The folder in which to remember builds, so that the next makes only what has changed.
    /// [`cache_folder`] gives the usual one. By default, nothing is remembered.
    pub cache: Option<PathBuf>,
    /// Make everything anew, whatever is remembered. The bytes are the same.
    pub clean: bool,
}

impl BuildOptions {
    /// Where a set goes whose config says `usual`.
    fn set_path(&self, usual: PathBuf) -> PathBuf {
        match &self.output_folder {
            Some(folder) => folder.join(paths::file_name(&usual)),
            None => usual,
        }
    }
}

/// The folder that `VTEX_CACHE` names, or else `vtex` in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    install::variable("VTEX_CACHE").or_else(|| Some(dirs::cache_dir()?.join("vtex")))
}

/// What [`build_all`] did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct BuildReport {
    /// The sets that were written.
    pub sets: Vec<SetReport>,
    /// Why the other configs were not built.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
}

/// Builds the tile set that `config` describes. If this fails, any earlier set is as it was.
///
/// An earlier set that has a texture or a layer which the new one lacks is kept in `.vtex-backup`.
pub fn build(config: &Path, options: &BuildOptions, observer: &dyn Observer) -> Result<SetReport> {
    let config = project::read_config(config, options.root.as_deref(), observer)?;
    build_among(&Arc::new(config), &Company::default(), options, observer)
}

/// Builds each of `paths`, which are configs or mods' folders. One that fails does not stop others.
///
/// A mod's folder stands for every config in the mod, and any other for its `VTexConfig.xml`, or else
/// for every config under it.
pub fn build_all(
    paths: &[PathBuf],
    options: &BuildOptions,
    observer: &dyn Observer,
) -> Result<BuildReport> {
    let mut report = BuildReport::default();
    let mut configs = Vec::new();
    let mut seen = HashSet::new();
    for path in paths
        .iter()
        .map(|path| configs_for(path))
        .collect::<Result<Vec<_>>>()?
        .concat()
    {
        if !seen.insert(paths::real(&path)) {
            continue;
        }
        match project::read_config(&path, options.root.as_deref(), observer) {
            Ok(config) => configs.push(Arc::new(config)),
            Err(error) => report.failures.push(error),
        }
    }
    let company = Company {
        sets: distinct_sets(&configs, options)?,
        old_sets: Vec::new(),
    };
    for config in &configs {
        report.note(build_among(config, &company, options, observer))?;
    }
    Ok(report)
}

impl BuildReport {
    /// Fails only if the build was cancelled.
    pub(super) fn note(&mut self, built: Result<SetReport>) -> Result<()> {
        match built {
            Ok(set) => self.sets.push(set),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => self.failures.push(error),
        }
        Ok(())
    }
}

fn configs_for(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut configs = project::configs_of(path)?;
    if configs.is_empty() {
        // So that the failure names the file that is missing.
        configs.push(path.join(config::FILE_NAME));
    }
    Ok(configs)
}

/// The other sets that the mappings of a new one are to heed.
#[derive(Default)]
pub(super) struct Company {
    /// Those that this run builds.
    pub sets: Vec<PathBuf>,
    /// Those that lose their textures to the new ones.
    pub old_sets: Vec<PathBuf>,
}

/// The sets that `configs` build. Fails if one would overwrite another.
pub(super) fn distinct_sets(
    configs: &[Arc<Config>],
    options: &BuildOptions,
) -> Result<Vec<PathBuf>> {
    let mut builders = HashMap::new();
    let mut sets = Vec::new();
    // Their mistakes are told when their turn comes.
    for config in configs.iter().filter(|config| config.check().is_ok()) {
        let set = options.set_path(config.set_path());
        if let Some(first) = builders.insert(paths::key(&set), &config.path) {
            return Err(Error::SameOutput {
                first: first.clone(),
                second: config.path.clone(),
                set,
            });
        }
        sets.push(set);
    }
    Ok(sets)
}

pub(super) fn build_among(
    config: &Arc<Config>,
    company: &Company,
    options: &BuildOptions,
    observer: &dyn Observer,
) -> Result<SetReport> {
    let config_path = &config.path;
    let mut config = advice::resolve(config, observer)?;
    let settings = &mut config.settings;
    settings.compression = options.compression.unwrap_or(settings.compression);
    settings.fast_build |= options.fast;
    if let Some(problem) = settings.problems().first() {
        refuse!(
            "With {} compression, {}",
            settings.compression,
            problem.message
        );
    }

    let path = options.set_path(config.set_path.clone());
    let may_reuse = !options.clean;
    let cache = options
        .cache
        .as_deref()
        .map(|folder| Cache { folder, may_reuse });
    cache.map_or(Ok(()), |cache| cache.remind(&path, &config, observer))?;
    advice::warn_of_saving(&config, observer);
    let plan = Plan::new(&config.layers, &config.textures, config.settings)?;
    let mut mappings = MappingUpdate::prepare(&options.mappings, &path, Some(config_path))?;
    if let Some(update) = &mut mappings {
        update.coming_sets.clone_from(&company.sets);
        update.merged_sets.clone_from(&company.old_sets);
    }
    let publication = Publication {
        plan: &plan,
        path: &path,
        protected: &[],
        mappings,
        durability: Durability::Cached,
    };
    match cache {
        Some(cache) => publication.rebuild(cache, observer),
        None => publication.publish(Output::open(paths::parent(&path), observer)?, observer),
    }
}
