//! A mod's options, such as its colours. Each is a folder of only the pictures that differ.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::root::is_one_mod;
use super::{ModPicture, Project, textures_of};
use crate::config::Config;
use crate::game::layout::OPTIONS;
use crate::game::module::Details;
use crate::names::{StemFlaw, folded};
use crate::storage::{PathFinder, paths};
use crate::warning::ModWarning;
use crate::{Error, Observer, Result};

const ENDS_LIKE_A_PART: &str = "an archive that ends in an underscore and a number is taken for a \
    part of another. Rename the option's folder, so that a letter comes before the number.";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModOption {
    pub name: String,
    pub folder: PathBuf,
}

/// Which of an option's files stand in for which pictures.
#[derive(Default)]
pub struct Replacements {
    /// By the [key](paths::key) of the picture.
    files: HashMap<String, PathBuf>,
    /// Those that fit no picture.
    idle: Vec<PathBuf>,
    /// Those that fit several.
    ambiguous: Vec<PathBuf>,
}

impl ModOption {
    fn at(folder: PathBuf) -> Self {
        Self {
            name: paths::file_name(&paths::absolute(&folder)),
            folder,
        }
    }

    /// The option whose folder `path` is, with its mod.
    pub fn with_folder(path: &Path) -> Option<(Self, Project)> {
        let mut above = paths::upward(path).skip(1);
        let is_among_options =
            paths::file_name(&paths::absolute(&above.next()?)).eq_ignore_ascii_case(OPTIONS);
        let root = above
            .next()
            .filter(|root| is_among_options && path.is_dir() && is_one_mod(root))?;
        Some((
            Self::at(path.to_owned()),
            Project::with_root(paths::or_here(&root)).ok()?,
        ))
    }

    /// Fails if its name cannot be part of an archive's.
    pub fn check_name(&self) -> Result<()> {
        let last_word = self.name.rsplit('_').next().unwrap_or_default();
        let reason = match StemFlaw::of(&self.name) {
            Some(flaw) => format!("{flaw}. Rename the option's folder."),
            None if last_word.parse::<u32>().is_ok() => ENDS_LIKE_A_PART.to_owned(),
            None => return Ok(()),
        };
        let path = self.folder.clone();
        Err(Error::Unpackable { path, reason })
    }

    /// What its form of the mod's set `gts` is remembered under, since that has no file.
    pub fn record_path(&self, gts: &Path) -> PathBuf {
        gts.join(&self.name)
    }

    /// What mod managers are to show, for a mod that they call `own`.
    pub fn displayed_name(&self, own: &str) -> String {
        format!("{own} ({})", self.name)
    }

    /// A file stands in for the picture that has its name, or where that is not enough, its folders too.
    pub fn replacements_in(&self, configs: &[Arc<Config>]) -> Result<Replacements> {
        let finder = PathFinder::default();
        let textures = textures_of(configs);
        let pictures = textures.iter().flat_map(|texture| &texture.pictures);
        let keys: HashSet<String> = pictures
            .flat_map(ModPicture::paths)
            .map(|path| paths::key(path))
            .collect();
        let mut by_name = HashMap::<String, Vec<&String>>::new();
        for key in &keys {
            by_name
                .entry(paths::file_name(key.as_ref()))
                .or_default()
                .push(key);
        }
        let picture_folders: Vec<_> = configs
            .iter()
            .map(|config| config.picture_folder(&finder))
            .collect();

        let mut found = Replacements::default();
        for file in paths::files_under(&self.folder, |_| false)? {
            let name = paths::file_name(&file);
            let inner = PathBuf::from(folded(
                &paths::relative(&self.folder, &file).to_string_lossy(),
            ));
            let mut fitting = by_name.get(&folded(&name)).cloned().unwrap_or_default();
            fitting.retain(|key| Path::new(key).ends_with(&inner));
            let is_as_written = |key: &&String| {
                picture_folders
                    .iter()
                    .any(|folder| paths::key(&folder.join(&inner)) == **key)
            };
            if fitting.iter().any(is_as_written) {
                fitting.retain(is_as_written);
            }
            match fitting[..] {
                [] if paths::is_hidden_name(&name) => {}
                [] => found.idle.push(file),
                [key] => found
                    .ambiguous
                    .extend(found.files.insert(key.clone(), file)),
                _ => found.ambiguous.push(file),
            }
        }
        Ok(found)
    }
}

impl Replacements {
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.files.values().cloned());
        files.sort();
        files
    }

    pub fn has(&self, picture: &ModPicture) -> bool {
        picture
            .paths()
            .into_iter()
            .any(|path| self.files.contains_key(&paths::key(path)))
    }

    /// `config` with the option's files, unless none is for it.
    pub fn applied_to(&self, config: &Config) -> Option<Config> {
        let finder = PathFinder::default();
        let folder = config.picture_folder(&finder);
        let mut config = config.clone();
        let mut is_changed = false;
        let layers = config
            .textures
            .iter_mut()
            .flat_map(|texture| texture.layers.iter_mut().flatten());
        for picture in layers.flat_map(|layer| layer.pictures_mut()) {
            if let Some(file) = self
                .files
                .get(&paths::key(&finder.nearest(&folder, &picture.text)))
            {
                picture.text = paths::slashed(&paths::relative(&folder, file));
                is_changed = true;
            }
        }
        is_changed.then_some(config)
    }

    pub fn warn(&self, option: &ModOption, observer: &dyn Observer) {
        observer.tell_of(self.idle.clone(), ModWarning::ReplacesNothing);
        observer.tell_of(self.ambiguous.clone(), ModWarning::ReplacesSeveral);
        if self.files.is_empty() && self.idle.is_empty() && self.ambiguous.is_empty() {
            observer.tell(ModWarning::EmptyOption(option.folder.clone()));
        }
    }
}

impl Project {
    /// In the order of their names.
    pub fn options(&self) -> Vec<ModOption> {
        let folders = paths::folders_in(&self.path_of(OPTIONS)).into_iter();
        let options = folders.map(ModOption::at);
        options
            .filter(|option| !self.shares_root && !paths::is_hidden_name(&option.name))
            .collect()
    }

    pub fn option_called(&self, name: &str) -> Result<ModOption> {
        let options = self.options();
        let exact = options.iter().find(|option| option.name == name);
        let found = exact.or_else(|| {
            options
                .iter()
                .find(|option| folded(&option.name) == folded(name.trim()))
        });
        if let Some(option) = found {
            return Ok(option.clone());
        }
        Err(Error::NoSuchOption {
            name: name.to_owned(),
            known: options.into_iter().map(|option| option.name).collect(),
            folder: self.path_of(OPTIONS).join(name),
        })
    }

    pub fn archive_path_of(&self, option: Option<&ModOption>) -> PathBuf {
        match option {
            Some(option) => self
                .root
                .join(format!("{}_{}.pak", self.folder, option.name)),
            None => self.archive_path(),
        }
    }

    /// Those of the mod itself and of each option. They need not exist.
    pub fn archive_paths(&self) -> Vec<PathBuf> {
        let options = self.options();
        let all = [None].into_iter().chain(options.iter().map(Some));
        all.map(|option| self.archive_path_of(option)).collect()
    }

    /// What mod managers call the mod itself.
    pub fn displayed_name(&self) -> Result<String> {
        let name = self.details()?.and_then(|details| details.name);
        Ok(name
            .filter(|name| !name.trim().is_empty())
            .unwrap_or_else(|| self.folder.clone()))
    }

    /// The bytes of the `meta.lsx` in the archive of `option`.
    pub fn meta_of(&self, option: &ModOption) -> Result<Vec<u8>> {
        let name = Some(option.displayed_name(&self.displayed_name()?));
        self.meta_with(&Details {
            name,
            ..Details::default()
        })
    }

    /// A file that lies in `Options` itself is of no option.
    pub fn warn_of_files_among_options(&self, observer: &dyn Observer) {
        let mut files = paths::files_in(&self.path_of(OPTIONS));
        files.retain(|file| !paths::is_hidden_name(&paths::file_name(file)));
        observer.tell_of(files, ModWarning::ReplacesNothing);
    }
}
