//! The folder that is extracted into: where pictures go, what they are called, and its config.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::job::{LayerJob, TextureJob};
use super::{ExtractOptions, ExtractedFile, Naming, Outcome};
use crate::config::{self, Assignment, Config, Plain};
use crate::error::InFile;
use crate::game::rules::layer_suffix;
use crate::geometry::LayerIndex;
use crate::names::safe_stem;
use crate::project::revision::check_editable;
use crate::project::{self, ModPicture, ModTexture, Stems, have_equal_pixels, textures_of};
use crate::storage::{Blob, Output, PathFinder, paths, read_text};
use crate::texture::Reading;
use crate::tileset::{Layer, Texture, TileSet};
use crate::warning::{FileWarning, Remedy, Warning};
use crate::write::Settings;
use crate::{Observer, Result};

pub struct Destination<'a> {
    folder: &'a Path,
    options: &'a ExtractOptions,
    config_path: PathBuf,
    stems: Stems,
    extractions: Vec<Extraction>,
}

/// A config, and its textures by their GTex names.
struct Listing {
    config: Arc<Config>,
    textures: HashMap<String, ModTexture>,
}

impl Listing {
    fn of(config: Config) -> Self {
        let config = Arc::new(config);
        let textures = textures_of([&config]).into_iter();
        Self {
            textures: textures
                .map(|texture| (texture.gtex.clone(), texture))
                .collect(),
            config,
        }
    }

    fn picture(&self, gtex: &str, layer: LayerIndex) -> Option<&ModPicture> {
        self.textures.get(gtex)?.picture(layer)
    }
}

/// What came out of one set.
struct Extraction {
    set: PathBuf,
    layers: Vec<Layer>,
    /// The text to start from if there is no config, which is to rebuild the set as it was.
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
        let config_path = PathFinder::default().nearest(folder, config::FILE_NAME);
        let mut stems = Stems::default();
        if paths::is_there(&config_path)? {
            let config = project::read_config(&config_path, None, observer)?;
            check_editable(&config)?;
            stems = Stems::of(&textures_of([&Arc::new(config)]));
        }
        Ok(Self {
            folder,
            options,
            config_path,
            stems,
            extractions: Vec::new(),
        })
    }

    /// The files to write for the layers `asked_for` of `texture`.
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
        let job_of = |layer: LayerIndex| {
            let mut recipe = self.options.recipe();
            recipe.reading = set.layers()[layer].heeded(recipe.reading);
            let suffix = layer_suffix(layer, set.layers().len(), is_readable);
            LayerJob {
                layer,
                path: self
                    .folder
                    .join(format!("{stem}_{suffix}.{}", recipe.format.extension())),
                recipe,
            }
        };
        let layers = (0..set.layers().len()).filter(|layer| asked_for.contains(layer));
        TextureJob {
            texture,
            layers: layers.map(job_of).collect(),
        }
    }

    pub fn job_for_plain(&mut self, plain: &Plain) -> LayerJob {
        let mut recipe = self.options.recipe();
        recipe.reading = plain.layer().heeded(recipe.reading);
        let stem = self.stems.claim(&plain.resource.name, &plain.resource.id);
        LayerJob {
            layer: 0,
            path: self
                .folder
                .join(format!("{stem}.{}", recipe.format.extension())),
            recipe,
        }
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
                new_config: config::new_text(
                    &safe_stem(set.file.stem()),
                    ".",
                    "Built",
                    set.layers(),
                    Settings::of(set),
                ),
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
        let path = &self.config_path;
        let (text, config) = if paths::is_there(path)? {
            (
                read_text(&Blob::loose(path))?,
                project::read_config(path, None, &())?,
            )
        } else if let Some(first) = first_with_files {
            (
                first.new_config.clone(),
                Config::fresh(path, &first.new_config, &first.layers)?,
            )
        } else {
            return Ok(None);
        };
        config.check()?;
        let listing = Listing::of(config);
        let mut assignments = Vec::new();
        for extraction in &self.extractions {
            assignments.extend(self.assignments_for(extraction, &listing, observer));
        }
        if assignments
            .iter()
            .any(|assignment| !assignment.layers.is_empty())
        {
            output.write(
                path,
                config::assign(&text, &assignments)
                    .in_file(path)?
                    .as_bytes(),
            )?;
        }
        Ok(Some(path.clone()))
    }

    fn assignments_for(
        &self,
        extraction: &Extraction,
        listing: &Listing,
        observer: &dyn Observer,
    ) -> Vec<Assignment> {
        let config = || self.config_path.clone();
        if !Layer::agree(&listing.config.layers, &extraction.layers) {
            observer.tell(FileWarning::OtherLayers {
                config: config(),
                set: extraction.set.clone(),
            });
            return Vec::new();
        }
        let may_switch = self.options.switch || self.options.force;
        let folder = listing.config.picture_folder(&PathFinder::default());
        let mut assignments = Vec::new();
        let mut still_used = Vec::new();
        let mut dropped = Vec::new();
        for files in extraction
            .files
            .chunk_by(|(a, _), (b, _)| a.texture == b.texture)
        {
            let mut assignment = Assignment::default();
            for &(ref file, reading) in files {
                assignment.texture.clone_from(&file.texture);
                let mut picture = ModPicture::new(file.layer, file.path.clone(), reading);
                if let Some(known) = listing.picture(&file.texture, file.layer) {
                    let is_this_file = paths::is_same_file(&known.path, &file.path);
                    // How a file that was kept is to be read is its painter's business.
                    if is_this_file && (known.reading == reading || file.outcome == Outcome::Kept) {
                        continue;
                    }
                    if !is_this_file && known.path.exists() {
                        if !may_switch {
                            still_used.push(known.path.clone());
                            continue;
                        }
                        if known.reading == reading && !have_equal_pixels(&known.path, &file.path) {
                            dropped.push(known.path.clone());
                        }
                    }
                    picture.original.clone_from(&known.original);
                }
                assignment
                    .layers
                    .push(picture.assigned(&listing.config, &folder));
            }
            assignments.push(assignment);
        }
        observer.tell_of(still_used, |pictures| {
            Warning::new(
                FileWarning::StillBuildsFrom {
                    config: config(),
                    pictures,
                },
                [Remedy::Switch],
            )
        });
        observer.tell_of(dropped, |pictures| FileWarning::NoLongerBuildsFrom {
            config: config(),
            pictures,
        });
        self.warn_of_surplus_layers(extraction, listing, observer);
        assignments
    }

    fn warn_of_surplus_layers(
        &self,
        extraction: &Extraction,
        listing: &Listing,
        observer: &dyn Observer,
    ) {
        for (gtex, layer) in &extraction.absent {
            if let Some(picture) = listing.picture(gtex, *layer) {
                observer.tell(FileWarning::SurplusLayer {
                    config: self.config_path.clone(),
                    set: extraction.set.clone(),
                    texture: gtex.clone(),
                    layer: listing.config.layers[*layer].name.clone(),
                    picture: picture.path.clone(),
                });
            }
        }
    }
}
