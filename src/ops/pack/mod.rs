//! From a mod's folder to the archive that players install.

mod delivery;
mod option;
mod report;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use delivery::{Places, deliver};
use option::OptionJob;
pub use report::{PackReport, PackedOption};

use super::build::{Company, build_among, distinct_sets};
use super::{BuildOptions, BuildReport, MappingsTarget};
use crate::check::Depth;
use crate::game::mod_folder::ModPlace;
use crate::observer::WithoutRepeats;
use crate::project::contents::Contents;
use crate::project::options::ModOption;
use crate::project::outputs::Outputs;
use crate::project::place::Place;
use crate::project::plain::PlainFiles;
use crate::project::{ModPicture, OwnBanks, Project};
use crate::publish::Cache;
use crate::storage::{Stamp, paths};
use crate::warning::{ModStep, PictureWarning, Warning};
use crate::{Error, Observer, Result};

/// A mod has an archive of its own, and one for each folder in its `Options`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Editions {
    /// Its own.
    #[default]
    Own,
    /// That of the option with this name.
    Option(String),
    /// All of them. It is the mod's own that is installed.
    All,
}

/// Where [`pack`] is to put the archive.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PackOptions {
    /// The archive, or the folder for it. By default, `<Folder>.pak` in the mod's folder.
    pub output: Option<PathBuf>,
    /// Also put it into the player's `Mods` folder.
    pub install: bool,
    /// Which of its archives to write.
    pub editions: Editions,
    /// Configs, or folders of them, that are kept outside the mod. They are built too.
    pub configs: Vec<PathBuf>,
    /// As [`BuildOptions::cache`].
    pub cache: Option<PathBuf>,
    /// As [`BuildOptions::clean`].
    pub clean: bool,
}

/// Builds the configs of the mod in `folder`, updates its mappings, and packs and verifies it.
pub fn pack(folder: &Path, options: &PackOptions, observer: &dyn Observer) -> Result<PackReport> {
    let observer: &dyn Observer = &WithoutRepeats::new(observer);
    let mut project = Project::at(folder)?;
    let output = project.lock(observer)?;
    // Whatever stands in the way is told before the long work.
    let mut outputs = Outputs::of(&project, &options.configs, observer)?;
    project.check_identity(!outputs.to_build.is_empty(), observer)?;
    let editions = editions_of(&project, options, observer)?;
    let mut report = PackReport::default();
    let meta = project.meta_path();
    if !paths::is_there(&meta)? {
        output.write(&meta, project.new_meta_text().as_bytes())?;
        report.new_meta = Some(meta);
    }

    let mut stamps = stamps_of(&outputs, &editions);
    let built = build(&project, &outputs, options, observer)?;
    report.sets = built.sets;
    report.failures = std::mem::take(&mut outputs.failures);
    report.failures.extend(built.failures);
    let mut plain = PlainFiles::default();
    report.failures.extend(plain.take(&outputs.plain, observer));
    observer.step(0)?;
    report.plain_textures = plain.count();
    if !report.failures.is_empty() {
        return Ok(report);
    }
    outputs.retire(&project, &output, observer)?;
    let banks = OwnBanks::of(&project)?;
    outputs.warn(&project, &banks, observer);
    let contents = Contents::of(&project, &outputs, &banks, observer)?;
    // The tiles of a set that was built have just been written, or checked against their hash.
    let depth = if outputs.unbuilt.is_empty() {
        Depth::Index
    } else {
        Depth::Tiles
    };
    let may_reuse = !options.clean;
    let job = OptionJob {
        project: &project,
        outputs: &outputs,
        contents: &contents,
        plain: &plain,
        output: &output,
        depth,
        cache: options
            .cache
            .as_deref()
            .map(|folder| Cache { folder, may_reuse }),
        observer,
    };
    for Edition { option, places } in &editions {
        match option {
            Some(option) => job.pack(option, places, &mut report)?,
            None => {
                deliver(
                    &plain.add_to(contents.clone(), &project)?.members,
                    depth,
                    places,
                    &output,
                    &mut report,
                    observer,
                )?;
            }
        }
        // The others would have the same errors.
        if report.archive.is_none() {
            break;
        }
    }
    report.left_out = contents.left_out;
    report.unbuilt_sets = outputs.unbuilt;
    if report.installed.is_some() {
        project.warn_of_no_extender(observer);
    }

    let again = options.step_to_repeat().map(|step| project.remedy(step));
    stamps.retain(|(path, stamp)| Stamp::at(path) != *stamp);
    let saved = stamps.into_iter().map(|(path, _)| path);
    observer.tell_of(saved, |paths| {
        Warning::new(PictureWarning::SavedMeanwhile(paths), again)
    });
    Ok(report)
}

impl PackOptions {
    fn step_to_repeat(&self) -> Option<ModStep> {
        match (&self.editions, self.install) {
            _ if !self.configs.is_empty() => None,
            (Editions::Own, true) => Some(ModStep::Install),
            (Editions::Own, false) => Some(ModStep::Pack),
            (Editions::Option(name), true) => Some(ModStep::InstallOption(name.clone())),
            _ => None,
        }
    }
}

/// One archive that is to be written.
struct Edition<'a> {
    option: Option<ModOption>,
    places: Places<'a>,
}

/// The one to install is first.
fn editions_of<'a>(
    project: &'a Project,
    options: &PackOptions,
    observer: &dyn Observer,
) -> Result<Vec<Edition<'a>>> {
    let wanted = match &options.editions {
        Editions::Own => vec![None],
        Editions::Option(name) => vec![Some(project.option_called(name)?)],
        Editions::All => [None]
            .into_iter()
            .chain(project.options().into_iter().map(Some))
            .collect(),
    };
    let folder = options
        .output
        .as_ref()
        .filter(|_| options.editions == Editions::All);
    if let Some(file) =
        folder.filter(|folder| paths::extension(folder) == "pak" && !folder.is_dir())
    {
        let reason = "each option has an archive of its own, so give a folder for them";
        return Err(Error::write(file, io::Error::other(reason)));
    }
    if options.editions != Editions::Own {
        project.warn_of_files_among_options(observer);
    }

    let mut editions = Vec::new();
    for option in wanted {
        option.iter().try_for_each(ModOption::check_name)?;
        let in_folder = folder
            .map(|folder| folder.join(paths::file_name(&project.archive_path_of(option.as_ref()))));
        let output = Place::of_output(
            project,
            option.as_ref(),
            in_folder.as_deref().or(options.output.as_deref()),
        )?;
        let is_installed = options.install && editions.is_empty();
        let installed = is_installed
            .then(|| Place::among_installed(project, observer))
            .transpose()?;
        editions.push(Edition {
            option,
            places: Places { output, installed },
        });
    }
    Ok(editions)
}

/// Of the configs that are built, and of their pictures.
fn stamps_of(outputs: &Outputs, editions: &[Edition<'_>]) -> Vec<(PathBuf, Option<Stamp>)> {
    let pictures = outputs
        .built_textures()
        .flat_map(|texture| &texture.pictures);
    let configs = outputs
        .packed()
        .into_iter()
        .map(|config| config.path.clone())
        .collect::<BTreeSet<_>>()
        .into_iter();
    let files = configs.chain(pictures.flat_map(ModPicture::paths).cloned());
    let options = editions
        .iter()
        .filter_map(|edition| edition.option.as_ref());
    let files = files.chain(
        options
            .flat_map(|option| paths::files_under(&option.folder, |_| false).unwrap_or_default()),
    );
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
