//! From a mod's folder to the archive that players install.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::build::{Company, build_among, distinct_sets};
use super::verify::{Audience, verify_for};
use super::{BuildOptions, BuildReport, Fault, LeftOut, MappingsTarget, SetReport, Severity};
use crate::game::layout::{self, MAPPINGS_FILE};
use crate::game::mod_folder::ModPlace;
use crate::names::has_extension;
use crate::project::contents::Contents;
use crate::project::outputs::Outputs;
use crate::project::place::Place;
use crate::project::{OwnBanks, Project};
use crate::storage::{MAX_PART_BYTES, Member, Output, Stamp, Transfer, paths, write_archive};
use crate::warning::{ModStep, PictureWarning, Warning};
use crate::words::shown;
use crate::{Error, Observer, Result};

/// Where [`pack`] is to put the archive.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PackOptions {
    /// The archive, or the folder for it. By default, `<Folder>.pak` in the mod's folder.
    pub output: Option<PathBuf>,
    /// Also put it into the player's `Mods` folder.
    pub install: bool,
    /// Configs, or folders of them, that are kept outside the mod. They are built too.
    pub configs: Vec<PathBuf>,
    /// As [`BuildOptions::cache`].
    pub cache: Option<PathBuf>,
    /// As [`BuildOptions::clean`].
    pub clean: bool,
}

/// What [`pack`] did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PackReport {
    /// The sets that were built.
    pub sets: Vec<SetReport>,
    /// Why the other configs were not. If there are any, there is no archive.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
    /// The sets that were packed as they are, since no config builds them.
    #[serde(serialize_with = "crate::serialized::paths")]
    pub unbuilt_sets: Vec<PathBuf>,
    /// What [`verify`](super::verify()) finds in the mod. If any is an error, there is no archive.
    pub faults: Vec<Fault>,
    /// The archive, or its main part.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub archive: Option<PathBuf>,
    /// Its copy in the player's `Mods` folder.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub installed: Option<PathBuf>,
    /// The `meta.lsx`, if the mod had none.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub new_meta: Option<PathBuf>,
    /// How many files the archive holds.
    pub files: usize,
    /// How many files it is split into.
    pub parts: usize,
    /// Their size in bytes.
    pub bytes: u64,
    /// What it does not hold, by reason.
    pub left_out: Vec<LeftOut>,
}

/// Builds the configs of the mod in `folder`, updates its mappings, and packs and verifies it.
pub fn pack(folder: &Path, options: &PackOptions, observer: &dyn Observer) -> Result<PackReport> {
    let mut project = Project::at(folder)?;
    let output = project.lock(observer)?;
    // Whatever stands in the way is told before the long work.
    let mut outputs = Outputs::of(&project, &options.configs, observer)?;
    project.check_identity(!outputs.to_build.is_empty(), observer)?;
    let places = Places::choose(&project, options, observer)?;
    let mut report = PackReport::default();
    let meta = project.meta_path();
    if !paths::is_there(&meta)? {
        output.write(&meta, project.new_meta_text().as_bytes())?;
        report.new_meta = Some(meta);
    }

    let mut stamps = stamps_of(&outputs);
    let built = build(&project, &outputs, options, observer)?;
    report.sets = built.sets;
    report.failures = std::mem::take(&mut outputs.failures);
    report.failures.extend(built.failures);
    if !report.failures.is_empty() {
        return Ok(report);
    }
    outputs.retire(&project, &output, observer)?;
    let banks = OwnBanks::of(&project)?;
    outputs.warn(&project, &banks, observer);
    let contents = Contents::of(&project, &outputs, &banks, observer)?;
    publish(&contents.members, &places, &output, &mut report, observer)?;
    report.left_out = contents.left_out;
    report.unbuilt_sets = outputs.unbuilt;
    if report.installed.is_some() {
        project.warn_of_no_extender(observer);
    }

    let step = if options.install {
        ModStep::Install
    } else {
        ModStep::Pack
    };
    let again = options.configs.is_empty().then(|| project.remedy(step));
    stamps.retain(|(path, stamp)| Stamp::at(path) != *stamp);
    let saved = stamps.into_iter().map(|(path, _)| path);
    observer.tell_of(saved, |paths| {
        Warning::new(PictureWarning::SavedMeanwhile(paths), again)
    });
    Ok(report)
}

/// Of the configs that are built, and of their pictures.
fn stamps_of(outputs: &Outputs) -> Vec<(PathBuf, Option<Stamp>)> {
    let pictures = outputs
        .built_textures()
        .flat_map(|texture| &texture.pictures);
    let configs = outputs.to_build.iter().map(|config| config.path.clone());
    let files = configs.chain(pictures.map(|picture| picture.path.clone()));
    files.map(|path| (path.clone(), Stamp::at(&path))).collect()
}

fn build(
    project: &Project,
    outputs: &Outputs,
    options: &PackOptions,
    observer: &dyn Observer,
) -> Result<BuildReport> {
    let mut options = BuildOptions {
        cache: options.cache.clone(),
        clean: options.clean,
        ..BuildOptions::default()
    };
    let company = Company {
        sets: distinct_sets(&outputs.to_build, &options)?,
        old_sets: outputs.overlapping.clone(),
    };
    let mut report = BuildReport::default();
    for config in &outputs.to_build {
        let likely = ModPlace::of(&config.set_path())
            .and_then(|set| set.mappings_file(Some(&config.path)).ok());
        options.mappings = MappingsTarget::File(likely.unwrap_or_else(|| project.mappings_path()));
        report.note(build_among(config, &company, &options, observer))?;
    }
    Ok(report)
}

struct Places<'a> {
    output: Place<'a>,
    installed: Option<Place<'a>>,
}

impl<'a> Places<'a> {
    fn choose(
        project: &'a Project,
        options: &PackOptions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let output = Place::of_output(project, options.output.as_deref())?;
        let installed = options
            .install
            .then(|| Place::among_installed(project, observer));
        Ok(Self {
            output,
            installed: installed.transpose()?,
        })
    }
}

/// It is the archive that is verified, since that is all that the game will see.
fn publish(
    members: &[Member],
    places: &Places<'_>,
    output: &Output,
    report: &mut PackReport,
    observer: &dyn Observer,
) -> Result<()> {
    let target = &places.output.path;
    let staged = write_archive(members, target, MAX_PART_BYTES, output, observer)?;
    let has_textures = |member: &Member| {
        has_extension(&member.name, "gts") || layout::is_called(&member.name, MAPPINGS_FILE)
    };
    if members.iter().any(has_textures) {
        let faults = verify_for(Audience::Author, &staged.parts[..1], observer)?
            .faults
            .into_iter();
        let in_folder = |fault| relocated(fault, &staged.parts[0], paths::or_here(output.folder()));
        report.faults = faults.map(in_folder).collect();
    }
    if report
        .faults
        .iter()
        .any(|fault| fault.severity == Severity::Error)
    {
        return Ok(());
    }

    let is_elsewhere = |place: &&Place<'_>| paths::real(&place.path) != paths::real(target);
    if let Some(installed) = places.installed.as_ref().filter(is_elsewhere) {
        installed.fill(&staged.parts, Transfer::Copy, output, observer)?;
    }
    places
        .output
        .fill(&staged.parts, Transfer::Move, output, observer)?;
    report.archive = Some(target.clone());
    report.installed = places.installed.as_ref().map(|place| place.path.clone());
    report.files = members.len();
    report.parts = staged.parts.len();
    report.bytes = staged.bytes;
    Ok(())
}

/// `fault` in `archive`, told of the files in `root` that it was packed from.
fn relocated(mut fault: Fault, archive: &Path, root: &Path) -> Fault {
    if let Ok(inside) = fault.path.strip_prefix(archive) {
        fault.path = root.join(inside).components().collect();
    }
    fault.message = fault.message.replace(&shown(archive), &shown(root));
    fault
}
