//! Where `add` looks: some SOURCEs and the user's own mod, as one tree of names.

use std::path::{Path, PathBuf};

use super::name_files::add_mod_at;
use super::{Source, SourceFiles};
use crate::game::mod_folder::ModPlace;
use crate::game::{GameFiles, install, layout};
use crate::project::Project;
use crate::storage::{TreeFile, paths};
use crate::{Observer, Result};

impl Source {
    /// `mods` need not exist, if it comes after another of `paths`.
    pub fn for_adding(
        paths: &[PathBuf],
        project: &Project,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let is_absent = |path: &PathBuf| {
            install::is_word(path, install::MODS_WORD)
                && !install::mods_folder().is_ok_and(|mods| mods.is_dir())
        };
        let (first, later) = paths.split_at(paths.len().min(1));
        let paths: Vec<PathBuf> = first
            .iter()
            .chain(later.iter().filter(|path| !is_absent(path)))
            .cloned()
            .collect();
        let files = match &paths[..] {
            [only] => SourceFiles::find(only)?,
            _ => SourceFiles::of_all(&paths)?,
        };
        let mut source = Self::list(
            paths.first().map_or("".as_ref(), PathBuf::as_path),
            files,
            observer,
        );
        source.put_the_games_last(project);
        source.own_folder = Some(project.folder.clone());
        let has_the_games = source
            .sets
            .iter()
            .any(|set| source.files.game.is_in_data(&set.file));
        let is_wrong_folder = source.files.game.places.data.is_some()
            && !has_the_games
            && source.names().files.banks.is_empty();
        if is_wrong_folder || !source.is_searchable() {
            return Err(source.into_lack_of_sets());
        }
        let mut names = source.files.name_files();
        add_mod_at(&project.root, &mut names);
        source.take_names_from(names);
        Ok(source)
    }

    /// `path`, and under it the game if that is found. `own` is its mod, if that has pictures.
    pub fn over_the_game(
        path: &Path,
        own: Option<&Project>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let path = &install::resolved(path)?;
        let data = install::data_folder()
            .ok()
            .filter(|data| !paths::is_under(path, data) && !paths::is_under(data, path));
        let mut source = match (own, data) {
            (Some(project), Some(data)) => {
                Self::for_adding(&[data, install::MODS_WORD.into()], project, observer)?
            }
            (_, None) => Self::list(path, SourceFiles::find(path)?, observer),
            (None, Some(data)) => {
                let mut both =
                    Self::list(path, SourceFiles::of_all(&[data, path.clone()])?, observer);
                both.sets
                    .sort_by_key(|set| paths::is_under(set.file.blob.disk_path(), path));
                let mut names = both.files.name_files();
                ModPlace::of(path).inspect(|place| add_mod_at(&place.root, &mut names));
                both.take_names_from(names);
                both
            }
        };
        source.path.clone_from(path);
        source.own_folder = own.map(|project| project.folder.clone());
        Ok(source)
    }

    fn put_the_games_last(&mut self, project: &Project) {
        let game = &self.files.game;
        if game.places.data.is_none() {
            return;
        }
        // The user's own painting, or a patch's copy of it, must never become an original.
        let patches = game
            .tree
            .all(|name| layout::folder_of_patch(name).is_some());
        let is_derived = |set: &TreeFile| {
            let is_own = game
                .modules_of(set.package())
                .iter()
                .any(|module| module.has_folder(&project.folder));
            game.is_among_mods(set)
                && (is_own || patches.iter().any(|patch| patch.package() == set.package()))
        };
        self.sets.retain(|set| !is_derived(&set.file));
        self.sets
            .sort_by_key(|set| nearness_to_the_game(&set.file, game));
        self.prefers_the_games = true;
    }
}

/// A loose file in `Data` is a mod's, as a rule.
fn nearness_to_the_game(set: &TreeFile, game: &GameFiles) -> impl Ord + use<> {
    let is_in_data = game.is_in_data(set);
    (
        is_in_data,
        layout::is_base_game_set(set.name()),
        is_in_data && set.archive().is_some(),
    )
}
