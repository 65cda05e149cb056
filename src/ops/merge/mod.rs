//! One tile set from any mix of tile sets and configs.

mod versions;

use std::path::{Path, PathBuf};

use serde::Serialize;
use versions::Versions;

use super::{MappingsTarget, SetReport};
use crate::error::refuse;
use crate::names::{has_extension, is_safe_stem};
use crate::parallel::map_files;
use crate::publish::{MappingUpdate, Publication};
use crate::source::Selector;
use crate::source::input::{Input, InputTexture, Part};
use crate::storage::{Durability, Output, paths};
use crate::tileset::Layer;
use crate::warning::FileWarning;
use crate::words::shown;
use crate::write::{Plan, Settings, TextureContent};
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
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replacement {
    /// Its GTex name.
    pub name: String,
    /// The earlier input.
    #[serde(serialize_with = "crate::serialized::path")]
    pub from: PathBuf,
    /// The later input, which won.
    #[serde(serialize_with = "crate::serialized::path")]
    pub by: PathBuf,
}

/// What [`merge`] did.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MergeReport {
    /// The set that was written.
    pub set: SetReport,
    /// What replaced what.
    pub replaced: Vec<Replacement>,
}

/// Writes the textures of `inputs`, which are sources or configs, to the set `gts`, which may be
/// one of them. If this fails, every input and any earlier set is as it was.
///
/// Where a GTex name occurs twice, a later set replaces the whole texture, and a later config the
/// layers that it names.
pub fn merge(
    inputs: &[PathBuf],
    gts: &Path,
    options: &MergeOptions,
    observer: &dyn Observer,
) -> Result<MergeReport> {
    check_output_name(gts)?;
    let mut mappings = MappingUpdate::prepare(&options.mappings, gts, None)?;
    // Before any input is read: one may be the output, which another run may have in hand.
    let output = Output::open(paths::parent(gts), observer)?;
    let open = |path: &PathBuf| Input::open(path, options.root.as_deref(), observer);
    let inputs = inputs.iter().map(open).collect::<Result<Vec<_>>>()?;

    let is_output = |part: &Part| paths::is_same_file(&part.path, gts);
    let mut parts: Vec<&Part> = Vec::new();
    for input in &inputs {
        let first = parts.len();
        parts.extend(&input.parts);
        // Where a folder is merged into itself again, the earlier result must not win.
        parts[first..].sort_by_key(|part| !is_output(part));
        if let Some(source) = &input.source {
            source.warn_of_hidden_sets(observer);
        }
    }
    let layers = common_layers(&parts)?;
    let versions = Versions::group(select(&inputs, &parts, options, observer)?);
    for part in &parts {
        part.check_claim(versions.iter().flat_map(Versions::all), observer)?;
    }
    let textures = load(&versions, layers, observer)?;

    let (in_place, others): (Vec<&Part>, Vec<&Part>) =
        parts.iter().partition(|part| is_output(part));
    if let Some(update) = &mut mappings {
        update.merged_sets = others.iter().map(|part| part.set_path.clone()).collect();
    }
    let publication = Publication {
        plan: &Plan::new(
            layers,
            &textures,
            settings_for(&parts, in_place.first().copied()),
        )?,
        path: gts,
        protected: &page_files_of(&others),
        mappings,
        // The old set may be the only copy of its textures.
        durability: if in_place.is_empty() {
            Durability::Cached
        } else {
            Durability::Flushed
        },
    };
    Ok(MergeReport {
        set: publication.publish(output, observer)?,
        replaced: versions.iter().flat_map(Versions::replacements).collect(),
    })
}

fn check_output_name(gts: &Path) -> Result<()> {
    let name = paths::file_name(gts);
    let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem);
    if !has_extension(&name, "gts") || !is_safe_stem(stem) {
        refuse!(
            "{} cannot be the output. Give a file name that Windows allows, and that ends in .gts.",
            shown(gts)
        );
    }
    Ok(())
}

fn common_layers<'a>(parts: &[&'a Part]) -> Result<&'a [Layer]> {
    let Some(first) = parts.first() else {
        refuse!("There is nothing to merge. Give at least one input.")
    };
    if let Some(other) = parts.iter().find(|other| !first.has_layers_of(other)) {
        let describe = |part: &Part| {
            format!(
                "{} has {}",
                shown(&part.path),
                Layer::describe(&part.layers)
            )
        };
        refuse!(
            "The inputs' layers do not agree: {}, but {}. Merge only inputs with the same layers.",
            describe(first),
            describe(other)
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
    let mut textures: Vec<InputTexture<'_>> =
        parts.iter().flat_map(|part| part.textures()).collect();
    let sources = inputs.iter().filter_map(|input| input.source.as_ref());
    let gtex_names = textures.iter().map(|texture| texture.name());
    let selector = Selector::new(gtex_names, sources.collect(), observer);
    let mut is_taken = vec![options.only.is_empty(); textures.len()];
    for (names, take) in [(&options.only, true), (&options.exclude, false)] {
        for name in names {
            for selected in selector.select(name)? {
                is_taken[selected.index] = take;
            }
        }
    }
    let mut is_taken = is_taken.into_iter();
    textures.retain(|_| is_taken.next() == Some(true));
    if textures.is_empty() {
        refuse!("No texture is left to merge. Check --only and --exclude.");
    }
    Ok(textures)
}

fn load(
    versions: &[Versions<'_>],
    layers: &[Layer],
    observer: &dyn Observer,
) -> Result<Vec<TextureContent>> {
    let mut textures = Vec::new();
    let mut replaced = Vec::new();
    let mut misshapen = Vec::new();
    for combined in map_files(versions.iter(), |versions| versions.combine(layers)) {
        let combined = combined?;
        textures.push(combined.content);
        replaced.extend(combined.replaced_layers);
        misshapen.extend(combined.misshapen_layers);
    }
    observer.tell_of(replaced, |layers| FileWarning::LayersReplaced { layers });
    observer.tell_of(misshapen, |layers| FileWarning::LayersMisshapen { layers });
    Ok(textures)
}

fn page_files_of(parts: &[&Part]) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for set in parts.iter().filter_map(|part| part.set()) {
        let blobs = set.page_files.iter().flat_map(|file| file.blob(set));
        paths.extend(blobs.map(|blob| blob.disk_path().to_owned()));
    }
    paths
}

/// A set that is patched in place keeps its settings. Otherwise the inputs' common ones are taken.
fn settings_for(parts: &[&Part], in_place: Option<&Part>) -> Settings {
    let mut settings = in_place.map_or_else(|| common_settings(parts), |part| part.settings);
    if !settings.problems().is_empty() {
        settings = Settings::default();
    }
    settings.validate = parts.iter().any(|part| part.settings.validate);
    settings
}

/// Each setting as all of `parts` have it, or else the default.
fn common_settings(parts: &[&Part]) -> Settings {
    let mut settings = Settings::default();
    for entry in parts
        .iter()
        .take(1)
        .flat_map(|first| first.settings.changes())
    {
        if parts
            .iter()
            .all(|part| part.settings.entries().contains(&entry))
        {
            let (key, value) = entry;
            // It cannot fail, since it came from settings.
            let _ = settings.set(key, &value);
        }
    }
    // Duplicates are shared only within a page file.
    settings.one_file_per_gtex = false;
    settings.deduplicate_tiles = true;
    settings
}
