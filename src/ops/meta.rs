//! A mod's details, which its `meta.lsx` has.

use std::path::{Path, PathBuf};

use uuid::Uuid;

use crate::game::module::{Details, Version};
use crate::project::Project;
use crate::storage::Backup;
use crate::{Error, Observer, Result};

/// What [`meta`] is to set. By default, nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MetaOptions {
    /// The name that mod managers show.
    pub name: Option<String>,
    /// Who made the mod.
    pub author: Option<String>,
    /// What it does.
    pub description: Option<String>,
    /// Up to four numbers, such as `1.2`.
    pub version: Option<String>,
    /// The name of its folders under `Mods` and `Public`. All that leads into them is changed too.
    pub folder: Option<String>,
    /// Give it a new UUID, which makes it another mod to the game.
    pub new_uuid: bool,
}

/// A mod's details, as far as it has them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MetaReport {
    /// The mod's folder.
    pub root: PathBuf,
    /// Its `meta.lsx`, if it has one.
    pub path: Option<PathBuf>,
    /// Whether anything was set.
    pub was_written: bool,
    /// The name that mod managers show.
    pub name: Option<String>,
    /// Who made the mod.
    pub author: Option<String>,
    /// What it does.
    pub description: Option<String>,
    /// Such as `1.2.0.0`.
    pub version: Option<String>,
    /// The name of its folder under `Mods`.
    pub folder: Option<String>,
    /// What the game and mod managers know it by.
    pub uuid: Option<String>,
}

/// Sets details of the mod in `folder`, all or none, and reads them. The rest of the file stays.
pub fn meta(folder: &Path, options: &MetaOptions, observer: &dyn Observer) -> Result<MetaReport> {
    let mut project = Project::at(folder)?;
    let changes = options.changes()?;
    let was_written = changes != Details::default();
    if was_written {
        let output = project.lock(observer)?;
        let mut backup = Backup::in_folder(&project.root);
        match &options.folder {
            Some(name) => project.rename(name, changes, &output, &mut backup)?,
            None => output.write(&project.meta_path(), &project.meta_with(&changes)?)?,
        }
        backup.warn(
            "Banks that had the old name in their paths were written anew.",
            observer,
        );
    }
    project.check_identity(false, observer)?;
    let details = project.details()?;
    let path = details.as_ref().map(|_| project.meta_path());
    let Details {
        name,
        author,
        description,
        folder,
        uuid,
        version,
    } = details.unwrap_or_default();
    let spelt = |stored: String| {
        Version::from_stored(&stored).map_or(stored, |version| version.to_string())
    };
    Ok(MetaReport {
        root: project.root,
        path,
        was_written,
        name,
        author,
        description,
        version: version.map(spelt),
        folder,
        uuid,
    })
}

impl MetaOptions {
    fn changes(&self) -> Result<Details> {
        let version = |text: &String| {
            Version::parse(text).ok_or_else(|| Error::NotAVersion { text: text.clone() })
        };
        Ok(Details {
            name: self.name.clone(),
            author: self.author.clone(),
            description: self.description.clone(),
            folder: self.folder.clone(),
            uuid: self.new_uuid.then(|| Uuid::new_v4().to_string()),
            version: self
                .version
                .as_ref()
                .map(version)
                .transpose()?
                .map(Version::stored),
        })
    }
}
