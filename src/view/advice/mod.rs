//! Warnings, errors and faults in the page's words, which need no terminal and no config.
//!
//! A message is some sentences, and then a line for each folder that they are about.

mod places;
#[cfg(test)]
mod tests;

use std::path::Path;

use serde::Serialize;

use crate::error::ended;
use crate::ops::{Fault, FaultCode, Severity};
use crate::warning::{FileWarning, ModWarning, NormalFlaw, PictureWarning, SourceWarning, Topic};
use crate::words::{listed, listed_names, listed_paths, printable, quoted, shown};
use crate::{Error, Mistake, Warning};

/// What shows that a sentence is advice for the command line, or for whoever edits a config.
const NOT_FOR_THE_PAGE: [&str; 4] = [" --", "`vtex", "SOURCE", "its Source,"];
const INVERT_GREEN: &str =
    "If green points up in it, as in Blender's maps, invert its green channel.";

/// Makes a message of any sentences.
pub fn message(text: &str) -> String {
    let (text, folders) = places::taken_out_of(text);
    let mut sentences = text.split_inclusive(". ");
    let reason = sentences.next();
    let advice =
        sentences.filter(|sentence| !NOT_FOR_THE_PAGE.iter().any(|mark| sentence.contains(mark)));
    let text: String = reason.into_iter().chain(advice).collect();
    let lines = [text.trim_end().to_owned()].into_iter().chain(folders);
    lines.collect::<Vec<_>>().join("\n")
}

pub fn of_warning(warning: &Warning) -> String {
    message(&match &warning.topic {
        Topic::Picture(PictureWarning::NormalMaps { flaw, pictures }) => {
            format!(
                "The game will light {} wrongly. {}",
                listed_paths(pictures),
                of_flaw(*flaw)
            )
        }
        Topic::Picture(PictureWarning::AssumedDirectX(pictures)) => format!(
            "vtex takes {} for an ordinary normal map of the DirectX kind. {INVERT_GREEN}",
            listed_paths(pictures)
        ),
        Topic::Picture(PictureWarning::NewerUnused(pairs)) => format!(
            "The mod does not use your newest picture: {}.",
            listed(pairs.iter().map(ToString::to_string))
        ),
        Topic::File(FileWarning::InConfig { config, remark, .. }) => {
            format!("{} That is in {}.", ended(remark), shown(config))
        }
        Topic::File(FileWarning::Fault { message, .. }) => message.clone(),
        Topic::File(FileWarning::SurplusLayer {
            texture,
            layer,
            picture,
            ..
        }) => format!(
            "The mod has a {} layer for {}, which the original does not have. Its picture is {}.",
            printable(layer),
            quoted(texture),
            shown(picture)
        ),
        Topic::Mod(ModWarning::LayersLacking(lacking)) => format!(
            "A layer without a picture is black in the game, and there is none for {}.",
            listed(lacking.iter().map(|(texture, layers)| format!(
                "{} of {}",
                printable(&layers.join(" or ")),
                quoted(texture)
            )))
        ),
        Topic::Mod(ModWarning::Uncompiled { text, problem, .. }) => format!(
            "{} is packed as text, which the game may not read, since it cannot be compiled. \
            {problem}",
            shown(text)
        ),
        Topic::Source(SourceWarning::SharedGtex(shared)) => format!(
            "The game has one texture under several names: {}. Script Extender gives your painting \
            to only one of them, so some items may keep the game's.",
            listed(shared.iter().map(|(_, names)| listed_names(names)))
        ),
        _ => warning.to_string(),
    })
}

/// What can be done in a paint program.
fn of_flaw(flaw: NormalFlaw) -> String {
    match flaw {
        NormalFlaw::Ordinary => format!(
            "That is an ordinary normal map, with X in red, and the game wants X in alpha. Copy its \
            red channel into its alpha channel, and save it with alpha. {INVERT_GREEN}"
        ),
        NormalFlaw::ConvertedTwice => {
            "This mod takes it for an ordinary normal map, with X in red, but its red \
            channel is blank. If it has X in alpha, copy that channel into red."
                .to_owned()
        }
        NormalFlaw::NoZ => {
            "The game reads a normal map's Z from the blue channel, which is black. Fill \
            that channel with white."
                .to_owned()
        }
        NormalFlaw::AlphaLost => flaw.to_string(),
    }
}

pub fn of_error(error: &Error) -> String {
    message(&sentences_of(error))
}

fn sentences_of(error: &Error) -> String {
    match error {
        Error::Config { path, mistakes } => {
            let each = mistakes
                .iter()
                .map(|mistake| sentences_of_mistake(mistake, path));
            each.collect::<Vec<_>>().join(" ")
        }
        Error::Texture { name, cause } => format!(
            "{} That concerns the texture {}.",
            sentences_of(cause),
            quoted(name)
        ),
        Error::GameNotFound { .. } => {
            "vtex has not found the game. Say where it is, under Folders.".to_owned()
        }
        Error::UserFolderNotFound { .. } => {
            "vtex has not found your Mods folder. Say where it is, under Folders.".to_owned()
        }
        _ => error.to_string(),
    }
}

pub fn of_mistake(mistake: &Mistake, config: &Path) -> String {
    message(&sentences_of_mistake(mistake, config))
}

fn sentences_of_mistake(mistake: &Mistake, config: &Path) -> String {
    let problem = ended(printable(&mistake.message));
    match mistake.picture {
        Some(_) => problem,
        None => format!(
            "The list of pictures, {}, has been edited and has a mistake: {problem}",
            shown(config)
        ),
    }
}

#[derive(Clone, Serialize)]
pub struct ToldFault {
    severity: Severity,
    code: FaultCode,
    meaning: &'static str,
    mod_name: Option<String>,
    pub message: String,
    remedy: String,
}

pub fn of_fault(fault: &Fault) -> ToldFault {
    let said = message(&fault.message);
    let sentences = said.lines().next().unwrap_or_default();
    ToldFault {
        severity: fault.severity,
        code: fault.code,
        meaning: fault.code.meaning(),
        mod_name: fault
            .mod_name
            .as_deref()
            .map(|name| printable(name).into_owned()),
        message: format!("{sentences}\n{}", shown(&fault.path)),
        remedy: message(&fault.remedy),
    }
}
