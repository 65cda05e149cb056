//! What `merge` and `diff` take: a SOURCE or a config, seen alike.

mod plain;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ListedSet, Source, SourceFiles};

use crate::config::{Config, Plain, ResolvedConfig};
use crate::game::install;
use crate::project::options::ModOption;
use crate::project::outputs::Outputs;
use crate::project::{self, FoundPlain, Project, advice};
use crate::tileset::{Layer, Texture, TileSet};
use crate::write::{Settings, TextureContent};
use crate::{Observer, Result};

pub struct Input {
    /// One for each config, or for each set of a SOURCE.
    pub parts: Vec<Part>,
    pub source: Option<Source>,
}

pub struct Part {
    pub path: PathBuf,
    /// The `.gts` that it is, or that it builds.
    pub set_path: PathBuf,
    pub layers: Vec<Layer>,
    pub settings: Settings,
    /// What it is, if it is one plain texture.
    pub plain: Option<Plain>,
    textures: PartTextures,
}

enum PartTextures {
    Pictures {
        config: Option<Arc<Config>>,
        textures: Vec<TextureContent>,
    },
    Stored {
        set: Arc<TileSet>,
        textures: Arc<[Texture]>,
    },
}

/// One texture of a [`Part`]. Its tiles are not looked at until it is [loaded](Self::load).
#[derive(Clone, Copy)]
pub struct InputTexture<'a> {
    pub part: &'a Part,
    index: usize,
}

impl Input {
    /// `root` is where a config's paths start. A folder without sets stands for its mod.
    pub fn open(path: &Path, root: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        let mut input = Self::list(path, root, false, observer)?;
        input.open_sets(|_| true)?;
        Ok(input)
    }

    /// As [`open`](Self::open), but a SOURCE has no parts until its sets are opened.
    /// With `takes_plain`, each plain texture of a config is a part.
    pub fn list(
        path: &Path,
        root: Option<&Path>,
        takes_plain: bool,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let path = &install::resolved(path)?;
        if project::names_a_config(path) {
            return Self::of_configs(&[path.to_owned()], root, takes_plain, observer);
        }
        if let Some((option, project)) = ModOption::with_folder(path) {
            return Self::of_option(&option, &project, takes_plain, observer);
        }
        let files = SourceFiles::find(path)?;
        if files.sets.is_empty() && files.game.unreadable.is_empty() && path.is_dir() {
            let configs = project::configs_of(path)?;
            if !configs.is_empty() {
                return Self::of_configs(&configs, root, takes_plain, observer);
            }
            if let Some(mod_root) = project::root_of(path).filter(|mod_root| mod_root != path) {
                return Self::list(&mod_root, root, takes_plain, observer);
            }
        }
        let mut source = Source::list(path, files, observer);
        let parts = if takes_plain {
            Part::plain_ones_in(path, root, observer)?
        } else {
            Vec::new()
        };
        if parts.is_empty() {
            source = source.with_textures(takes_plain, observer)?;
        }
        Ok(Self {
            parts,
            source: Some(source.complete()?),
        })
    }

    pub fn open_sets(&mut self, is_wanted: impl Fn(&ListedSet) -> bool) -> Result<()> {
        if let Some(source) = &self.source {
            let wanted = source.sets.iter().filter(|set| is_wanted(set));
            self.parts
                .extend(wanted.map(Part::of_set).collect::<Result<Vec<_>>>()?);
        }
        Ok(())
    }

    /// Those of all its textures, whether or not their sets are open.
    pub fn gtex_names(&self) -> BTreeSet<&str> {
        let sets = self.source.iter().flat_map(|source| &source.sets);
        let listed = sets
            .flat_map(|set| set.textures.iter())
            .map(|texture| &*texture.name);
        listed
            .chain(self.textures().map(InputTexture::name))
            .collect()
    }

    fn of_configs(
        paths: &[PathBuf],
        root: Option<&Path>,
        takes_plain: bool,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut parts = Vec::new();
        for path in paths {
            let config = Arc::new(project::read_config(path, root, observer)?);
            if !(takes_plain && config.is_only_plain()) {
                parts.push(Part::of_config(Arc::clone(&config), observer)?);
            }
            for config in config.plain_parts().filter(|_| takes_plain) {
                parts.push(Part::of_config(config, observer)?);
            }
        }
        Ok(Self {
            parts,
            source: None,
        })
    }

    fn of_option(
        option: &ModOption,
        project: &Project,
        takes_plain: bool,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let outputs = Outputs::of(project, &[], observer)?.into_sound()?;
        let replacements = option.replacements_in(&outputs.packed())?;
        let configs = if takes_plain {
            outputs.packed()
        } else {
            outputs.to_build
        };
        replacements.warn(option, observer);
        let part = |config: Arc<Config>| {
            let config = replacements.applied_to(&config).map_or(config, Arc::new);
            let resolved = Config::clone(&config).resolve()?;
            Ok(Part::of_resolved(config, resolved))
        };
        Ok(Self {
            parts: configs.into_iter().map(part).collect::<Result<_>>()?,
            source: None,
        })
    }

    pub fn textures(&self) -> impl Iterator<Item = InputTexture<'_>> {
        self.parts.iter().flat_map(Part::textures)
    }
}

impl Part {
    /// Those of the configs of `folder`, if it is a mod's.
    fn plain_ones_in(
        folder: &Path,
        root: Option<&Path>,
        observer: &dyn Observer,
    ) -> Result<Vec<Self>> {
        let paths = project::root_of(folder)
            .map(|root| project::configs_under(&root))
            .transpose()?;
        let configs: Vec<_> = paths
            .iter()
            .flatten()
            .filter_map(|path| project::read_config(path, root, &()).ok())
            .collect();
        configs
            .iter()
            .flat_map(Config::plain_parts)
            .map(|config| Self::of_config(config, observer))
            .collect()
    }

    fn of_plain(FoundPlain { plain, file }: FoundPlain) -> Self {
        let path = file.path().to_owned();
        let texture = TextureContent::from_picture(plain.resource.id.clone(), file);
        Self {
            set_path: path.clone(),
            path,
            layers: vec![plain.layer()],
            settings: Settings::default(),
            plain: Some(plain),
            textures: PartTextures::Pictures {
                config: None,
                textures: vec![texture],
            },
        }
    }

    fn of_config(config: Arc<Config>, observer: &dyn Observer) -> Result<Self> {
        let resolved = advice::resolve(&config, observer)?;
        advice::warn_of_saving(&resolved, observer);
        Ok(Self::of_resolved(config, resolved))
    }

    fn of_resolved(config: Arc<Config>, resolved: ResolvedConfig) -> Self {
        Self {
            path: config.path.clone(),
            set_path: resolved.set_path,
            layers: resolved.layers,
            settings: resolved.settings,
            plain: config.plain.clone(),
            textures: PartTextures::Pictures {
                config: Some(config),
                textures: resolved.textures,
            },
        }
    }

    fn of_set(listed: &ListedSet) -> Result<Self> {
        let set = listed.open()?;
        Ok(Self {
            path: set.path().to_owned(),
            set_path: set.path().to_owned(),
            layers: set.layers().to_vec(),
            settings: Settings::of(&set),
            plain: None,
            textures: PartTextures::Stored {
                set: Arc::new(set),
                textures: Arc::clone(&listed.textures),
            },
        })
    }

    pub fn config(&self) -> Option<&Arc<Config>> {
        match &self.textures {
            PartTextures::Pictures { config, .. } => config.as_ref(),
            PartTextures::Stored { .. } => None,
        }
    }

    /// The tile set, unless this is a config.
    pub fn set(&self) -> Option<&TileSet> {
        match &self.textures {
            PartTextures::Pictures { .. } => None,
            PartTextures::Stored { set, .. } => Some(set),
        }
    }

    pub fn textures(&self) -> impl Iterator<Item = InputTexture<'_>> {
        let count = match &self.textures {
            PartTextures::Pictures { textures, .. } => textures.len(),
            PartTextures::Stored { textures, .. } => textures.len(),
        };
        (0..count).map(|index| InputTexture { part: self, index })
    }

    pub fn has_layers_of(&self, other: &Self) -> bool {
        let mut pairs = self.layers.iter().zip(&other.layers);
        Layer::agree(&self.layers, &other.layers) && pairs.all(|(a, b)| a.format == b.format)
    }

    /// Refuses, or warns, if its textures among `wanted` are out of all proportion to its files.
    pub fn check_claim<'a>(
        &self,
        wanted: impl Iterator<Item = InputTexture<'a>>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let PartTextures::Stored { set, textures } = &self.textures else {
            return Ok(());
        };
        let own = wanted.filter(|texture| std::ptr::eq(texture.part, self));
        set.check_claim(own.map(|texture| &textures[texture.index]), observer)
    }
}

impl<'a> InputTexture<'a> {
    pub fn name(self) -> &'a str {
        match &self.part.textures {
            PartTextures::Pictures { textures, .. } => &textures[self.index].name,
            PartTextures::Stored { textures, .. } => &textures[self.index].name,
        }
    }

    /// Its set and its entry there, unless it is a config's.
    pub fn stored(self) -> Option<(&'a TileSet, &'a Texture)> {
        match &self.part.textures {
            PartTextures::Pictures { .. } => None,
            PartTextures::Stored { set, textures } => Some((set, &textures[self.index])),
        }
    }

    /// Its weight in a task's progress.
    pub fn steps(self) -> u64 {
        match &self.part.textures {
            PartTextures::Pictures { textures, .. } => textures[self.index].size.area(),
            PartTextures::Stored { textures, .. } => textures[self.index].steps(),
        }
    }

    /// About the most memory that opening one of its layers takes, in bytes.
    pub fn memory(self) -> u64 {
        match &self.part.textures {
            PartTextures::Pictures { textures, .. } => textures[self.index].memory(),
            PartTextures::Stored { .. } => 0,
        }
    }

    pub fn load(self) -> Result<TextureContent> {
        match &self.part.textures {
            PartTextures::Pictures { textures, .. } => Ok(textures[self.index].clone()),
            PartTextures::Stored { set, textures } => {
                TextureContent::from_set(set, &textures[self.index])
            }
        }
    }
}
