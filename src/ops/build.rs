//! A tile set from a config and its pictures.

use std::path::{Path, PathBuf};

use super::{Compression, MappingsTarget, SetReport};
use crate::config::{Config, ResolvedConfig};
use crate::error::refuse;
use crate::publish::MappingUpdate;
use crate::publish::publish;
use crate::storage::Output;
use crate::write::Plan;
use crate::{Observer, Result};

/// What [`build`] is to do otherwise than the config says.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Where the config's paths start. By default, the nearest folder from its own upward that has `SourceTextures`.
    pub root: Option<PathBuf>,
    /// The folder to write to, in place of `VirtualTextures`.
    pub output_folder: Option<PathBuf>,
    /// In place of `Compression`.
    pub compression: Option<Compression>,
    /// Favour speed over size, as `FastBuild` does.
    pub fast: bool,
    /// The mappings file to create or update.
    pub mappings: MappingsTarget,
}

/// Builds the tile set that `config` describes. If this fails, any earlier set is as it was.
pub fn build(config: &Path, options: &BuildOptions, observer: &dyn Observer) -> Result<SetReport> {
    let ResolvedConfig {
        name,
        layers,
        textures,
        mut settings,
        output_folder,
    } = Config::read(config, observer)?.resolve(options.root.as_deref(), observer)?;
    settings.compression = options.compression.unwrap_or(settings.compression);
    settings.fast_build |= options.fast;
    if let Some((_, problem)) = settings.problems().first() {
        refuse!("with {} compression, {problem}", settings.compression);
    }

    let folder = options.output_folder.as_ref().unwrap_or(&output_folder);
    let gts = folder.join(format!("{name}.gts"));
    let plan = Plan::new(&layers, &textures, settings)?;
    let mappings = MappingUpdate::prepare(&options.mappings, &gts, Some(config))?;
    publish(
        &plan,
        Output::open(folder, observer)?,
        &gts,
        &[],
        mappings,
        observer,
    )
}
