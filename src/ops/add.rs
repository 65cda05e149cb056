//! Puts textures into a mod, to be painted: the game's, or the user's own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::extract::{check_recipe, take_into_mod, wanted_of};
use super::{ExtractedFile, FileFormat, Normals, Unplaced, User};
use crate::game::install::GAME_WORD;
use crate::project::adding::{Existing, Request, Wanted};
use crate::project::own_pictures::OwnPictures;
use crate::project::revision::{Revision, Workshop};
use crate::project::{ModTexture, OwnBanks, Project};
use crate::source::{Chosen, Source};
use crate::storage::Backup;
use crate::texture::{Reading, Recipe};
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// More textures than this do not fit a screen.
const SCREENFUL: usize = 20;

/// What [`add`] is to take, and how. [`add_new`] heeds only `normals`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AddOptions {
    /// The source that has the textures. By default, `game`.
    pub from: PathBuf,
    /// More sources, which are one tree of names with it. Where the game has a texture, that is
    /// taken. `mods` need not exist.
    pub also_from: Vec<PathBuf>,
    /// The kind of file to paint. By default, PNG.
    pub format: FileFormat,
    /// Use `format` only for textures that are not in the mod yet.
    pub keep_format: bool,
    /// The layers to paint, by index or by name, or none for all. The rest come as DDS.
    pub layers: Vec<String>,
    /// The kind of ordinary normal map to write, or that the user's own are.
    pub normals: Option<Normals>,
    /// The language of display names. By default, English.
    pub language: Option<String>,
    /// Carry paintings over into `format`, and build from those files. With `keep_format`, take up
    /// the paintings that were saved beside the mod's pictures under other names.
    pub switch: bool,
    /// Make the pictures and their originals anew, after keeping painted ones in `.vtex-backup`.
    pub force: bool,
}

impl Default for AddOptions {
    fn default() -> Self {
        Self {
            from: GAME_WORD.into(),
            also_from: Vec::new(),
            format: FileFormat::Png,
            keep_format: false,
            layers: Vec::new(),
            normals: None,
            language: None,
            switch: false,
            force: false,
        }
    }
}

impl AddOptions {
    fn request(&self) -> Request {
        let reading = Reading {
            normals: self.normals,
            ..Reading::default()
        };
        Request {
            layers: self.layers.clone(),
            recipe: Recipe::whole(self.format, reading),
            keeps_format: self.keep_format,
            existing: Existing::of(self.switch, self.force),
            has_readable_names: true,
            is_tidy: true,
        }
    }
}

/// What [`add`] or [`add_new`] did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct AddReport {
    /// The mod's folder.
    #[serde(serialize_with = "crate::serialized::path")]
    pub folder: PathBuf,
    /// The textures that were asked for, and are now in the mod.
    pub textures: Vec<AddedTexture>,
    /// The user's files that belong to no texture.
    pub unplaced: Vec<Unplaced>,
    /// Why some textures were not added. The others were.
    #[serde(rename = "errors", serialize_with = "crate::serialized::errors")]
    pub failures: Vec<Error>,
}

/// A texture in a mod.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct AddedTexture {
    /// Its GTex name.
    pub name: String,
    /// What banks call it.
    pub readable_name: Option<String>,
    /// For a new texture, the ID by which a material names it.
    pub id: Option<String>,
    /// The files to paint.
    pub files: Vec<ExtractedFile>,
    /// All that will show it, items first.
    pub used_by: Vec<Arc<User>>,
}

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
    let (known, mut names) = sort_out(names, if is_from_the_game { &textures } else { &[] });
    let sources = [std::slice::from_ref(&options.from), &options.also_from].concat();
    let mut source = match Source::for_adding(&sources, &project, observer) {
        Err(_) if names.is_empty() && !known.is_empty() => {
            return add_chosen(project, None, &known, options, observer);
        }
        opened => opened?,
    };
    source.speak(options.language.as_deref())?;
    let is_in_source =
        |texture: &&ModTexture| !banks.introduce(texture) && source.has(&texture.gtex);
    let (in_source, only_in_mod): (Vec<_>, Vec<_>) = known.into_iter().partition(is_in_source);
    names.extend(in_source.iter().map(|texture| texture.gtex.clone()));
    // With no names, `choose` would take the whole game.
    let chosen = if names.is_empty() {
        Vec::new()
    } else {
        source.choose(&names, observer)?
    };
    source.catalog(observer);
    tell_of_many(&source, &chosen, observer);
    add_chosen(
        project,
        Some((&source, &chosen)),
        &only_in_mod,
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
pub(crate) fn add_chosen(
    project: Project,
    from_source: Option<(&Source, &[Chosen<'_>])>,
    only_in_mod: &[&ModTexture],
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
    wanted.extend(
        only_in_mod
            .iter()
            .map(|texture| Wanted::known(texture, None)),
    );

    let shop = Workshop::open(project, observer)?;
    let mut revision = Revision::new(&shop, Backup::default(), observer);
    revision.complete_the_mod()?;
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
            id: None,
            files,
            used_by: used_by.unwrap_or_default(),
        });
    }
    report.failures.extend(addition.failures);
    shop.project.warn_if_name_is_taken(observer);
    report.folder.clone_from(&shop.project.root);
    Ok(report)
}

/// Adds `pictures`, which are files or folders, to the mod in `folder`, grouped as
/// [`init`](crate::ops::init) does. Each texture gets a GTex name and a resource, which then stay.
pub fn add_new(
    folder: &Path,
    pictures: &[PathBuf],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let shop = Workshop::open(Project::to_add_to(folder, observer)?, observer)?;
    let mut own = OwnPictures::of(&shop)?;
    let mut grouping = own.group(pictures)?;
    match options.normals {
        Some(normals) => grouping.set_normals(normals),
        None => grouping.guess_normals(|texture| own.normal_reading_of(texture), observer),
    }

    let mut report = AddReport::default();
    let mut revision = Revision::new(&shop, Backup::default(), observer);
    revision.complete_the_mod()?;
    observer.start("Copying", grouping.textures.len() as u64);
    let finished = grouping.textures.iter().try_for_each(|texture| {
        let added = own
            .prepare(texture, options.normals.is_some())
            .and_then(|ready| {
                revision.take(&texture.name, ready.edit)?;
                Ok(AddedTexture {
                    name: ready.resource.gtex,
                    readable_name: Some(ready.resource.name),
                    id: ready.resource.id,
                    files: ready.files,
                    used_by: Vec::new(),
                })
            });
        match added {
            Ok(added) => report.textures.push(added),
            Err(error) if error.spoils_the_rest() => return Err(error),
            Err(error) => report.failures.push(error),
        }
        revision.save_if_due()?;
        observer.step(1)
    });
    let finished = revision.finish(finished);
    revision
        .backup
        .warn("The mod had other pictures under those names.", observer);
    finished?;
    shop.project.warn_if_name_is_taken(observer);
    report.folder.clone_from(&shop.project.root);
    report.unplaced = grouping.unplaced;
    Ok(report)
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
