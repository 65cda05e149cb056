//! What `merge` and `diff` take: a source or a config, seen alike.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::config::{Config, ResolvedConfig};
use crate::source::Source;
use crate::tileset::{Layer, Texture, TileSet};
use crate::write::{Settings, TextureContent};
use crate::{Observer, Result};

pub struct Input {
    /// One for a config, and one for each set of a source.
    pub parts: Vec<Part>,
    pub source: Option<Source>,
}

pub struct Part {
    pub path: PathBuf,
    pub layers: Vec<Layer>,
    pub settings: Settings,
    pub content: PartTextures,
}

pub enum PartTextures {
    Pictures(Vec<TextureContent>),
    Set(Arc<TileSet>, Vec<Texture>),
}

/// One texture of a [`Part`]. Its tiles are not looked at until it is [loaded](Self::load).
#[derive(Clone, Copy)]
pub struct InputTexture<'a> {
    pub part: &'a Part,
    index: usize,
}

impl Input {
    /// `root` is where a config's paths start.
    pub fn open(path: &Path, root: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        if !path.is_dir()
            && path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
        {
            let ResolvedConfig {
                layers,
                textures,
                settings,
                ..
            } = Config::read(path, observer)?.resolve(root, observer)?;
            let part = Part {
                path: path.to_owned(),
                layers,
                settings,
                content: PartTextures::Pictures(textures),
            };
            return Ok(Self {
                parts: vec![part],
                source: None,
            });
        }
        let source = Source::open(path, observer)?.complete()?;
        let mut parts = Vec::new();
        for listed in &source.sets {
            let set = TileSet::open_stored(&listed.file)?;
            let (path, layers, settings) = (
                set.path().to_owned(),
                set.layers().to_vec(),
                Settings::of(&set),
            );
            parts.push(Part {
                path,
                layers,
                settings,
                content: PartTextures::Set(Arc::new(set), listed.textures.clone()),
            });
        }
        Ok(Self {
            parts,
            source: Some(source),
        })
    }
}

impl Part {
    pub fn entries(&self) -> impl Iterator<Item = InputTexture<'_>> {
        let count = match &self.content {
            PartTextures::Pictures(textures) => textures.len(),
            PartTextures::Set(_, textures) => textures.len(),
        };
        (0..count).map(|index| InputTexture { part: self, index })
    }

    pub fn has_layers_of(&self, other: &Self) -> bool {
        Layer::agree(&self.layers, &other.layers)
            && self
                .layers
                .iter()
                .zip(&other.layers)
                .all(|(a, b)| a.format == b.format)
    }

    /// Refuses, or warns, if those of `entries` that are this part's are out of all proportion to its files.
    pub fn check_claim<'a>(
        &self,
        entries: impl Iterator<Item = InputTexture<'a>>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let PartTextures::Set(set, textures) = &self.content else {
            return Ok(());
        };
        set.check_claim(
            entries
                .filter(|entry| std::ptr::eq(entry.part, self))
                .map(|entry| &textures[entry.index]),
            observer,
        )
    }
}

impl<'a> InputTexture<'a> {
    pub fn name(self) -> &'a str {
        match &self.part.content {
            PartTextures::Pictures(textures) => &textures[self.index].name,
            PartTextures::Set(_, textures) => &textures[self.index].name,
        }
    }

    pub fn load(self) -> Result<TextureContent> {
        match &self.part.content {
            PartTextures::Pictures(textures) => Ok(textures[self.index].clone()),
            PartTextures::Set(set, textures) => {
                TextureContent::from_set(set, &textures[self.index])
            }
        }
    }
}
