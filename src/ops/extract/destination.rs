//! The folder that is extracted into: where pictures go, what they are called, and its config.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::job::{LayerJob, TextureJob};
use super::{ExtractOptions, ExtractedFile, Naming, Outcome};
use crate::config::{self, AssignedLayer, Assignment};
use crate::error::InFile;
use crate::game::layout::{self, MODS, SCRIPT_EXTENDER};
use crate::game::rules::LAYER_SUFFIXES;
use crate::geometry::LayerIndex;
use crate::names::safe_stem;
use crate::project::{Stems, WorkingConfig};
use crate::storage::{Blob, Output, PathFinder, check_replaceable, paths, read_text};
use crate::texture::Reading;
use crate::tileset::{Layer, Texture, TileSet};
use crate::warning::{FileWarning, Remedy, Warning};
use crate::write::Settings;
use crate::{Error, Observer, Result};

pub struct Destination<'a> {
    folder: &'a Path,
    options: &'a ExtractOptions,
    picture_folder: PathBuf,
    config_path: PathBuf,
    config_at_start: Option<WorkingConfig>,
    stems: Stems,
    extractions: Vec<Extraction>,
}

/// What came out of one set.
struct Extraction {
    set: PathBuf,
    layers: Vec<Layer>,
    /// The text to start from if there is no config.
    new_config: String,
    files: Vec<(ExtractedFile, Reading)>,
    /// GTex names, each with a layer that it turned out to lack.
    absent: Vec<(String, LayerIndex)>,
}

impl<'a> Destination<'a> {
    /// Fails, before any picture is written, if the config that is there cannot be added to.
    pub fn open(
        folder: &'a Path,
        options: &'a ExtractOptions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let finder = PathFinder::default();
        let mod_name = options.mod_name.as_deref();
        let config_folder = mod_name
            .map(|name| format!("{MODS}/{name}/"))
            .unwrap_or_default();
        let picture_folder = mod_name.map(layout::textures_folder).unwrap_or_default();
        let mut destination = Self {
            folder,
            options,
            picture_folder: finder.nearest(folder, &picture_folder),
            config_path: finder.nearest(folder, &(config_folder + config::FILE_NAME)),
            config_at_start: None,
            stems: Stems::default(),
            extractions: Vec::new(),
        };
        if let Some(config) = destination.read_config(observer)? {
            check_replaceable(&destination.config_path)?;
            destination.adopt(config);
        }
        Ok(destination)
    }

    fn read_config(&self, observer: &dyn Observer) -> Result<Option<WorkingConfig>> {
        if !self.config_path.exists() {
            return Ok(None);
        }
        let text = read_text(&Blob::loose(&self.config_path))?;
        let root = self.options.mod_name.as_ref().map(|_| self.folder);
        WorkingConfig::parse(&self.config_path, text, root, observer).map(Some)
    }

    fn adopt(&mut self, config: WorkingConfig) {
        if self.options.mod_name.is_some() && config.is_picture_folder_inside {
            self.picture_folder.clone_from(&config.picture_folder);
        }
        self.stems = Stems::of(&config);
        self.config_at_start = Some(config);
    }

    /// The files to write for `texture`, of which the layers `asked_for` were asked for.
    pub fn job_for<'t>(
        &mut self,
        set: &TileSet,
        texture: &'t Texture,
        readable_name: Option<&str>,
        asked_for: &[LayerIndex],
    ) -> TextureJob<'t> {
        let is_readable = self.options.naming == Naming::Readable;
        let name = readable_name
            .filter(|_| is_readable)
            .unwrap_or(&texture.name);
        let stem = self.stems.claim(name, &texture.name);
        let has_game_suffixes = is_readable && set.layers().len() == LAYER_SUFFIXES.len();

        let mut layers = Vec::new();
        for layer in 0..set.layers().len() {
            let was_asked_for = asked_for.contains(&layer);
            let recipe = if was_asked_for {
                self.options.recipe(&set.layers()[layer])
            } else if self.mod_needs(&texture.name, layer) {
                self.options.untouched_recipe()
            } else {
                continue;
            };
            let suffix = match LAYER_SUFFIXES.get(layer) {
                Some(&suffix) if has_game_suffixes => suffix.to_owned(),
                _ => layer.to_string(),
            };
            let file_name = format!("{stem}_{suffix}.{}", recipe.format.extension());
            layers.push(LayerJob {
                layer,
                path: self.picture_folder.join(file_name),
                recipe,
                was_asked_for,
            });
        }
        TextureJob {
            texture,
            layers,
            wants_all_layers: self.options.layers.is_empty(),
        }
    }

    /// A mod's texture replaces all of the game's, so a layer that it leaves out is black.
    fn mod_needs(&self, gtex: &str, layer: LayerIndex) -> bool {
        let known = self
            .config_at_start
            .as_ref()
            .and_then(|config| config.picture(gtex, layer));
        self.options.mod_name.is_some() && known.is_none()
    }

    pub fn note_file(&mut self, set: &TileSet, file: &ExtractedFile, reading: Reading) {
        self.extraction_of(set).files.push((file.clone(), reading));
    }

    pub fn note_absent(&mut self, set: &TileSet, gtex: &str, layer: LayerIndex) {
        self.extraction_of(set)
            .absent
            .push((gtex.to_owned(), layer));
    }

    fn extraction_of(&mut self, set: &TileSet) -> &mut Extraction {
        if self
            .extractions
            .last()
            .is_none_or(|last| last.set != set.path())
        {
            self.extractions.push(Extraction {
                set: set.path().to_owned(),
                layers: set.layers().to_vec(),
                new_config: new_config(set, self.options),
                files: Vec::new(),
                absent: Vec::new(),
            });
        }
        let last = self.extractions.len() - 1;
        &mut self.extractions[last]
    }

    /// Adds the files to the config as it is now, which may have been edited meanwhile.
    ///
    /// Returns where it is, if there is one.
    pub fn save(&self, output: &Output, observer: &dyn Observer) -> Result<Option<PathBuf>> {
        let first_with_files = self
            .extractions
            .iter()
            .find(|found| !found.files.is_empty());
        let config = match (self.read_config(&())?, first_with_files) {
            (Some(config), _) => config,
            (None, Some(first)) => {
                self.create_mod_folders()?;
                WorkingConfig {
                    text: first.new_config.clone(),
                    layers: first.layers.clone(),
                    picture_folder: self.picture_folder.clone(),
                    is_picture_folder_inside: true,
                    pictures: HashMap::new(),
                }
            }
            (None, None) => return Ok(None),
        };
        let mut assignments = Vec::new();
        for extraction in &self.extractions {
            assignments.extend(self.assignments_for(extraction, &config, observer));
        }
        if assignments
            .iter()
            .any(|assignment| !assignment.layers.is_empty())
        {
            let text = config::assign(&config.text, &assignments).in_file(&self.config_path)?;
            output.write(&self.config_path, text.as_bytes())?;
        }
        Ok(Some(self.config_path.clone()))
    }

    fn assignments_for(
        &self,
        extraction: &Extraction,
        config: &WorkingConfig,
        observer: &dyn Observer,
    ) -> Vec<Assignment> {
        if !Layer::agree(&config.layers, &extraction.layers) {
            observer.tell(FileWarning::OtherLayers {
                config: self.config_path.clone(),
                set: extraction.set.clone(),
            });
            return Vec::new();
        }
        let may_switch = self.options.switch || self.options.force;
        let mut assignments = Vec::new();
        let mut still_used = Vec::new();
        for files in extraction
            .files
            .chunk_by(|(a, _), (b, _)| a.texture == b.texture)
        {
            let mut assignment = Assignment::default();
            for &(ref file, reading) in files {
                assignment.texture.clone_from(&file.texture);
                let known = config.picture(&file.texture, file.layer);
                if let Some(known) = known {
                    let is_this_file = paths::is_same_file(&known.path, &file.path);
                    // How a file that was kept is to be read is its painter's business.
                    let is_read_right = known.reading == reading || file.outcome == Outcome::Kept;
                    if is_this_file && is_read_right {
                        continue;
                    }
                    if !is_this_file && known.path.exists() && !may_switch {
                        still_used.push(known.path.clone());
                        continue;
                    }
                }
                assignment.layers.push(AssignedLayer {
                    name: config.layers[file.layer].name.clone(),
                    picture: paths::slashed(&paths::relative(&config.picture_folder, &file.path)),
                    reading,
                });
            }
            assignments.push(assignment);
        }
        observer.tell_of(still_used, |pictures| {
            let config = self.config_path.clone();
            Warning::new(
                FileWarning::StillBuildsFrom { config, pictures },
                [Remedy::Switch],
            )
        });
        self.warn_of_surplus_layers(extraction, config, observer);
        assignments
    }

    fn warn_of_surplus_layers(
        &self,
        extraction: &Extraction,
        config: &WorkingConfig,
        observer: &dyn Observer,
    ) {
        for (gtex, layer) in &extraction.absent {
            if let Some(picture) = config.picture(gtex, *layer) {
                observer.tell(FileWarning::SurplusLayer {
                    config: self.config_path.clone(),
                    set: extraction.set.clone(),
                    texture: gtex.clone(),
                    layer: config.layers[*layer].name.clone(),
                    picture: picture.path.clone(),
                });
            }
        }
    }
    fn create_mod_folders(&self) -> Result<()> {
        let Some(name) = &self.options.mod_name else {
            return Ok(());
        };
        let built =
            PathFinder::default().nearest(self.folder, &layout::virtual_textures_folder(name));
        for folder in [built, self.config_path.with_file_name(SCRIPT_EXTENDER)] {
            std::fs::create_dir_all(&folder).map_err(|error| Error::write(&folder, error))?;
        }
        Ok(())
    }
}

/// A mod gets the defaults, which the game loads. Any other config is to rebuild the set as it was.
fn new_config(set: &TileSet, options: &ExtractOptions) -> String {
    match &options.mod_name {
        Some(name) => config::new_text(
            name,
            &layout::textures_folder(name),
            &layout::virtual_textures_folder(name),
            set.layers(),
            Settings::default(),
        ),
        None => config::new_text(
            &safe_stem(set.file.stem()),
            ".",
            "Built",
            set.layers(),
            Settings::of(set),
        ),
    }
}
