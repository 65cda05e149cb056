//! What is asked for, and what that means for one texture.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::config::Config;
use crate::game::rules::layer_suffix;
use crate::geometry::{LayerIndex, Size};
use crate::names::free_stem;
use crate::project::revision::{Workshop, check_editable};
use crate::project::{ExtractedFile, Found, ModPicture, ModTexture};
use crate::texture::{FileFormat, Recipe};
use crate::tileset::Layer;
use crate::warning::FileWarning;
use crate::{Observer, Result};

/// What becomes of a picture that the mod has, where another is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    /// The config goes on building from it. The other is written beside it.
    Stays,
    /// Its painting is carried over, and the config builds from the other.
    Switches,
    /// It is made anew from the source, and so is its original.
    IsReplaced,
    /// It is made anew from its original.
    IsReverted,
}

impl Existing {
    pub fn of(switch: bool, force: bool) -> Self {
        match (switch, force) {
            (_, true) => Self::IsReplaced,
            (true, false) => Self::Switches,
            (false, false) => Self::Stays,
        }
    }
}

pub struct Request {
    /// By index or by name, or none for all. The rest come as DDS, if the mod lacks them.
    pub layers: Vec<String>,
    pub recipe: Recipe,
    /// Whether the recipe's format is only for textures that have none yet.
    pub keeps_format: bool,
    pub existing: Existing,
    pub has_readable_names: bool,
    /// Whether a picture keeps its name in a new format, and the old file is cleared away.
    pub is_tidy: bool,
}

pub struct Wanted {
    pub gtex: String,
    pub readable_name: Option<String>,
    /// Without it, the texture must be in the mod.
    pub found: Option<Found>,
}

impl Wanted {
    pub fn known(texture: &ModTexture, found: Option<Found>) -> Self {
        Self {
            gtex: texture.gtex.clone(),
            readable_name: texture.readable_name.clone(),
            found,
        }
    }
}

pub struct TextureJob<'a> {
    pub shop: &'a Workshop,
    pub request: &'a Request,
    pub wanted: &'a Wanted,
    pub known: Option<&'a ModTexture>,
    pub config: Arc<Config>,
    pub asked_for: Vec<LayerIndex>,
    stem: String,
}

/// What a job has to report.
#[derive(Default)]
pub struct Taken {
    pub files: Vec<ExtractedFile>,
    /// The pictures that the config keeps, though others were written.
    pub still_used: Vec<PathBuf>,
    /// Whether the source no longer has what the mod keeps as the original.
    pub has_other_original: bool,
}

impl<'a> TextureJob<'a> {
    /// Fails, before any file is written, if a config cannot be changed.
    pub fn all(
        shop: &'a Workshop,
        wanted: &'a [Wanted],
        request: &'a Request,
        observer: &dyn Observer,
    ) -> Result<Vec<Self>> {
        let mut stems = shop.stems();
        let mut checked = HashSet::new();
        let mut misfits = HashSet::new();
        let mut for_new_textures: Option<Arc<Config>> = None;
        let mut jobs = Vec::new();
        let mut seen = HashSet::new();
        for wanted in wanted.iter().filter(|wanted| seen.insert(&wanted.gtex)) {
            let known = shop.texture(&wanted.gtex);
            let set = wanted.found.as_ref().map(|found| &found.set);
            let config = match (known, set, &for_new_textures) {
                (Some(known), ..) => Arc::clone(&known.config),
                (None, _, Some(config)) => Arc::clone(config),
                (None, Some(set), None) => {
                    Arc::clone(for_new_textures.insert(shop.config_for(set.layers())?))
                }
                (None, None, None) => continue,
            };
            if checked.insert(config.path.clone()) {
                check_editable(&config)?;
            }
            let owner = set.map_or(&*config.path, |set| set.path());
            if set.is_some_and(|set| !Layer::agree(&config.layers, set.layers())) {
                if misfits.insert(owner.to_owned()) {
                    observer.tell(FileWarning::OtherLayers {
                        config: config.path.clone(),
                        set: owner.to_owned(),
                    });
                }
                continue;
            }
            jobs.push(Self {
                asked_for: Layer::choose(&config.layers, &request.layers, owner)?,
                stem: stems.claim(request.name_for(wanted, known), &wanted.gtex),
                shop,
                request,
                wanted,
                known,
                config,
            });
        }
        Ok(jobs)
    }

    pub fn name(&self) -> &str {
        self.wanted
            .readable_name
            .as_ref()
            .unwrap_or(&self.wanted.gtex)
    }

    pub fn picture(&self, layer: LayerIndex) -> Option<&'a ModPicture> {
        self.known?.picture(layer)
    }

    pub fn steps(&self) -> u64 {
        self.wanted
            .found
            .as_ref()
            .map_or(1, |found| found.texture.steps())
    }

    /// About the most memory that it takes, in bytes.
    pub fn memory(&self) -> u64 {
        let band = |found: &Found| {
            Size::new(
                found.texture.area.width,
                found.set.shape.inner_pixels().height,
            )
        };
        let of_layer = self
            .wanted
            .found
            .as_ref()
            .map_or(0, |found| self.request.recipe.memory(band(found)));
        of_layer * self.asked_for.len() as u64
    }

    /// That of the pictures which it is painted in.
    pub fn format(&self) -> FileFormat {
        let Some(known) = self.known.filter(|_| self.request.keeps_format) else {
            return self.request.recipe.format;
        };
        let mut formats = known
            .pictures
            .iter()
            .map(|picture| FileFormat::of(&picture.path).unwrap_or(FileFormat::Png));
        formats
            .find(|format| *format != FileFormat::Dds)
            .unwrap_or(FileFormat::Dds)
    }

    /// The usual place in `folder` for a file of `layer`, or if that is not free, one like it.
    pub fn path_in(
        &self,
        folder: &Path,
        layer: LayerIndex,
        format: FileFormat,
        is_free: impl Fn(&Path) -> bool,
    ) -> PathBuf {
        let suffix = layer_suffix(
            layer,
            self.config.layers.len(),
            self.request.has_readable_names,
        );
        let path_for = |stem: &str| folder.join(format!("{stem}_{suffix}.{}", format.extension()));
        path_for(&free_stem(&self.stem, &self.wanted.gtex, |stem| {
            is_free(&path_for(stem))
        }))
    }
}

impl Request {
    fn name_for<'a>(&self, wanted: &'a Wanted, known: Option<&'a ModTexture>) -> &'a str {
        let of_files = known
            .filter(|_| self.is_tidy)
            .and_then(|known| known.readable_name.as_ref());
        let readable = of_files.or(wanted.readable_name.as_ref());
        readable
            .filter(|_| self.has_readable_names)
            .unwrap_or(&wanted.gtex)
    }

    pub fn restores(&self) -> bool {
        matches!(self.existing, Existing::IsReplaced | Existing::IsReverted)
    }
}
