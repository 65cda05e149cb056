//! What every screen needs to know, and whether it has changed.

use serde::Serialize;

use super::jobs::{self, JobInfo};
use super::settings::Setup;
use crate::storage::paths;
use crate::view::advice;
use crate::view::group::{Group, Role};
use crate::view::id::Id;
use crate::view::reply::{Answer, Reply};
use crate::view::session::Session;
use crate::view::work::OwnMod;
use crate::words::shown;

#[derive(Serialize)]
struct Pulse {
    jobs: Vec<JobInfo>,
    revision: u64,
}

/// The page asks for this several times a second.
pub fn pulse(session: &Session) -> Answer {
    session.note_pulse();
    Reply::json(&Pulse {
        jobs: jobs::all(session),
        revision: session.revision(),
    })
}

#[derive(Serialize)]
struct Overview {
    revision: u64,
    is_reading_names: bool,
    setup: Setup,
    warnings: Vec<String>,
    /// Those of the installed mods.
    fault_count: usize,
    groups: Vec<GroupInfo>,
    work_folder: String,
    /// Those that can be added to. The one that was changed last comes first.
    mods: Vec<ModInfo>,
}

#[derive(Serialize)]
pub struct GroupInfo {
    id: Id,
    name: String,
    role: Role,
    is_set: bool,
    is_config: bool,
    is_of_the_game: bool,
    path: String,
    package_id: Id,
    package_name: String,
    texture_count: usize,
    problem: Option<String>,
}

#[derive(Serialize)]
struct ModInfo {
    name: String,
    /// The ending of its latest texture's pictures.
    format: Option<String>,
}

impl GroupInfo {
    pub fn of(group: &Group) -> Self {
        let snapshot = group.config().map(|config| config.snapshot());
        let set_path = snapshot.as_ref().map(|snapshot| &snapshot.set_path);
        let set_path = set_path.filter(|path| path.extension().is_some());
        let name = set_path.unwrap_or(&group.path).file_stem();
        Self {
            id: group.id,
            name: shown(name.unwrap_or_default().as_ref()),
            role: group.role,
            is_set: group.set().is_some(),
            is_config: group.config().is_some(),
            is_of_the_game: group.is_of_the_game,
            path: shown(&paths::absolute(&group.path)),
            package_id: group.package_id(),
            package_name: group.owner.name.clone(),
            texture_count: group.texture_count(),
            problem: snapshot.and_then(|snapshot| snapshot.problem.clone()),
        }
    }
}

impl ModInfo {
    fn of(own: OwnMod) -> Self {
        let textures = own.groups.iter().flat_map(|group| group.list(|_| true));
        let picture = textures.filter_map(|texture| texture.picture).next_back();
        Self {
            format: picture.map(|picture| paths::extension(&picture)),
            name: own.name,
        }
    }
}

pub fn overview(session: &Session) -> Answer {
    // First, so that a change while the rest is gathered makes the page ask again.
    let revision = session.revision();
    let is_reading_names = session.shelves.is_reading_names();
    let names = session.names();
    let collections = session.shelves.collections();
    let warnings = collections
        .iter()
        .flat_map(|found| found.log.heard().warnings);
    let findings = session.checkup.latest();
    let findings = findings
        .as_deref()
        .and_then(|findings| findings.as_ref().ok());
    let mut mods = session.work.mods();
    let changed = |own: &OwnMod| {
        own.groups
            .iter()
            .filter_map(|group| paths::modified(&group.path))
            .max()
    };
    mods.sort_by_cached_key(|own| std::cmp::Reverse(changed(own)));
    Reply::json(&Overview {
        revision,
        is_reading_names,
        setup: Setup::of(session),
        warnings: warnings
            .map(|warning| names.put_into(&advice::of_warning(&warning)))
            .collect(),
        fault_count: findings.map_or(0, |findings| findings.faults().count()),
        groups: session
            .groups()
            .iter()
            .map(|group| GroupInfo::of(group))
            .collect(),
        work_folder: shown(&session.work.folder),
        mods: mods.into_iter().map(ModInfo::of).collect(),
    })
}
