//! A folder and the archives in it, seen as one tree that names cannot lead out of.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::paths::{self, PathFinder};
use super::{Archive, Blob};
use crate::error::refuse;
use crate::format::pak::Entry;
use crate::names::{quoted, shown};
use crate::{Error, Result};

#[derive(Debug)]
pub struct Tree {
    root: PathBuf,
    archives: Vec<Archive>,
    finder: PathFinder,
}

/// A file in a [`Tree`], from which its neighbours can be found.
#[derive(Debug, Clone)]
pub struct StoredFile {
    tree: Arc<Tree>,
    archive: Option<usize>,
    /// From the root of the tree or the archive, with forward slashes.
    name: String,
    pub blob: Blob,
}

impl Tree {
    pub fn new(root: &Path, mut archives: Vec<Archive>) -> Arc<Self> {
        let unpacked = Arc::default();
        archives
            .iter_mut()
            .for_each(|archive| archive.share_memory_with(&unpacked));
        Arc::new(Self {
            root: root.to_owned(),
            archives,
            finder: PathFinder::default(),
        })
    }

    /// The file at `path`, which is under the root.
    pub fn loose(self: &Arc<Self>, path: &Path) -> StoredFile {
        let name = paths::slashed(path.strip_prefix(&self.root).unwrap_or(path));
        StoredFile {
            tree: Arc::clone(self),
            archive: None,
            name,
            blob: Blob::loose(path),
        }
    }

    fn entry(self: &Arc<Self>, archive: usize, entry: &Entry) -> StoredFile {
        let blob = self.archives[archive].blob(entry);
        StoredFile {
            tree: Arc::clone(self),
            archive: Some(archive),
            name: entry.name.clone(),
            blob,
        }
    }

    /// The archives' `wanted` files, from the lowest priority up, less those that a higher priority hides.
    pub fn archived(self: &Arc<Self>, wanted: impl Fn(&str) -> bool) -> Vec<StoredFile> {
        let mut files = Vec::new();
        for (at, archive) in self.archives.iter().enumerate() {
            let higher: Vec<_> = self
                .archives
                .iter()
                .filter(|other| other.priority() > archive.priority())
                .collect();
            let shows = |entry: &&Entry| {
                wanted(&entry.name)
                    && higher
                        .iter()
                        .all(|other| other.entry(&entry.name).is_none())
            };
            files.extend(
                archive
                    .entries()
                    .iter()
                    .filter(shows)
                    .map(|entry| self.entry(at, entry)),
            );
        }
        files.sort_by_cached_key(|file| {
            (
                file.archive.map(|at| (self.archives[at].priority(), at)),
                file.name.clone(),
            )
        });
        files
    }

    fn find_archived(self: &Arc<Self>, name: &str, preferred: Option<usize>) -> Option<StoredFile> {
        let holders = self
            .archives
            .iter()
            .enumerate()
            .filter_map(|(at, archive)| Some((at, archive.entry(name)?)));
        let (at, entry) =
            holders.max_by_key(|&(at, _)| (self.archives[at].priority(), Some(at) == preferred))?;
        Some(self.entry(at, entry))
    }

    fn find_loose(self: &Arc<Self>, name: &str) -> Option<StoredFile> {
        Some(self.finder.nearest(&self.root, name))
            .filter(|path| path.exists())
            .map(|path| self.loose(&path))
    }
}

impl StoredFile {
    /// A loose file, in a tree that is just its folder.
    pub fn alone(path: &Path) -> Self {
        Tree::new(path.parent().unwrap_or(path), Vec::new()).loose(path)
    }

    pub fn path(&self) -> &Path {
        self.blob.path()
    }

    /// Its path from the root of its tree or archive, with forward slashes.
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

    /// The same for any two ways of naming one file.
    pub fn identity(&self) -> (PathBuf, String) {
        let disk = self.blob.disk_path();
        (
            disk.canonicalize().unwrap_or_else(|_| disk.to_owned()),
            self.archive.map(|_| self.name.clone()).unwrap_or_default(),
        )
    }

    /// The names of the files in its archive, if it is in one.
    pub fn archive_names(&self) -> Option<impl Iterator<Item = &str>> {
        Some(
            self.tree.archives[self.archive?]
                .entries()
                .iter()
                .map(|entry| entry.name.as_str()),
        )
    }

    /// The file at `name`, which is relative to this one's folder and comes from a file that nobody vouches for.
    pub fn sibling(&self, name: &str) -> Result<Self> {
        let folder = self.name.rsplit_once('/').map_or("", |(folder, _)| folder);
        let Some(full) = paths::confined(folder, name) else {
            refuse!(
                "{} names the file {}, which is outside the SOURCE; vtex does not follow such names",
                shown(self.path()),
                quoted(name)
            );
        };
        let (archived, loose) = (
            || self.tree.find_archived(&full, self.archive),
            || self.tree.find_loose(&full),
        );
        let found = if self.archive.is_some() {
            archived().or_else(loose)
        } else {
            loose().or_else(archived)
        };
        found.ok_or_else(|| {
            let path = self.archive.map_or_else(
                || self.tree.root.join(&full),
                |at| self.tree.archives[at].path_of(&full),
            );
            Error::read(&path, io::ErrorKind::NotFound.into())
        })
    }
}
