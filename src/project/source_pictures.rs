//! Tells the pictures that a mod is built from, which players do not need.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::strays::Strays;
use super::{ModTexture, Project, export_name_in, name_in};
use crate::config::grouping::Grouping;
use crate::storage::paths;
use crate::texture::{PictureFile, project_name};

/// The pictures that configs name, and the painter's other files around them. Paths are real.
#[derive(Default)]
pub struct SourcePictures {
    /// Those that configs name, and their strays.
    known: HashSet<PathBuf>,
    /// Those that only a config which is never built names.
    idle: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
    /// Where `add` puts pictures, in a mod that has virtual textures.
    usual_folder: Option<PathBuf>,
    real_folders: HashMap<PathBuf, PathBuf>,
}

impl SourcePictures {
    pub fn of(project: &Project, textures: &[ModTexture], has_virtual_textures: bool) -> Self {
        let mut sources = Self {
            usual_folder: has_virtual_textures
                .then(|| paths::real(&project.usual_picture_folder())),
            ..Self::default()
        };
        sources.folders.extend(sources.usual_folder.clone());
        sources.known = sources.files_of(textures);
        sources
    }

    pub fn add_idle(&mut self, textures: &[ModTexture]) {
        self.idle = self.files_of(textures);
    }

    /// Notes their folders too.
    fn files_of(&mut self, textures: &[ModTexture]) -> HashSet<PathBuf> {
        let mut files = HashSet::new();
        for picture in textures.iter().flat_map(|texture| &texture.pictures) {
            for path in picture.paths() {
                let path = self.placed(path);
                self.folders.insert(paths::parent(&path).to_owned());
                files.insert(path);
            }
            files.extend(
                picture
                    .original
                    .iter()
                    .map(|original| self.placed(original)),
            );
        }
        files.extend(
            Strays::among(textures)
                .all()
                .map(|stray| self.placed(stray)),
        );
        files
    }

    /// The file itself may be a link.
    fn placed(&mut self, file: &Path) -> PathBuf {
        let folder = self.real_folders.entry(paths::parent(file).to_owned());
        let real = folder.or_insert_with_key(|folder| paths::real(folder));
        real.join(file.file_name().unwrap_or_default())
    }

    /// A DDS file that no config names can be one only if `may_be_any_dds`.
    pub fn has(&mut self, path: &Path, may_be_any_dds: bool) -> bool {
        if !PictureFile::is_named_so(path) {
            return project_name(path).is_some();
        }
        let path = self.placed(path);
        if self.known.contains(&path) || self.idle.contains(&path) {
            return true;
        }
        let is_beside = self.folders.contains(paths::parent(&path));
        let is_named_like_one = name_in(&path).is_some();
        // Any other may be an icon, which no bank names.
        if paths::extension(&path) == "dds" {
            return may_be_any_dds && is_beside && is_named_like_one;
        }
        let is_in_usual = self
            .usual_folder
            .iter()
            .any(|usual| path.starts_with(usual));
        let is_of_the_interface = path.iter().any(|part| part.eq_ignore_ascii_case("GUI"));
        let is_below = path.ancestors().any(|above| self.folders.contains(above));
        is_beside || is_in_usual || is_below && is_named_like_one && !is_of_the_interface
    }

    /// Whether a source picture looks as if it were to be built, and is not.
    pub fn is_orphan(&mut self, path: &Path) -> bool {
        let path = self.placed(path);
        let is_like_the_others = PictureFile::is_named_so(&path)
            && self.folders.contains(paths::parent(&path))
            && export_name_in(&path).is_some();
        !self.known.contains(&path)
            && (is_like_the_others && !self.is_spare(&path) || self.idle.contains(&path))
    }

    /// Whether it came with an export in which a picture that is built gives the same.
    fn is_spare(&self, path: &Path) -> bool {
        let is_of_its_export = |other: &&PathBuf| {
            other.parent() == path.parent() && export_name_in(other) == export_name_in(path)
        };
        let export = self.known.iter().filter(is_of_its_export).cloned();
        let grouping = Grouping::of(export.chain([path.to_owned()]).collect());
        let is_left_out = grouping.unplaced.iter().any(|file| file.path == path);
        is_left_out && grouping.textures.iter().any(|texture| texture.is_export)
    }
}
