//! An item as one `.glb`, to open in Blender or to paint on.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::catalog::look::{Address, Look, is_race};
use crate::catalog::{Catalog, Key};
use crate::draw::model::{self, Textures};
use crate::error::refuse;
use crate::format::read::ReadAt;
use crate::names::{closest, hint};
use crate::project::{self, OwnBanks, Project};
use crate::source::{Meshes, Query, Source, Wardrobe, reach_of};
use crate::storage::{Backup, Blob, Output, paths};
use crate::tileset::Layer;
use crate::words::{quoted, shown};
use crate::write::LayerContent;
use crate::{Error, Observer, Result};

/// What [`model()`] is to write.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The name or the ID of the race that wears the item. By default, the first that it lists.
    pub race: Option<String>,
    /// As [`FindOptions::language`](super::FindOptions::language).
    pub language: Option<String>,
    /// As [`FindOptions::cache`](super::FindOptions::cache).
    pub cache: Option<PathBuf>,
}

/// What [`model()`] wrote.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ModelReport {
    /// The best known name of what was written.
    pub name: String,
    /// The race that it is shown on, if it is worn.
    pub race: Option<String>,
    /// All that can wear it.
    pub races: Vec<String>,
    /// How many meshes the file has.
    pub meshes: usize,
    /// How many triangles those have.
    pub triangles: usize,
    /// Whether any of its colours are multiplied by those of a dye mask.
    pub is_tinted: bool,
}

/// Writes what `name` stands for as the file `target`. The game has whatever `source` lacks. A
/// mod's folder gives its pictures as they are now.
pub fn model(
    source: &Path,
    name: &str,
    target: &Path,
    options: &ModelOptions,
    observer: &dyn Observer,
) -> Result<ModelReport> {
    if paths::extension(target) != "glb" {
        refuse!(
            "The model's name must end in .glb, and {} does not.",
            shown(target)
        );
    }
    let project = project::root_of(source)
        .map(|root| Project::at(&root))
        .transpose()?;
    let mut own = Vec::new();
    if let Some(project) = &project {
        own = project.textures_in(&project.configs(observer)?, &OwnBanks::of(project)?);
    }
    let mut source = Source::over_the_game(
        source,
        project.as_ref().filter(|_| !own.is_empty()),
        observer,
    )?;
    source.speak(options.language.as_deref())?;
    source.read_names_through(options.cache.as_deref(), observer);
    let known = own
        .iter()
        .find(|texture| texture.is_called(name))
        .map(|texture| &*texture.gtex);
    let look = look_of(
        name,
        known,
        options.race.as_deref(),
        source.catalog(observer),
    )?;
    observer.step(0)?;

    let meshes = Meshes::for_parts(&[&source], look.parts.iter()).of(&look.parts);
    let report = ModelReport {
        name: look.user.best_name().to_owned(),
        race: look.race.clone(),
        races: look.races.clone(),
        meshes: meshes.drawn().count(),
        triangles: meshes.drawn().map(|mesh| mesh.triangles.len()).sum(),
        is_tinted: look.parts.iter().any(|part| part.dye.is_some()),
    };
    let bytes = model::write(
        &look,
        meshes,
        &Wardrobe {
            source: &source,
            own: &own,
            observer,
        },
        observer,
    )?;
    save(&bytes, target, observer)?;
    Ok(report)
}

/// `known` is the texture of the user's mod that has that name. A texture stands for what shows it.
fn look_of(name: &str, known: Option<&str>, race: Option<&str>, catalog: &Catalog) -> Result<Look> {
    let reach = reach_of(&[name.to_owned()], catalog);
    let query = Query::whole(name);
    let mut things = catalog.things_in(&reach);
    let mut texture = None;
    if things.is_empty() {
        let plain = || {
            catalog
                .all_plain_textures()
                .find(|found| query.matches_plain(found))
                .map(|found| found.id())
        };
        texture = Some(
            known
                .or(reach.gtex_names.first().copied())
                .or_else(plain)
                .unwrap_or(name),
        );
        things.extend(
            texture
                .iter()
                .flat_map(|texture| catalog.things_with(texture, None)),
        );
    }
    let mut looks = things.iter().map(|thing| thing.look(race, texture));
    let with_a_mesh = looks
        .clone()
        .take(Look::MAX_TRIED)
        .find(|look| look.parts.iter().any(|part| part.mesh_file.is_some()));
    let Some(look) = with_a_mesh.or_else(|| looks.next()) else {
        if known.is_some() || !reach.gtex_names.is_empty() {
            refuse!("No item or visual here shows the texture {}.", quoted(name));
        }
        let names = catalog.users().map(|user| user.best_name());
        return Err(Error::NoMatch {
            name: name.to_owned(),
            closest: closest(name, names, 3)
                .into_iter()
                .map(str::to_owned)
                .collect(),
        });
    };
    if let Some((given, taken)) = race.zip(look.race.as_ref())
        && !is_race(given, taken)
        && !catalog.is_race_id(Key::of(given), taken)
    {
        let races: Vec<&str> = look.races.iter().map(String::as_str).collect();
        refuse!(
            "The race {} does not wear {}. {}",
            quoted(given),
            quoted(look.user.best_name()),
            hint(given, &races)
        );
    }
    Ok(look)
}

/// A model that another program has saved is someone's work.
fn save(bytes: &[u8], target: &Path, observer: &dyn Observer) -> Result<()> {
    const MARK: &[u8] = br#""generator":"vtex""#;
    let output = Output::open(paths::parent(target), observer)?;
    let mut backup = Backup::default();
    let start = Blob::loose(target).parse(|file| file.bytes("the header", 0, file.size().min(128)));
    if start.is_ok_and(|start| memchr::memmem::find(&start, MARK).is_none()) {
        backup.keep(target)?;
    }
    output.write(target, bytes)?;
    backup.warn("A model that vtex did not write was in the way.", observer);
    Ok(())
}

impl Textures for Wardrobe<'_> {
    fn open(&self, address: &Address) -> Result<Option<(Layer, LayerContent)>> {
        self.open(address)
    }

    fn name_of(&self, texture: &str) -> Option<String> {
        self.source
            .known_names_of(texture)
            .next()
            .map(str::to_owned)
    }
}
