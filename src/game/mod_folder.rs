//! A mod's working folder on disk.

use std::path::{Path, PathBuf};

use super::layout::{self, MAPPINGS_FILE, META_FILE, MODS, PUBLIC, SCRIPT_EXTENDER};
use super::mappings::MappingsDraft;
use super::module::{Module, rightful_module};
use crate::error::refuse;
use crate::storage::{Blob, PathFinder, paths};
use crate::words::{listed, quoted, shown};
use crate::{Result, limits};

/// The root of the mod that has `path` at or under its `Mods/<folder>`.
pub fn root_above(path: &Path) -> Option<PathBuf> {
    let absolute = paths::absolute(path);
    let is_mods = |above: &Path| paths::file_name(above).eq_ignore_ascii_case(MODS);
    let steps_to_mods = 1 + absolute.ancestors().skip(1).position(is_mods)?;
    // People also keep whole mods in a folder that is called Mods.
    let module_folder = absolute.ancestors().nth(steps_to_mods - 1)?;
    let has = |name: &str| PathFinder::default().nearest(module_folder, name).exists();
    let is_module_folder = module_folder.is_dir() && !has(MODS) && !has(PUBLIC);
    let root = paths::upward(path).nth(steps_to_mods + 1)?;
    let is_mod = has(META_FILE) || has(SCRIPT_EXTENDER) || has_folder(&root, PUBLIC);
    (is_module_folder && is_mod).then(|| paths::or_here(&root).to_owned())
}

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
