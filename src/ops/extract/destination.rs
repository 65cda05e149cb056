//! The folder that is extracted into: where pictures go, what they are called, and its config.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{ExtractOptions, ExtractedFile};
use crate::config::{self, Assignment, Config};
use crate::error::{InFile, refuse};
use crate::game::mod_folder::{self, MODS, SCRIPT_EXTENDER};
use crate::names::{folded, is_safe_stem, listed, quoted, safe_stem, shown, stem_choices};
use crate::storage::paths::{self, PathFinder};
use crate::storage::{Blob, Output, check_replaceable, read_text};
use crate::tileset::{Layer, TileSet};
use crate::write::Settings;
use crate::{Error, Observer, Result};

pub struct Destination<'a> {
    folder: &'a Path,
    options: &'a ExtractOptions,
    /// Where pictures go.
    pub pictures: PathBuf,
    config_path: PathBuf,
    /// The config's text and its layers, once there is one.
    config: Option<(String, Vec<Layer>)>,
    is_new: bool,
    /// Where the config's `Source` paths start.
    source_folder: PathBuf,
    /// The picture that the config has for each texture and layer.
    known: HashMap<(String, usize), PathBuf>,
    /// The GTex names whose files start with each folded stem.
    stems: HashMap<String, Vec<String>>,
    assignments: Vec<Assignment>,
}

impl<'a> Destination<'a> {
    pub fn check_mod_name(options: &ExtractOptions) -> Result<()> {
        match &options.mod_name {
            Some(name) if !is_safe_stem(name) => {
                refuse!(
                    "{} cannot name a mod's folder; try {}",
                    quoted(name),
                    quoted(&safe_stem(name))
                )
            }
            _ => Ok(()),
        }
    }

    /// Fails, before any picture is written, if the config that is there cannot be added to.
    pub fn open(
        folder: &'a Path,
        options: &'a ExtractOptions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let finder = PathFinder::default();
        let (config_path, pictures) = match &options.mod_name {
            Some(name) => (
                format!("{MODS}/{name}/{}", config::FILE_NAME),
                mod_folder::textures_folder(name),
            ),
            None => (config::FILE_NAME.to_owned(), String::new()),
        };
        let [config_path, pictures] =
            [config_path, pictures].map(|path| finder.nearest(folder, &path));
        let mut destination = Self {
            folder,
            options,
            source_folder: pictures.clone(),
            pictures,
            is_new: !config_path.exists(),
            config_path,
            config: None,
            known: HashMap::new(),
            stems: HashMap::new(),
            assignments: Vec::new(),
        };
        if !destination.is_new {
            destination.read_config(&finder, observer)?;
        }
        Ok(destination)
    }

    fn read_config(&mut self, finder: &PathFinder, observer: &dyn Observer) -> Result<()> {
        let text = read_text(&Blob::loose(&self.config_path))?;
        let config = Config::parse(&self.config_path, &text, observer)?.sound()?;
        check_replaceable(&self.config_path)?;
        let written = config
            .source_textures
            .as_ref()
            .map_or("", |path| &path.text);
        let root = if self.options.mod_name.is_some() {
            self.folder.to_owned()
        } else {
            config.root(None, finder)
        };
        self.source_folder = finder.nearest(&root, written);
        if self.options.mod_name.is_some() && paths::confined("", written).is_some() {
            self.pictures.clone_from(&self.source_folder);
        }
        for texture in &config.textures {
            for (layer, source) in texture
                .sources
                .iter()
                .enumerate()
                .filter_map(|(layer, source)| Some((layer, source.as_ref()?)))
            {
                let path = finder.nearest(&self.source_folder, &source.text);
                if let Some((stem, _)) = paths::file_name(&path).rsplit_once('_') {
                    self.stems
                        .entry(folded(stem))
                        .or_default()
                        .push(texture.name.text.clone());
                }
                self.known.insert((texture.name.text.clone(), layer), path);
            }
        }
        self.config = Some((text, config.layers));
        Ok(())
    }

    /// A start for the file names of `gtex` that is like `name`, safe, and no other texture's in any letter case.
    pub fn claim_stem(&mut self, name: &str, gtex: &str) -> String {
        let is_free = |stem: &String| {
            self.stems
                .get(&folded(stem))
                .is_none_or(|owners| owners.iter().any(|owner| owner == gtex))
        };
        let stem = stem_choices(name, gtex).find(is_free).unwrap_or_default();
        self.stems
            .entry(folded(&stem))
            .or_default()
            .push(gtex.to_owned());
        stem
    }

    /// Notes `files`, which came from `set`, for the config.
    pub fn add(&mut self, set: &TileSet, files: &[ExtractedFile], observer: &dyn Observer) {
        if files.is_empty() {
            return;
        }
        let (_, layers) = self
            .config
            .get_or_insert_with(|| (new_config(set, self.options), set.layers().to_vec()));
        if !Layer::agree(layers, set.layers()) {
            let (config, set) = (shown(&self.config_path), shown(set.path()));
            return observer.warn(&format!("{config} has other layers than {set}, whose textures were not added to it; extract them into a folder of their own"));
        }
        let mut kept = Vec::new();
        for of_one_texture in files.chunk_by(|a, b| a.texture == b.texture) {
            let mut sources = Vec::new();
            for file in of_one_texture {
                match self.known.get(&(file.texture.clone(), file.layer)) {
                    Some(known) if paths::is_same_file(known, &file.path) => {}
                    Some(known) if known.exists() && !self.options.force => kept.push(shown(known)),
                    _ => sources.push((
                        layers[file.layer].name.clone(),
                        paths::slashed(&paths::relative(&self.source_folder, &file.path)),
                    )),
                }
            }
            self.assignments.push(Assignment {
                texture: of_one_texture[0].texture.clone(),
                sources,
            });
        }
        if !kept.is_empty() {
            observer.warn(&format!(
                "{} still builds from {}; use --force to switch it to the new files",
                shown(&self.config_path),
                listed(kept)
            ));
        }
    }

    /// Writes the config if it has changed, and returns where it is.
    pub fn save(self, output: &Output) -> Result<Option<PathBuf>> {
        let Some((text, _)) = &self.config else {
            return Ok(None);
        };
        if self
            .assignments
            .iter()
            .any(|assignment| !assignment.sources.is_empty())
        {
            let text = config::assign(text, &self.assignments).in_file(&self.config_path)?;
            output.write(&self.config_path, text.as_bytes())?;
        }
        if let Some(name) = self.options.mod_name.as_ref().filter(|_| self.is_new) {
            let built = PathFinder::default()
                .nearest(self.folder, &mod_folder::virtual_textures_folder(name));
            for folder in [built, self.config_path.with_file_name(SCRIPT_EXTENDER)] {
                std::fs::create_dir_all(&folder).map_err(|error| Error::write(&folder, error))?;
            }
        }
        Ok(Some(self.config_path))
    }
}

/// A mod gets the defaults, which the game loads. Otherwise the config is to rebuild the set as it was.
fn new_config(set: &TileSet, options: &ExtractOptions) -> String {
    match &options.mod_name {
        Some(name) => {
            let (textures, built) = (
                mod_folder::textures_folder(name),
                mod_folder::virtual_textures_folder(name),
            );
            config::new_text(name, &textures, &built, set.layers(), Settings::default())
        }
        None => config::new_text(
            &safe_stem(set.file.stem()),
            ".",
            "Built",
            set.layers(),
            Settings::of(set),
        ),
    }
}
