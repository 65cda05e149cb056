//! One tile set from any mix of tile sets and configs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{MappingsTarget, SetReport};
use crate::error::refuse;
use crate::names::{has_extension, is_safe_stem, shown};
use crate::parallel::map_files;
use crate::publish::MappingUpdate;
use crate::publish::publish;
use crate::source::Selector;
use crate::source::input::{Input, InputTexture, Part, PartTextures};
use crate::storage::{Output, paths};
use crate::tileset::Layer;
use crate::write::{Plan, Settings};
use crate::{Observer, Result};

/// Which textures [`merge`] is to take, and what else to do.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MergeOptions {
    /// Where the paths of any configs start.
    pub root: Option<PathBuf>,
    /// The textures to take, or none for all.
    pub only: Vec<String>,
    /// The textures to leave out.
    pub exclude: Vec<String>,
    /// The mappings file to create or update.
    pub mappings: MappingsTarget,
}

/// A texture that two inputs have.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replacement {
    /// Its GTex name.
    pub name: String,
    /// The earlier input.
    pub from: PathBuf,
    /// The later input, which won.
    pub by: PathBuf,
}

/// What [`merge`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MergeReport {
    /// The set that was written.
    pub set: SetReport,
    /// What replaced what.
    pub replaced: Vec<Replacement>,
}

/// Writes the textures of `inputs`, which are sources or configs, to the set `gts`. That may be one of them.
///
/// Where a GTex name occurs twice, the later input wins. If this fails, every input and any earlier set is as it was.
pub fn merge(
    inputs: &[PathBuf],
    gts: &Path,
    options: &MergeOptions,
    observer: &dyn Observer,
) -> Result<MergeReport> {
    let name = paths::file_name(gts);
    if !has_extension(&name, "gts")
        || !name
            .rsplit_once('.')
            .is_some_and(|(stem, _)| is_safe_stem(stem))
    {
        refuse!(
            "{} cannot be the output; give a file name that Windows allows, ending in .gts",
            shown(gts)
        );
    }
    let mappings = MappingUpdate::prepare(&options.mappings, gts, None)?;
    // Before any input is read, since one may be the output, which another run or a killed one may have in hand.
    let output = Output::open(paths::parent(gts), observer)?;
    let inputs = inputs
        .iter()
        .map(|path| Input::open(path, options.root.as_deref(), observer))
        .collect::<Result<Vec<_>>>()?;

    let is_output = |part: &Part| paths::is_same_file(&part.path, gts);
    let mut parts: Vec<&Part> = Vec::new();
    for input in &inputs {
        // Where a folder is merged into itself again, the earlier result must not win over what has changed.
        parts.extend(
            input
                .parts
                .iter()
                .filter(|part| is_output(part))
                .chain(input.parts.iter().filter(|part| !is_output(part))),
        );
    }
    let layers = common_layers(&parts)?;
    let (entries, replaced) = latest(select(&inputs, &parts, options, observer)?);
    parts
        .iter()
        .try_for_each(|part| part.check_claim(entries.iter().copied(), observer))?;
    let textures = map_files(entries.into_iter(), InputTexture::load)
        .into_iter()
        .collect::<Result<Vec<_>>>()?;

    let settings = settings_for(&parts, parts.iter().copied().find(|part| is_output(part)));
    let page_files = parts
        .iter()
        .filter(|part| !is_output(part))
        .flat_map(|part| match &part.content {
            PartTextures::Set(set, _) => set
                .page_files
                .iter()
                .filter_map(|file| Some(file.blob(set).ok()?.disk_path().to_owned()))
                .collect(),
            PartTextures::Pictures(_) => Vec::new(),
        });
    let set = publish(
        &Plan::new(layers, &textures, settings)?,
        output,
        gts,
        &page_files.collect::<Vec<_>>(),
        mappings,
        observer,
    )?;
    Ok(MergeReport { set, replaced })
}

fn common_layers<'a>(parts: &[&'a Part]) -> Result<&'a [Layer]> {
    let Some(first) = parts.first() else {
        refuse!("there is nothing to merge; give at least one input")
    };
    if let Some(other) = parts.iter().find(|other| !first.has_layers_of(other)) {
        let [ours, theirs] = [first, other].map(|part| {
            format!(
                "{} has {}",
                shown(&part.path),
                Layer::describe(&part.layers)
            )
        });
        refuse!(
            "the inputs' layers do not agree: {ours}, but {theirs}; merge only inputs with the same layers"
        );
    }
    Ok(&first.layers)
}

fn select<'a>(
    inputs: &'a [Input],
    parts: &[&'a Part],
    options: &MergeOptions,
    observer: &dyn Observer,
) -> Result<Vec<InputTexture<'a>>> {
    let all: Vec<InputTexture<'_>> = parts.iter().flat_map(|part| part.entries()).collect();
    let banks = || {
        inputs
            .iter()
            .filter_map(|input| Some(input.source.as_ref()?.readable_names(observer)))
            .collect()
    };
    let selector = Selector::new(all.iter().map(|entry| entry.name()), &banks);
    let mut is_taken = vec![options.only.is_empty(); all.len()];
    for (names, take) in [(&options.only, true), (&options.exclude, false)] {
        for name in names {
            selector
                .select(name)?
                .into_iter()
                .for_each(|(index, _)| is_taken[index] = take);
        }
    }
    if !is_taken.contains(&true) {
        refuse!("no texture is left to merge; check --only and --exclude");
    }
    Ok(all
        .into_iter()
        .zip(is_taken)
        .filter_map(|(entry, is_taken)| is_taken.then_some(entry))
        .collect())
}

/// The last entry of each name, in the place of the first, so that a patched set keeps its layout.
fn latest(entries: Vec<InputTexture<'_>>) -> (Vec<InputTexture<'_>>, Vec<Replacement>) {
    let (mut latest, mut places, mut replaced) =
        (Vec::<InputTexture<'_>>::new(), HashMap::new(), Vec::new());
    for entry in entries {
        let place = *places.entry(entry.name()).or_insert(latest.len());
        match latest.get_mut(place) {
            None => latest.push(entry),
            Some(earlier) => {
                replaced.push(Replacement {
                    name: entry.name().to_owned(),
                    from: earlier.part.path.clone(),
                    by: entry.part.path.clone(),
                });
                *earlier = entry;
            }
        }
    }
    (latest, replaced)
}

/// A set that is patched in place keeps its settings. Otherwise each is what all inputs have, or else the default.
fn settings_for(parts: &[&Part], in_place: Option<&Part>) -> Settings {
    let mut settings = in_place.map_or_else(Settings::default, |part| part.settings);
    if let (None, Some(first)) = (in_place, parts.first()) {
        for entry in first.settings.changes().filter(|entry| {
            parts
                .iter()
                .all(|part| part.settings.entries().contains(entry))
        }) {
            drop(settings.set(entry.0, &entry.1));
        }
        // Duplicates are shared only within a page file.
        settings.one_file_per_gtex = false;
    }
    settings.deduplicate_tiles = true;
    settings.validate = parts.iter().any(|part| part.settings.validate);
    if settings.problems().is_empty() {
        settings
    } else {
        Settings {
            validate: settings.validate,
            ..Settings::default()
        }
    }
}
