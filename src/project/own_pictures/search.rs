//! Finds the pictures that the user has pointed at.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::config::grouping::Grouping;
use crate::game::layout::OPTIONS;
use crate::project::ModPicture;
use crate::project::revision::Workshop;
use crate::project::root::{is_laid_out, is_packed};
use crate::storage::paths;
use crate::texture::PictureFile;
use crate::{Error, Result};

impl Workshop {
    /// `given` are files, and folders to search.
    pub fn group(&self, given: &[PathBuf]) -> Result<Grouping> {
        let mut files = Vec::new();
        for path in given {
            let metadata = path.metadata().map_err(|error| Error::read(path, error))?;
            if metadata.is_dir() {
                files.extend(self.search(path)?);
            } else {
                files.push(path.clone());
            }
        }
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(paths::real(file)));
        let grouping = Grouping::of(files);
        if grouping.textures.is_empty() {
            return Err(Error::NoPictures {
                reason: grouping.first_obstacle(),
            });
        }
        Ok(grouping)
    }

    /// Passes over what the mod has from the game, and what it is made of.
    fn search(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let root = &self.project.root;
        let own_folders = [self.originals_folder(), self.project.path_of(OPTIONS)];
        let is_skipped = |inner: &Path| {
            own_folders
                .iter()
                .any(|own| paths::is_same_file(inner, own))
                || is_laid_out(inner) && paths::is_under(inner, root)
        };
        let foreign = self
            .textures
            .iter()
            .filter(|texture| !self.banks.introduce(texture));
        let pictures = foreign
            .flat_map(|texture| &texture.pictures)
            .flat_map(ModPicture::paths);
        let taken: HashSet<String> = pictures
            .chain(self.strays.all())
            .map(|path| paths::key(path))
            .collect();
        let is_part_of_mod = |file: &Path| {
            let is_built = paths::extension(file) == "pak" && paths::is_under(file, root);
            is_built
                || is_packed(file, root)
                    && (!PictureFile::is_named_so(file) || taken.contains(&paths::key(file)))
        };
        let mut files = paths::files_under(folder, is_skipped)?;
        files.retain(|file| !is_part_of_mod(file));
        Ok(files)
    }
}
