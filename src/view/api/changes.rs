//! The requests that start work: the same [`ops`] as the commands, run as jobs.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;

use super::{set, texture};
use crate::Observer;
use crate::ops::{self, AddOptions, AddReport, ExtractedFile, FileFormat, PackOptions, PackReport};
use crate::project;
use crate::source::{Chosen, Source};
use crate::storage::paths;
use crate::view::advice;
use crate::view::group::Group;
use crate::view::jobs::{JobNumber, Outcome};
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::words::{counted, shown};

const MAX_ADDED: usize = 200;

#[derive(Deserialize)]
pub struct WhichJob {
    job: JobNumber,
}

pub fn job(session: &Session, WhichJob { job }: WhichJob) -> Answer {
    Reply::json(&session.jobs.get(job)?.status())
}

pub fn cancel(session: &Session, WhichJob { job }: WhichJob) -> Answer {
    session.jobs.get(job)?.log.cancel();
    Reply::json(&())
}

#[derive(Deserialize)]
pub struct Addition {
    mod_name: String,
    format: PaintedFormat,
    textures: Vec<texture::Which>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PaintedFormat {
    Png,
    Tga,
}

/// A texture of a set, by the indices of both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    set: usize,
    texture: usize,
}

pub fn add(session: &Arc<Session>, addition: Addition) -> Answer {
    if addition.textures.len() > MAX_ADDED {
        return Err(Refusal::TooLarge(MAX_ADDED, "textures"));
    }
    let project = session.work.writable_mod(&addition.mod_name)?;
    let (source, places) = find_all(session, &addition.textures)?;
    let options = AddOptions {
        format: match addition.format {
            PaintedFormat::Png => FileFormat::Png,
            PaintedFormat::Tga => FileFormat::Tga,
        },
        switch: true,
        ..AddOptions::default()
    };
    let owner = Arc::clone(session);
    let job = session.jobs.start(move |observer| {
        let choose = |place: &Place| Chosen {
            set: place.set,
            texture: &source.sets[place.set].textures[place.texture],
            asked_as: None,
        };
        let chosen: Vec<Chosen<'_>> = places.iter().map(choose).collect();
        let report = ops::add_chosen(project, Some((&source, &chosen)), &[], &options, observer);
        owner.work.scan();
        owner.note_change();
        report.map(of_addition)
    })?;
    Reply::json(&job)
}

/// In the order of their sets, as `add` wants them.
fn find_all(
    session: &Session,
    textures: &[texture::Which],
) -> Result<(Arc<Source>, Vec<Place>), Refusal> {
    let refusal = |advice: &str| Refusal::Failed(advice.to_owned());
    let mut source: Option<Arc<Source>> = None;
    let mut places = Vec::new();
    let mut gtex_names = HashSet::new();
    for texture::Which { group, gtex } in textures {
        let group = session.group(*group)?;
        let not_built = "A texture that is made of pictures is in a mod already.";
        let set = group.set().ok_or_else(|| refusal(not_built))?;
        let first_source = source.get_or_insert_with(|| Arc::clone(&set.source));
        if !Arc::ptr_eq(first_source, &set.source) {
            return Err(refusal(
                "Add the textures that are compared with by themselves.",
            ));
        }
        if !gtex_names.insert(gtex) {
            return Err(refusal(
                "Two of these replace the same texture. Choose only one of them.",
            ));
        }
        let mut listed = set.listed().textures.iter();
        let texture = listed.rposition(|found| found.name == *gtex);
        places.push(Place {
            set: set.index,
            texture: texture.ok_or(Refusal::NoSuch("texture"))?,
        });
    }
    places.sort();
    Ok((
        source.ok_or_else(|| refusal("Choose a texture first."))?,
        places,
    ))
}

fn of_addition(report: AddReport) -> Outcome {
    let files = report.textures.iter().flat_map(|texture| &texture.files);
    let describe = |file: &ExtractedFile| match file.outcome {
        ops::Outcome::Kept => format!("{} (as you left it)", shown(&file.path)),
        _ => shown(&file.path),
    };
    let mut outcome = Outcome {
        files: files.map(describe).collect(),
        errors: report.failures.iter().map(advice::of_error).collect(),
        ..Outcome::default()
    };
    if !report.textures.is_empty() {
        let count = counted(report.textures.len(), "texture");
        let name = paths::file_name(&report.folder);
        outcome.summary.push(format!("Added {count} to {name}."));
    }
    outcome
}

#[derive(Deserialize)]
pub struct Packing {
    mod_name: String,
    install: bool,
}

pub fn pack(session: &Session, packing: Packing) -> Answer {
    let root = session.work.writable_mod(&packing.mod_name)?.root;
    let options = PackOptions {
        install: packing.install,
        cache: Some(session.work.cache()),
        ..PackOptions::default()
    };
    let pack = move |observer: &dyn Observer| ops::pack(&root, &options, observer).map(of_packing);
    Reply::json(&session.jobs.start(pack)?)
}

fn of_packing(report: PackReport) -> Outcome {
    let mut outcome = Outcome {
        errors: report.failures.iter().map(advice::of_error).collect(),
        faults: report.faults.into_iter().map(Into::into).collect(),
        ..Outcome::default()
    };
    match &report.archive {
        Some(archive) => outcome.summary.push(format!("Packed {}.", shown(archive))),
        None => {
            let advice = "The mod was not packed. Mend the errors, and try again.";
            outcome.errors.insert(0, advice.to_owned());
        }
    }
    for set in &report.unbuilt_sets {
        outcome.summary.push(format!(
            "No config builds {}, so it was packed as it is.",
            shown(set)
        ));
    }
    if let Some(installed) = &report.installed {
        outcome.summary.push(format!(
            "Installed it as {}. Enable it in your mod manager, if you have not yet.",
            shown(installed)
        ));
    }
    outcome
}

pub fn verify(session: &Session, set::Which { group }: set::Which) -> Answer {
    let group = session.group(group)?;
    let job = session.jobs.start(move |observer| {
        let checked = checked_with(&group);
        let report = ops::verify(std::slice::from_ref(&checked), observer)?;
        let found = match report.faults.len() {
            0 => "no faults".to_owned(),
            count => counted(count, "fault"),
        };
        let name = paths::file_name(&checked);
        Ok(Outcome {
            summary: vec![format!("Checked {name}, and found {found}.")],
            faults: report.faults.into_iter().map(Into::into).collect(),
            ..Outcome::default()
        })
    })?;
    Reply::json(&job)
}

/// Most faults are in a set's mod, and not in the set. The game is too large to check as a whole.
fn checked_with(group: &Group) -> PathBuf {
    let is_one_mod = group.package.is_file() || project::is_one_mod(&group.package);
    if is_one_mod && !group.is_of_the_game {
        group.package.clone()
    } else {
        group.path.clone()
    }
}
