//! The game, for commands on a mod that need it only now and then.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use super::{Selector, Source, SourceFiles, reach_of};
use crate::game::install::GAME_WORD;
use crate::game::layout;
use crate::geometry::LayerIndex;
use crate::names::closest;
use crate::observer::WithoutWarnings;
use crate::parallel::{lock, map_files};
use crate::project::{Found, ModPicture, ModTexture, OwnBanks, PictureState, Project};
use crate::texture::PictureFile;
use crate::tileset::TileSet;
use crate::{Error, Observer, Result};

/// It is opened when it is first asked, and need not be there.
pub struct Game<'a> {
    source: OnceLock<Result<Source>>,
    /// By their index in the source.
    open_sets: Mutex<HashMap<usize, Arc<TileSet>>>,
    observer: WithoutWarnings<'a>,
}

impl<'a> Game<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self {
            source: OnceLock::new(),
            open_sets: Mutex::default(),
            observer: WithoutWarnings(observer),
        }
    }

    pub fn source(&self) -> Option<&Source> {
        let open = || Source::open(Path::new(GAME_WORD), &self.observer);
        self.source.get_or_init(open).as_ref().ok()
    }

    /// Why it could not be opened, if it was needed.
    pub fn into_problem(self) -> Option<Error> {
        self.source.into_inner()?.err()
    }

    /// The game's own texture, even where a mod in its folder has one of that name.
    pub fn find(&self, own: &ModTexture) -> Option<Found> {
        let gtex = &*own.gtex;
        if own.is_plain() {
            let source = self.source()?;
            let texture = source.catalog(&self.observer).plain_texture(gtex)?;
            let found = source.open_plain(&[texture]).pop()?;
            return Some(Found::Plain(found.ok()?.into()));
        }
        let sets = self.source()?.sets.iter().enumerate();
        let having = sets.filter_map(|(index, set)| {
            Some((
                index,
                set,
                set.textures.iter().rfind(|texture| texture.name == gtex)?,
            ))
        });
        let (index, listed, texture) =
            having.max_by_key(|(_, set, _)| layout::is_base_game_set(set.file.name()))?;
        let mut open_sets = lock(&self.open_sets);
        let set = open_sets
            .get(&index)
            .cloned()
            .or_else(|| listed.open().ok().map(Arc::new))?;
        open_sets.insert(index, Arc::clone(&set));
        Some(Found::Virtual {
            set,
            texture: texture.clone(),
        })
    }

    /// The state of each picture of each of a mod's `textures`.
    /// `opened` gives those that a build has open, which may know it already.
    pub fn states_of<'p>(
        &self,
        textures: &[ModTexture],
        banks: &OwnBanks,
        opened: impl Fn(&ModTexture, LayerIndex) -> Option<&'p PictureFile> + Sync,
    ) -> Vec<Vec<Result<PictureState>>> {
        // Not among the workers, one of which could be left waiting for itself.
        let compared = textures.iter().map(|texture| {
            let is_own = banks.introduce(texture);
            let found = (!is_own && !texture.has_its_originals()).then(|| self.find(texture));
            (texture, is_own, found.flatten())
        });
        let compared: Vec<_> = compared.collect();
        let observer: &dyn Observer = &self.observer;
        observer.start("Looking at the pictures", textures.len() as u64);
        map_files(compared.into_iter(), |(texture, is_own, found)| {
            let state = |picture: &ModPicture| {
                observer.step(0)?;
                match opened(texture, picture.layer).filter(|file| file.fits_its_original()) {
                    Some(file) => file.is_painted().map(PictureState::of),
                    None => texture.state_of(picture, is_own, found.as_ref()),
                }
            };
            let states = texture.pictures.iter().map(state).collect();
            observer.advance(1);
            states
        })
    }

    /// Those of a mod's `textures` that `names` stand for. Items are known too.
    pub fn choose<'t>(
        &self,
        names: &[String],
        textures: &'t [ModTexture],
        project: &Project,
    ) -> Result<Vec<&'t ModTexture>> {
        let mut chosen: Vec<&ModTexture> = Vec::new();
        for name in names {
            let mut called = ModTexture::called(name, textures);
            if called.is_empty() {
                called = self.used_by(name, textures, project);
            }
            if called.is_empty() {
                return Err(not_in_mod(name, textures, project));
            }
            chosen.extend(called);
        }
        let gtex_names: HashSet<&str> = chosen.iter().map(|texture| &*texture.gtex).collect();
        Ok(textures
            .iter()
            .filter(|texture| gtex_names.contains(&*texture.gtex))
            .collect())
    }

    fn used_by<'t>(
        &self,
        name: &str,
        textures: &'t [ModTexture],
        project: &Project,
    ) -> Vec<&'t ModTexture> {
        let own = SourceFiles::find(&project.root)
            .map(|files| Source::list(&project.root, files, &self.observer));
        let sources: Vec<&Source> = self.source().into_iter().chain(&own).collect();
        let mut used = Vec::new();
        for source in sources
            .iter()
            .filter(|_| textures.iter().any(ModTexture::is_plain))
        {
            let catalog = source.catalog(&self.observer);
            let reached = catalog.plain_textures_in(&reach_of(&[name.to_owned()], catalog));
            let is_its_own = |own: &&ModTexture| {
                reached
                    .iter()
                    .any(|found| !found.is_borrowed && found.texture.id() == own.gtex)
            };
            used.extend(textures.iter().filter(is_its_own));
        }
        let gtex_names = textures.iter().map(|texture| &*texture.gtex);
        let selector = Selector::new(gtex_names, sources, &self.observer);
        let selected = selector.select(name).unwrap_or_default();
        used.extend(selected.iter().map(|selected| &textures[selected.index]));
        used
    }
}

fn not_in_mod(name: &str, textures: &[ModTexture], project: &Project) -> Error {
    let mut names: Vec<&str> = textures.iter().map(|texture| &*texture.name).collect();
    let likely = closest(name, names.iter().copied(), 1);
    names.sort_by_key(|name| !likely.contains(name));
    Error::NotInMod {
        folder: project.root.clone(),
        name: name.to_owned(),
        names: names.into_iter().map(str::to_owned).collect(),
    }
}
