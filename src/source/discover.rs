//! Finds the files that a SOURCE stands for.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use crate::error::refuse;
use crate::format::gts::records::Header;
use crate::game::banks::may_be_bank;
use crate::game::mod_folder::{self, ModPlace};
use crate::names::{folded, has_extension, shown};
use crate::storage::{Archive, Blob, Output, StoredFile, Tree, paths};
use crate::{Error, Result};

/// How many folders above a `.gtp` are searched for its `.gts`. Script Extender's joined sets sit at a mod's root.
const PAGE_FILE_DEPTH: usize = 6;

#[derive(Debug)]
pub struct Files {
    /// From the lowest priority to the highest, loose files last.
    pub sets: Vec<StoredFile>,
    /// For a `.gtp`, the name by which the one set lists it.
    pub page_file: Option<String>,
    /// For a whole folder or archive, its `VirtualTextures.json` files.
    pub mappings: Option<Vec<StoredFile>>,
    /// Archives and folders that could not be searched.
    pub unreadable: Vec<Error>,
    banks: BankPlaces,
}

/// Where to look for banks, if it comes to that.
#[derive(Debug)]
enum BankPlaces {
    Searched(Arc<Tree>, Vec<PathBuf>),
    Beside(PathBuf),
}

/// The game has over a hundred thousand other `.lsf` files, so only those where banks belong are read.
fn is_archived_bank(name: &str) -> bool {
    may_be_bank(name)
        && name
            .split('/')
            .any(|part| part.eq_ignore_ascii_case("Content"))
}

fn is_of_interest(name: &str) -> bool {
    let is_in_a_mod = name
        .get(..5)
        .is_some_and(|start| start.eq_ignore_ascii_case("Mods/"));
    has_extension(name, "gts")
        || has_extension(name, "gtp")
        || is_archived_bank(name)
        || (is_in_a_mod && (has_extension(name, "json") || name.ends_with("meta.lsx")))
}

fn is(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

impl Files {
    pub fn find(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Ok(Self::in_folder(path));
        }
        let holder = path
            .ancestors()
            .find(|above| above.exists() && !above.is_dir())
            .filter(|&holder| holder == path || is(holder, "pak"));
        match holder {
            None => Err(Error::read(
                path,
                path.metadata()
                    .err()
                    .unwrap_or_else(|| io::ErrorKind::NotFound.into()),
            )),
            Some(archive) if is(archive, "pak") => Self::in_archive(
                archive,
                &paths::slashed(path.strip_prefix(archive).unwrap_or(path)),
            ),
            Some(_) if is(path, "gtp") => {
                let folders = paths::upward(paths::parent(path)).take(PAGE_FILE_DEPTH);
                let sets = folders
                    .flat_map(|folder| paths::files_in(&folder))
                    .filter(|file| is(file, "gts"));
                Self::for_page_file(sets.map(|set| StoredFile::alone(&set)), path, |found| {
                    paths::is_same_file(found, path)
                })
            }
            Some(_) => Ok(Self::new(vec![StoredFile::alone(path)], path)),
        }
    }

    fn new(sets: Vec<StoredFile>, file: &Path) -> Self {
        Self {
            sets,
            page_file: None,
            mappings: None,
            unreadable: Vec::new(),
            banks: BankPlaces::Beside(file.to_owned()),
        }
    }

    fn in_folder(root: &Path) -> Self {
        let mut unreadable = Vec::new();
        let loose = walk(root, &mut unreadable);
        let tree = Tree::new(root, open_archives(&loose, &mut unreadable));
        let find = |wanted: fn(&str) -> bool| {
            let loose = loose
                .iter()
                .map(|path| tree.loose(path))
                .filter(|file| wanted(file.name()));
            tree.archived(wanted).into_iter().chain(loose).collect()
        };
        let (sets, mappings) = (
            find(|name| has_extension(name, "gts")),
            Some(find(mod_folder::is_mappings_path)),
        );
        Self {
            sets,
            page_file: None,
            mappings,
            unreadable,
            banks: BankPlaces::Searched(tree, loose),
        }
    }

    /// `inner` is a file or a folder in the archive, or empty.
    fn in_archive(path: &Path, inner: &str) -> Result<Self> {
        let main = Archive::main_of(path);
        if let Some(main) = main.as_ref().filter(|main| !main.exists()) {
            refuse!(
                "{} is only a part of an archive, and {} is missing; put them in one folder",
                shown(path),
                shown(main)
            );
        }
        let main = main.as_deref().unwrap_or(path);
        let tree = Tree::new(
            paths::parent(main),
            vec![Archive::open(main, is_of_interest)?],
        );
        let all_sets = tree.archived(|name| has_extension(name, "gts"));
        let wanted = folded(inner.replace('\\', "/").trim_end_matches('/'));
        if wanted.is_empty() {
            return Ok(Self {
                mappings: Some(tree.archived(mod_folder::is_mappings_path)),
                ..Self::new(all_sets, main)
            });
        }

        let is_wanted = |name: &str| {
            folded(name)
                .strip_prefix(&wanted)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let Some(found) = tree.archived(is_wanted).into_iter().next() else {
            refuse!(
                "{} has nothing at {inner}; `vtex info` lists its tile sets",
                shown(main)
            );
        };
        if has_extension(inner, "gtp") {
            let files = Self::for_page_file(all_sets.into_iter(), found.path(), |path| {
                path == found.path()
            })?;
            return Ok(Self {
                banks: BankPlaces::Beside(main.to_owned()),
                ..files
            });
        }
        Ok(Self::new(
            all_sets
                .into_iter()
                .filter(|set| is_wanted(set.name()))
                .collect(),
            main,
        ))
    }

    fn for_page_file(
        mut sets: impl Iterator<Item = StoredFile>,
        path: &Path,
        is_it: impl Fn(&Path) -> bool,
    ) -> Result<Self> {
        let file_name = folded(&paths::file_name(path));
        let listing = |set: StoredFile| {
            let records = set
                .blob
                .parse(|file| Header::parse(file)?.read_page_files(file))
                .ok()?;
            let mut names = records
                .iter()
                .map(|record| record.name())
                .filter(|name| folded(name).ends_with(&file_name));
            let name =
                names.find(|name| set.sibling(name).is_ok_and(|found| is_it(found.path())))?;
            Some(Self {
                page_file: Some(name),
                ..Self::new(vec![set], path)
            })
        };
        match sets.find_map(listing) {
            Some(files) => Ok(files),
            None => refuse!(
                "no tile set lists {}; a page file cannot be read without its .gts, so put that beside it",
                shown(path)
            ),
        }
    }

    /// The files that may hold readable names.
    pub fn banks(&self) -> Vec<Blob> {
        let (tree, loose) = match &self.banks {
            BankPlaces::Searched(tree, loose) => (Arc::clone(tree), loose.clone()),
            BankPlaces::Beside(file) => {
                let mut loose = paths::files_in(paths::parent(file));
                let archives = if is(file, "pak") {
                    open_archives(&loose, &mut Vec::new())
                } else {
                    Vec::new()
                };
                if let Some(place) = ModPlace::of(file).filter(|_| !is(file, "pak")) {
                    let public = paths::PathFinder::default().nearest(&place.root, "Public");
                    loose.extend(
                        walk(&public, &mut Vec::new())
                            .into_iter()
                            .filter(|path| is_archived_bank(&paths::slashed(path))),
                    );
                }
                (Tree::new(paths::parent(file), archives), loose)
            }
        };
        let loose = loose
            .iter()
            .filter(|path| may_be_bank(&paths::file_name(path)))
            .map(|path| Blob::loose(path));
        tree.archived(is_archived_bank)
            .into_iter()
            .map(|file| file.blob)
            .chain(loose)
            .collect()
    }
}

/// The files under `root` that could matter, in order. Links to folders are not followed.
fn walk(root: &Path, unreadable: &mut Vec<Error>) -> Vec<PathBuf> {
    let entries = WalkDir::new(root).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in entries.filter_entry(|entry| {
        entry.depth() == 0 || !Output::is_temporary(&entry.file_name().to_string_lossy())
    }) {
        match entry {
            Ok(entry) => files.push(entry.into_path()),
            Err(error) => {
                let path = error.path().unwrap_or(root).to_owned();
                unreadable.push(Error::Read {
                    path,
                    cause: error.into(),
                });
            }
        }
    }
    files.retain(|path| {
        ["gts", "pak", "lsf", "lsx", "json"]
            .iter()
            .any(|extension| is(path, extension))
            && path.is_file()
    });
    files
}

/// One at a time, since the list of one of the game's archives can take 100 MB while it is read.
fn open_archives(files: &[PathBuf], unreadable: &mut Vec<Error>) -> Vec<Archive> {
    let is_main = |path: &&PathBuf| {
        is(path, "pak") && !Archive::main_of(path).is_some_and(|main| main.exists())
    };
    files
        .iter()
        .filter(is_main)
        .filter_map(|path| {
            Archive::open(path, is_of_interest)
                .map_err(|error| unreadable.push(error))
                .ok()
        })
        .collect()
}
