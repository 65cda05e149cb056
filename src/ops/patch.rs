//! One mod that holds the winning version of every texture that the enabled mods map.
//!
//! Enabled last, it is the only set that Script Extender loads, so its join never runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::SetReport;
use crate::game::install;
use crate::game::patch::PatchRecord;
use crate::parallel::map_files;
use crate::project::Project;
use crate::publish::Publication;
use crate::source::SourceFiles;
use crate::source::winners::{self, MappingMod, Winner};
use crate::storage::{Blob, Durability, Output, paths};
use crate::tileset::Layer;
use crate::warning::{ModWarning, Remedy, SourceWarning, Warning};
use crate::write::{Plan, Settings, TextureContent};
use crate::{Error, Observer, Result, check};

/// What [`patch`] made.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct PatchReport {
    /// The patch's folder, which is that of an ordinary mod.
    #[serde(serialize_with = "crate::serialized::path")]
    pub folder: PathBuf,
    /// Its tile set.
    pub set: SetReport,
    /// The names of the mods that it stands in for, in load order.
    pub mods: Vec<String>,
    /// Why some mods are not in it.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
}

/// Makes, or makes again, the patch in `folder` from the mods in `sources`. Their tiles are moved,
/// not encoded again, and they are not changed.
pub fn patch(sources: &[PathBuf], folder: &Path, observer: &dyn Observer) -> Result<PatchReport> {
    let mut project = Project::for_patch(folder)?;
    let output = project.lock(observer)?;
    let mut files = SourceFiles::as_installed(sources)?;
    if let Some(problem) = files.game.load_order_problem.take() {
        return Err(problem);
    }
    if let Some(mods) = files
        .game
        .places
        .mods
        .clone()
        .filter(|_| files.game.load_order.is_none())
    {
        observer.tell(SourceWarning::NoLoadOrder(mods));
    }
    let mut mods = winners::mapping_mods(&files, sources);
    let set = write_sound_ones(&mut mods, &project, &output, observer);

    let mut failures = std::mem::take(&mut files.game.unreadable);
    failures.extend(mods.iter().filter_map(why_left_out));
    let set = match set {
        Err(Error::NothingToPatch) if !failures.is_empty() => return Err(failures.remove(0)),
        set => set?,
    };
    let record = record_of(&mods, &project);
    project.save_patch(&record, &output)?;
    for share in &record.shares {
        let mod_name = share.mod_name.clone();
        observer.tell_of(share.unfilled.clone(), |textures| SourceWarning::Unfilled {
            mod_name,
            textures,
        });
    }
    let merged = mods
        .into_iter()
        .filter(|found| found.sets.as_ref().is_ok_and(|sets| !sets.is_empty()));
    Ok(PatchReport {
        folder: project.root.clone(),
        set,
        mods: merged.map(|found| found.name).collect(),
        failures,
    })
}

/// Damage shows only when a tile is read. The work then starts again, without the mod that has it.
fn write_sound_ones(
    mods: &mut [MappingMod],
    project: &Project,
    output: &Output,
    observer: &dyn Observer,
) -> Result<SetReport> {
    for found in mods.iter_mut() {
        let mut sets = found.sets.iter().flatten();
        if let Err(error) = sets.try_for_each(|mapped| check::require_whole(&mapped.set, observer))
        {
            observer.step(0)?;
            found.sets = Err(error);
        }
    }
    loop {
        let winners = winners::winners(&*mods);
        let (name, cause) = match write(&winners, project, output, observer) {
            Err(Error::Texture { name, cause }) => (name, cause),
            outcome => return outcome,
        };
        let owner = winners.get(&*name).map(|winner| winner.owner);
        let Some(place) = mods
            .iter()
            .position(|found| owner.is_some_and(|owner| std::ptr::eq(found, owner)))
        else {
            return Err(*cause);
        };
        mods[place].sets = Err(*cause);
    }
}

fn write(
    winners: &BTreeMap<&str, Winner<'_>>,
    project: &Project,
    output: &Output,
    observer: &dyn Observer,
) -> Result<SetReport> {
    let present = winners
        .values()
        .filter_map(|winner| Some((&winner.set.set, winner.texture?)));
    let textures = map_files(present, |(set, texture)| {
        TextureContent::from_set(set, texture)
    });
    let textures = textures.into_iter().collect::<Result<Vec<_>>>()?;
    if textures.is_empty() {
        return Err(Error::NothingToPatch);
    }
    // The game goes by the layers' order, whatever a mod calls them.
    let layers = Layer::of_the_game();
    let path = project.patch_set_path();
    let publication = Publication {
        plan: &Plan::new(&layers, &textures, Settings::default())?,
        path: &path,
        protected: &[],
        mappings: None,
        durability: Durability::Cached,
    };
    // So that a run which is killed leaves a folder that is known as a patch.
    if !project.patch_record_path().exists() {
        output.write(
            &project.patch_record_path(),
            record_of(&[], project).to_text().as_bytes(),
        )?;
    }
    publication.replace_copies(Output::open(paths::parent(&path), observer)?, observer)
}

fn record_of(mods: &[MappingMod], project: &Project) -> PatchRecord {
    let left_out = mods.iter().filter(|found| found.sets.is_err());
    let left_out: BTreeSet<String> = left_out.map(|found| found.folder.clone()).collect();
    PatchRecord::new(
        paths::absolute(&project.root),
        winners::shares(&winners::winners(mods)),
        left_out,
    )
}

fn why_left_out(found: &MappingMod) -> Option<Error> {
    Some(Error::LeftOutOfPatch {
        name: found.name.clone(),
        path: found.path.clone(),
        cause: found.sets.as_ref().err()?.to_string(),
    })
}

/// Says nothing of a mod that is no patch, or where there are no installed mods.
pub(super) fn warn_if_out_of_date(project: &Project, observer: &dyn Observer) -> Result<()> {
    let path = project.patch_record_path();
    let Some(mods) = install::mods_folder()
        .ok()
        .filter(|mods| path.exists() && mods.is_dir())
    else {
        return Ok(());
    };
    let record = PatchRecord::read(&Blob::loose(&path))?;
    let shares = winners::installed_shares(&mods, |found| record.left_out.contains(&found.folder))?;
    if let Some(difference) = record.difference_from(&shares) {
        let remedy = Remedy::MakePatch {
            sources: vec![install::word_for(&mods)],
            folder: project.root.clone(),
        };
        observer.tell(Warning::new(
            ModWarning::PatchOutOfDate(difference),
            (!shares.is_empty()).then_some(remedy),
        ));
    }
    Ok(())
}
