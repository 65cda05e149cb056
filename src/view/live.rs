//! A config as it is on disk now, with its pictures. It follows them as they are saved.
//!
//! It goes by their sizes and times. Unlike a system's events, that works on
//! every kind of drive and for every way of saving, and it tells when a file has stopped growing.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use walkdir::WalkDir;

use super::advice;
use super::id::Id;
use crate::config::{Config, ConfigTexture, Located};
use crate::geometry::Mip;
use crate::parallel::lock;
use crate::project::options::{ModOption, Replacements};
use crate::project::{self, Project};
use crate::storage::{PathFinder, Stamp};
use crate::tileset::Layer;
use crate::write::{Plan, Settings, TextureContent};
use crate::{Error, Mistake, Result};

/// How long files must have stayed as they are to count as saved.
const SETTLING_TIME: Duration = Duration::from_millis(200);
/// A file that could not be read may only have been held by another program.
const RETRY_TIME: Duration = Duration::from_secs(2);

pub struct LiveConfig {
    path: PathBuf,
    /// The one whose pictures stand in for its own.
    pub option: Option<ModOption>,
    snapshot: Mutex<Arc<Snapshot>>,
    seen: Mutex<Seen>,
}

/// What the files have looked like, and since when.
struct Seen {
    stamps: Stamps,
    since: Instant,
}

impl Seen {
    fn now(stamps: Stamps) -> Self {
        let since = Instant::now();
        Self { stamps, since }
    }
}

/// `None` stands for a file that is missing.
type Stamps = HashMap<PathBuf, Option<Stamp>>;

#[derive(Clone, Default)]
pub struct Snapshot {
    pub layers: Vec<Layer>,
    pub textures: Vec<LiveTexture>,
    pub picture_folder: PathBuf,
    pub set_path: PathBuf,
    /// What is wrong with the config itself.
    pub problem: Option<String>,
    stamps: Stamps,
}

#[derive(Clone)]
pub struct LiveTexture {
    pub name: String,
    /// That of its resource, if it is plain.
    pub plain_name: Option<String>,
    pub layers: Vec<Layer>,
    pub first_picture: Option<PathBuf>,
    pub content: Result<TextureContent, String>,
    /// Changes whenever its pixels may have.
    pub version: Id,
    /// One for each layer.
    pub builds: Vec<Option<LayerBuild>>,
}

/// What decides the blocks that a build makes of one picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LayerBuild {
    /// Stands for the picture, its original, and how they are read.
    pub files: Id,
    /// How many mips the set will have of it. The rest are made from the last, when it is read.
    pub stored_mips: Option<Mip>,
}

impl LiveConfig {
    pub fn open(path: &Path, option: Option<ModOption>) -> Self {
        let snapshot = Snapshot::default().renewed(path, option.as_ref());
        Self {
            path: path.to_owned(),
            option,
            seen: Mutex::new(Seen::now(snapshot.stamps.clone())),
            snapshot: Mutex::new(Arc::new(snapshot)),
        }
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&lock(&self.snapshot))
    }

    /// Takes in any changes that have settled. Returns whether there were such.
    pub fn refresh(&self) -> bool {
        let mut seen = lock(&self.seen);
        let old = self.snapshot();
        let stamps: Stamps = old.stamps.keys().cloned().map(stamped).collect();
        if stamps != seen.stamps {
            *seen = Seen::now(stamps);
        }
        let has_changed = seen.stamps != old.stamps;
        let waited = seen.since.elapsed();
        let is_due = if has_changed {
            waited >= SETTLING_TIME
        } else {
            waited >= RETRY_TIME && old.problem_count() > 0
        };
        if !is_due {
            return false;
        }
        let new = Arc::new(old.renewed(&self.path, self.option.as_ref()));
        *seen = Seen::now(new.stamps.clone());
        *lock(&self.snapshot) = Arc::clone(&new);
        new.stamps != old.stamps || new.problem_count() != old.problem_count()
    }
}

/// The config, and its plain parts.
fn read(path: &Path, option: Option<&ModOption>) -> Result<(Config, Vec<Config>)> {
    let config = project::read_config(path, None, &())?;
    let replacements = match option {
        Some(option) => option.replacements_in(&Project::at(&option.folder)?.configs(&())?)?,
        None => Replacements::default(),
    };
    let varied = |config: &Config| {
        replacements
            .applied_to(config)
            .unwrap_or_else(|| config.clone())
    };
    Ok((
        varied(&config),
        config.plain_parts().map(|part| varied(&part)).collect(),
    ))
}

fn stamped(path: PathBuf) -> (PathBuf, Option<Stamp>) {
    let stamp = Stamp::at(&path);
    (path, stamp)
}

impl Snapshot {
    fn problem_count(&self) -> usize {
        let unreadable = self.textures.iter().filter(|found| found.content.is_err());
        unreadable.count() + usize::from(self.problem.is_some())
    }

    /// If the config cannot be read, the textures stay as they were.
    fn renewed(&self, path: &Path, option: Option<&ModOption>) -> Self {
        let mut stamps = Stamps::from([stamped(path.to_owned())]);
        // A folder's time changes when a file comes or goes.
        let entries = option
            .iter()
            .flat_map(|option| WalkDir::new(&option.folder))
            .flatten();
        stamps.extend(entries.map(|entry| stamped(entry.into_path())));
        match read(path, option) {
            Ok((config, plain_parts)) => Self::of(config, plain_parts, stamps),
            Err(error) => Self {
                problem: Some(advice::of_error(&error)),
                stamps,
                ..self.clone()
            },
        }
    }

    fn of(mut config: Config, plain_parts: Vec<Config>, stamps: Stamps) -> Self {
        let finder = PathFinder::default();
        let mut snapshot = Self {
            layers: config.layers.clone(),
            picture_folder: config.picture_folder(&finder),
            set_path: config.set_path(),
            stamps,
            ..Self::default()
        };
        for texture in std::mem::take(&mut config.textures) {
            snapshot.add(&texture, &mut config, &finder);
        }
        snapshot.count_stored_mips(config.settings);
        for mut part in plain_parts {
            for texture in std::mem::take(&mut part.textures) {
                snapshot.add(&texture, &mut part, &finder);
            }
        }
        snapshot.problem = config.check().err().as_ref().map(advice::of_error);
        snapshot
    }

    fn count_stored_mips(&mut self, settings: Settings) {
        let mut sound: Vec<_> = self
            .textures
            .iter_mut()
            .filter(|texture| texture.content.is_ok())
            .collect();
        let contents: Vec<_> = sound
            .iter()
            .filter_map(|texture| texture.content.clone().ok())
            .collect();
        let Ok(plan) = Plan::new(&self.layers, &contents, settings) else {
            return;
        };
        for placed in plan.placed_layers() {
            if let Some(build) = &mut sound[placed.texture].builds[placed.layer] {
                build.stored_mips = Some(plan.mips_needed(placed));
            }
        }
    }

    fn add(&mut self, texture: &ConfigTexture, config: &mut Config, finder: &PathFinder) {
        let mut first_picture = None;
        let mut builds = vec![None; texture.layers.len()];
        for (layer, build) in texture.layers.iter().zip(&mut builds) {
            let Some(layer) = layer else {
                continue;
            };
            let located = |picture: &Located| finder.nearest(&self.picture_folder, &picture.text);
            let pictures: Vec<_> = layer.pictures().map(located).collect();
            let original = layer
                .original
                .as_ref()
                .map(|original| finder.nearest(&config.root, original));
            first_picture = first_picture.or(pictures.first().cloned());
            let wires: Vec<_> = layer.maps.iter().map(|map| map.wire).collect();
            // Stamped before they are read, so that a save in between counts as a change.
            let stamps: Vec<_> = pictures.into_iter().chain(original).map(stamped).collect();
            *build = Some(LayerBuild {
                files: Id::of((&stamps, layer.reading, wires, &config.layers)),
                stored_mips: None,
            });
            self.stamps.extend(stamps);
        }
        let content = config.content_alone(texture, &self.picture_folder, finder);
        self.textures.push(LiveTexture {
            name: texture.name.clone(),
            plain_name: config
                .plain
                .as_ref()
                .map(|plain| plain.resource.name.clone()),
            layers: config.layers.clone(),
            first_picture,
            content: content.map_err(|mistakes| told(mistakes, config)),
            version: Id::of((&builds, config.settings.tile)),
            builds,
        });
    }
}

fn told(mistakes: Vec<Mistake>, config: &Config) -> String {
    if mistakes.is_empty() {
        return "The mod names no picture for this texture.".to_owned();
    }
    advice::of_error(&Error::Config {
        path: config.path.clone(),
        mistakes,
    })
}
