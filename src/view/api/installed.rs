//! The player's mods, as `verify` finds them, and the patch that makes them work together.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::browse::Card;
use super::set::fault_count;
use crate::Observer;
use crate::check::Depth;
use crate::check::patches::folder_for_patch;
use crate::game::install;
use crate::game::load_order::Standing;
use crate::ops::{self, Fault, FaultCode};
use crate::storage::paths;
use crate::view::advice::{self, ToldFault};
use crate::view::collection::Collection;
use crate::view::id::Id;
use crate::view::installed::{Findings, InstalledMod};
use crate::view::jobs::Outcome;
use crate::view::names::Names;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::view::steps::Step;
use crate::words::{counted, shown};

/// How many of a mod's textures are shown beside it.
const MAX_CARDS: usize = 6;
const MAX_CONTESTS: usize = 200;
/// What the jobs on the whole install are done to.
const SUBJECT: &str = "";

#[derive(Serialize)]
struct InstallInfo {
    has_checked_tiles: bool,
    faults: Vec<ToldFault>,
    mods: Vec<ModInfo>,
    contests: Vec<Contest>,
    contest_count: usize,
}

#[derive(Serialize)]
struct ModInfo {
    name: String,
    path: String,
    /// `None` if there is no load order to tell.
    is_enabled: Option<bool>,
    is_patch: bool,
    package_id: Option<Id>,
    textures: Vec<Card>,
    texture_count: usize,
    faults: Vec<ToldFault>,
}

/// A texture that several mods replace.
#[derive(Serialize)]
struct Contest {
    /// In load order, in which the last wins.
    versions: Vec<Card>,
    /// It is not, while Script Extender loads the loser's set too.
    is_certain: bool,
}

struct Telling<'a> {
    install: &'a Collection,
    findings: &'a Findings,
    names: Names,
}

impl Telling<'_> {
    fn all(&self) -> InstallInfo {
        let Findings {
            depth,
            mods,
            other_faults,
            rivals,
        } = self.findings;
        let contests = rivals.iter().take(MAX_CONTESTS);
        InstallInfo {
            has_checked_tiles: *depth == Depth::Tiles,
            faults: self.faults(other_faults),
            mods: mods.iter().map(|found| self.of_mod(found)).collect(),
            contests: contests
                .map(|(gtex, sets)| self.contest(gtex, sets))
                .collect(),
            contest_count: rivals.len(),
        }
    }

    fn faults(&self, faults: &[Fault]) -> Vec<ToldFault> {
        let mut told: Vec<_> = faults.iter().map(advice::of_fault).collect();
        told.iter_mut()
            .for_each(|fault| fault.message = self.names.put_into(&fault.message));
        told
    }

    fn of_mod(
        &self,
        InstalledMod {
            owner,
            is_patch,
            faults,
        }: &InstalledMod,
    ) -> ModInfo {
        let groups = || {
            self.install
                .groups
                .iter()
                .filter(|group| group.owner.places == owner.places)
        };
        let cards = groups().flat_map(|group| {
            group
                .list(|_| true)
                .into_iter()
                .map(|texture| Card::of(group, texture, &self.names))
        });
        ModInfo {
            name: owner.name.clone(),
            path: owner
                .places
                .first()
                .map(|place| shown(place))
                .unwrap_or_default(),
            is_enabled: (owner.standing != Standing::Unknown)
                .then_some(owner.standing != Standing::Disabled),
            is_patch: *is_patch,
            package_id: groups().next().map(|group| group.package_id()),
            textures: cards.take(MAX_CARDS).collect(),
            texture_count: groups().map(|group| group.texture_count()).sum(),
            faults: self.faults(faults),
        }
    }

    fn contest(&self, gtex: &str, sets: &[PathBuf]) -> Contest {
        let card = |set: &PathBuf| {
            let group = self
                .install
                .groups
                .iter()
                .find(|group| group.path == *set)?;
            Card::called(gtex, group, &self.names)
        };
        let is_doubt =
            |fault: &Fault| fault.code == FaultCode::SharedTexture && sets.contains(&fault.path);
        Contest {
            versions: sets.iter().filter_map(card).collect(),
            is_certain: !self.findings.faults().any(is_doubt),
        }
    }
}

/// Null until the first check has ended.
pub fn list(session: &Session) -> Answer {
    let Some((install, findings)) = session
        .shelves
        .install
        .collection()
        .zip(session.checkup.latest())
    else {
        return Reply::json(&());
    };
    let findings = (*findings)
        .as_ref()
        .map_err(|error| Refusal::Failed(advice::of_error(error)))?;
    Reply::json(
        &Telling {
            install: &install,
            findings,
            names: session.names(),
        }
        .all(),
    )
}

#[derive(Deserialize)]
pub struct Nothing {}

fn install_of(session: &Session) -> Result<Arc<Collection>, Refusal> {
    session.shelves.install.collection().ok_or(Refusal::Busy)
}

pub fn check_tiles(session: &Arc<Session>, _: Nothing) -> Answer {
    let (install, owner) = (install_of(session)?, Arc::clone(session));
    Reply::json(
        &session
            .jobs
            .start("Checking your mods".to_owned(), SUBJECT, move |observer| {
                let count = owner.checkup.deepen(&install, observer)?;
                owner.note_change();
                let mut outcome = Outcome::default();
                outcome.say(&format!(
                    "Checked every tile of your mods, and found {}.",
                    fault_count(count)
                ));
                Ok(outcome)
            })?,
    )
}

pub fn patch(session: &Session, _: Nothing) -> Answer {
    let mods = paths::absolute(&install::mods_folder()?);
    let folder = folder_for_patch(
        &install_of(session)?.source.files.game,
        &session.work.folder,
    );
    let root = session.work.writable_at(&folder)?.root;
    let cache = session.work.cache();
    Reply::json(
        &session
            .jobs
            .start("Making the patch".to_owned(), SUBJECT, move |observer| {
                make_and_install(mods, &root, cache, observer)
            })?,
    )
}

fn make_and_install(
    mods: PathBuf,
    root: &Path,
    cache: PathBuf,
    observer: &dyn Observer,
) -> crate::Result<Outcome> {
    let report = ops::patch(&[mods], root, observer)?;
    let mut outcome = Step::Pack {
        install: true,
        option: None,
    }
    .take(root, cache, observer)?;
    if outcome.errors.is_empty() {
        outcome.say(&format!(
            "The patch has the textures of {}. Keep them enabled, and put the patch last in the \
             load order. It holds other people's art, so do not share it.",
            counted(report.mods.len(), "mod")
        ));
    }
    outcome
        .errors
        .extend(report.failures.iter().map(advice::of_error));
    Ok(outcome)
}
