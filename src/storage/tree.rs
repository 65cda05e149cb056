//! Folders and archives laid over each other, as the game lays them.
//!
//! A file is known by its *name*: its path from the game's `Data` folder, with forward slashes. A
//! loose file hides an archived one of its name. An archive's entry, or its deletion of one, hides
//! those of lower priority. Files of equal rank hide nothing, since the game's choice is not known.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Archive, Blob, PathFinder, paths};
use crate::error::refuse;
use crate::format::pak::Entry;
use crate::names::{folded, has_extension};
use crate::parallel::map_files;
use crate::words::{quoted, shown};
use crate::{Error, Result};

/// What files come in.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Package {
    /// The archive with this index in its tree.
    Archive(usize),
    /// The folder that stands for `Data`: that itself, or a mod's own.
    Folder(Arc<Path>),
}

/// A file on disk, and its place in a tree.
#[derive(Debug, Clone)]
pub struct LooseFile {
    pub path: PathBuf,
    pub name: String,
    /// Where `name` starts.
    pub root: Arc<Path>,
    /// The folder that the user gave, which no name may lead out of.
    pub boundary: Arc<Path>,
}

#[derive(Debug)]
pub struct Tree {
    loose: Vec<LooseFile>,
    /// Where each folded name last is in `loose`.
    loose_positions: HashMap<String, usize>,
    /// The folders that were searched. Behind their links are files that are not in `loose`.
    searched: Vec<Arc<Path>>,
    archives: Vec<Archive>,
    finder: PathFinder,
}

/// A file in a [`Tree`], from which others can be found.
#[derive(Debug, Clone)]
pub struct TreeFile {
    tree: Arc<Tree>,
    name: String,
    package: Package,
    /// See [`LooseFile::boundary`]. An archived file has none.
    boundary: Option<Arc<Path>>,
    pub blob: Blob,
}

/// The same for any two ways of naming one file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FileIdentity {
    on_disk: PathBuf,
    entry: Option<String>,
}

impl Tree {
    pub fn new(
        searched: Vec<Arc<Path>>,
        loose: Vec<LooseFile>,
        mut archives: Vec<Archive>,
    ) -> Arc<Self> {
        let cache = Arc::default();
        for archive in &mut archives {
            archive.share_cache(&cache);
        }
        let names = loose.iter().map(|file| folded(&file.name));
        Arc::new(Self {
            loose_positions: names.zip(0..).collect(),
            loose,
            searched,
            archives,
            finder: PathFinder::default(),
        })
    }

    pub fn searched_folders(&self) -> impl Iterator<Item = &Path> {
        self.searched.iter().map(AsRef::as_ref)
    }

    pub fn archives(&self) -> &[Archive] {
        &self.archives
    }

    /// How a user names a package.
    pub fn path_of<'a>(&'a self, package: &'a Package) -> &'a Path {
        match package {
            Package::Archive(index) => self.archives[*index].path(),
            Package::Folder(root) => paths::or_here(root),
        }
    }

    /// Every file whose name is `wanted`, hidden or not: archives by priority, then loose files.
    pub fn all(self: &Arc<Self>, wanted: impl Fn(&str) -> bool) -> Vec<TreeFile> {
        let mut indices: Vec<usize> = (0..self.archives.len()).collect();
        indices.sort_by_key(|&index| self.archives[index].priority());
        let mut files = Vec::new();
        for index in indices {
            let mut entries: Vec<&Entry> = self.archives[index].entries().iter().collect();
            entries.retain(|entry| wanted(&entry.name));
            entries.sort_by_key(|entry| &entry.name);
            files.extend(entries.iter().map(|entry| self.archived_file(index, entry)));
        }
        let loose = self.loose.iter().filter(|file| wanted(&file.name));
        files.extend(loose.map(|file| self.loose_file(file.clone())));
        files
    }

    /// As [`all`](Self::all), but only those that the game sees.
    pub fn visible(self: &Arc<Self>, wanted: impl Fn(&str) -> bool) -> Vec<TreeFile> {
        let mut files = Vec::new();
        let mut behind_links = Vec::new();
        for file in self.all(wanted) {
            if file.is_outranked() {
                continue;
            }
            match file.loose_override() {
                None => files.push(file),
                Some(_) if self.loose_positions.contains_key(&folded(&file.name)) => {}
                Some(loose) => behind_links.push(loose),
            }
        }
        behind_links.dedup_by(|a, b| a.path() == b.path());
        files.extend(behind_links);
        files
    }

    /// All the textures and meshes that have one of the folded `names`, hidden or not.
    ///
    /// The game has too many to keep listed, so each call reads its archives' lists again.
    pub fn fetch(&self, names: &HashSet<String>) -> Vec<TreeFile> {
        if names.is_empty() {
            return Vec::new();
        }
        let is_asset = |name: &str| has_extension(name, "dds") || has_extension(name, "gr2");
        let is_wanted = |name: &str| is_asset(name) && names.contains(&folded(name));
        let archives = map_files(self.archives.iter(), |archive| {
            Archive::open(archive.path(), is_wanted)
        });
        let tree = Self::new(
            Vec::new(),
            Vec::new(),
            archives.into_iter().flatten().collect(),
        );
        let mut files = tree.all(|_| true);
        let roots: BTreeSet<_> = self
            .searched
            .iter()
            .chain(self.loose.iter().map(|file| &file.root))
            .collect();
        for root in roots {
            let names = names.iter().filter_map(|name| paths::confined("", name));
            for path in names
                .filter(|name| is_asset(name))
                .filter_map(|name| tree.finder.file_under(root, &name))
            {
                files.push(tree.loose_file(LooseFile {
                    name: paths::slashed(path.strip_prefix(root).unwrap_or(&path)),
                    path,
                    root: Arc::clone(root),
                    boundary: Arc::clone(root),
                }));
            }
        }
        files
    }

    /// The file that the game sees under `name`. Among equals, that of `asker`'s own package.
    fn find(self: &Arc<Self>, name: &str, asker: &TreeFile) -> Option<TreeFile> {
        asker
            .searched_root()
            .and_then(|(root, boundary)| self.find_under(root, boundary, name))
            .or_else(|| self.find_loose(name))
            .or_else(|| self.find_archived(name, &asker.package))
    }

    fn find_loose(self: &Arc<Self>, name: &str) -> Option<TreeFile> {
        if let Some(&position) = self.loose_positions.get(&folded(name)) {
            return Some(self.loose_file(self.loose[position].clone()));
        }
        let mut folders = self.searched.iter().rev();
        folders.find_map(|folder| self.find_under(folder, folder, name))
    }

    fn find_under(
        self: &Arc<Self>,
        root: &Arc<Path>,
        boundary: &Arc<Path>,
        name: &str,
    ) -> Option<TreeFile> {
        Some(self.loose_file(LooseFile {
            path: self.finder.file_under(root, name)?,
            name: name.to_owned(),
            root: Arc::clone(root),
            boundary: Arc::clone(boundary),
        }))
    }

    fn find_archived(self: &Arc<Self>, name: &str, preferred: &Package) -> Option<TreeFile> {
        let name = folded(name);
        let rank = |index: usize| {
            let is_preferred = *preferred == Package::Archive(index);
            (self.archives[index].priority(), is_preferred)
        };
        let (index, entry) = (0..self.archives.len())
            .filter_map(|index| Some((index, self.archives[index].entry(&name)?)))
            .max_by_key(|&(index, _)| rank(index))?;
        Some(self.archived_file(index, entry)).filter(|file| !file.is_outranked())
    }

    fn loose_file(self: &Arc<Self>, file: LooseFile) -> TreeFile {
        TreeFile {
            tree: Arc::clone(self),
            name: file.name,
            package: Package::Folder(file.root),
            boundary: Some(file.boundary),
            blob: Blob::loose(&file.path),
        }
    }

    fn archived_file(self: &Arc<Self>, index: usize, entry: &Entry) -> TreeFile {
        TreeFile {
            tree: Arc::clone(self),
            name: entry.name.clone(),
            package: Package::Archive(index),
            boundary: None,
            blob: self.archives[index].blob(entry),
        }
    }
}

impl TreeFile {
    /// A loose file, in a tree that is just its folder.
    pub fn alone(path: &Path) -> Self {
        let folder: Arc<Path> = paths::parent(path).into();
        Tree::new(Vec::new(), Vec::new(), Vec::new()).loose_file(LooseFile {
            path: path.to_owned(),
            name: paths::file_name(path),
            root: Arc::clone(&folder),
            boundary: folder,
        })
    }

    /// Bytes in a tree of their own, from which no name leads to the disk.
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            tree: Tree::new(Vec::new(), Vec::new(), Vec::new()),
            name: name.to_owned(),
            package: Package::Folder(Path::new("").into()),
            boundary: None,
            blob: Blob::in_memory(name, bytes),
        }
    }

    pub fn path(&self) -> &Path {
        self.blob.path()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its file name, without folders or extension.
    pub fn stem(&self) -> &str {
        let file_name = self.name.rsplit('/').next().unwrap_or(&self.name);
        file_name
            .rsplit_once('.')
            .map_or(file_name, |(stem, _)| stem)
    }

    pub fn tree(&self) -> &Arc<Tree> {
        &self.tree
    }

    pub fn package(&self) -> &Package {
        &self.package
    }

    /// The archive or the folder that it comes in.
    pub fn package_path(&self) -> &Path {
        self.tree.path_of(&self.package)
    }

    /// The archive that it is in, if it is not loose.
    pub fn archive(&self) -> Option<&Archive> {
        match self.package {
            Package::Archive(index) => Some(&self.tree.archives[index]),
            Package::Folder(_) => None,
        }
    }

    /// Whether it is loose, and its root is within the SOURCE and has the folder `name`.
    pub fn root_has_folder(&self, name: &str) -> bool {
        let root = self.searched_root();
        root.is_some_and(|(root, _)| self.tree.finder.nearest(root, name).is_dir())
    }

    /// Its root and its boundary, if it is loose and all of its root may be looked at.
    fn searched_root(&self) -> Option<(&Arc<Path>, &Arc<Path>)> {
        match (&self.package, &self.boundary) {
            (Package::Folder(root), Some(boundary)) if is_within(root, boundary) => {
                Some((root, boundary))
            }
            _ => None,
        }
    }

    pub fn identity(&self) -> FileIdentity {
        FileIdentity {
            on_disk: paths::real(self.blob.disk_path()),
            entry: self.archive().map(|_| self.name.clone()),
        }
    }

    /// The archives whose priority is above that of this file's own.
    fn higher_archives(&self) -> impl Iterator<Item = &Archive> {
        let own = self.archive().map_or(u8::MAX, Archive::priority);
        let all = self.tree.archives.iter();
        all.filter(move |other| other.priority() > own)
    }

    /// The archive that deletes this file, if one does.
    pub fn deleted_by(&self) -> Option<&Archive> {
        let name = folded(&self.name);
        self.higher_archives().find(|other| other.deletes(&name))
    }

    /// Whether an archive of higher priority replaces or deletes it.
    pub fn is_outranked(&self) -> bool {
        let name = folded(&self.name);
        let mut higher = self.higher_archives();
        higher.any(|other| other.entry(&name).is_some() || other.deletes(&name))
    }

    /// The loose file that hides this archived one.
    pub fn loose_override(&self) -> Option<Self> {
        self.archive()?;
        self.tree.find_loose(&self.name)
    }

    /// The file that the game sees at `name`, which starts at `Data` and which nobody vouches for.
    pub fn lookup(&self, name: &str) -> Option<Self> {
        self.tree.find(&paths::confined("", name)?, self)
    }

    /// The bytes at `relative`, which starts at this file's folder and which nobody vouches for.
    pub fn sibling(&self, relative: &str) -> Result<Blob> {
        let from_boundary = match &self.boundary {
            Some(boundary) => {
                paths::slashed(self.path().strip_prefix(boundary).unwrap_or(self.path()))
            }
            None => self.name.clone(),
        };
        let Some(inside) = paths::confined(folder_of(&from_boundary), relative) else {
            refuse!(
                "{} names the file {}, which is outside the SOURCE. \
                vtex does not follow such names.",
                shown(self.path()),
                quoted(relative)
            );
        };
        let expected = match (&self.boundary, self.archive()) {
            (Some(boundary), _) => self.tree.finder.nearest(boundary, &inside),
            (None, Some(archive)) => archive.path_of(&inside),
            (None, None) => PathBuf::from(&inside),
        };
        if self.boundary.is_some() && expected.exists() {
            return Ok(Blob::loose(&expected));
        }
        let name = paths::confined(folder_of(&self.name), relative).unwrap_or(inside);
        match self.tree.find(&name, self) {
            Some(found) => Ok(found.blob),
            None => Err(Error::read(&expected, io::ErrorKind::NotFound.into())),
        }
    }
}

fn folder_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn is_within(path: &Path, folder: &Path) -> bool {
    paths::absolute(path).starts_with(paths::absolute(folder))
}
