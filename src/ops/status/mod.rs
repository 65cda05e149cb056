//! Where a mod stands: what is painted, what is wrong, and whether players have it.

mod archives;
mod report;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use archives::{Archives, Build, Edition};
pub use report::{Freshness, NextStep, OptionStatus, PictureStatus, StatusReport, TextureStatus};

use super::build::distinct_sets;
use super::patch::warn_if_out_of_date;
use super::{BuildOptions, PictureState};
use crate::config::{Config, ResolvedConfig};
use crate::game::install;
use crate::geometry::LayerIndex;
use crate::observer::{Collector, WithoutRepeats};
use crate::project::contents::Contents;
use crate::project::outputs::Outputs;
use crate::project::place::Place;
use crate::project::plain::PlainFiles;
use crate::project::{ModTexture, OwnBanks, Project, advice};
use crate::publish::Cache;

use crate::source::Game;
use crate::storage::{Output, paths};
use crate::warning::ModWarning;

use crate::{Error, Observer, Result};

/// What [`status`] may draw on.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct StatusOptions {
    /// As [`BuildOptions::cache`]. It is only read, and only saves time.
    pub cache: Option<PathBuf>,
}

/// Looks at the mod in `folder`, and writes nothing. Fails only if it cannot be read.
pub fn status(
    folder: &Path,
    options: &StatusOptions,
    observer: &dyn Observer,
) -> Result<StatusReport> {
    let project = Project::at(folder)?;
    let collector = Collector::new(observer);
    let mut look = Look {
        project: &project,
        options,
        errors: Vec::new(),
        observer: &WithoutRepeats::new(&collector),
    };
    let mut report = look.report()?;
    observer.step(0)?;
    report.warnings = collector.into_warnings();
    Ok(report)
}

struct Look<'a> {
    project: &'a Project,
    options: &'a StatusOptions,
    errors: Vec<Error>,
    observer: &'a dyn Observer,
}

impl Look<'_> {
    fn report(&mut self) -> Result<StatusReport> {
        let Self {
            project, observer, ..
        } = *self;
        if Output::is_half_changed(&project.root) {
            observer.tell(ModWarning::Unsettled);
        }
        let outputs = Outputs::of(project, &[], observer)?.into_sound()?;
        self.note(project.check_identity(!outputs.to_build.is_empty(), observer));
        self.note(distinct_sets(&outputs.to_build, &BuildOptions::default()));
        let mut builds = Vec::new();
        for config in &outputs.to_build {
            let resolved = self.note(advice::resolve(config, observer));
            match &resolved {
                Some(resolved) => self.warn_of_pixels(resolved)?,
                None => advice::warn_of_the_readable(config, observer),
            }
            builds.extend(resolved.map(|resolved| Build {
                config: config.path.clone(),
                root: config.root.clone(),
                resolved,
            }));
        }
        let mut plain = PlainFiles::default();
        self.errors.extend(plain.take(&outputs.plain, observer));
        let banks = OwnBanks::of(project)?;
        let textures = self.textures(&outputs, &builds, &banks);
        outputs.warn(project, &banks, observer);
        let contents = self.note(Contents::of(project, &outputs, &banks, observer));
        let contents = contents.filter(|_| outputs.superseded.is_empty() && self.errors.is_empty());
        let options = self.editions(&outputs, &plain);
        let installed = self.installed_archive();
        let archives = Archives::new(
            project,
            &builds,
            contents,
            &plain,
            self.options.cache.as_deref(),
            observer,
        );
        let installed_option = installed
            .as_deref()
            .and_then(|archive| archives.option_in(archive, &options));
        let archive = self.freshness(&archives, Some(&project.archive_path()), None);
        let installed = self.freshness(&archives, installed.as_deref(), installed_option);
        let installed_option = installed_option.map(|edition| edition.option.name.clone());
        let options = options
            .iter()
            .map(|edition| self.option_status(edition, &archives, &outputs))
            .collect();
        if installed != Freshness::None {
            project.warn_of_no_extender(observer);
        }
        self.note(warn_if_out_of_date(project, observer));
        let mut report = StatusReport {
            folder: project.root.clone(),
            textures,
            unbuilt_sets: outputs.unbuilt,
            archive,
            installed,
            options,
            installed_option,
            errors: std::mem::take(&mut self.errors),
            warnings: Vec::new(),
            next: NextStep::Mend,
        };
        report.next = report.next_step(install::mods_folder().is_ok());
        Ok(report)
    }

    /// Tells what is wrong with each option.
    fn editions(&mut self, outputs: &Outputs, plain: &PlainFiles) -> Vec<Edition> {
        // What is wrong with the mod itself is wrong with each of them.
        let is_sound = self.errors.is_empty();
        self.project.warn_of_files_among_options(self.observer);
        let mut editions = Vec::new();
        for option in self.project.options() {
            self.note(option.check_name());
            let replacements = self
                .note(option.replacements_in(&outputs.packed()))
                .unwrap_or_default();
            replacements.warn(&option, self.observer);
            let configs = outputs
                .to_build
                .iter()
                .filter_map(|config| replacements.applied_to(config));
            let sets: Result<Vec<_>> = configs.map(Config::resolve).collect();
            let sets = if is_sound { self.note(sets) } else { None };
            for set in sets.iter().flatten() {
                let looked = self.warn_of_pixels(set);
                self.note(looked);
            }
            let plain =
                is_sound.then(|| plain.varied(&outputs.plain, &replacements, self.observer));
            let plain = plain.and_then(|varied| self.note(varied));
            editions.push(Edition {
                option,
                replacements,
                sets,
                plain,
            });
        }
        editions
    }

    fn option_status(
        &mut self,
        edition: &Edition,
        archives: &Archives<'_>,
        outputs: &Outputs,
    ) -> OptionStatus {
        let Edition {
            option,
            replacements,
            ..
        } = edition;
        let differs = |texture: &&ModTexture| {
            texture
                .pictures
                .iter()
                .any(|picture| replacements.has(picture))
        };
        OptionStatus {
            name: option.name.clone(),
            pictures: replacements.files(),
            textures: outputs
                .built_textures()
                .filter(differs)
                .map(|texture| texture.gtex.clone())
                .collect(),
            archive: self.freshness(
                archives,
                Some(&self.project.archive_path_of(Some(option))),
                Some(edition),
            ),
        }
    }

    fn installed_archive(&mut self) -> Option<PathBuf> {
        install::mods_folder().ok()?;
        let place = self.note(Place::among_installed(self.project, self.observer))?;
        place.present().map(Path::to_owned)
    }

    fn warn_of_pixels(&self, config: &ResolvedConfig) -> Result<()> {
        if let Some(folder) = &self.options.cache {
            Cache {
                folder,
                may_reuse: true,
            }
            .remind(&config.set_path, config, self.observer)?;
        }
        advice::warn_of_saving(config, self.observer);
        advice::warn_of_normal_maps(config, self.observer);
        Ok(())
    }

    fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    fn textures(
        &mut self,
        outputs: &Outputs,
        builds: &[Build],
        banks: &OwnBanks,
    ) -> Vec<TextureStatus> {
        let textures = self.project.textures_in(&outputs.configs, banks);
        let game = Game::new(self.observer);
        let contents = builds.iter().flat_map(|build| {
            build
                .resolved
                .textures
                .iter()
                .map(|texture| ((build.config.clone(), texture.name.clone()), texture))
        });
        let contents: HashMap<_, _> = contents.collect();
        let opened = |texture: &ModTexture, layer: LayerIndex| {
            let content = contents.get(&(texture.config.path.clone(), texture.gtex.clone()))?;
            content.layers[layer].as_ref()?.picture()
        };
        let states = game.states_of(&textures, banks, opened);
        self.warn_of_unfetched(&textures, &states);
        // A config's mistakes have told of most pictures that cannot be read.
        let is_told = !self.errors.is_empty();
        let mut statuses = Vec::new();
        for (texture, states) in textures.into_iter().zip(states) {
            let mut pictures = Vec::new();
            for (picture, state) in texture.pictures.iter().zip(states) {
                let state = if is_told {
                    state.ok()
                } else {
                    self.note(state)
                };
                pictures.push(PictureStatus {
                    layer: picture.layer,
                    layer_name: texture.layer_of(picture).name.clone(),
                    path: picture.path.clone(),
                    paths: picture.paths().into_iter().cloned().collect(),
                    state: state.unwrap_or(PictureState::Unknown),
                });
            }
            statuses.push(TextureStatus {
                is_plain: texture.is_plain(),
                name: texture.gtex,
                readable_name: texture.readable_name,
                pictures,
            });
        }
        statuses
    }

    /// The game has their originals. A DDS file has mips of its own, and needs none.
    fn warn_of_unfetched(&self, textures: &[ModTexture], states: &[Vec<Result<PictureState>>]) {
        let mut unfetched = Vec::new();
        for (texture, states) in textures.iter().zip(states) {
            for (picture, state) in texture.pictures.iter().zip(states) {
                let was_compared =
                    matches!(state, Ok(PictureState::Painted | PictureState::Original));
                if was_compared
                    && picture.original.is_none()
                    && paths::extension(&picture.path) != "dds"
                {
                    unfetched.push((texture, picture));
                }
            }
        }
        advice::warn_of_no_originals(
            unfetched.into_iter(),
            Some(&self.project.root),
            self.observer,
        );
    }

    fn freshness(
        &mut self,
        archives: &Archives<'_>,
        archive: Option<&Path>,
        edition: Option<&Edition>,
    ) -> Freshness {
        let Some(archive) = archive.filter(|path| path.symlink_metadata().is_ok()) else {
            return Freshness::None;
        };
        match archives.is_current(archive, edition) {
            Ok(true) => return Freshness::Current,
            Err(error @ Error::Read { .. }) => self.errors.push(error),
            _ => {}
        }
        Freshness::Stale
    }
}
