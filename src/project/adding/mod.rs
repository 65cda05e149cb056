//! Gives a texture of the game, or of another mod, the pictures that were asked for.
//!
//! `add`, `extract --mod`, `revert` and the viewer all come here.

mod form;
mod layer;
mod original;
mod plan;

use std::path::PathBuf;
use std::thread;

pub use plan::{Existing, Request, Wanted};
use plan::{Taken, TextureJob};

use super::ExtractedFile;
use super::revision::{Revision, Workshop};
use crate::geometry::LayerIndex;
use crate::parallel::{heavy_workers, ordered_map};
use crate::warning::{FileWarning, ModWarning, Remedy, Warning};
use crate::{Error, Observer, Result};

/// Each texture that is being written has all its layers' files open.
pub const MAX_TEXTURES_AT_ONCE: usize = 4;

#[derive(Default)]
pub struct Addition {
    /// The files of the layers that were asked for, and of those that came along.
    pub files: Vec<ExtractedFile>,
    /// For each of `files`, whether it was asked for.
    pub were_asked_for: Vec<bool>,
    /// The config of the first texture.
    pub config: Option<PathBuf>,
    /// Why some textures were not added.
    pub failures: Vec<Error>,
    still_used: Vec<(PathBuf, PathBuf)>,
    with_other_originals: Vec<String>,
}

/// Whatever stops it, each texture is in the mod or not.
pub fn add(
    shop: &Workshop,
    wanted: &[Wanted],
    request: &Request,
    revision: &mut Revision<'_>,
    observer: &dyn Observer,
) -> Result<Addition> {
    let mut addition = Addition::default();
    let jobs = TextureJob::all(shop, wanted, request, observer)?;
    observer.start("Extracting", jobs.iter().map(TextureJob::steps).sum());
    let memory = jobs.iter().map(TextureJob::memory).max().unwrap_or(0);
    let workers = heavy_workers(memory).min(MAX_TEXTURES_AT_ONCE);
    let finished = thread::scope(|scope| {
        let run = |(): &mut (), job: &TextureJob<'_>| layer::run_all(job, observer);
        for (job, taken) in jobs
            .iter()
            .zip(ordered_map(scope, jobs.iter(), workers, workers, run))
        {
            match taken.and_then(|taken| addition.take(job, taken, revision)) {
                Ok(()) => revision.save_if_due()?,
                Err(error) if error.spoils_the_rest() => return Err(error),
                Err(error) => addition.failures.push(error.in_texture(job.name())),
            }
            observer.step(0)?;
        }
        Ok(())
    });
    revision.finish(finished)?;
    addition.warn(observer);
    Ok(addition)
}

impl Addition {
    fn take(
        &mut self,
        job: &TextureJob<'_>,
        taken: Taken,
        revision: &mut Revision<'_>,
    ) -> Result<()> {
        if taken.files.is_empty() && taken.edit.warnings.is_empty() {
            return Ok(());
        }
        revision.take(job.name(), taken.edit)?;
        let config = &job.config.path;
        self.config.get_or_insert_with(|| config.clone());
        let is_asked_for = |layer: LayerIndex| job.asked_for.contains(&layer);
        self.were_asked_for
            .extend(taken.files.iter().map(|file| is_asked_for(file.layer)));
        self.files.extend(taken.files);
        self.still_used.extend(
            taken
                .still_used
                .into_iter()
                .map(|picture| (config.clone(), picture)),
        );
        if taken.has_other_original {
            self.with_other_originals.push(job.name().to_owned());
        }
        Ok(())
    }

    fn warn(&self, observer: &dyn Observer) {
        for of_one_config in self.still_used.chunk_by(|(a, _), (b, _)| a == b) {
            let (config, _) = of_one_config[0].clone();
            let pictures = of_one_config
                .iter()
                .map(|(_, picture)| picture.clone())
                .collect();
            observer.tell(Warning::new(
                FileWarning::StillBuildsFrom { config, pictures },
                [Remedy::Switch],
            ));
        }
        observer.tell_of(self.with_other_originals.clone(), |names| {
            Warning::new(ModWarning::OriginalDiffers(names), [Remedy::Overwrite])
        });
    }
}
