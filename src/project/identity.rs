//! What the game and mod managers know a mod by: its `meta.lsx`, and its `Config.json`.

use uuid::Uuid;

use super::Project;
use super::folders::objection_to;
use crate::error::InFile;
use crate::format::json::Json;
use crate::format::text;
use crate::game::module::{self, Details, Version};
use crate::game::{layout, rules};
use crate::names::folded;
use crate::storage::{Blob, paths, read_text};
use crate::warning::{ModStep, ModWarning, Warning};
use crate::{Error, Observer, Result, limits};

impl Project {
    /// What its `meta.lsx` says, if it has one.
    pub fn details(&self) -> Result<Option<Details>> {
        let path = self.meta_path();
        if !paths::is_there(&path)? {
            return Ok(None);
        }
        Details::parse(&read_text(&Blob::loose(&path))?)
            .in_file(&path)
            .map(Some)
    }

    pub fn new_meta_text(&self) -> String {
        module::new_text(&self.folder, Uuid::new_v4())
    }

    /// The bytes of its `meta.lsx` with those of `changes` that are given.
    pub fn meta_with(&self, changes: &Details) -> Result<Vec<u8>> {
        let path = self.meta_path();
        let old = if paths::is_there(&path)? {
            Blob::loose(&path).read_all(limits::TEXT_BYTES)?
        } else {
            self.new_meta_text().into_bytes()
        };
        let edited = changes.written_into(&text::decode(&old)).in_file(&path)?;
        Ok(text::encode_like(&old, &edited))
    }

    /// Mod managers learn from this file that the mod needs Script Extender.
    pub fn new_extender_config_text(&self) -> String {
        format!("{:#}\n", self.extender_config())
    }

    fn extender_config(&self) -> serde_json::Value {
        serde_json::json!({
            "RequiredVersion": rules::EXTENDER_VERSION,
            "ModTable": self.folder,
            "FeatureFlags": [],
        })
    }

    /// Fails if the game would not find the mod's mappings.
    pub fn check_identity(&self, has_textures: bool, observer: &dyn Observer) -> Result<()> {
        let tell = |warning, step| observer.tell(Warning::new(warning, [self.remedy(step)]));
        if layout::game_module_rank(&self.folder).is_some() {
            tell(
                ModWarning::NamedLikeTheGame(self.folder.clone()),
                ModStep::Rename(self.other_name()),
            );
        }
        self.check_extender_config(has_textures, observer)?;
        let Some(details) = self.details()? else {
            return Ok(());
        };
        if !details.uuid.as_deref().is_some_and(module::is_uuid) {
            tell(ModWarning::BadUuid(details.uuid), ModStep::NewUuid);
        }
        if let Some(written) = details
            .version
            .filter(|written| Version::from_stored(written).is_none())
        {
            let meant = Version::parse(&written).unwrap_or(Version::FIRST);
            tell(
                ModWarning::BadVersion(written),
                ModStep::SetVersion(meant.to_string()),
            );
        }
        let stated = details.folder.unwrap_or_default();
        if folded(&stated) == folded(&self.folder) {
            return Ok(());
        }
        let meant = if objection_to(&stated).is_none() {
            &stated
        } else {
            &self.folder
        };
        let remedy = self.remedy(ModStep::Rename(meant.clone()));
        let actual = self.folder.clone();
        if has_textures {
            return Err(Error::FolderDisagrees {
                stated,
                actual,
                remedy: Box::new(remedy),
            });
        }
        observer.tell(Warning::new(
            ModWarning::FolderDisagrees { stated, actual },
            [remedy],
        ));
        Ok(())
    }

    fn check_extender_config(&self, is_needed: bool, observer: &dyn Observer) -> Result<()> {
        let path = self.extender_config_path();
        let is_there = paths::is_there(&path)?;
        let is_amiss = if is_there {
            Json::parse(&read_text(&Blob::loose(&path))?).is_err()
        } else {
            is_needed
        };
        if is_amiss {
            observer.tell(ModWarning::ExtenderConfig {
                path,
                is_there,
                text: self.extender_config().to_string(),
            });
        }
        Ok(())
    }

    /// A name to propose, where its own will not do.
    pub(super) fn other_name(&self) -> String {
        format!("{}_New", self.folder)
    }
}
