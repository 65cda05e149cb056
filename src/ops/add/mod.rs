//! Puts textures into a mod, to be painted: the game's, or the user's own.

mod new;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use new::add_new;

use super::extract::extract_chosen;
use super::{ExtractOptions, ExtractedFile, FileFormat, Naming, Normals, Unplaced, User};
use crate::game::install::GAME_WORD;
use crate::project::working_mod::WorkingMod;
use crate::source::{Chosen, Source};
use crate::storage::Output;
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
    /// The kind of file to paint. By default, PNG.
    pub format: FileFormat,
    /// The layers to paint, by index or by name, or none for all. The rest come as DDS.
    pub layers: Vec<String>,
    /// The kind of ordinary normal map to write, or that the user's own are.
    pub normals: Option<Normals>,
    /// The language of display names. By default, English.
    pub language: Option<String>,
    /// As in [`ExtractOptions`].
    pub switch: bool,
    /// As in [`ExtractOptions`].
    pub force: bool,
}

impl Default for AddOptions {
    fn default() -> Self {
        Self {
            from: GAME_WORD.into(),
            format: FileFormat::Png,
            layers: Vec::new(),
            normals: None,
            language: None,
            switch: false,
            force: false,
        }
    }
}

impl AddOptions {
    fn for_extracting(&self, working: &WorkingMod) -> ExtractOptions {
        ExtractOptions {
            layers: self.layers.clone(),
            format: self.format,
            naming: Naming::Readable,
            normals: self.normals,
            mod_name: Some(working.folder.clone()),
            switch: self.switch,
            force: self.force,
            ..ExtractOptions::default()
        }
    }
}

/// What [`add`] or [`add_new`] did.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct AddReport {
    /// The mod's folder.
    pub folder: PathBuf,
    /// The textures that were asked for, and are now in the mod.
    pub textures: Vec<AddedTexture>,
    /// The user's files that belong to no texture.
    pub unplaced: Vec<Unplaced>,
    /// Why some textures were not added. The others were.
    pub failures: Vec<Error>,
}

/// A texture in a mod.
#[derive(Debug)]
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
    let working = WorkingMod::at(folder)?;
    options.for_extracting(&working).check()?;
    let mut source = Source::open(&options.from, observer)?;
    source.speak(options.language.as_deref())?;
    // With no names, `choose` would take the whole game.
    let chosen = if names.is_empty() {
        Vec::new()
    } else {
        source.choose(names, observer)?
    };
    source.catalog(observer);
    tell_of_many(&source, &chosen, observer);
    add_chosen(working, &source, &chosen, options, observer)
}

/// As [`add`], for textures of a source that is open already.
pub(crate) fn add_chosen(
    working: WorkingMod,
    source: &Source,
    chosen: &[Chosen<'_>],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let catalog = source.catalog(observer);
    let extract_options = options.for_extracting(&working);
    let extracted = extract_chosen(source, chosen, &working.root, &extract_options, observer)?;
    if extracted.config.is_some() {
        complete(&working, &Output::open(&working.root, observer)?)?;
    }
    let mut to_paint = HashMap::<String, Vec<ExtractedFile>>::new();
    for file in extracted.files {
        if FileFormat::of(&file.path) == Some(options.format) {
            to_paint.entry(file.texture.clone()).or_default().push(file);
        }
    }
    let mut textures = Vec::new();
    for chosen in chosen {
        let gtex = &chosen.texture.name;
        if let Some(files) = to_paint.remove(gtex) {
            textures.push(AddedTexture {
                name: gtex.clone(),
                readable_name: source.readable_name(chosen).map(str::to_owned),
                id: None,
                files,
                used_by: catalog.usage(gtex).users(),
            });
        }
    }
    Ok(AddReport {
        folder: working.root,
        textures,
        unplaced: Vec::new(),
        failures: extracted.failures,
    })
}

/// Writes what a mod needs beside its config.
fn complete(working: &WorkingMod, output: &Output) -> Result<()> {
    working.ensure_meta(output)?;
    working.ensure_extender_config(output)?;
    Ok(())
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
