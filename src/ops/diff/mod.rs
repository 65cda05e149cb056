//! What differs in content, whatever the layout.

mod changes;
mod images;
mod layer;
mod mods;
mod names;
mod notes;
mod pair;
mod report;
mod scope;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::thread;

use mods::ModFacts;
use names::Names;
use pair::Pair;
pub use report::{ChangedLayer, ChangedPixels, ChangedTexture, DiffReport};
use scope::Scope;

use crate::draw::Gallery;
use crate::names::{folded, free_stem};
use crate::parallel::{heavy_workers, ordered_map};
use crate::source::Source;
use crate::source::input::{Input, InputTexture};
use crate::{Observer, Result};

/// What [`diff`] is to compare, and to do besides.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// The textures to compare, or none for all.
    pub names: Vec<String>,
    /// Only those that both sides have.
    pub common: bool,
    /// A folder for one picture of each changed layer: before, after and a heat map.
    pub images: Option<PathBuf>,
    /// Where the paths of any configs start.
    pub root: Option<PathBuf>,
    /// Compare the textures, and read no bank to say more.
    pub(crate) is_bare: bool,
}

type ByName<'a> = BTreeMap<&'a str, InputTexture<'a>>;

/// Compares two sources or configs, on the levels that both store.
pub fn diff(
    before: &Path,
    after: &Path,
    options: &DiffOptions,
    observer: &dyn Observer,
) -> Result<DiffReport> {
    let mut before = Input::list(before, options.root.as_deref(), !options.is_bare, observer)?;
    let mut after = Input::list(after, options.root.as_deref(), !options.is_bare, observer)?;

    let mods = [&before, &after].map(mods::around_configs);
    let mods = mods.each_ref().map(Option::as_ref);
    let lone_plain = if options.is_bare {
        Vec::new()
    } else {
        pair_plain_textures([&mut before, &mut after], mods, observer)
    };
    let scope = {
        let names = Names::new([&before, &after], mods, observer);
        Scope::new([&before, &after], &names, &options.names, options.common)?
    };
    before.open_sets(|set| scope.needs(set))?;
    after.open_sets(|set| scope.needs(set))?;

    let old = by_name(&before, &scope, observer)?;
    let new = by_name(&after, &scope, observer)?;
    let pairs = pair_up(&old, &new);
    for part in before.parts.iter().chain(&after.parts) {
        part.check_claim(pairs.iter().flat_map(|pair| [pair.old, pair.new]), observer)?;
    }
    let mut report = DiffReport {
        added: only_in(&new, &old),
        removed: only_in(&old, &new),
        notes: notes::between(&before, &after, &pairs),
        ..DiffReport::default()
    };
    let names = Names::new([&before, &after], mods, observer);
    compare_all(&pairs, &names, options, &mut report, observer)?;
    if options.is_bare {
        return Ok(report);
    }

    let [old_mod, new_mod] = mods;
    if let Some(old) = before.source.as_ref().or(old_mod)
        && let Some(new) = after.source.as_ref().or(new_mod)
        && old.is_a_mod()
        && new.is_a_mod()
    {
        let new = ModFacts::of(new, observer)?;
        let mut notes = ModFacts::of(old, observer)?.notes(&new, |gtex| scope.has(gtex), &names);
        notes.extend(lone_plain.into_iter().filter(|_| scope.is_whole()));
        report.mod_differences = notes.len();
        report.notes.extend(notes);
    }
    let named = |gtex: &String| Some((gtex.clone(), names.readable(gtex)?.to_owned()));
    report.readable_names = report.gtex_names().filter_map(named).collect();
    Ok(report)
}

/// Leaves each side the plain textures that both have. Returns a note for each of the others.
fn pair_plain_textures(
    [before, after]: [&mut Input; 2],
    [old_mod, new_mod]: [Option<&Source>; 2],
    observer: &dyn Observer,
) -> Vec<String> {
    before.add_plain_of_banks(old_mod, observer);
    after.add_plain_of_banks(new_mod, observer);
    before.match_plain_ones_of(after, observer);
    after.match_plain_ones_of(before, observer);
    let lone = [
        (before.take_plain_not_in(after), "removed"),
        (after.take_plain_not_in(before), "added"),
    ];
    let notes = lone.into_iter().flat_map(|(resources, change)| {
        resources.into_iter().map(move |resource| {
            format!(
                "the plain texture {} ({}) was {change}",
                resource.name, resource.id
            )
        })
    });
    notes.collect()
}

fn compare_all(
    pairs: &[Pair<'_>],
    names: &Names<'_>,
    options: &DiffOptions,
    report: &mut DiffReport,
    observer: &dyn Observer,
) -> Result<()> {
    let folder = options.images.as_deref();
    let gallery = folder
        .map(|folder| Gallery::open(folder, observer))
        .transpose()?;
    let textures = pairs.iter().flat_map(|pair| [pair.old, pair.new]);
    let workers = heavy_workers(textures.map(InputTexture::memory).max().unwrap_or(0));
    observer.start("Comparing", pairs.iter().map(|pair| pair.old.steps()).sum());
    let compare = |(): &mut (), pair: &Pair<'_>| pair.compare(names, gallery.as_ref(), observer);
    let mut missing_files = BTreeSet::new();
    thread::scope(|scope| {
        for (pair, compared) in
            pairs
                .iter()
                .zip(ordered_map(scope, pairs.iter(), workers, 64, compare))
        {
            let name = pair.old.name().to_owned();
            let layers = match compared
                .as_ref()
                .err()
                .and_then(|error| error.missing_file())
            {
                Some(file) => {
                    missing_files.insert(file.to_owned());
                    report.not_compared.push(name.clone());
                    report.notes.extend(notes::of_place(pair, names));
                    pair.compare_indexes()
                }
                None => {
                    compared.inspect(|layers| report.unchanged += usize::from(layers.is_empty()))
                }
            };
            let layers = layers.map_err(|error| error.in_texture(&name))?;
            if !layers.is_empty() {
                report.changed.push(ChangedTexture { name, layers });
            }
            observer.step(0)?;
        }
        report.missing_files = missing_files.into_iter().collect();
        Ok(())
    })
}

/// The last texture of each name, with a warning of those that it hides.
fn by_name<'a>(input: &'a Input, scope: &Scope, observer: &dyn Observer) -> Result<ByName<'a>> {
    if let Some(source) = &input.source {
        scope.warn_of_hidden(source, observer)?;
    }
    let mut textures = ByName::new();
    for texture in input.textures().filter(|texture| scope.has(texture.name())) {
        if let Some(hidden) = textures.insert(texture.name(), texture)
            && input.source.is_none()
        {
            observer.tell(notes::hidden_in_config(hidden, texture));
        }
    }
    Ok(textures)
}

fn only_in(ours: &ByName<'_>, theirs: &ByName<'_>) -> Vec<String> {
    let names = ours.keys().filter(|name| !theirs.contains_key(*name));
    names.map(|&name| name.to_owned()).collect()
}

fn pair_up<'a>(old: &ByName<'a>, new: &ByName<'a>) -> Vec<Pair<'a>> {
    let mut stems = HashSet::new();
    let mut pairs = Vec::new();
    for (name, &old) in old {
        if let Some(&new) = new.get(name) {
            let stem = free_stem(name, name, |stem| stems.insert(folded(stem)));
            pairs.push(Pair { old, new, stem });
        }
    }
    pairs
}
