//! Puts textures into a mod, to be painted: the game's, or the user's own.

mod guides;
mod options;
mod own;
mod report;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

pub use options::AddOptions;
pub use own::add_new;
pub use report::{AddReport, AddedTexture, DyeMask};

use super::ExtractedFile;
use super::extract::{check_recipe, take_into_mod, wanted_of};
use crate::game::install::GAME_WORD;
use crate::project::adding::Wanted;
use crate::project::own_pictures::pairing::pair;
use crate::project::revision::{Revision, Workshop};
use crate::project::{Found, ModTexture, OwnBanks, Project, is_packed};
use crate::source::{Choice, Chosen, Source};
use crate::storage::{Backup, Blob};
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// More textures than this do not fit a screen.
const SCREENFUL: usize = 20;

/// Adds the textures that `names` stand for to the mod in `folder`, which it makes if need be.
pub fn add(
    folder: &Path,
    names: &[String],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let project = Project::to_add_to(folder, observer)?;
    check_recipe(options.request().recipe)?;
    let banks = OwnBanks::of(&project)?;
    let textures = project.textures_in(&project.configs(&())?, &banks);
    let is_from_the_game = options.from == Path::new(GAME_WORD);
    let asked_for = names;
    let (known, mut names) = sort_out(names, if is_from_the_game { &textures } else { &[] });
    let sources = [std::slice::from_ref(&options.from), &options.also_from].concat();
    let mut source = match Source::for_adding(&sources, &project, observer) {
        Err(_) if names.is_empty() && !known.is_empty() => {
            return add_chosen(project, None, &known, &[], options, observer);
        }
        opened => opened?,
    };
    source.speak(options.language.as_deref())?;
    source.read_names_through(options.cache.as_deref(), observer);
    let is_in_source =
        |texture: &&ModTexture| !banks.introduce(texture) && source.has(&texture.gtex);
    let (in_source, mut only_in_mod): (Vec<_>, Vec<_>) = known.into_iter().partition(is_in_source);
    names.extend(in_source.iter().map(|texture| texture.gtex.clone()));
    // With no names, `choose` would take the whole game.
    let mut chosen = if names.is_empty() {
        Choice::default()
    } else {
        source.choice(&names, options.plain, observer)?
    };
    let catalog = source.catalog(observer);
    only_in_mod.retain(|own| {
        let in_source = catalog
            .plain_texture(&own.gtex)
            .filter(|_| options.force || !own.has_its_originals());
        chosen.plain.extend(in_source);
        in_source.is_none()
    });
    tell_of_many(&source, &chosen.of_sets, observer);
    add_chosen(
        project,
        Some((&source, &chosen)),
        &only_in_mod,
        asked_for,
        options,
        observer,
    )
}

/// The mod's textures that some of `names` are the very names of, and the other names.
fn sort_out<'a>(
    names: &[String],
    textures: &'a [ModTexture],
) -> (Vec<&'a ModTexture>, Vec<String>) {
    let known = textures
        .iter()
        .filter(|texture| names.iter().any(|name| texture.is_called(name)));
    let others = names
        .iter()
        .filter(|name| !textures.iter().any(|texture| texture.is_called(name)));
    (known.collect(), others.cloned().collect())
}

/// As [`add`], for textures of a source that is open already, and for those that only the mod has.
/// The guides are of the items that were `asked_for`.
pub(crate) fn add_chosen(
    project: Project,
    from_source: Option<(&Source, &Choice<'_>)>,
    only_in_mod: &[&ModTexture],
    asked_for: &[String],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let mut report = AddReport::default();
    let mut wanted = Vec::new();
    if let Some((source, chosen)) = from_source {
        wanted = wanted_of(
            source,
            chosen,
            options.normals.is_some(),
            &mut report.failures,
            observer,
        )?;
    }
    leave_out_own_files(&mut wanted, &project, &mut report.failures);
    wanted.extend(
        only_in_mod
            .iter()
            .map(|texture| Wanted::known(texture, None)),
    );

    let shop = Workshop::open(project, observer)?;
    // What is wrong with the user's pictures is told before anything is written.
    let mut own = None;
    if !options.pictures.is_empty() {
        let mut grouping = shop.group(&options.pictures)?;
        own = Some((pair(&mut grouping, &wanted)?, grouping));
    }
    let mut revision = Revision::new(&shop, Backup::default(), observer);
    revision.complete_the_mod(wanted.iter().any(|wanted| !wanted.is_plain()))?;
    let source = from_source.map(|(source, _)| source);
    let addition = take_into_mod(
        &shop,
        source,
        &wanted,
        &options.request(),
        &mut revision,
        observer,
    )?;
    let mut to_paint = HashMap::<String, Vec<ExtractedFile>>::new();
    for file in addition.files {
        if !addition.fillers.contains(&file.path) {
            to_paint.entry(file.texture.clone()).or_default().push(file);
        }
    }
    for Wanted {
        gtex,
        readable_name,
        purpose,
        ..
    } in wanted
    {
        let Some(files) = to_paint.remove(&gtex) else {
            continue;
        };
        let used_by = source.map(|source| source.catalog(observer).usage(&gtex).users());
        report.textures.push(AddedTexture {
            name: gtex,
            readable_name,
            files,
            used_by: used_by.unwrap_or_default(),
            is_plain: purpose.is_some(),
            ..AddedTexture::default()
        });
    }
    report.failures.extend(addition.failures);
    shop.project.warn_if_name_is_taken(observer);
    report.folder.clone_from(&shop.project.root);
    drop(revision);
    let shop = shop.reopen()?;
    if let Some(source) = source {
        guides::draw(&mut report.textures, &shop, source, asked_for, observer)?;
    }
    match own {
        Some((gtex_names, grouping)) => {
            own::lay_over(&shop, grouping, &gtex_names, options, &mut report, observer)?
        }
        None => report.equal_pictures = equal_pictures(&report.textures),
    }
    Ok(report)
}

/// A second resource with the same ID would vie with the one that the mod has.
fn leave_out_own_files(wanted: &mut Vec<Wanted>, project: &Project, failures: &mut Vec<Error>) {
    wanted.retain(|wanted| {
        let file = wanted
            .found
            .as_ref()
            .filter(|_| wanted.is_plain())
            .map(Found::path);
        let own = file.filter(|file| is_packed(file, &project.root));
        failures.extend(own.map(|path| Error::OwnFile {
            path: path.to_owned(),
        }));
        own.is_none()
    });
}

/// The files have just been written by one program, so equal pixels are equal bytes.
fn equal_pictures(textures: &[AddedTexture]) -> Vec<Vec<PathBuf>> {
    let mut by_length = BTreeMap::<_, Vec<&PathBuf>>::new();
    for file in textures.iter().flat_map(|texture| &texture.files) {
        let length = file.path.metadata().map(|metadata| metadata.len()).ok();
        by_length
            .entry((file.layer, length))
            .or_default()
            .push(&file.path);
    }
    let mut by_content = BTreeMap::<_, Vec<PathBuf>>::new();
    for ((layer, _), paths) in by_length.into_iter().filter(|(_, paths)| paths.len() > 1) {
        for path in paths {
            if let Ok(hash) = Blob::loose(path).content_hash() {
                by_content
                    .entry((layer, hash))
                    .or_default()
                    .push(path.clone());
            }
        }
    }
    by_content
        .into_values()
        .filter(|paths| paths.len() > 1)
        .collect()
}

fn tell_of_many(source: &Source, chosen: &[Chosen<'_>], observer: &dyn Observer) {
    if chosen.len() <= SCREENFUL {
        return;
    }
    let name_of = |chosen| {
        source
            .readable_name(chosen)
            .unwrap_or(&chosen.texture.name)
            .to_owned()
    };
    let mut names: Vec<_> = chosen.iter().map(name_of).collect();
    names.sort();
    observer.tell(SourceWarning::ManyTextures(names));
}
