//! From a mod's folder to the archive that players install.

mod place;

use std::path::{Path, PathBuf};

use place::Place;

use super::{BuildOptions, Fault, LeftOut, MappingsTarget, SetReport, Severity, build_all, verify};
use crate::game::layout::{self, MAPPINGS_FILE, PACKED_FOLDERS};
use crate::game::{install, mod_folder, rules};
use crate::names::has_extension;
use crate::project::working_mod::WorkingMod;
use crate::project::{self, contents::Contents};
use crate::storage::{MAX_PART_BYTES, Member, Output, Transfer, paths, write_archive};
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
    /// As [`BuildOptions::cache`].
    pub cache: Option<PathBuf>,
    /// As [`BuildOptions::clean`].
    pub clean: bool,
}

/// What [`pack`] did.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct PackReport {
    /// The sets that were built.
    pub sets: Vec<SetReport>,
    /// Why the other configs were not. If there are any, there is no archive.
    pub failures: Vec<Error>,
    /// What [`verify`] finds in the mod. If any is an error, there is no archive.
    pub faults: Vec<Fault>,
    /// The archive, or its main part.
    pub archive: Option<PathBuf>,
    /// Its copy in the player's `Mods` folder.
    pub installed: Option<PathBuf>,
    /// The `meta.lsx`, if the mod had none.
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
    let working = WorkingMod::at(folder)?;
    check_has_content(&working)?;
    let configs = project::all_configs_in(&working.root);
    // Whatever stands in the way is told before the long work.
    let places = Places::choose(&working, options, observer)?;

    let mut report = PackReport::default();
    if working.ensure_meta(&Output::open(&working.root, observer)?)? {
        report.new_meta = Some(working.meta_path());
    }
    let build_options = BuildOptions {
        mappings: MappingsTarget::OfTheMod,
        cache: options.cache.clone(),
        clean: options.clean,
        ..BuildOptions::default()
    };
    let built = build_all(&configs, &build_options, observer)?;
    report.sets = built.sets;
    report.failures = built.failures;
    if report.failures.is_empty() {
        let contents = Contents::of(&working.root, &configs, observer)?;
        publish(&working, &contents.members, &places, &mut report, observer)?;
        report.left_out = contents.left_out;
    }
    if report.archive.is_some() && !report.sets.is_empty() {
        warn_of_missing_extender_config(&working, observer);
    }
    Ok(report)
}

fn check_has_content(working: &WorkingMod) -> Result<()> {
    let root = &working.root;
    paths::or_here(root)
        .read_dir()
        .map_err(|error| Error::read(root, error))?;
    if PACKED_FOLDERS
        .iter()
        .any(|top| mod_folder::has_folder(root, top))
    {
        return Ok(());
    }
    Err(Error::NotAMod {
        folder: root.clone(),
        reason: "it has no Mods or Public folder. To start a mod, use `vtex add`.".to_owned(),
    })
}

struct Places {
    output: Place,
    installed: Option<Place>,
}

impl Places {
    fn choose(
        working: &WorkingMod,
        options: &PackOptions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let uuid = working.module()?.and_then(|module| module.uuid);
        let uuid = uuid.as_deref();
        let file_name = format!("{}.pak", working.folder);
        let output = match &options.output {
            None => working.root.join(&file_name),
            Some(folder) if folder.is_dir() => folder.join(&file_name),
            Some(file) => checked_output(file, working)?,
        };
        let installed = if options.install {
            Some(Place::among_installed(
                &install::mods_folder()?,
                &file_name,
                uuid,
                observer,
            )?)
        } else {
            None
        };
        Ok(Self {
            output: Place::at(output, uuid)?,
            installed,
        })
    }
}

fn checked_output(file: &Path, working: &WorkingMod) -> Result<PathBuf> {
    let is_packed =
        |top: &&str| paths::absolute(file).starts_with(paths::absolute(&working.path_of(top)));
    let reason = if paths::extension(file) != "pak" {
        "the archive's name must end in .pak"
    } else if PACKED_FOLDERS.iter().any(is_packed) {
        "it would be among the files that are packed. Choose another folder"
    } else {
        return Ok(file.to_owned());
    };
    Err(Error::write(file, std::io::Error::other(reason)))
}

/// It is the archive that is verified, since that is all that the game will see.
fn publish(
    working: &WorkingMod,
    members: &[Member],
    places: &Places,
    report: &mut PackReport,
    observer: &dyn Observer,
) -> Result<()> {
    let output = Output::open(&working.root, observer)?;
    let target = &places.output.path;
    let staged = write_archive(members, target, MAX_PART_BYTES, &output, observer)?;
    let has_textures = |member: &Member| {
        has_extension(&member.name, "gts") || layout::is_called(&member.name, MAPPINGS_FILE)
    };
    if members.iter().any(has_textures) {
        let faults = verify(&staged.parts[..1], observer)?.faults.into_iter();
        let in_folder = |fault| relocated(fault, &staged.parts[0], paths::or_here(&working.root));
        report.faults = faults.map(in_folder).collect();
    }
    if report
        .faults
        .iter()
        .any(|fault| fault.severity == Severity::Error)
    {
        return Ok(());
    }

    let is_elsewhere = |place: &&Place| paths::real(&place.path) != paths::real(target);
    if let Some(installed) = places.installed.as_ref().filter(is_elsewhere) {
        installed.fill(&staged.parts, Transfer::Copy, observer)?;
    }
    places
        .output
        .fill(&staged.parts, Transfer::Move, observer)?;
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

fn warn_of_missing_extender_config(working: &WorkingMod, observer: &dyn Observer) {
    let path = working.extender_config_path();
    if !path.exists() {
        observer.warn(&format!(
            "Mod managers cannot tell that this mod needs Script Extender. Save this as {}: \
            {{\"RequiredVersion\": {}, \"ModTable\": \"{}\", \"FeatureFlags\": []}}",
            shown(&path),
            rules::EXTENDER_VERSION,
            working.folder
        ));
    }
}
