//! The files of a patch mod, around its tile set.

use std::path::{Path, PathBuf};

use twox_hash::XxHash3_128;
use uuid::Builder;

use super::Project;
use super::root::{is_packed, root_around};
use crate::error::InFile;
use crate::game::layout::{self, PACKED_FOLDERS};
use crate::game::mappings::MappingsDraft;
use crate::game::module::{self, Details};
use crate::game::patch::{PatchRecord, Share};
use crate::storage::{Change, Output, paths};
use crate::{Error, Result};

const DESCRIPTION: &str = "The virtual textures of your other mods, in one tile set. Keep it last \
                           in the load order. It holds other people's art, so do not share it.";

impl Project {
    /// The patch in `root`, or a new one. Fails rather than touch any other mod.
    pub fn for_patch(root: &Path) -> Result<Self> {
        let project = Self::with_root(root)?;
        let has_files = |top: &&str| {
            !paths::files_under(&project.path_of(top), |_| false)
                .unwrap_or_default()
                .is_empty()
        };
        let is_another =
            !project.patch_record_path().exists() && PACKED_FOLDERS.iter().any(has_files);
        if is_another || root_around(root).is_some_and(|around| is_packed(root, &around)) {
            return Err(Error::NotAMod {
                folder: root.to_owned(),
                reason: "it belongs to a mod that is not a patch. Give the patch a folder of its \
                         own."
                    .to_owned(),
            });
        }
        Ok(project)
    }

    fn patch_set_name(&self) -> String {
        layout::virtual_textures_folder(&self.folder) + "/Patch.gts"
    }

    pub fn patch_set_path(&self) -> PathBuf {
        self.path_of(&self.patch_set_name())
    }

    /// Writes the record and the mappings, and what else the mod lacks, all or none.
    pub fn save_patch(&self, record: &PatchRecord, output: &Output) -> Result<()> {
        let names: Vec<&str> = record
            .shares
            .iter()
            .flat_map(Share::gtex_names)
            .map(String::as_str)
            .collect();
        let mut mappings = MappingsDraft::default();
        mappings.map_set(&self.name_of(&self.patch_set_path()), &names);
        let mut change = Change::new(output);
        change.write(&self.patch_record_path(), record.to_text().as_bytes())?;
        change.write(&self.mappings_path(), mappings.to_text().as_bytes())?;
        if !paths::is_there(&self.meta_path())? {
            change.write(&self.meta_path(), self.patch_meta_text()?.as_bytes())?;
        }
        if !paths::is_there(&self.extender_config_path())? {
            change.write(
                &self.extender_config_path(),
                self.new_extender_config_text().as_bytes(),
            )?;
        }
        change.make()
    }

    /// Its UUID goes by its Folder, so that a patch made anew elsewhere takes the old one's place.
    fn patch_meta_text(&self) -> Result<String> {
        let hash = XxHash3_128::oneshot(format!("vtex patch {}", self.folder).as_bytes());
        let uuid = Builder::from_custom_bytes(hash.to_le_bytes()).into_uuid();
        let details = Details {
            description: Some(DESCRIPTION.to_owned()),
            ..Details::default()
        };
        details
            .written_into(&module::new_text(&self.folder, uuid))
            .in_file(&self.meta_path())
    }
}
