//! Textures out of tile sets, into picture files and the config that rebuilds them.

mod destination;
mod layer_file;
mod options;
mod report;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::thread;

use destination::Destination;
pub use options::{ExtractOptions, FileFormat, Naming};
use rayon::prelude::*;
pub use report::{ExtractReport, ExtractedFile, Outcome};

use crate::error::refuse;
use crate::game::rules::LAYER_SUFFIXES;
use crate::geometry::LayerIndex;
use crate::names::{counted, hint, listed, quoted, shown};
use crate::parallel::{heavy_workers, ordered_map};
use crate::source::{Chosen, Source};
use crate::storage::{Output, StagedFile};
use crate::tileset::{Extent, Texture, TileSet};
use crate::{Error, Observer, Result};

/// Each texture that is being written has all its layers' files open.
const MAX_TEXTURES_AT_ONCE: usize = 4;

/// Writes the textures of `source` into `folder`, and creates or adds to the config there.
pub fn extract(
    source: &Path,
    folder: &Path,
    options: &ExtractOptions,
    observer: &dyn Observer,
) -> Result<ExtractReport> {
    if options.flip && options.format == FileFormat::Dds {
        refuse!(
            "DDS blocks are kept as they are, so they cannot be flipped; add --format png or --format tga"
        );
    }
    Destination::check_mod_name(options)?;
    let source = Source::open(source, observer)?;
    let chosen = source.choose(&options.names, observer)?;
    if options.naming == Naming::Readable {
        source.readable_names(observer);
    }

    let output = Output::open(folder, observer)?;
    let destination = Destination::open(folder, options, observer)?;
    let mut run = Run {
        source: &source,
        options,
        output: &output,
        observer,
        destination,
        report: ExtractReport::default(),
    };
    observer.start("Extracting", chosen.len() as u64);
    let finished = chosen
        .chunk_by(|a, b| a.set == b.set)
        .try_for_each(|of_one_set| run.extract_from_set(of_one_set));

    // Even after an interruption, so that the files which did appear are not left out of the config.
    let Run {
        destination,
        mut report,
        ..
    } = run;
    let config = destination.save(&output);
    finished?;
    report.config = config?;
    if options.names.is_empty() {
        report.failures.extend(source.failures);
    }
    if report.files.is_empty() && report.failures.is_empty() {
        observer.warn("nothing was written, as no texture has the layers that were asked for; `vtex info` shows which they have");
    }
    Ok(report)
}

struct Run<'a> {
    source: &'a Source,
    options: &'a ExtractOptions,
    output: &'a Output,
    observer: &'a dyn Observer,
    destination: Destination<'a>,
    report: ExtractReport,
}

impl Run<'_> {
    fn extract_from_set(&mut self, chosen: &[Chosen<'_>]) -> Result<()> {
        let Self {
            source,
            options,
            output,
            observer,
            ..
        } = *self;
        let open = || {
            let set = TileSet::open_stored(&source.sets[chosen[0].set].file)?;
            set.check_claim(chosen.iter().map(|chosen| chosen.texture), observer)?;
            Ok((chosen_layers(&set, &options.layers)?, set))
        };
        let (layers, set) = match open() {
            Ok(opened) => opened,
            Err(error) if source.sets.len() == 1 => return Err(error),
            Err(error) => {
                self.report.failures.push(error);
                return observer.step(chosen.len() as u64);
            }
        };

        let jobs: Vec<_> = chosen
            .iter()
            .map(|chosen| (chosen.texture, self.paths_for(&set, chosen, &layers)))
            .collect();
        let largest = chosen
            .iter()
            .map(|chosen| chosen.texture.area.size().area())
            .max()
            .unwrap_or(0);
        let memory = if options.format == FileFormat::Dds {
            0
        } else {
            largest.saturating_mul(6 * layers.len() as u64)
        };
        let first_new = self.report.files.len();
        let finished = thread::scope(|scope| {
            let workers = heavy_workers(memory).min(MAX_TEXTURES_AT_ONCE);
            let stage = |(): &mut (), (texture, paths): (_, Vec<_>)| {
                (
                    texture,
                    stage_texture(&set, texture, paths, options, output, observer),
                )
            };
            ordered_map(scope, jobs.into_iter(), workers, workers, stage).try_for_each(
                |(texture, staged)| {
                    match staged.and_then(|files| {
                        files
                            .into_iter()
                            .try_for_each(|(file, staged)| self.settle(file, staged))
                    }) {
                        // A full disk would fail all that follow, unlike one locked file.
                        Err(Error::Write { path, cause })
                            if cause.kind() != ErrorKind::PermissionDenied =>
                        {
                            return Err(Error::Write { path, cause });
                        }
                        Err(Error::Cancelled) => return Err(Error::Cancelled),
                        Err(error) => self.report.failures.push(error.in_texture(&texture.name)),
                        Ok(()) => {}
                    }
                    observer.step(1)
                },
            )
        });
        let written = &self.report.files[first_new..];
        warn_of_unbuildable(&set, written, observer);
        self.destination.add(&set, written, observer);
        finished
    }

    fn paths_for(
        &mut self,
        set: &TileSet,
        chosen: &Chosen<'_>,
        layers: &[LayerIndex],
    ) -> Vec<(LayerIndex, PathBuf)> {
        let (gtex, is_readable) = (
            &chosen.texture.name,
            self.options.naming == Naming::Readable,
        );
        let readable = chosen
            .asked_as
            .or_else(|| self.source.known_readable_names()?.of(gtex).next());
        let stem = self
            .destination
            .claim_stem(readable.filter(|_| is_readable).unwrap_or(gtex), gtex);
        let path = |&layer: &LayerIndex| {
            let has_game_suffix = is_readable && set.layers().len() == LAYER_SUFFIXES.len();
            let suffix = if has_game_suffix {
                LAYER_SUFFIXES[layer].to_owned()
            } else {
                layer.to_string()
            };
            (
                layer,
                self.destination.pictures.join(format!(
                    "{stem}_{suffix}.{}",
                    self.options.format.extension()
                )),
            )
        };
        layers.iter().map(path).collect()
    }

    /// Puts a file in place, unless that would cost the user's work.
    fn settle(&mut self, mut file: ExtractedFile, staged: StagedFile) -> Result<()> {
        if file.path.symlink_metadata().is_ok() {
            file.outcome = match staged.equals_target() {
                Ok(true) => Outcome::Unchanged,
                _ if self.options.force => Outcome::Written,
                _ => Outcome::Kept,
            };
        }
        if file.outcome == Outcome::Written {
            staged.put_in_place()?
        } else {
            staged.discard()
        }
        if file.outcome == Outcome::Kept {
            let message = format!(
                "kept {}, which has other content; use --force to overwrite it",
                shown(&file.path)
            );
            match self.options.mod_name {
                Some(_) => self.observer.warn(&message),
                None => self.report.failures.push(Error::Refused(message)),
            }
        }
        self.report.files.push(file);
        Ok(())
    }
}

/// Writes all of a texture's layers aside, so that it appears whole or not at all.
fn stage_texture(
    set: &TileSet,
    texture: &Texture,
    paths: Vec<(LayerIndex, PathBuf)>,
    options: &ExtractOptions,
    output: &Output,
    observer: &dyn Observer,
) -> Result<Vec<(ExtractedFile, StagedFile)>> {
    let stage = |(layer, path): (LayerIndex, PathBuf)| {
        let Some(extent) = Extent::find(set, texture, layer)? else {
            return Ok(None);
        };
        let staged = output.stage(&path)?;
        let size = layer_file::write(set, extent, options, &staged, observer)?;
        Ok(Some((
            ExtractedFile {
                texture: texture.name.clone(),
                layer,
                path,
                size,
                outcome: Outcome::Written,
            },
            staged,
        )))
    };
    let staged: Vec<Result<_>> = paths.into_par_iter().map(stage).collect();
    let files = staged
        .into_iter()
        .filter_map(Result::transpose)
        .collect::<Result<Vec<_>>>()?;
    if files.is_empty() && options.layers.is_empty() {
        refuse!(
            "{} stores none of its layers; build the set again",
            shown(set.path())
        );
    }
    Ok(files)
}

fn chosen_layers(set: &TileSet, wanted: &[String]) -> Result<Vec<LayerIndex>> {
    let all = 0..set.layers().len();
    let find = |wanted: &String| {
        let by_index = wanted
            .trim()
            .parse()
            .ok()
            .filter(|index| all.contains(index));
        by_index
            .or_else(|| {
                set.layers()
                    .iter()
                    .position(|layer| layer.is_called(wanted.trim()))
            })
            .ok_or_else(|| {
                let names: Vec<_> = set
                    .layers()
                    .iter()
                    .map(|layer| layer.name.as_str())
                    .collect();
                Error::Refused(format!(
                    "{} has no layer {} (indices go from 0 to {}); {}",
                    shown(set.path()),
                    quoted(wanted),
                    all.end - 1,
                    hint(wanted, &names)
                ))
            })
    };
    let found = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
    Ok(all
        .filter(|layer| found.is_empty() || found.contains(layer))
        .collect())
}

fn warn_of_unbuildable(set: &TileSet, files: &[ExtractedFile], observer: &dyn Observer) {
    let tile = set.shape.inner_pixels();
    let odd: Vec<_> = files
        .iter()
        .filter(|file| !file.size.holds(tile) || !file.size.is_power_of_two())
        .collect();
    if !odd.is_empty() {
        let names = listed(odd.iter().map(|file| shown(&file.path)));
        observer.warn(&format!(
            "to build again, resize {} to powers of two of at least {tile}: {names}",
            counted(odd.len(), "picture")
        ));
    }
}
