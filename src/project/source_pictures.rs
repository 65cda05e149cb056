//! Tells the pictures that a mod is built from, which players do not need.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::strays::Strays;
use super::{Project, name_in, textures_of};
use crate::config::Config;
use crate::storage::paths;
use crate::texture::{PictureFile, project_name};

/// The pictures that configs name, and the painter's other files around them. Paths are real.
pub struct SourcePictures {
    /// Those that configs name, and those that are named much like them.
    known: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
    /// Where `add` puts pictures, in a mod that has virtual textures.
    usual_folder: Option<PathBuf>,
}

impl SourcePictures {
    pub fn of(project: &Project, configs: &[Arc<Config>], has_sets: bool) -> Self {
        let textures = textures_of(configs);
        let pictures = || textures.iter().flat_map(|texture| &texture.pictures);
        let strays = Strays::among(&textures);
        let mut known: HashSet<PathBuf> = pictures()
            .flat_map(|picture| picture.files())
            .map(|path| placed(path))
            .collect();
        // Any other DDS may be an icon, which no bank names.
        let twins = pictures().map(|picture| placed(&picture.path.with_extension("dds")));
        known.extend(twins.chain(strays.all().map(|path| placed(path))));
        Self {
            known,
            folders: pictures()
                .map(|picture| paths::real(paths::parent(&picture.path)))
                .collect(),
            usual_folder: (has_sets || !configs.is_empty())
                .then(|| paths::real(&project.usual_picture_folder())),
        }
    }

    /// A DDS file that no config names is one only if `may_be_any_dds`.
    pub fn has(&self, path: &Path, may_be_any_dds: bool) -> bool {
        if !PictureFile::is_named_so(path) {
            return project_name(path).is_some();
        }
        let path = placed(path);
        let is_dds = paths::extension(&path) == "dds";
        let is_beside = self.is_source_folder(paths::parent(&path));
        let is_in_usual = self
            .usual_folder
            .as_ref()
            .is_some_and(|usual| path.starts_with(usual));
        let is_of_the_interface = path.iter().any(|part| part.eq_ignore_ascii_case("GUI"));
        let is_below =
            path.ancestors().any(|above| self.is_source_folder(above)) && !is_of_the_interface;
        let is_named_like_one = name_in(&path).is_some();
        self.known.contains(&path)
            || if is_dds {
                may_be_any_dds && is_beside && is_named_like_one
            } else {
                is_beside || is_in_usual || is_below && is_named_like_one
            }
    }

    fn is_source_folder(&self, folder: &Path) -> bool {
        self.folders.contains(folder) || self.usual_folder.as_deref() == Some(folder)
    }

    pub fn knows(&self, path: &Path) -> bool {
        self.known.contains(&placed(path))
    }

    /// Whether a source picture is named and placed as those that are built are.
    pub fn looks_current(&self, path: &Path) -> bool {
        let is_beside = self.is_source_folder(paths::parent(&placed(path)));
        PictureFile::is_named_so(path) && is_beside && name_in(path).is_some()
    }
}

/// The file itself may be a link.
fn placed(file: &Path) -> PathBuf {
    paths::real(paths::parent(file)).join(file.file_name().unwrap_or_default())
}
