//! Tile sets from configs and their pictures.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{Compression, MappingsTarget, SetReport};
use crate::config::{self, Config, ResolvedConfig};
use crate::error::refuse;
use crate::game::install;
use crate::project;
use crate::publish::{Cache, MappingUpdate, Publication};
use crate::storage::{Durability, Output, paths};
use crate::write::Plan;
use crate::{Error, Observer, Result};

/// What [`build`] is to do otherwise than the config says.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Where the config's paths start. By default, the nearest folder from its own upward that has
    /// `SourceTextures`.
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
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BuildReport {
    /// The sets that were written.
    pub sets: Vec<SetReport>,
    /// Why the other configs were not built.
    pub failures: Vec<Error>,
}

/// Builds the tile set that `config` describes. If this fails, any earlier set is as it was.
///
/// An earlier set that has a texture or a layer which the new one lacks is kept in `.vtex-backup`.
pub fn build(config: &Path, options: &BuildOptions, observer: &dyn Observer) -> Result<SetReport> {
    build_among(config, &[], options, observer)
}

/// Builds each of `paths`, which are configs or mods' folders. One that fails does not stop others.
///
/// A folder stands for its `VTexConfig.xml`, or else for every config in the mod.
pub fn build_all(
    paths: &[PathBuf],
    options: &BuildOptions,
    observer: &dyn Observer,
) -> Result<BuildReport> {
    let mut configs: Vec<PathBuf> = paths.iter().flat_map(|path| configs_for(path)).collect();
    let mut seen = HashSet::new();
    configs.retain(|config| seen.insert(paths::real(config)));
    let sets = distinct_sets(&configs, options)?;

    let mut report = BuildReport::default();
    for config in &configs {
        match build_among(config, &sets, options, observer) {
            Ok(set) => report.sets.push(set),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => report.failures.push(error),
        }
    }
    Ok(report)
}

fn configs_for(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let mut configs = project::configs_of(path);
    if configs.is_empty() {
        // So that the failure names the file that is missing.
        configs.push(path.join(config::FILE_NAME));
    }
    configs
}

/// The sets that `configs` build. Fails if one would overwrite another.
fn distinct_sets(configs: &[PathBuf], options: &BuildOptions) -> Result<Vec<PathBuf>> {
    let mut builders = HashMap::new();
    let mut sets = Vec::new();
    for path in configs {
        // Its mistakes are told when its turn comes.
        let Ok(config) = Config::read(path, &()).and_then(Config::sound) else {
            continue;
        };
        let set = options.set_path(config.set_path(options.root.as_deref()));
        let key = crate::names::folded(&paths::absolute(&set).to_string_lossy());
        if let Some(first) = builders.insert(key, path) {
            return Err(Error::SameOutput {
                first: first.clone(),
                second: path.clone(),
                set,
            });
        }
        sets.push(set);
    }
    Ok(sets)
}

/// `all_sets` are those that this run builds.
fn build_among(
    config_path: &Path,
    all_sets: &[PathBuf],
    options: &BuildOptions,
    observer: &dyn Observer,
) -> Result<SetReport> {
    let config = ResolvedConfig::read(config_path, options.root.as_deref(), observer)?;
    let mut settings = config.settings;
    settings.compression = options.compression.unwrap_or(settings.compression);
    settings.fast_build |= options.fast;
    if let Some(problem) = settings.problems().first() {
        refuse!(
            "With {} compression, {}",
            settings.compression,
            problem.message
        );
    }

    let path = options.set_path(config.set_path);
    let plan = Plan::new(&config.layers, &config.textures, settings)?;
    let mut mappings = MappingUpdate::prepare(&options.mappings, &path, Some(config_path))?;
    if let Some(update) = &mut mappings {
        update.coming_sets = all_sets.to_vec();
    }
    let publication = Publication {
        plan: &plan,
        path: &path,
        protected: &[],
        mappings,
        durability: Durability::Cached,
    };
    let Some(folder) = &options.cache else {
        return publication.publish(Output::open(paths::parent(&path), observer)?, observer);
    };
    let may_reuse = !options.clean;
    publication.rebuild(Cache { folder, may_reuse }, observer)
}
