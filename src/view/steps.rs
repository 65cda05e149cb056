//! What the page can have done to a mod: the same [`ops`] as the commands.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::advice;
use super::jobs::Outcome;
use crate::game::install::MODS_WORD;
use crate::ops::{
    self, AddOptions, AddReport, Editions, MetaOptions, PackOptions, RemoveOptions, RevertOptions,
    User,
};
use crate::storage::paths;
use crate::words::{counted, listed, listed_names, printable, quoted, shown};
use crate::{ModStep, Observer, Remedy, Result};

/// More textures than this are not told of one by one.
const MAX_TOLD: usize = 8;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "step", rename_all = "snake_case")]
pub enum Step {
    Pack {
        install: bool,
        option: Option<String>,
    },
    AddFlat {
        name: String,
        layers: Vec<String>,
    },
    /// With no `layers`, all of them.
    Revert {
        name: String,
        layers: Vec<String>,
    },
    Remove {
        name: String,
    },
    RemoveUnpainted,
    UseNewer {
        name: String,
    },
    FetchOriginals {
        names: Vec<String>,
    },
    /// What is left out stays as it is.
    Describe {
        name: Option<String>,
        author: Option<String>,
        description: Option<String>,
        version: Option<String>,
    },
    Rename {
        folder: String,
    },
    NewUuid,
}

/// A button for a remedy.
#[derive(PartialEq, Serialize)]
pub struct Offer {
    label: String,
    step: Step,
}

impl Offer {
    /// `None` for what cannot be done on the page.
    pub fn of(remedy: &Remedy) -> Option<Self> {
        let Remedy::InMod { step, .. } = remedy else {
            return None;
        };
        let (label, step) = match step.clone() {
            ModStep::UseNewer(name) => (
                format!("Use the newer file of {}", printable(&name)),
                Step::UseNewer { name },
            ),
            ModStep::Revert(name, layers) => (
                format!("Bring back the original of {}", printable(&name)),
                Step::Revert { name, layers },
            ),
            ModStep::AddFlat(name, layers) => (
                format!("Add a flat, neutral picture to {}", printable(&name)),
                Step::AddFlat { name, layers },
            ),
            ModStep::Remove(name) => (
                format!("Remove {}", printable(&name)),
                Step::Remove { name },
            ),
            ModStep::FetchOriginals(names) => (
                "Fetch the originals".to_owned(),
                Step::FetchOriginals { names },
            ),
            ModStep::NewUuid => ("Give the mod a new UUID".to_owned(), Step::NewUuid),
            ModStep::Rename(folder) => (
                format!("Rename its folders to {}", printable(&folder)),
                Step::Rename { folder },
            ),
            ModStep::SetVersion(version) => (
                format!("Set the version to {version}"),
                Step::Describe {
                    name: None,
                    author: None,
                    description: None,
                    version: Some(version),
                },
            ),
            ModStep::Add
            | ModStep::AddOwn
            | ModStep::Pack
            | ModStep::PackWithConfig
            | ModStep::Install
            | ModStep::InstallOption(_) => return None,
        };
        Some(Self { label, step })
    }
}

impl Step {
    pub fn title(&self, mod_name: &str) -> String {
        let doing = match self {
            Self::Pack { install: true, .. } => "Packing and installing",
            Self::Pack { install: false, .. } => "Packing",
            Self::Revert { .. } => "Bringing originals back to",
            Self::Remove { .. } | Self::RemoveUnpainted => "Removing from",
            _ => "Changing",
        };
        format!("{doing} {}", printable(mod_name))
    }

    pub fn take(self, root: &Path, cache: PathBuf, observer: &dyn Observer) -> Result<Outcome> {
        let add_again = |names: &[String], layers, switch| {
            let options = AddOptions {
                also_from: vec![MODS_WORD.into()],
                keep_format: true,
                layers,
                switch,
                ..AddOptions::default()
            };
            ops::add(root, names, &options, observer)
                .map(|report| of_addition(&report, "Updated", "in"))
        };
        match self {
            Self::Pack { install, option } => {
                let editions = option.map_or(Editions::Own, Editions::Option);
                pack(
                    root,
                    &PackOptions {
                        install,
                        editions,
                        cache: Some(cache),
                        ..PackOptions::default()
                    },
                    observer,
                )
            }
            Self::AddFlat { name, layers } => add_again(&[name], layers, false),
            Self::Revert { name, layers } => revert(
                root,
                &RevertOptions {
                    names: vec![name],
                    layers,
                },
                observer,
            ),
            Self::Remove { name } => remove(
                root,
                &RemoveOptions {
                    names: vec![name],
                    unpainted: false,
                },
                observer,
            ),
            Self::RemoveUnpainted => remove(
                root,
                &RemoveOptions {
                    names: Vec::new(),
                    unpainted: true,
                },
                observer,
            ),
            Self::UseNewer { name } => add_again(&[name], Vec::new(), true),
            Self::FetchOriginals { names } => add_again(&names, Vec::new(), false),
            Self::Describe {
                name,
                author,
                description,
                version,
            } => describe(
                root,
                &MetaOptions {
                    name,
                    author,
                    description,
                    version,
                    ..MetaOptions::default()
                },
                observer,
            ),
            Self::Rename { folder } => describe(
                root,
                &MetaOptions {
                    folder: Some(folder),
                    ..MetaOptions::default()
                },
                observer,
            ),
            Self::NewUuid => describe(
                root,
                &MetaOptions {
                    new_uuid: true,
                    ..MetaOptions::default()
                },
                observer,
            ),
        }
    }
}

/// Its summary begins as in "Added 2 textures to MyMod".
pub fn of_addition(report: &AddReport, verb: &str, preposition: &str) -> Outcome {
    let files = report.textures.iter().flat_map(|texture| &texture.files);
    let describe = |file: &ops::ExtractedFile| match file.outcome {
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
        outcome.say(&format!(
            "{verb} {count} {preposition} {}.",
            printable(&paths::file_name(&report.folder))
        ));
    }
    for paths in report.equal_pictures.iter().take(MAX_TOLD) {
        let names = listed(
            paths
                .iter()
                .map(|path| printable(&paths::file_name(path)).into_owned()),
        );
        outcome.say(&format!(
            "{names} are equal pictures. To change them alike, paint one, and save it over the \
             rest."
        ));
    }
    for texture in report.textures.iter().take(MAX_TOLD) {
        if let Some(mask) = texture.mask.as_ref().filter(|mask| !mask.is_in_mod) {
            outcome.say(&format!(
                "The mask {} tints what you paint. To change that, add the mask too, from the \
                 page of the texture.",
                quoted(&mask.name)
            ));
        }
        if let Some(users) = User::best_known(&texture.used_by, &[]) {
            let name = texture.readable_name.as_ref().unwrap_or(&texture.name);
            outcome.say(&format!(
                "Your changes to {} will show on {users}.",
                quoted(name)
            ));
        }
    }
    outcome
}

fn pack(root: &Path, options: &PackOptions, observer: &dyn Observer) -> Result<Outcome> {
    let report = ops::pack(root, options, observer)?;
    let mut outcome = Outcome {
        errors: report.failures.iter().map(advice::of_error).collect(),
        faults: report.faults.iter().map(advice::of_fault).collect(),
        ..Outcome::default()
    };
    match (&report.archive, &report.installed) {
        (_, Some(installed)) => outcome.say(&format!(
            "Installed {}. Enable it in your mod manager, if you have not yet.",
            shown(installed)
        )),
        (Some(archive), None) => outcome.say(&format!("Packed {}.", shown(archive))),
        (None, None) => outcome.errors.insert(
            0,
            "The mod was not packed. Mend the errors, and try again.".to_owned(),
        ),
    }
    Ok(outcome)
}

fn revert(root: &Path, options: &RevertOptions, observer: &dyn Observer) -> Result<Outcome> {
    let report = ops::revert(root, options, observer)?;
    let mut outcome = Outcome {
        errors: report.failures.iter().map(advice::of_error).collect(),
        ..Outcome::default()
    };
    match report
        .files
        .iter()
        .filter(|file| file.outcome == ops::Outcome::Written)
        .count()
    {
        0 if report.files.is_empty() => {}
        0 => outcome.say("No picture had to be made anew."),
        count => outcome.say(&format!("Brought back {}.", counted(count, "picture"))),
    }
    if let Some(backup) = &report.backup {
        outcome.say(&format!(
            "What you had painted is in the backup {}.",
            shown(backup)
        ));
    }
    Ok(outcome)
}

fn remove(root: &Path, options: &RemoveOptions, observer: &dyn Observer) -> Result<Outcome> {
    let report = ops::remove(root, options, observer)?;
    let mut outcome = Outcome::default();
    outcome.say(&match &report.backup {
        Some(backup) => format!(
            "Removed {}. What was taken away is in the backup {}.",
            listed_names(&report.textures),
            shown(backup)
        ),
        None => "No texture is known to be unpainted, so nothing was removed.".to_owned(),
    });
    Ok(outcome)
}

fn describe(root: &Path, options: &MetaOptions, observer: &dyn Observer) -> Result<Outcome> {
    ops::meta(root, options, observer)?;
    let mut outcome = Outcome::default();
    outcome.say("Saved the mod's details. Players get them when you pack it again.");
    Ok(outcome)
}
