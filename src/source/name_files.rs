//! Where the names of a SOURCE come from.

use std::collections::HashSet;
use std::path::Path;

use super::discover::{Location, SourceFiles};
use crate::catalog::NameFiles;
use crate::game::file_kinds::{holds_names, may_be_bank};
use crate::game::mod_folder::ModPlace;
use crate::game::{GameFiles, Survey, layout};
use crate::storage::{PathFinder, TreeFile, paths};

impl SourceFiles {
    /// The files that may hold names: those in a folder, or around a file.
    pub fn name_files(&self) -> NameFiles {
        let mut files = NameFiles::default();
        // The first folder stands for all that was given, since that is one tree.
        if !matches!(self.locations.first(), Some(Location::Folder(_))) {
            self.add_names_around_files(&mut files);
        } else if let Some(data) = self.game.places.data_beneath() {
            // Mods' items are mostly made of the game's visuals and materials.
            files.add_games(&[&all_in([data.as_path()]), &self.game]);
        } else {
            files.add_games(&[&self.game]);
        }
        files
    }

    fn add_names_around_files(&self, files: &mut NameFiles) {
        let mut searched = HashSet::new();
        for location in &self.locations {
            match location {
                Location::Archive(archive) | Location::Inside { archive, .. } => {
                    let folder = paths::parent(archive);
                    if searched.insert(folder) {
                        files.add_games(&[&archives_in(folder)]);
                        add_loose_banks(folder, files);
                    }
                }
                Location::Set(set) | Location::PageFile { set, .. } => {
                    add_loose_banks(paths::parent(set), files);
                    if let Some(place) = ModPlace::of(set) {
                        add_mod_at(&place.root, files);
                    }
                }
                Location::Folder(_) => {}
            }
        }
    }
}

/// With those in its `Localization` folder, where the game has its texts.
fn archives_in(folder: &Path) -> GameFiles {
    let texts = PathFinder::default().nearest(folder, layout::LOCALIZATION);
    let mut survey = Survey::default();
    survey.add_archives(paths::files_in(folder));
    survey.add_archives(paths::files_in(&texts));
    survey.finish()
}

fn add_loose_banks(folder: &Path, files: &mut NameFiles) {
    for path in paths::files_in(folder) {
        if may_be_bank(&paths::file_name(&path)) {
            files.add(TreeFile::alone(&path));
        }
    }
}

/// Lays what the mod at `root` would pack over `files`.
pub fn add_mod_at(root: &Path, files: &mut NameFiles) {
    let folders = [layout::PUBLIC, layout::MODS, layout::LOCALIZATION]
        .map(|top| PathFinder::default().nearest(root, top));
    for file in all_in(folders.iter().map(AsRef::as_ref))
        .tree
        .all(holds_names)
    {
        files.add(file);
    }
}

fn all_in<'a>(folders: impl IntoIterator<Item = &'a Path>) -> GameFiles {
    let mut survey = Survey::default();
    folders
        .into_iter()
        .for_each(|folder| survey.add_folder(folder));
    survey.finish()
}
