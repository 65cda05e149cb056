//! The user's own mods, as `status` finds them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::browse::Card;
use crate::ops::{
    Freshness, MetaReport, NextStep, OptionStatus, PictureState, Severity, StatusReport,
    TextureStatus,
};
use crate::storage::paths;
use crate::view::advice;
use crate::view::id::Id;
use crate::view::names::Names;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::view::steps::Offer;
use crate::view::work::OwnMod;
use crate::words::{printable, shown};
use crate::{Error, Remedy};

#[derive(Serialize)]
struct ModInfo {
    name: String,
    folder: String,
    is_in_work: bool,
    picture_folders: Vec<String>,
    package_id: Option<Id>,
    /// Whether what follows is of its files as they are now.
    is_current: bool,
    details: Option<Details>,
    standing: Option<ModStanding>,
    textures: Vec<TextureInfo>,
    options: Vec<OptionInfo>,
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Details {
    name: Option<String>,
    author: Option<String>,
    description: Option<String>,
    version: Option<String>,
}

#[derive(Serialize)]
struct ModStanding {
    archive: Freshness,
    installed: Freshness,
    installed_option: Option<String>,
    next: NextStep,
}

#[derive(Serialize)]
struct OptionInfo {
    name: String,
    /// Those that differ in it.
    textures: Vec<Card>,
}

impl OptionInfo {
    fn of(status: &OptionStatus, own: &OwnMod, session: &Session, names: &Names) -> Self {
        let mut groups = session.options.all();
        groups.retain(|group| {
            let is_the_mods = own.groups.iter().any(|config| config.path == group.path);
            is_the_mods
                && group
                    .option()
                    .is_some_and(|option| option.name == status.name)
        });
        let card = |gtex: &String| {
            groups
                .iter()
                .find_map(|group| Card::called(gtex, group, names))
        };
        Self {
            name: status.name.clone(),
            textures: status.textures.iter().filter_map(card).collect(),
        }
    }
}

#[derive(Serialize)]
struct TextureInfo {
    #[serde(flatten)]
    card: Card,
    pictures: Vec<PictureInfo>,
}

#[derive(Serialize)]
struct PictureInfo {
    layer_name: String,
    paths: Vec<String>,
    state: PictureState,
    /// Whether a note is about it.
    is_wrong: bool,
}

#[derive(Serialize)]
struct Note {
    severity: Severity,
    message: String,
    offers: Vec<Offer>,
    /// Those that it finds fault with.
    pictures: Vec<String>,
}

impl Note {
    fn new<'a>(
        severity: Severity,
        message: String,
        remedies: impl IntoIterator<Item = &'a Remedy>,
        pictures: impl IntoIterator<Item = &'a Path>,
    ) -> Self {
        Self {
            severity,
            message,
            offers: remedies.into_iter().filter_map(Offer::of).collect(),
            pictures: pictures.into_iter().map(shown).collect(),
        }
    }

    /// Each mistake in a config is a note by itself.
    fn of_error(error: &Error) -> Vec<Self> {
        let Error::Config { path, mistakes } = error else {
            return vec![Self::new(
                Severity::Error,
                advice::of_error(error),
                error.remedies(),
                error.path(),
            )];
        };
        let notes = mistakes.iter().map(|mistake| {
            Self::new(
                Severity::Error,
                advice::of_mistake(mistake, path),
                &mistake.remedies,
                mistake.picture.as_deref(),
            )
        });
        notes.collect()
    }

    fn all_in(report: &StatusReport) -> Vec<Self> {
        let warnings = report.warnings.iter().map(|warning| {
            Self::new(
                Severity::Warning,
                advice::of_warning(warning),
                warning.remedies(),
                warning.flawed_pictures(),
            )
        });
        report
            .errors
            .iter()
            .flat_map(Self::of_error)
            .chain(warnings)
            .collect()
    }
}

impl ModInfo {
    fn of(own: &OwnMod, session: &Session, names: &Names) -> Self {
        let latest = session.desk.latest(&own.root);
        let findings = latest.findings.as_deref();
        let status = findings.map(|findings| findings.status.as_ref());
        let mut notes = status.map_or_else(Vec::new, |status| {
            status.map_or_else(Note::of_error, Note::all_in)
        });
        notes
            .iter_mut()
            .for_each(|note| note.message = names.put_into(&note.message));
        let report = status.and_then(Result::ok);
        let options = report.into_iter().flat_map(|report| &report.options);
        let textures = report.into_iter().flat_map(|report| &report.textures);
        Self {
            name: own.name.clone(),
            folder: shown(&own.root),
            is_in_work: own.is_in_work,
            picture_folders: own
                .picture_folders()
                .iter()
                .map(|folder| shown(folder))
                .collect(),
            package_id: own.groups.first().map(|group| group.package_id()),
            is_current: latest.is_current,
            details: findings
                .and_then(|findings| findings.details.clone())
                .map(Details::of),
            standing: report.map(|report| ModStanding {
                archive: report.archive,
                installed: report.installed,
                installed_option: report.installed_option.clone(),
                next: report.next,
            }),
            textures: textures
                .filter_map(|texture| TextureInfo::of(texture, own, &notes, names))
                .collect(),
            options: options
                .map(|option| OptionInfo::of(option, own, session, names))
                .collect(),
            notes,
        }
    }
}

impl Details {
    fn of(
        MetaReport {
            name,
            author,
            description,
            version,
            ..
        }: MetaReport,
    ) -> Self {
        Self {
            name,
            author,
            description,
            version,
        }
    }
}

impl TextureInfo {
    fn of(texture: &TextureStatus, own: &OwnMod, notes: &[Note], names: &Names) -> Option<Self> {
        let pictures = texture.pictures.iter().map(|picture| {
            let paths: Vec<String> = picture.paths.iter().map(|path| shown(path)).collect();
            PictureInfo {
                layer_name: printable(&picture.layer_name).into_owned(),
                is_wrong: notes
                    .iter()
                    .any(|note| paths.iter().any(|path| note.pictures.contains(path))),
                state: picture.state,
                paths,
            }
        });
        Some(Self {
            card: own
                .groups
                .iter()
                .find_map(|group| Card::called(&texture.name, group, names))?,
            pictures: pictures.collect(),
        })
    }
}

pub fn list(session: &Session) -> Answer {
    let names = session.names();
    let mods = session.mods();
    Reply::json(&Vec::from_iter(
        mods.iter().map(|own| ModInfo::of(own, session, &names)),
    ))
}

#[derive(Deserialize)]
pub struct Which {
    mod_name: String,
}

/// Only ever a folder, since the system would run a file.
pub fn open_pictures(session: &Session, Which { mod_name }: Which) -> Answer {
    let own = session.mods().into_iter().rfind(|own| own.name == mod_name);
    let own = own.ok_or(Refusal::NoSuch("mod"))?;
    // On macOS, a folder with an ending can be a program.
    let is_plain_folder =
        |folder: &PathBuf| folder.is_dir() && paths::extension(&paths::real(folder)) != "app";
    let folder = own
        .picture_folders()
        .into_iter()
        .chain([own.root])
        .find(is_plain_folder);
    let folder = folder.ok_or(Refusal::NoSuch("folder"))?;
    let failure = |_| {
        Refusal::Failed(format!(
            "vtex cannot open a window on this computer. Go to the folder yourself.\n{}",
            shown(&folder)
        ))
    };
    open::that_detached(&folder).map_err(failure)?;
    Reply::json(&())
}
