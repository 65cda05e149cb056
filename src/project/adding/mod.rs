//! Gives a texture of the game, or of another mod, the pictures that were asked for.
//!
//! `add`, `extract --mod`, `revert` and the viewer all come here.

mod converting;
mod flat;
mod form;
mod layer;
mod maps;
mod original;
mod plan;

use std::collections::HashSet;
use std::path::PathBuf;
use std::thread;

use layer::LayerJob;
pub use plan::{Existing, Request, Wanted};
use plan::{Taken, TextureJob};
use rayon::prelude::*;

use super::revision::{Edit, Revision, Workshop};
use super::{ExtractedFile, Found, FoundLayer};
use crate::geometry::LayerIndex;
use crate::observer::Share;
use crate::parallel::{heavy_workers, ordered_map};
use crate::tileset::Extent;
use crate::warning::{FileWarning, ModWarning, Remedy, Warning};
use crate::{Error, Observer, Result};

/// Each texture that is being written has all its layers' files open.
pub const MAX_TEXTURES_AT_ONCE: usize = 4;

#[derive(Default)]
pub struct Addition {
    /// The files of the layers that were asked for, and of those that came along.
    pub files: Vec<ExtractedFile>,
    /// The paths of those that only came along.
    pub fillers: HashSet<PathBuf>,
    /// The config of the first texture.
    pub config: Option<PathBuf>,
    /// Why some textures were not added.
    pub failures: Vec<Error>,
    /// Configs, each with a picture that it keeps.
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
        let run = |(): &mut (), job: &TextureJob<'_>| run_layers(job, observer);
        for (job, taken) in jobs
            .iter()
            .zip(ordered_map(scope, jobs.iter(), workers, workers, run))
        {
            match taken.and_then(|layers| addition.take(job, layers, revision)) {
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

/// Counts the texture's steps, whether or not it succeeds.
fn run_layers(job: &TextureJob<'_>, observer: &dyn Observer) -> Result<Vec<(Edit, Taken)>> {
    let mut share = Share::of(observer, job.steps(), 0);
    let mut layers_found = vec![None; job.config.layers.len()];
    if let Some(found) = &job.wanted.found {
        if let Found::Virtual { set, texture } = found {
            Extent::check_any(set, texture)?;
        }
        for (layer, in_source) in layers_found.iter_mut().enumerate() {
            *in_source = found.layer(layer)?;
        }
    }
    let is_at_hand = |&layer: &LayerIndex| layers_found[layer].is_some() || job.known.is_some();
    if !job.asked_for.iter().any(is_at_hand) {
        return Ok(Vec::new());
    }
    // Each is written twice: as the original, and as the picture.
    let steps = |found: &FoundLayer<'_>| 2 * found.size().area();
    share.expect_steps(layers_found.iter().flatten().map(steps).sum());

    let run = |(layer, &in_source)| LayerJob::run(job, layer, in_source, &share);
    // In two steps, so that the error is always that of the first layer to have one.
    let layers: Vec<Result<_>> = layers_found.par_iter().enumerate().map(run).collect();
    layers.into_iter().collect()
}

impl Addition {
    fn take(
        &mut self,
        job: &TextureJob<'_>,
        layers: Vec<(Edit, Taken)>,
        revision: &mut Revision<'_>,
    ) -> Result<()> {
        let (edits, layers): (Vec<Edit>, Vec<Taken>) = layers.into_iter().unzip();
        if layers.iter().all(|taken| taken.files.is_empty()) {
            return Ok(());
        }
        let mut edit = Edit::default();
        edits.into_iter().for_each(|other| edit.append(other));
        revision.take(job.name(), edit)?;

        let config = &job.config.path;
        self.config.get_or_insert_with(|| config.clone());
        if layers.iter().any(|taken| taken.has_other_original) {
            self.with_other_originals.push(job.name().to_owned());
        }
        for (layer, taken) in layers.into_iter().enumerate() {
            let fillers = taken
                .files
                .iter()
                .filter(|_| !job.asked_for.contains(&layer));
            self.fillers.extend(fillers.map(|file| file.path.clone()));
            self.files.extend(taken.files);
            let still_used = taken.still_used.into_iter();
            self.still_used
                .extend(still_used.map(|picture| (config.clone(), picture)));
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
