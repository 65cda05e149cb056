//! What is asked for, and what that means for one texture.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::config::Config;
use crate::config::Plain;
use crate::game::rules::layer_suffix;
use crate::geometry::LayerIndex;
use crate::names::free_stem;
use crate::project::revision::{Workshop, check_editable};
use crate::project::{ExtractedFile, Found, FoundPlain, ModPicture, ModTexture};
use crate::texture::purpose::Purpose;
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
    /// What it is for, if it is plain.
    pub purpose: Option<Purpose>,
}

impl Wanted {
    pub fn known(texture: &ModTexture, found: Option<Found>) -> Self {
        Self {
            gtex: texture.gtex.clone(),
            readable_name: texture.readable_name.clone(),
            found,
            purpose: texture.config.plain.as_ref().map(Plain::purpose),
        }
    }

    pub fn plain(found: FoundPlain) -> Self {
        Self {
            gtex: found.plain.resource.id.clone(),
            readable_name: Some(found.plain.resource.name.clone()),
            purpose: Some(found.plain.purpose()),
            found: Some(Found::Plain(found.into())),
        }
    }

    pub fn is_plain(&self) -> bool {
        self.purpose.is_some()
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
        let plain_count = wanted.iter().filter(|wanted| wanted.is_plain()).count();
        let [has_plain, has_virtual] = [plain_count > 0, plain_count < wanted.len()];
        for wanted in wanted.iter().filter(|wanted| seen.insert(&wanted.gtex)) {
            let known = shop.texture(&wanted.gtex);
            let config = match (known, &wanted.found, &for_new_textures) {
                (Some(known), ..) => Arc::clone(&known.config),
                (None, Some(Found::Plain(found)), _) => Arc::new(
                    shop.config_for(&Layer::of_the_game())?
                        .part_for(&found.plain, None),
                ),
                (None, _, Some(config)) => Arc::clone(config),
                (None, Some(Found::Virtual { set, .. }), None) => {
                    Arc::clone(for_new_textures.insert(shop.config_for(set.layers())?))
                }
                (None, None, None) => continue,
            };
            if checked.insert(config.path.clone()) {
                check_editable(&config)?;
            }
            let owner = wanted.found.as_ref().map_or(&*config.path, Found::path);
            if let Some(Found::Virtual { set, .. }) = &wanted.found
                && !Layer::agree(&config.layers, set.layers())
            {
                if misfits.insert(owner.to_owned()) {
                    observer.tell(FileWarning::OtherLayers {
                        config: config.path.clone(),
                        set: owner.to_owned(),
                    });
                }
                continue;
            }
            jobs.push(Self {
                asked_for: match config.plain {
                    Some(_) => request.plain_layers(&config, owner, has_virtual)?,
                    None => request.virtual_layers(&config, owner, has_plain)?,
                },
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
        self.wanted.found.as_ref().map_or(1, Found::steps)
    }

    /// About the most memory that it takes, in bytes.
    pub fn memory(&self) -> u64 {
        let of_layer = self
            .wanted
            .found
            .as_ref()
            .map_or(0, |found| self.request.recipe.memory(found.band()));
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
        // A plain texture's name has its ending already.
        let ending = if self.wanted.is_plain() {
            String::new()
        } else {
            format!("_{suffix}")
        };
        let path_for = |stem: &str| folder.join(format!("{stem}{ending}.{}", format.extension()));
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
            .filter(|_| self.has_readable_names || wanted.is_plain())
            .unwrap_or(&wanted.gtex)
    }

    /// Beside plain textures, a name may be that of one of their layers.
    fn virtual_layers(
        &self,
        config: &Config,
        owner: &Path,
        has_plain: bool,
    ) -> Result<Vec<LayerIndex>> {
        let mut names = self.layers.clone();
        names.retain(|name| !(has_plain && Purpose::names_only_plain_layers(name)));
        if names.is_empty() && !self.layers.is_empty() {
            return Ok(Vec::new());
        }
        Layer::choose(&config.layers, &names, owner)
    }

    /// Beside virtual textures, a plain one is added whatever layers are named, but is not restored.
    fn plain_layers(
        &self,
        config: &Config,
        owner: &Path,
        has_virtual: bool,
    ) -> Result<Vec<LayerIndex>> {
        if !has_virtual && self.restores() {
            return Layer::choose(&config.layers, &self.layers, owner);
        }
        let is_named = self
            .layers
            .iter()
            .any(|name| config.layers[0].is_called(name.trim()));
        let is_asked_for = is_named || self.layers.is_empty() || !self.restores();
        Ok(Vec::from_iter(is_asked_for.then_some(0)))
    }

    pub fn restores(&self) -> bool {
        matches!(self.existing, Existing::IsReplaced | Existing::IsReverted)
    }
}
