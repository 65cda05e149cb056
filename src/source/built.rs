//! What a mod's folder or its config stands for, where built files are wanted.

use std::path::{Path, PathBuf};

use super::SourceFiles;
use crate::game::mod_folder::ModPlace;
use crate::game::{install, layout};
use crate::project::{self, names_a_config, root_of};
use crate::storage::paths;
use crate::{Error, Result};

/// What a path stands for where built files are wanted.
#[derive(Debug, Default)]
pub struct BuiltFiles {
    pub sources: Vec<PathBuf>,
    /// The configs that led there.
    pub configs: Vec<PathBuf>,
}

impl BuiltFiles {
    pub fn add(&mut self, path: &Path) -> Result<()> {
        let path = &install::resolved(path)?;
        if names_a_config(path) {
            return self.add_config(path);
        }
        if let Some(root) =
            root_of(path).filter(|root| root != path && holds(path, |files| files.sets.is_empty()))
        {
            self.sources.push(root);
            return Ok(());
        }
        let mut configs = Vec::new();
        // A folder that cannot be searched is told of as a SOURCE.
        if path.is_dir() && !layout::is_data_folder(path) {
            configs = project::configs_of(path).unwrap_or_default();
        }
        configs.retain(|config| is_built_outside(config, path));
        if !configs.is_empty() && holds(path, SourceFiles::is_empty) {
            return configs
                .iter()
                .try_for_each(|config| self.add_config(config));
        }
        self.sources.push(path.to_owned());
        Ok(())
    }

    fn add_config(&mut self, path: &Path) -> Result<()> {
        let config = project::read_config(path, None, &())?;
        config.check()?;
        let set = config.set_path();
        let root = ModPlace::of(&set).map(|place| paths::or_here(&place.root).to_owned());
        match root.filter(|root| project::is_one_mod(root)) {
            Some(root) => self.sources.push(root),
            None if set.exists() => self.sources.push(set),
            None => {
                let config = path.to_owned();
                return Err(Error::NotBuilt { config });
            }
        }
        self.configs.push(path.to_owned());
        Ok(())
    }
}

/// Whether `path` is a folder whose files meet `condition`.
fn holds(path: &Path, condition: impl Fn(&SourceFiles) -> bool) -> bool {
    path.is_dir() && SourceFiles::find(path).is_ok_and(|files| condition(&files))
}

fn is_built_outside(config: &Path, folder: &Path) -> bool {
    let set = project::read_config(config, None, &()).map(|config| config.set_path());
    set.is_ok_and(|set| set.exists() && !paths::real(&set).starts_with(paths::real(folder)))
}
