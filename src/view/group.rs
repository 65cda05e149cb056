//! A group is one tile set, one config, or the plain textures of a source: a list of
//! textures that the page can name.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::id::Id;
use super::live::{LayerBuild, LiveConfig};
use super::owner::Owner;
use super::reply::Refusal;
use crate::Result;
use crate::catalog::Catalog;
use crate::project::FoundPlain;
use crate::project::options::ModOption;

use crate::game::mod_folder::ModPlace;
use crate::geometry::{Pixels, Size};
use crate::parallel::lock;
use crate::source::{ListedSet, Source};
use crate::storage::{Stamp, paths};
use crate::tileset::{Layer, TileSet};
use crate::write::TextureContent;

/// An open set keeps what it has read of its index, so it is opened anew after this many uses.
const USES_OF_AN_OPEN_SET: u32 = 12;

/// Why a group is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// It was asked for.
    Shown,
    /// It was asked for, but so was the config that builds it, which is newer.
    Built,
    /// It is only compared with.
    Reference,
    /// It is one of the player's mods, which were not asked for.
    Installed,
    /// It is in a mod in the work folder.
    Work,
    /// It is a config with the pictures of an option.
    Option,
}

pub struct Group {
    pub id: Id,
    pub role: Role,
    /// That of the `.gts` or the config.
    pub path: PathBuf,
    /// The archive or the mod's folder that it comes in.
    pub package: PathBuf,
    pub owner: Owner,
    pub is_of_the_game: bool,
    pub content: GroupContent,
}

pub enum GroupContent {
    Set(StoredSet),
    Config(LiveConfig),
    /// It has none until its names have been read.
    Plain(Arc<Source>),
}

pub struct StoredSet {
    pub source: Arc<Source>,
    /// Which of the source's sets it is.
    pub index: usize,
    pub version: Id,
    /// With how often it has been used.
    open: Mutex<Option<(Arc<TileSet>, u32)>>,
}

/// What is known of a texture without opening it.
pub struct Listed {
    /// For a plain one, its ID.
    pub gtex: String,
    pub plain_name: Option<String>,
    /// `None` if its pictures cannot be read.
    pub size: Option<Size<Pixels>>,
    pub version: Id,
    /// The first of its pictures, if it is made of such.
    pub picture: Option<PathBuf>,
}

/// A texture whose layers have been found.
pub struct Opened {
    pub layers: Vec<Layer>,
    pub content: TextureContent,
    pub version: Id,
    /// For each layer that is made of a picture.
    pub builds: Vec<Option<LayerBuild>>,
}

impl Group {
    pub fn of_set(source: &Arc<Source>, index: usize, role: Role) -> Self {
        let file = &source.sets[index].file;
        let stamp = file.blob.disk_path().metadata().ok();
        Self {
            id: Id::of((paths::absolute(file.path()), role == Role::Reference)),
            role,
            path: file.path().to_owned(),
            package: paths::absolute(file.package_path()),
            owner: Owner::of(file, &source.files.game),
            is_of_the_game: source.files.game.is_the_games_own(file),
            content: GroupContent::Set(StoredSet {
                source: Arc::clone(source),
                index,
                version: Id::of(stamp.as_ref().map(Stamp::of)),
                open: Mutex::default(),
            }),
        }
    }

    pub fn of_plain(source: &Arc<Source>) -> Self {
        let data = source.files.game.places.data.as_ref();
        let path = paths::absolute(data.unwrap_or(&source.path));
        Self {
            id: Id::of((&path, "plain")),
            role: Role::Reference,
            owner: data.map_or_else(|| Owner::of_package(&path), |_| Owner::the_game()),
            package: path.clone(),
            path,
            is_of_the_game: data.is_some(),
            content: GroupContent::Plain(Arc::clone(source)),
        }
    }

    pub fn of_config(path: &Path, role: Role) -> Self {
        Self::of_live(path, LiveConfig::open(path, None), role)
    }

    pub fn of_option(config: &Path, option: &ModOption) -> Self {
        let mut group = Self::of_live(
            config,
            LiveConfig::open(config, Some(option.clone())),
            Role::Option,
        );
        group.id = Id::of((group.id, &option.name));
        group.owner.name = option.displayed_name(&group.owner.name);
        group
    }

    fn of_live(path: &Path, config: LiveConfig, role: Role) -> Self {
        let place = ModPlace::of(&config.snapshot().set_path);
        let package = place.map_or_else(|| paths::parent(path).to_owned(), |place| place.root);
        Self {
            id: Id::of((paths::absolute(path), role)),
            role,
            path: path.to_owned(),
            package: paths::absolute(&package),
            owner: Owner::of_package(&package),
            is_of_the_game: false,
            content: GroupContent::Config(config),
        }
    }

    pub fn set(&self) -> Option<&StoredSet> {
        match &self.content {
            GroupContent::Set(set) => Some(set),
            _ => None,
        }
    }

    pub fn config(&self) -> Option<&LiveConfig> {
        match &self.content {
            GroupContent::Config(config) => Some(config),
            _ => None,
        }
    }

    pub fn option(&self) -> Option<&ModOption> {
        self.config()?.option.as_ref()
    }

    pub fn package_id(&self) -> Id {
        Id::of((&self.owner.places, self.role == Role::Work))
    }

    pub fn texture_count(&self) -> usize {
        match &self.content {
            GroupContent::Set(set) => set.listed().textures.len(),
            GroupContent::Config(config) => config.snapshot().textures.len(),
            GroupContent::Plain(_) => self.list(|_| true).len(),
        }
    }

    /// Those whose GTex names are `wanted`.
    pub fn list(&self, wanted: impl Fn(&str) -> bool) -> Vec<Listed> {
        match &self.content {
            GroupContent::Plain(source) => {
                let textures = source
                    .names()
                    .catalog_if_read()
                    .into_iter()
                    .flat_map(Catalog::all_plain_textures);
                let listed = textures
                    .filter(|texture| wanted(texture.id()))
                    .map(|texture| Listed {
                        gtex: texture.id().to_owned(),
                        plain_name: Some(texture.name().to_owned()),
                        size: texture
                            .resources
                            .first()
                            .and_then(|resource| resource.sides)
                            .map(|[width, height]| Size::new(width, height)),
                        version: Id::of((Arc::as_ptr(source), texture.id())),
                        picture: None,
                    });
                listed.collect()
            }
            GroupContent::Set(set) => {
                let textures = set.listed().textures.iter();
                let textures = textures.filter(|texture| wanted(&texture.name));
                let listed = textures.map(|texture| Listed {
                    gtex: texture.name.clone(),
                    plain_name: None,
                    size: Some(texture.area.size()),
                    version: set.version,
                    picture: None,
                });
                listed.collect()
            }
            GroupContent::Config(config) => {
                let snapshot = config.snapshot();
                let textures = snapshot.textures.iter();
                let textures = textures.filter(|texture| wanted(&texture.name));
                let listed = textures.map(|texture| Listed {
                    gtex: texture.name.clone(),
                    plain_name: texture.plain_name.clone(),
                    size: texture.content.as_ref().ok().map(|content| content.size),
                    version: texture.version,
                    picture: texture.first_picture.clone(),
                });
                listed.collect()
            }
        }
    }

    pub fn open(&self, gtex: &str) -> Result<Opened, Refusal> {
        const MISSING: Refusal = Refusal::NoSuch("texture");
        match &self.content {
            GroupContent::Plain(source) => {
                let texture = source
                    .names()
                    .catalog_if_read()
                    .and_then(|catalog| catalog.plain_texture(gtex));
                let FoundPlain { plain, file } = source
                    .open_plain(texture.as_slice())
                    .pop()
                    .ok_or(MISSING)??;
                Ok(Opened {
                    layers: vec![plain.layer()],
                    version: Id::of((file.path(), Stamp::at(file.blob().disk_path()))),
                    content: TextureContent::from_picture(gtex.to_owned(), file),
                    builds: Vec::new(),
                })
            }
            GroupContent::Set(stored) => {
                let mut textures = stored.listed().textures.iter();
                let texture = textures.rfind(|found| found.name == gtex).ok_or(MISSING)?;
                let set = stored.open()?;
                set.check_claim([texture], &())?;
                Ok(Opened {
                    layers: set.layers().to_vec(),
                    content: TextureContent::from_set(&set, texture)?,
                    version: stored.version,
                    builds: Vec::new(),
                })
            }
            GroupContent::Config(config) => {
                let snapshot = config.snapshot();
                let mut textures = snapshot.textures.iter();
                let texture = textures.rfind(|found| found.name == gtex).ok_or(MISSING)?;
                Ok(Opened {
                    layers: texture.layers.clone(),
                    content: texture.content.clone().map_err(Refusal::Failed)?,
                    version: texture.version,
                    builds: texture.builds.clone(),
                })
            }
        }
    }
}

impl StoredSet {
    pub fn listed(&self) -> &ListedSet {
        &self.source.sets[self.index]
    }

    pub fn open(&self) -> Result<Arc<TileSet>> {
        let mut open = lock(&self.open);
        let (set, uses) = match open.take() {
            Some((set, uses)) if uses < USES_OF_AN_OPEN_SET => (set, uses),
            _ => (Arc::new(self.listed().open()?), 0),
        };
        *open = Some((Arc::clone(&set), uses + 1));
        Ok(set)
    }
}
