//! Textures out of tile sets, into picture files and the config that rebuilds them.

mod destination;
mod into_mod;
mod job;
mod options;
mod report;

use std::path::Path;
use std::thread;

use destination::Destination;
pub(super) use into_mod::{take_into_mod, wanted_of};
use job::{StagedLayer, StagedTexture, TextureJob};
pub(super) use options::check_recipe;
pub use options::{ExtractOptions, Naming};
pub use report::ExtractReport;

use crate::catalog::PlainTexture;
use crate::geometry::LayerIndex;
use crate::parallel::{heavy_workers, ordered_map};
use crate::project::adding::MAX_TEXTURES_AT_ONCE;
use crate::project::{ExtractedFile, Outcome};
use crate::source::{Choice, Chosen, Source, SourceFiles};
use crate::storage::{Backup, Output};
use crate::tileset::Layer;
use crate::tileset::TileSet;
use crate::warning::{FileWarning, PictureWarning, Remedy, SourceWarning, Warning};
use crate::{Error, Observer, Result};

/// Writes the textures of `source` into `folder`, and creates or adds to the config there.
pub fn extract(
    source: &Path,
    folder: &Path,
    options: &ExtractOptions,
    observer: &dyn Observer,
) -> Result<ExtractReport> {
    options.check()?;
    let source = Source::list(source, SourceFiles::find(source)?, observer);
    let source = source.with_textures(options.plain, observer)?;
    let chosen = source.choice(&options.names, options.plain, observer)?;
    if options.naming == Naming::Readable {
        source.banks(observer);
    }
    let mut report = match &options.mod_name {
        Some(name) => into_mod::extract(&source, &chosen, name, folder, options, observer)?,
        None => extract_chosen(&source, &chosen, folder, options, observer)?,
    };
    if options.names.is_empty() {
        report.failures.extend(source.failures);
    }
    Ok(report)
}

fn extract_chosen(
    source: &Source,
    choice: &Choice<'_>,
    folder: &Path,
    options: &ExtractOptions,
    observer: &dyn Observer,
) -> Result<ExtractReport> {
    let output = Output::open(folder, observer)?;
    let mut run = Run {
        source,
        options,
        output: &output,
        observer,
        destination: Destination::open(folder, options, observer)?,
        backup: Backup::default(),
        report: ExtractReport::default(),
    };
    let chosen = &choice.of_sets;
    observer.start("Extracting", steps_for(chosen));
    let mut by_set = chosen.chunk_by(|a, b| a.set == b.set);
    let finished = by_set.try_for_each(|of_one_set| run.extract_from_set(of_one_set));
    let finished = finished.and_then(|()| run.extract_plain(&choice.plain));

    // Even after an interruption, so that the files which did appear are told of and in the config.
    run.backup
        .warn("Files that had other content were replaced.", observer);
    let config = run.destination.save(&output, observer);
    finished?;
    let mut report = run.report;
    report.config = config?;

    if report.files.is_empty() && report.failures.is_empty() {
        observer.tell(SourceWarning::NoSuchLayers);
    }
    Ok(report)
}

/// The set that all of `chosen` are in.
fn open_set(source: &Source, chosen: &[Chosen<'_>], observer: &dyn Observer) -> Result<TileSet> {
    let set = source.sets[chosen[0].set].open()?;
    set.check_claim(chosen.iter().map(|chosen| chosen.texture), observer)?;
    Ok(set)
}

fn steps_for(chosen: &[Chosen<'_>]) -> u64 {
    chosen.iter().map(|chosen| chosen.texture.steps()).sum()
}

struct Run<'a> {
    source: &'a Source,
    options: &'a ExtractOptions,
    output: &'a Output,
    observer: &'a dyn Observer,
    destination: Destination<'a>,
    backup: Backup,
    report: ExtractReport,
}

impl Run<'_> {
    fn extract_from_set(&mut self, chosen: &[Chosen<'_>]) -> Result<()> {
        let (set, layers) = match self.open_set(chosen) {
            Ok(opened) => opened,
            Err(error) if self.source.sets.len() == 1 => return Err(error),
            Err(error) => {
                self.report.failures.push(error);
                return self.observer.step(steps_for(chosen));
            }
        };
        let mut jobs = Vec::new();
        for chosen in chosen {
            let readable_name = self.source.readable_name(chosen);
            jobs.push(
                self.destination
                    .job_for(&set, chosen.texture, readable_name, &layers),
            );
        }
        let first_new = self.report.files.len();
        let finished = self.run_jobs(&set, &jobs);
        warn_of_unbuildable(&self.report.files[first_new..], self.observer);
        finished
    }

    /// No config names their files, since they are in no set.
    fn extract_plain(&mut self, textures: &[&PlainTexture]) -> Result<()> {
        for found in self.source.open_plain(textures) {
            let staged = found.and_then(|found| {
                let job = self.destination.job_for_plain(&found.plain);
                job.stage_plain(&found, self.output)
            });
            match staged.and_then(|staged| self.settle_layer(staged)) {
                Ok(file) => self.report.files.push(file),
                Err(error) if error.spoils_the_rest() => return Err(error),
                Err(error) => self.report.failures.push(error),
            }
            self.observer.step(0)?;
        }
        Ok(())
    }

    /// The set, and the layers of it that were asked for.
    fn open_set(&self, chosen: &[Chosen<'_>]) -> Result<(TileSet, Vec<LayerIndex>)> {
        let set = open_set(self.source, chosen, self.observer)?;
        let layers = Layer::choose(set.layers(), &self.options.layers, set.path())?;
        let is_normal_map = |&layer: &LayerIndex| set.layers()[layer].has_x_in_alpha();
        if self.options.normals.is_some() && !layers.iter().any(is_normal_map) {
            self.observer
                .tell(SourceWarning::NoNormalMap(set.path().to_owned()));
        }
        Ok((set, layers))
    }

    fn run_jobs(&mut self, set: &TileSet, jobs: &[TextureJob<'_>]) -> Result<()> {
        let memory = jobs.iter().map(|job| job.memory(set)).max().unwrap_or(0);
        let workers = heavy_workers(memory).min(MAX_TEXTURES_AT_ONCE);
        let Self {
            output, observer, ..
        } = *self;
        let stage = |(): &mut (), job: &TextureJob<'_>| job.stage(set, output, observer);
        thread::scope(|scope| {
            let staged = ordered_map(scope, jobs.iter(), workers, workers, stage);
            for (job, staged) in jobs.iter().zip(staged) {
                match staged.and_then(|staged| self.settle_texture(set, staged)) {
                    Ok(()) => {}
                    Err(error) if error.spoils_the_rest() => return Err(error),
                    Err(error) => self
                        .report
                        .failures
                        .push(error.in_texture(&job.texture.name)),
                }
                observer.step(0)?;
            }
            Ok(())
        })
    }

    fn settle_texture(&mut self, set: &TileSet, staged: StagedTexture) -> Result<()> {
        for &layer in &staged.absent_layers {
            self.destination.note_absent(set, &staged.name, layer);
        }
        for layer in staged.layers {
            let reading = layer.reading;
            let file = self.settle_layer(layer)?;
            self.destination.note_file(set, &file, reading);
            self.report.files.push(file);
        }
        Ok(())
    }

    /// Puts a file in place, unless that would cost the user's work.
    fn settle_layer(&mut self, layer: StagedLayer) -> Result<ExtractedFile> {
        let is_there_already = layer.is_there_already();
        let StagedLayer {
            mut file, staged, ..
        } = layer;
        if !file.path.exists() {
            staged.put_in_place()?;
        } else if is_there_already {
            file.outcome = Outcome::Unchanged;
            staged.discard();
        } else if self.options.force {
            self.backup.keep(&file.path)?;
            staged.put_in_place()?;
        } else {
            file.outcome = Outcome::Kept;
            staged.discard();
            self.tell_of_kept(&file.path);
        }
        Ok(file)
    }

    fn tell_of_kept(&mut self, path: &Path) {
        let kept = FileWarning::Kept(path.to_owned());
        if self.options.switch {
            self.observer.tell(Warning::new(kept, [Remedy::Overwrite]));
        } else {
            self.report.failures.push(Error::Refused(format!(
                "{kept} To replace it, add --force."
            )));
        }
    }
}

fn warn_of_unbuildable(files: &[ExtractedFile], observer: &dyn Observer) {
    let odd = files.iter().filter(|file| !file.size.is_power_of_two());
    observer.tell_of(
        odd.map(|file| file.path.clone()),
        PictureWarning::Unbuildable,
    );
}
