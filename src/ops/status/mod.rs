//! Where a mod stands: what is painted, what is wrong, and whether players have it.

mod report;

use std::path::{Path, PathBuf};

pub use report::{Freshness, NextStep, PictureStatus, StatusReport, TextureStatus};

use super::build::distinct_sets;
use super::patch::warn_if_out_of_date;
use super::{BuildOptions, DiffOptions, PictureState, diff};
use crate::config::{Config, ResolvedConfig};
use crate::game::install;
use crate::observer::{Collector, WithoutWarnings};
use crate::project::contents::Contents;
use crate::project::outputs::Outputs;
use crate::project::place::Place;
use crate::project::{ModTexture, OwnBanks, Project, advice};
use crate::publish::Cache;
use crate::source::Game;
use crate::storage::{Archive, Output, paths};
use crate::warning::ModWarning;
use crate::write::Plan;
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
        observer: &collector,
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
        let mut outputs = Outputs::of(project, &[], observer)?;
        if let Some(error) = outputs.failures.pop() {
            return Err(error);
        }
        self.note(project.check_identity(!outputs.to_build.is_empty(), observer));
        self.note(distinct_sets(&outputs.to_build, &BuildOptions::default()));
        let mut builds = Vec::new();
        for config in &outputs.to_build {
            let resolved = self.note(advice::resolve(config, observer));
            match &resolved {
                Some(resolved) => advice::warn_of_normal_maps(resolved, observer),
                None => advice::warn_of_the_readable(config, observer),
            }
            builds.extend(resolved.map(|resolved| (&**config, resolved)));
        }
        let banks = OwnBanks::of(project)?;
        let textures = self.textures(&outputs, &banks);
        outputs.warn(project, &banks, observer);
        let contents = self.note(Contents::of(project, &outputs, &banks, observer));
        let [archive, installed] =
            self.archives(&builds, contents.filter(|_| outputs.superseded.is_empty()));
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
            errors: std::mem::take(&mut self.errors),
            warnings: Vec::new(),
            next: NextStep::Mend,
        };
        report.next = report.next_step(install::mods_folder().is_ok());
        Ok(report)
    }

    /// The mod's own, and the installed one. `contents` are what would be packed, if that is known.
    fn archives(
        &mut self,
        builds: &[(&Config, ResolvedConfig)],
        contents: Option<Contents>,
    ) -> [Freshness; 2] {
        let contents = contents.filter(|_| self.errors.is_empty());
        let own = Some(self.project.archive_path()).filter(|path| path.symlink_metadata().is_ok());
        let mut installed = None;
        if install::mods_folder().is_ok() {
            let place = self.note(Place::among_installed(self.project, self.observer));
            installed = place.and_then(|place| place.present().map(Path::to_owned));
        }
        let is_needed = own.is_some() || installed.is_some();
        let is_built =
            |(config, resolved): &(&Config, ResolvedConfig)| self.is_built(config, resolved);
        let contents = contents.filter(|_| is_needed && builds.iter().all(is_built));
        [own, installed].map(|archive| self.freshness(archive.as_deref(), contents.as_ref()))
    }

    fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    fn textures(&mut self, outputs: &Outputs, banks: &OwnBanks) -> Vec<TextureStatus> {
        let textures = self.project.textures_in(&outputs.configs, banks);
        let game = Game::new(self.observer);
        let states = game.states_of(&textures, banks);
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
                    state: state.unwrap_or(PictureState::Unknown),
                });
            }
            statuses.push(TextureStatus {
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

    /// Whether its set has what it would be given now.
    fn is_built(&self, config: &Config, resolved: &ResolvedConfig) -> bool {
        let silent = WithoutWarnings(self.observer);
        let is_remembered = |folder: &Path| {
            let plan = Plan::new(&resolved.layers, &resolved.textures, resolved.settings)?;
            Cache {
                folder,
                may_reuse: true,
            }
            .vouches_for(&resolved.set_path, &plan, &silent)
        };
        let cache = self.options.cache.as_deref();
        if cache.is_some_and(|folder| is_remembered(folder).unwrap_or(false)) {
            return true;
        }
        let options = DiffOptions {
            root: Some(config.root.clone()),
            is_bare: true,
            ..DiffOptions::default()
        };
        let differences = diff(&resolved.set_path, &config.path, &options, &silent);
        differences.is_ok_and(|report| report.is_equal())
    }

    /// `contents` are given if they are up to date themselves.
    fn freshness(&mut self, archive: Option<&Path>, contents: Option<&Contents>) -> Freshness {
        let Some(path) = archive else {
            return Freshness::None;
        };
        let compared = contents.map(|contents| contents.are_in(&Archive::open(path, |_| true)?));
        match compared {
            Some(Ok(true)) => return Freshness::Current,
            Some(Err(error @ Error::Read { .. })) => self.errors.push(error),
            _ => {}
        }
        Freshness::Stale
    }
}
