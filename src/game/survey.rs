//! Gathers the files of folders and archives that have to do with virtual textures.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::{DirEntry, WalkDir};

use super::file_kinds::holds_names;
use super::files::{GameFiles, Places};
use super::install;
use super::layout::{self, EXTENDER_CONFIG_FILE, MAPPINGS_FILE, META_FILE, PATCH_FILE};
use super::mod_folder::ModPlace;
use crate::names::has_extension;
use crate::parallel::map_files;
use crate::storage::{Archive, LooseFile, Output, Tree, paths};
use crate::{Error, Result};

const LOOSE_EXTENSIONS: [&str; 8] = ["gts", "gtp", "lsf", "lsx", "json", "xml", "loca", "txt"];

/// The makings of [`GameFiles`]. A file that is added twice counts once.
#[derive(Debug, Default)]
pub struct Survey {
    searched: Vec<Arc<Path>>,
    loose: Vec<LooseFile>,
    archives: Vec<Archive>,
    /// Archives and folders that could not be searched.
    pub unreadable: Vec<Error>,
    /// The absolute paths of the files so far.
    seen: HashSet<PathBuf>,
    /// One spelling for each root, by its absolute path.
    roots: HashMap<PathBuf, Arc<Path>>,
    pub places: Places,
}

impl Survey {
    /// Adds all that is in and under `folder`. Links to folders are not followed.
    pub fn add_folder(&mut self, folder: &Path) {
        let mut found = self.walk(folder);
        found
            .archives
            .retain(|archive| self.places.may_read(archive));
        self.add_archives(std::mem::take(&mut found.archives));
        self.add_found(folder, found);
    }

    /// As [`add_folder`](Self::add_folder), but for its archives.
    pub fn add_loose_files(&mut self, folder: &Path) {
        let found = self.walk(folder);
        self.add_found(folder, found);
    }

    fn add_found(&mut self, folder: &Path, found: Found) {
        let boundary: Arc<Path> = folder.into();
        let outer_root = self.outer_root(folder);
        for path in found.files {
            let mut above = path.ancestors().skip(1);
            let (root, name) = match above.find(|above| found.roots.contains(*above)) {
                Some(root) => (self.root(root), name_under(root, &path)),
                None => {
                    let name = outer_root.name_of_folder.clone() + &name_under(folder, &path);
                    (Arc::clone(&outer_root.path), name)
                }
            };
            self.add_loose(LooseFile {
                path,
                name,
                root,
                boundary: Arc::clone(&boundary),
            });
        }
        self.searched.push(boundary);
    }

    /// Adds one loose file, which can reach only those in and under its own folder.
    pub fn add_file(&mut self, path: &Path) {
        let folder = paths::parent(path);
        let outer_root = self.outer_root(folder);
        self.add_loose(LooseFile {
            path: path.to_owned(),
            name: outer_root.name_of_folder + &paths::file_name(path),
            root: outer_root.path,
            boundary: folder.into(),
        });
    }

    pub fn add_archive(&mut self, path: &Path) -> Result<()> {
        if self.seen.insert(paths::real(path)) {
            self.archives.push(Archive::open(path, is_wanted_entry)?);
        }
        Ok(())
    }

    /// Adds the archives among `files`.
    pub fn add_archives(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        let is_part = |path: &Path| Archive::main_of(path).is_some_and(|main| main.exists());
        let mut archives = Vec::from_iter(files);
        archives.retain(|path| {
            paths::extension(path) == "pak" && !is_part(path) && self.seen.insert(paths::real(path))
        });
        for opened in map_files(archives.iter(), |path| Archive::open(path, is_wanted_entry)) {
            match opened {
                Ok(archive) => self.archives.push(archive),
                Err(error) => self.unreadable.push(error),
            }
        }
    }

    pub fn finish(self) -> GameFiles {
        let tree = Tree::new(self.searched, self.loose, self.archives);
        GameFiles::new(tree, self.unreadable, self.places)
    }

    fn add_loose(&mut self, file: LooseFile) {
        if self.seen.insert(paths::absolute(&file.path)) {
            self.loose.push(file);
        }
    }

    fn root(&mut self, path: &Path) -> Arc<Path> {
        let known = self.roots.entry(paths::absolute(path));
        Arc::clone(known.or_insert_with(|| path.into()))
    }

    /// The root of the files in `folder`: that of the mod whose `Public` it is in, or else itself.
    fn outer_root(&mut self, folder: &Path) -> OuterRoot {
        const ANY_FILE: &str = "x";
        match ModPlace::of(&folder.join(ANY_FILE)) {
            Some(place) => OuterRoot {
                path: self.root(&place.root),
                name_of_folder: place.name[..place.name.len() - ANY_FILE.len()].to_owned(),
            },
            None => OuterRoot {
                path: self.root(folder),
                name_of_folder: String::new(),
            },
        }
    }

    fn walk(&mut self, folder: &Path) -> Found {
        let places = &mut self.places;
        let is_searched = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            let is_folder = entry.depth() == 0 || entry.file_type().is_dir();
            let is_in_mods =
                places.mods.as_deref() == entry.path().parent() && places.mods.is_some();
            if is_folder && !is_in_mods {
                places.note(entry.path(), entry.depth() == 0);
            }
            entry.depth() == 0
                || !(Output::is_own_folder(&name)
                    || layout::is_joined_leftover(&name)
                    || is_folder && is_in_mods)
        };
        let mut found = Found::default();
        let walk = WalkDir::new(folder).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_searched) {
            match entry {
                Ok(entry) if entry.depth() == 0 => {}
                Ok(entry) => found.add(entry.into_path()),
                Err(error) => self.unreadable.push(paths::walk_error(folder, error)),
            }
        }
        found
    }
}

impl Places {
    fn note(&mut self, folder: &Path, is_given: bool) {
        let may_be = |name: &str| is_given || paths::file_name(folder).eq_ignore_ascii_case(name);
        if self.mods.is_none() && may_be(layout::MODS) && install::is_players_mods_folder(folder) {
            self.mods = Some(folder.to_owned());
        } else if self.data.is_none() && may_be("Data") && install::is_the_games_data(folder) {
            self.data = Some(folder.to_owned());
        }
    }

    /// Under `Data`, the game reads only the archives at its top and in `Localization`.
    fn may_read(&self, archive: &Path) -> bool {
        let inside = self
            .data
            .as_ref()
            .and_then(|data| paths::parent(archive).strip_prefix(data).ok());
        let top = inside.and_then(|folders| folders.iter().next());
        top.is_none_or(|top| top.eq_ignore_ascii_case(layout::LOCALIZATION))
    }
}

struct OuterRoot {
    path: Arc<Path>,
    /// Empty, or ending in a slash.
    name_of_folder: String,
}

#[derive(Default)]
struct Found {
    files: Vec<PathBuf>,
    archives: Vec<PathBuf>,
    /// The folders that stand for `Data`, as they have its subfolders.
    roots: HashSet<PathBuf>,
}

impl Found {
    fn add(&mut self, path: PathBuf) {
        let is = |path: &Path, name: &str| paths::file_name(path).eq_ignore_ascii_case(name);
        let parent = paths::parent(&path);
        let marks_root = is(&path, layout::MODS) || is(&path, layout::PUBLIC);
        if marks_root && path.is_dir() {
            // Stats have a `Generated` too, so that counts only by its `Public`.
            let is_generated = is(&path, layout::PUBLIC) && is(parent, layout::GENERATED);
            self.roots.insert(
                if is_generated {
                    paths::parent(parent)
                } else {
                    parent
                }
                .to_owned(),
            );
        } else if paths::extension(&path) == "pak" && path.is_file() {
            self.archives
                .extend(Some(path).filter(|path| !layout::is_of_an_option(path)));
        } else if LOOSE_EXTENSIONS.contains(&paths::extension(&path).as_str()) && path.is_file() {
            self.files.push(path);
        }
    }
}

fn name_under(root: &Path, path: &Path) -> String {
    paths::slashed(path.strip_prefix(root).unwrap_or(path))
}

fn is_wanted_entry(name: &str) -> bool {
    let mut files_of_mods =
        [META_FILE, MAPPINGS_FILE, EXTENDER_CONFIG_FILE, PATCH_FILE].into_iter();
    has_extension(name, "gts")
        || has_extension(name, "gtp")
        || holds_names(name)
        || files_of_mods.any(|file| layout::is_called(name, file))
}
