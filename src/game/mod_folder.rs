//! A file's place in a mod's folder on disk, and the mappings that it belongs in.

use std::path::{Path, PathBuf};

use super::layout::{self, GENERATED, MAPPINGS_FILE, META_FILE, MODS, PUBLIC};
use super::mappings::MappingsDraft;
use super::module::{Module, rightful_module};
use crate::error::refuse;
use crate::storage::{Blob, PathFinder, paths};
use crate::words::{listed, quoted, shown};
use crate::{Result, limits};

pub fn has_folder(root: &Path, name: &str) -> bool {
    PathFinder::default().nearest(root, name).is_dir()
}

/// A file's place under the `Public` folder of a mod.
#[derive(Debug)]
pub struct ModPlace {
    pub root: PathBuf,
    /// Its path from the root, as mappings have it.
    pub name: String,
}

impl ModPlace {
    pub fn of(file: &Path) -> Option<Self> {
        let slashed = paths::slashed(&paths::absolute(file));
        let (_, name) = layout::split_at_public(&slashed)?;
        let place = Self::with_name(file, name)?;
        // A mod's own folder can be called Generated.
        let (first, rest) = name.split_once('/')?;
        let inner = Self::with_name(file, rest)
            .filter(|inner| first.eq_ignore_ascii_case(GENERATED) && has_folder(&inner.root, MODS));
        Some(inner.unwrap_or(place))
    }

    fn with_name(file: &Path, name: &str) -> Option<Self> {
        let depth = name.matches('/').count();
        Some(Self {
            root: paths::upward(paths::parent(file)).nth(depth)?,
            name: name.to_owned(),
        })
    }

    fn mods_folder(&self) -> PathBuf {
        PathFinder::default().nearest(&self.root, MODS)
    }

    fn mappings_path(&self, folder: &str) -> PathBuf {
        let name = layout::extender_file(folder, MAPPINGS_FILE);
        PathFinder::default().nearest(&self.root, &name)
    }

    /// The folders under `Mods` whose mappings Script Extender may read.
    pub fn module_folders(&self) -> Vec<String> {
        let finder = PathFinder::default();
        let mut folders = Vec::new();
        let mut modules = Vec::new();
        for path in paths::folders_in(&self.mods_folder()) {
            let folder = paths::file_name(&path);
            if let Some(meta) = finder.file_under(&path, META_FILE) {
                modules.push(Module::read(&Blob::loose(&meta), &folder));
            }
            folders.push(folder);
        }
        let modules: Vec<&Module> = modules.iter().collect();
        let is_data_folder = layout::is_data_folder(&self.root);
        folders.retain(|folder| rightful_module(folder, &modules, is_data_folder).is_none());
        for module in modules {
            if !folders.iter().any(|folder| module.has_folder(folder)) {
                folders.push(module.folder.clone());
            }
        }
        folders
    }

    /// The bytes of the mappings in `Mods/<folder>`, or none.
    pub fn mappings_bytes(&self, folder: &str) -> Vec<u8> {
        let file = Blob::loose(&self.mappings_path(folder));
        file.read_all(limits::TEXT_BYTES).unwrap_or_default()
    }

    fn is_mapped_by(&self, folder: &str) -> bool {
        let draft = MappingsDraft::parse(&self.mappings_bytes(folder)).unwrap_or_default();
        let mut mappings = draft.mappings();
        mappings.any(|mapping| mapping.is_for(&self.name))
    }

    /// The folder directly under `Public` that the file is in.
    fn public_folder(&self) -> Option<&str> {
        let parts = self.name.split('/');
        let mut below = parts
            .skip_while(|part| !part.eq_ignore_ascii_case(PUBLIC))
            .skip(1);
        let folder = below.next()?;
        below.next().map(|_| folder)
    }

    /// Where this set's mappings belong. The folders under `Mods` and `Public` may differ in name.
    pub fn mappings_file(&self, config: Option<&Path>) -> Result<PathBuf> {
        let folders = self.module_folders();
        let maps_it = |folder: &&String| self.is_mapped_by(folder);
        let holds_config = |folder: &&String| {
            let folder = paths::absolute(&self.mods_folder().join(folder));
            config.is_some_and(|config| paths::absolute(config).starts_with(folder))
        };
        let is_namesake = |folder: &&String| {
            let public = self.public_folder();
            public.is_some_and(|public| folder.eq_ignore_ascii_case(public))
        };
        let likely = folders
            .iter()
            .find(maps_it)
            .or_else(|| folders.iter().find(holds_config))
            .or_else(|| folders.iter().find(is_namesake));
        let folder = match (likely, &folders[..], self.public_folder()) {
            (Some(folder), _, _) | (None, [folder], _) => folder,
            (None, [], Some(public)) => public,
            _ => refuse!(
                "vtex cannot tell which folder under {} ({}) {} belongs to. Give the file, as in \
                --mappings Mods/NAME/ScriptExtender/VirtualTextures.json.",
                shown(&self.mods_folder()),
                listed(folders.iter().map(|folder| quoted(folder))),
                self.name
            ),
        };
        Ok(self.mappings_path(folder))
    }
}
