//! Tells the pictures that a mod is built from, which players do not need.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::config::Config;
use crate::storage::paths;
use crate::texture::{PictureFile, project_name};

/// The pictures that configs name, and the painter's other files beside them.
#[derive(Default)]
pub struct SourcePictures {
    /// Real paths, without their extensions.
    stems: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
}

impl SourcePictures {
    pub fn of(configs: &[PathBuf]) -> Self {
        let mut sources = Self::default();
        let readable = configs
            .iter()
            .filter_map(|path| Config::read(path, &()).ok());
        for picture in readable.flat_map(|config| config.picture_paths()) {
            let folder = paths::real(paths::or_here(paths::parent(&picture)));
            sources
                .stems
                .insert(folder.join(picture.file_stem().unwrap_or_default()));
            sources.folders.insert(folder);
        }
        sources
    }

    pub fn has(&self, path: &Path) -> bool {
        let extension = paths::extension(path);
        if !PictureFile::EXTENSIONS.contains(&extension.as_str()) {
            return project_name(path).is_some();
        }
        let folder = paths::real(paths::parent(path));
        let stem = folder.join(path.file_stem().unwrap_or_default());
        // Any other DDS may be an icon, which no bank names.
        self.stems.contains(&stem) || extension != "dds" && self.folders.contains(&folder)
    }
}
