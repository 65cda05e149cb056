//! What `merge` and `diff` take: a SOURCE or a config, seen alike.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ListedSet, Source, SourceFiles};
use crate::config::{Config, ResolvedConfig};
use crate::game::install;
use crate::project::options::ModOption;
use crate::project::outputs::Outputs;
use crate::project::{self, Project, advice};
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
    textures: PartTextures,
}

enum PartTextures {
    Pictures {
        config: Arc<Config>,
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
        let mut input = Self::list(path, root, observer)?;
        input.open_sets(|_| true)?;
        Ok(input)
    }

    /// As [`open`](Self::open), but a SOURCE has no parts until its sets are opened.
    pub fn list(path: &Path, root: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        let path = &install::resolved(path)?;
        if project::names_a_config(path) {
            return Self::of_configs(&[path.to_owned()], root, observer);
        }
        if let Some((option, project)) = ModOption::with_folder(path) {
            return Self::of_option(&option, &project, observer);
        }
        let files = SourceFiles::find(path)?;
        if files.sets.is_empty() && files.game.unreadable.is_empty() && path.is_dir() {
            let configs = project::configs_of(path)?;
            if !configs.is_empty() {
                return Self::of_configs(&configs, root, observer);
            }
            if let Some(mod_root) = project::root_of(path).filter(|mod_root| mod_root != path) {
                return Self::list(&mod_root, root, observer);
            }
        }
        Ok(Self {
            parts: Vec::new(),
            source: Some(Source::new(path, files, observer)?.complete()?),
        })
    }

    pub fn open_sets(&mut self, is_wanted: impl Fn(&ListedSet) -> bool) -> Result<()> {
        if let Some(source) = &self.source {
            let wanted = source.sets.iter().filter(|set| is_wanted(set));
            self.parts = wanted.map(Part::of_set).collect::<Result<_>>()?;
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
        configs: &[PathBuf],
        root: Option<&Path>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let parts = configs
            .iter()
            .map(|path| Part::of_config(path, root, observer));
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            source: None,
        })
    }

    fn of_option(option: &ModOption, project: &Project, observer: &dyn Observer) -> Result<Self> {
        let configs = Outputs::of(project, &[], observer)?.into_sound()?.to_build;
        let replacements = option.replacements_in(&configs)?;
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
    fn of_config(path: &Path, root: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        let config = Arc::new(project::read_config(path, root, observer)?);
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
            textures: PartTextures::Pictures {
                config,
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
            textures: PartTextures::Stored {
                set: Arc::new(set),
                textures: Arc::clone(&listed.textures),
            },
        })
    }

    pub fn config(&self) -> Option<&Arc<Config>> {
        match &self.textures {
            PartTextures::Pictures { config, .. } => Some(config),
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
