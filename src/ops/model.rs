//! An item as one `.glb`, to open in Blender or to paint on.

use std::io;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::catalog::look::{Address, Look, is_race};
use crate::catalog::{Catalog, Key};
use crate::draw::model::{self, Textures};
use crate::format::glb::Glb;
use crate::names::closest;
use crate::project::{self, OwnBanks, Project};
use crate::source::{Meshes, Query, Source, Wardrobe, reach_of};
use crate::storage::{Backup, Blob, Output, paths};
use crate::tileset::Layer;
use crate::write::LayerContent;
use crate::{Error, Observer, Result};

const MAX_SUGGESTED: usize = 3;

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
        let reason = "a model's name must end in .glb";
        return Err(Error::write(target, io::Error::other(reason)));
    }
    let project = project::root_of(source)
        .map(|root| Project::at(&root))
        .transpose()?;
    let mut own = Vec::new();
    if let Some(project) = &project {
        own = project.textures_in(&project.configs(observer)?, &OwnBanks::of(project)?);
    }
    let painted = project.as_ref().filter(|_| !own.is_empty());
    let mut source = Source::over_the_game(source, painted, observer)?;
    source.speak(options.language.as_deref())?;
    source.read_names_through(options.cache.as_deref(), observer);
    let known = own.iter().find(|texture| texture.is_called(name));
    let known = known.map(|texture| &*texture.gtex);
    let catalog = source.catalog(observer);
    let look = look_of(name, known, options.race.as_deref(), catalog)?;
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
    let wardrobe = Wardrobe {
        source: &source,
        own: &own,
        observer,
    };
    let bytes = model::write(&look, meshes, &wardrobe, observer)?;
    save(&bytes, target, observer)?;
    Ok(report)
}

/// `known` is the texture of the user's mod that has that name. A texture stands for what shows it.
fn look_of(name: &str, known: Option<&str>, race: Option<&str>, catalog: &Catalog) -> Result<Look> {
    let reach = reach_of(&[name.to_owned()], catalog);
    let mut things = catalog.things_in(&reach);
    let mut texture = None;
    if things.is_empty() {
        let named = known.or(reach.gtex_names.first().copied());
        let named = named.or_else(|| plain_id_of(name, catalog));
        let id = *texture.insert(named.unwrap_or(name));
        things = catalog.things_with(id, None);
        if things.is_empty() && named.is_none() {
            return Err(no_match(name, catalog));
        }
    }
    let looks = things.iter().map(|thing| thing.look(race, texture));
    let name = name.to_owned();
    let look = Look::best_of(looks, Look::has_mesh).ok_or(Error::NoMesh { name })?;
    race.map_or(Ok(()), |race| check_race(race, &look, catalog))?;
    Ok(look)
}

fn plain_id_of<'a>(name: &str, catalog: &'a Catalog) -> Option<&'a str> {
    Some(Query::whole(name).plain_textures(catalog).next()?.id())
}

fn no_match(name: &str, catalog: &Catalog) -> Error {
    let names = catalog.users().map(|user| user.best_name());
    let closest = closest(name, names, MAX_SUGGESTED).into_iter();
    Error::NoMatch {
        name: name.to_owned(),
        closest: closest.map(str::to_owned).collect(),
    }
}

/// What is not worn looks the same for every race.
fn check_race(given: &str, look: &Look, catalog: &Catalog) -> Result<()> {
    let is_it = |taken: &String| is_race(given, taken) || catalog.is_race_id(Key::of(given), taken);
    if look.race.as_ref().is_none_or(is_it) {
        return Ok(());
    }
    Err(Error::NoSuchRace {
        race: given.to_owned(),
        item: look.user.best_name().to_owned(),
        known: look.races.clone(),
    })
}

/// A model that another program has saved is someone's work.
fn save(bytes: &[u8], target: &Path, observer: &dyn Observer) -> Result<()> {
    let output = Output::open(paths::parent(target), observer)?;
    let mut backup = Backup::default();
    let is_ours = || Blob::loose(target).parse(Glb::is_ours).unwrap_or(false);
    if target.is_file() && !is_ours() {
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
