//! Answers "why is my texture black?".

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{DiffOptions, diff};
use crate::catalog::Names;
use crate::check::across::{self, Role};
use crate::check::mappings::Claims;
use crate::check::packages::{self, Packages};
use crate::check::telling::Teller;
use crate::check::{
    CheckedSet, Demand, Depth, Fault, FaultCode, Faults, Severity, check_set, installed, links,
    patches, plain,
};
use crate::game::layout;
use crate::game::load_order::Standing;
use crate::observer::WithoutWarnings;
use crate::project;
use crate::source::{BuiltFiles, Game, SourceFiles, no_sets};
use crate::storage::{TreeFile, paths};
use crate::warning::SourceWarning;
use crate::words::{listed, quoted, shown};
use crate::{Observer, Remedy, Result};

/// What [`verify`] found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct VerifyReport {
    /// How many tile sets were checked.
    pub tile_sets: usize,
    /// How many plain textures of mods were checked.
    pub plain_textures: usize,
    /// Each set's faults, then those between sets, then those of mods and their mappings.
    pub faults: Vec<Fault>,
}

impl VerifyReport {
    /// Whether there are no errors. There may be warnings.
    pub fn is_sound(&self) -> bool {
        self.faults
            .iter()
            .all(|fault| fault.severity != Severity::Error)
    }
}

/// Checks all that is in `sources`, laid over each other as the game would see them: each tile
/// set, the game's rules, the sets against each other, and the mods that bring them.
///
/// A mod's config, or its folder under `Mods`, stands for that mod.
pub fn verify(sources: &[PathBuf], observer: &dyn Observer) -> Result<VerifyReport> {
    verify_for(Audience::Anyone, Depth::Tiles, sources, observer)
}

/// Who is to act on the faults.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    Anyone,
    /// The author, even of what is packed.
    Author,
}

pub(super) fn verify_for(
    audience: Audience,
    depth: Depth,
    sources: &[PathBuf],
    observer: &dyn Observer,
) -> Result<VerifyReport> {
    let mut built = BuiltFiles::default();
    sources.iter().try_for_each(|path| built.add(path))?;
    let files = SourceFiles::of_all(&built.sources)?;
    let names = OnceCell::new();
    let inspection = Inspection {
        files: &files,
        sources,
        configs: built.configs,
        names: || names.get_or_init(|| Names::in_files(files.name_files())),
        depth,
        trusts_the_game: false,
        audience,
    };
    let report = inspection.run(observer)?;
    match built.sources.first() {
        Some(first)
            if files.is_empty() && report.faults.is_empty() && report.plain_textures == 0 =>
        {
            Err(no_sets(first, &files))
        }
        _ => Ok(report),
    }
}

/// As [`verify`], for an install that is open already. The game's own sets are not checked.
#[cfg(feature = "view")]
pub(crate) fn verify_install(
    install: &crate::source::Source,
    depth: Depth,
    observer: &dyn Observer,
) -> Result<VerifyReport> {
    let inspection = Inspection {
        files: &install.files,
        sources: &[],
        configs: Vec::new(),
        names: || install.names(),
        depth,
        trusts_the_game: true,
        audience: Audience::Anyone,
    };
    inspection.run(observer)
}

struct Inspection<'a, F> {
    files: &'a SourceFiles,
    /// As they were given.
    sources: &'a [PathBuf],
    /// Those that led to the files.
    configs: Vec<PathBuf>,
    /// Gives the names around the files, which are read only if they are needed.
    names: F,
    depth: Depth,
    trusts_the_game: bool,
    audience: Audience,
}

impl<'a, F: Fn() -> &'a Names + Copy> Inspection<'a, F> {
    fn run(mut self, observer: &dyn Observer) -> Result<VerifyReport> {
        let game = &self.files.game;
        if let Some(problem) = &game.load_order_problem {
            observer.tell(SourceWarning::LoadOrderUnread {
                cause: problem.to_string(),
            });
        }
        self.configs.extend(configs_among(self.files));
        let mut report = self.find_faults(observer)?;
        let teller = Teller {
            game,
            sources: self.sources,
            names: || (self.names)(),
            installed_game: game.places.data.is_none().then(|| Game::new(observer)),
            observer: &WithoutWarnings(observer),
        };
        teller.name_things(&mut report.faults);
        if self.audience == Audience::Anyone {
            teller.advise(&mut report.faults);
        }
        observer.step(0)?;
        Ok(report)
    }

    fn find_faults(&self, observer: &dyn Observer) -> Result<VerifyReport> {
        let Self {
            files,
            names,
            depth,
            ..
        } = *self;
        let game = &files.game;
        let mut of_sets = Faults::default();
        for error in &game.unreadable {
            of_sets.add_error(
                FaultCode::UnreadableArchive,
                error.path().unwrap_or(Path::new("")),
                error,
            );
        }
        let mut of_mods = Faults::default();
        let packages = Packages::check(files, &mut of_mods);
        let claims = Claims::read(&packages.mappings_files, &mut of_mods);
        let mut seen = HashSet::new();
        let mut sets = Vec::new();
        for file in files.sets.iter().chain(claims.sets()) {
            if !seen.insert(file.identity()) {
                continue;
            }
            let demand = claims.demand_on(file);
            if self.trusts_the_game && demand != Demand::All && game.is_the_games_own(file) {
                sets.extend(CheckedSet::unchecked(file, &mut of_sets));
            } else {
                sets.extend(check_set(file, demand, depth, &mut of_sets, observer)?);
            }
        }

        let roles = roles(&sets, files, &packages, &claims);
        across::check(&roles, game, &mut of_sets);
        claims.check(&sets, &packages, &mut of_mods);
        packages.check_modules(game, &unclaimed(&sets, &claims), &mut of_mods);
        packages::check_enabled(files, &packages, &mut of_mods);
        let silent = WithoutWarnings(observer);
        let banks = links::SeenBanks::of(files);
        links::check(&roles, files, &banks, names, &mut of_mods, &silent);
        let plain_textures = plain::check(&banks.of_mods, game, &mut of_mods, &silent);
        if depth == Depth::Tiles {
            check_builds(&sets, &self.configs, &mut of_mods, &silent);
        }
        patches::check(game, &claims, &of_sets, &mut of_mods)?;
        installed::check_mods_folder(game, &mut of_mods);
        if claims.enabled_files().next().is_some() {
            installed::check_extender(game, &mut of_mods);
        }
        Ok(VerifyReport {
            tile_sets: seen.len(),
            plain_textures,
            faults: [of_sets.finish(), of_mods.finish()].concat(),
        })
    }
}

fn roles<'a>(
    sets: &'a [CheckedSet],
    files: &SourceFiles,
    packages: &Packages,
    claims: &Claims<'_>,
) -> Vec<(&'a CheckedSet, Role)> {
    let standings = claims.standings();
    let role = |set: &TreeFile| match standings.get(&set.identity()) {
        Some(Standing::Disabled) => Role::Unused,
        Some(&standing) => Role::Mapped(standing),
        None if layout::is_base_game_set(set.name()) => Role::BaseGame,
        None if files.game.standing(set.package()) == Standing::Disabled => Role::Unused,
        None if layout::is_generated(set.name()) => Role::Toolkit,
        None if packages.with_mappings.contains(set.package()) => Role::Unused,
        None => Role::Lone,
    };
    sets.iter().map(|set| (set, role(&set.file))).collect()
}

/// The mods' sets that no mappings name.
fn unclaimed<'a>(sets: &'a [CheckedSet], claims: &Claims<'_>) -> Vec<&'a TreeFile> {
    let claimed = claims.standings();
    let files = sets.iter().map(|set| &set.file);
    files
        .filter(|file| !layout::is_base_game_set(file.name()))
        .filter(|file| !claimed.contains_key(&file.identity()))
        .collect()
}

/// A folder that cannot be searched is a fault already.
fn configs_among(files: &SourceFiles) -> Vec<PathBuf> {
    let folders = files.game.tree.searched_folders();
    folders
        .flat_map(|folder| project::configs_under(folder).unwrap_or_default())
        .collect()
}

/// Compares each loose set with the configs that build it, as far as their pictures are there.
fn check_builds(
    sets: &[CheckedSet],
    configs: &[PathBuf],
    faults: &mut Faults,
    observer: &dyn Observer,
) {
    let mut outputs = Vec::new();
    for path in configs {
        if let Ok(config) = project::read_config(path, None, observer) {
            outputs.push((path, paths::real(&config.set_path())));
        }
    }
    for set in sets.iter().map(|set| set.file.path()) {
        let real = paths::real(set);
        let own = outputs.iter().filter(|(_, output)| *output == real);
        // One config that matches is enough: the others may be old copies.
        let differences: Option<Vec<_>> = own
            .map(|&(config, _)| Some((config, difference(set, config, observer)?)))
            .collect();
        if let Some([(config, message), ..]) = differences.as_deref() {
            let building = Some(Remedy::Build(config.to_path_buf()));
            faults.add_with(FaultCode::StaleBuild, set, message, |fault| {
                fault.action = building
            });
        }
    }
}

/// A sentence on how `set` differs from what `config` builds, if it is known to.
fn difference(set: &Path, config: &Path, observer: &dyn Observer) -> Option<String> {
    let options = DiffOptions {
        is_bare: true,
        ..DiffOptions::default()
    };
    let report = diff(set, config, &options, observer).ok()?;

    let names = listed(report.gtex_names().map(|gtex| quoted(gtex)));
    let differs = !report.is_equal() && report.not_compared.is_empty();
    differs.then(|| format!("It differs from {} in {names}.", shown(config)))
}
