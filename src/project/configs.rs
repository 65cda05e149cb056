//! Which configs a folder has, and where their paths start. Modders give them any name and place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Project;
use super::root::{is_laid_out, is_one_mod, is_packed, root_around, root_of};
use crate::config::{Config, FILE_NAME};
use crate::format::read::ReadAt;
use crate::format::text;
use crate::game::layout::{GENERATED, PUBLIC};
use crate::names::folded;
use crate::storage::{Blob, PathFinder, paths};
use crate::{Observer, Result};

/// How far into a file its outer element is looked for.
const SNIFFED_BYTES: u64 = 16 << 10;

/// Whether `path` is given as a config, and not as a SOURCE.
pub fn names_a_config(path: &Path) -> bool {
    !path.is_dir() && paths::extension(path) == "xml"
}

/// The configs that `folder` stands for: all of its mod's, or its `VTexConfig.xml`, or all under it.
pub fn configs_of(folder: &Path) -> Result<Vec<PathBuf>> {
    if let Some(root) = root_of(folder) {
        return configs_under(&root);
    }
    let usual = PathFinder::default().nearest(folder, FILE_NAME);
    if paths::is_there(&usual)? {
        return Ok(vec![usual]);
    }
    configs_under(folder)
}

pub fn configs_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut configs = Vec::new();
    for path in own_files(folder)? {
        if is_config(&path)? {
            configs.push(path);
        }
    }
    Ok(configs)
}

/// A mod that is kept inside another, as old versions are, is no part of it.
pub fn own_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_a_mod = is_one_mod(folder);
    paths::files_under(folder, |inner| {
        is_a_mod && is_laid_out(inner) && !is_packed(inner, folder)
    })
}

/// Whether a file is meant as a config, even if it has mistakes.
pub fn is_config(path: &Path) -> Result<bool> {
    let is_named_so = folded(&paths::file_name(path)) == folded(FILE_NAME);
    Ok(is_named_so || paths::extension(path) == "xml" && has_tile_set_element(path)?)
}

/// Such as `VTexConfig.xml.txt`, which Notepad makes, and whose ending Windows hides.
pub fn is_misnamed_config(path: &Path) -> bool {
    let name = folded(&paths::file_name(path));
    let may_be = name.contains(".xml") || name.starts_with("vtexconfig");
    may_be && paths::extension(path) != "xml" && has_tile_set_element(path).unwrap_or(false)
}

fn has_tile_set_element(path: &Path) -> Result<bool> {
    let start = Blob::loose(path)
        .parse(|file| file.bytes("the file", 0, SNIFFED_BYTES.min(file.size())))?;
    let xml = text::decode(&start).to_ascii_lowercase();
    let mut after_tags = xml.split("<tileset").skip(1);
    Ok(after_tags.any(|rest| rest.starts_with(char::is_whitespace)))
}

/// Its paths start at `given_root`, or else at the one that it is found to have.
pub fn read_config(
    path: &Path,
    given_root: Option<&Path>,
    observer: &dyn Observer,
) -> Result<Config> {
    let mut config = Config::read(path, observer)?;
    config.is_root_given = given_root.is_some();
    config.root = given_root.map_or_else(|| find_root(&config), Path::to_owned);
    Ok(config)
}

/// The nearest folder, from the config's own up to its mod's, that has `SourceTextures`.
fn find_root(config: &Config) -> PathBuf {
    let finder = PathFinder::default();
    let own_folder = paths::parent(&config.path);
    let mod_root = builds_into_a_mod(config)
        .then(|| root_around(own_folder))
        .flatten();
    // An absolute path says nothing of the root.
    if !Path::new(config.source_textures()).has_root() {
        for folder in paths::upward(own_folder) {
            // That the folder is there twice is told later.
            let pictures = finder.follow(&folder, config.source_textures()).ok();
            let has_pictures = pictures.is_none_or(|pictures| paths::or_here(&pictures).is_dir());
            let is_last = mod_root.as_deref() == Some(paths::or_here(&folder));
            if has_pictures || is_last {
                return folder;
            }
        }
    }
    mod_root.unwrap_or_else(|| own_folder.to_owned())
}

fn builds_into_a_mod(config: &Config) -> bool {
    let mut parts = config.virtual_textures().split(['/', '\\']);
    let first = parts.find(|part| *part != ".").unwrap_or_default();
    first.eq_ignore_ascii_case(PUBLIC) || first.eq_ignore_ascii_case(GENERATED)
}

impl Project {
    pub fn config_paths(&self) -> Result<Vec<PathBuf>> {
        let folder = if self.shares_root {
            self.module_path("")
        } else {
            self.root.clone()
        };
        if paths::is_there(&folder)? {
            configs_under(&folder)
        } else {
            Ok(Vec::new())
        }
    }

    /// One that is kept outside the mod starts at the mod's root, unless it builds into it as it is.
    pub fn read_config(&self, path: &Path, observer: &dyn Observer) -> Result<Arc<Config>> {
        let mut config = read_config(path, None, observer)?;
        if !paths::is_under(path, &self.root) && !self.packs_set_of(&config) {
            config.root.clone_from(&self.root);
        }
        config.is_root_given = true;
        Ok(Arc::new(config))
    }

    /// All that are in its folder, each followed by its plain parts. Fails if any cannot be read.
    pub fn configs(&self, observer: &dyn Observer) -> Result<Vec<Arc<Config>>> {
        let paths = self.config_paths()?;
        let configs = paths
            .iter()
            .map(|path| Ok(self.read_config(path, observer)?.with_plain_parts()));
        Ok(configs.collect::<Result<Vec<_>>>()?.concat())
    }

    pub fn packs_set_of(&self, config: &Config) -> bool {
        let set = config.set_path();
        [PUBLIC, GENERATED]
            .iter()
            .any(|top| paths::is_under(&set, &self.path_of(top)))
    }

    /// Whether its textures are the mod's, and not those of a trial that is kept beside them.
    pub fn has_textures_of(&self, config: &Config) -> bool {
        self.packs_set_of(config)
            || paths::is_same_file(&config.root, &self.root)
            || is_packed(&config.path, &self.root)
    }
}
