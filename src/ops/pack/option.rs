//! The archive of an option: the mod's own files, with other sets and another name.

use std::fs;
use std::path::Path;

use super::delivery::{Places, deliver};
use super::report::{PackReport, PackedOption};
use crate::check::Depth;
use crate::config::Config;
use crate::project::contents::Contents;
use crate::project::options::ModOption;
use crate::project::outputs::Outputs;
use crate::project::plain::PlainFiles;
use crate::project::{Project, advice};
use crate::publish::{Cache, Publication, SetReport};
use crate::storage::{Durability, Output, paths};
use crate::write::Plan;
use crate::{Error, Observer, Result};

/// A mod whose own sets have been built.
pub struct OptionJob<'a> {
    pub project: &'a Project,
    pub outputs: &'a Outputs,
    /// Without its plain textures.
    pub contents: &'a Contents,
    pub plain: &'a PlainFiles,
    pub output: &'a Output,
    pub depth: Depth,
    pub cache: Option<Cache<'a>>,
    pub observer: &'a dyn Observer,
}

impl OptionJob<'_> {
    pub fn pack(
        &self,
        option: &ModOption,
        places: &Places<'_>,
        report: &mut PackReport,
    ) -> Result<()> {
        let scratch = self.output.staged_path("option");
        let packed = self.pack_from(&scratch, option, places, report);
        // Only to free the space for the next one, since all that is staged goes in the end.
        let _ = fs::remove_dir_all(scratch);
        match packed {
            Err(error @ (Error::Config { .. } | Error::Texture { .. })) => {
                report.failures.push(error)
            }
            other => other?,
        }
        Ok(())
    }

    fn pack_from(
        &self,
        scratch: &Path,
        option: &ModOption,
        places: &Places<'_>,
        report: &mut PackReport,
    ) -> Result<()> {
        let replacements = option.replacements_in(&self.outputs.packed())?;
        replacements.warn(option, self.observer);
        let plain = self
            .plain
            .varied(&self.outputs.plain, &replacements, self.observer)?;
        let mut contents = plain.add_to(self.contents.clone(), self.project)?;
        contents.replace_file(&self.project.meta_path(), &self.project.meta_of(option)?);

        let mut sets = Vec::new();
        for config in self
            .outputs
            .to_build
            .iter()
            .filter_map(|config| replacements.applied_to(config))
        {
            let own = config.set_path();
            let mut set = self.build(config, option, &scratch.join(sets.len().to_string()))?;
            contents.replace_set(&own, &set.path)?;
            set.path = places
                .output
                .path
                .join(paths::relative(&self.project.root, &own));
            sets.push(set);
        }

        if deliver(
            &contents.members,
            self.depth,
            places,
            self.output,
            report,
            self.observer,
        )? {
            report.options.push(PackedOption {
                name: option.name.clone(),
                archive: places.output.path.clone(),
                sets,
            });
        }
        Ok(())
    }

    fn build(&self, config: Config, option: &ModOption, folder: &Path) -> Result<SetReport> {
        let config = config.resolve()?;
        let own = &config.set_path;
        self.cache
            .map_or(Ok(()), |cache| cache.remind(own, &config, self.observer))?;
        advice::warn_of_saving(&config, self.observer);
        let publication = Publication {
            plan: &Plan::new(&config.layers, &config.textures, config.settings)?,
            path: &folder.join(paths::file_name(own)),
            protected: &[],
            mappings: None,
            durability: Durability::Cached,
        };
        publication.vary(own, &option.record_path(own), self.cache, self.observer)
    }
}
