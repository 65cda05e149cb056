//! The requests that change one of the user's mods. Each starts a job.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Deserialize;

use super::browse::Which;
use crate::ops::{self, AddOptions, FileFormat};
use crate::source::{Choice, Chosen, Source, warn_if_shared};
use crate::view::group::GroupContent;
use crate::view::jobs::Outcome;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::view::steps::{self, Step};
use crate::words::printable;
use crate::{Observer, Result};

const MAX_ADDED: usize = 200;

#[derive(Deserialize)]
pub struct Change {
    mod_name: String,
    #[serde(flatten)]
    step: Step,
}

pub fn change(session: &Arc<Session>, Change { mod_name, step }: Change) -> Answer {
    let root = session.work.writable_mod(&mod_name)?.root;
    if !root.is_dir() {
        return Err(Refusal::NoSuch("mod"));
    }
    let cache = session.work.cache();
    start(session, step.title(&mod_name), &mod_name, move |observer| {
        step.take(&root, cache, observer)
    })
}

fn start(
    session: &Arc<Session>,
    title: String,
    mod_name: &str,
    work: impl FnOnce(&dyn Observer) -> Result<Outcome> + Send + 'static,
) -> Answer {
    let owner = Arc::clone(session);
    Reply::json(&session.jobs.start(title, mod_name, move |observer| {
        let outcome = work(observer);
        owner.work.scan();
        owner.note_change();
        outcome
    })?)
}

#[derive(Deserialize)]
pub struct Addition {
    mod_name: String,
    format: PaintedFormat,
    /// Textures that the mod has already stay in their own format.
    #[serde(default)]
    keep_format: bool,
    textures: Vec<Which>,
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
    let Ticked {
        source,
        places,
        plain_ids,
    } = find_all(session, &addition.textures)?;
    let options = AddOptions {
        format: match addition.format {
            PaintedFormat::Png => FileFormat::Png,
            PaintedFormat::Tga => FileFormat::Tga,
        },
        keep_format: addition.keep_format,
        switch: !addition.keep_format,
        ..AddOptions::default()
    };
    let title = format!("Adding to {}", printable(&addition.mod_name));
    start(session, title, &addition.mod_name, move |observer| {
        let choose = |place: &Place| Chosen {
            set: place.set,
            texture: &source.sets[place.set].textures[place.texture],
            asked_as: None,
        };
        let plain = plain_ids
            .iter()
            .filter_map(|id| source.catalog(observer).plain_texture(id));
        let chosen = Choice {
            of_sets: places.iter().map(choose).collect(),
            plain: plain.collect(),
        };
        chosen
            .plain
            .iter()
            .for_each(|texture| warn_if_shared(texture, observer));
        let report = ops::add_chosen(
            project,
            Some((&source, &chosen)),
            &[],
            &[],
            &options,
            observer,
        )?;
        Ok(steps::of_addition(&report, "Added", "to"))
    })
}

struct Ticked {
    source: Arc<Source>,
    /// In the order of their sets, as `add` wants them.
    places: Vec<Place>,
    plain_ids: Vec<String>,
}

fn find_all(session: &Session, textures: &[Which]) -> Result<Ticked, Refusal> {
    let refusal = |advice: &str| Refusal::Failed(advice.to_owned());
    let mut source: Option<Arc<Source>> = None;
    let mut places = Vec::new();
    let mut plain_ids = Vec::new();
    let mut gtex_names = HashSet::new();
    for Which { group, gtex } in textures {
        let group = session.group(*group)?;
        let own_source = match &group.content {
            GroupContent::Set(set) => &set.source,
            GroupContent::Plain(source) => source,
            GroupContent::Config(_) => {
                return Err(refusal(
                    "A texture that is made of pictures is in a mod already.",
                ));
            }
        };
        if !Arc::ptr_eq(
            source.get_or_insert_with(|| Arc::clone(own_source)),
            own_source,
        ) {
            return Err(refusal(
                "Add the textures that are compared with by themselves.",
            ));
        }
        if !gtex_names.insert(gtex) {
            return Err(refusal(
                "Two of these replace the same texture. Choose only one of them.",
            ));
        }
        let Some(set) = group.set() else {
            plain_ids.push(gtex.clone());
            continue;
        };
        let mut listed = set.listed().textures.iter();
        let texture = listed.rposition(|found| found.name == *gtex);
        places.push(Place {
            set: set.index,
            texture: texture.ok_or(Refusal::NoSuch("texture"))?,
        });
    }
    places.sort();
    Ok(Ticked {
        source: source.ok_or_else(|| refusal("Choose a texture first."))?,
        places,
        plain_ids,
    })
}
