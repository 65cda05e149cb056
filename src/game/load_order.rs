//! Which mods a player has enabled, and in what order: `modsettings.lsx`.

use std::path::{Path, PathBuf};

use super::layout::MODS;
use super::module::Module;
use crate::Result;
use crate::error::InFile;
use crate::format::lsx;
use crate::storage::{Blob, PathFinder, paths, read_text};

pub const SETTINGS: &str = "PlayerProfiles/Public/modsettings.lsx";

/// How a mod stands in the load order. The greater has the last word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Disabled,
    /// There is no load order, or the files are not among those that it governs.
    Unknown,
    /// At this place in the order.
    Enabled(usize),
}

#[derive(Debug)]
pub struct LoadOrder {
    pub path: PathBuf,
    pub mods_folder: PathBuf,
    enabled: Vec<EnabledMod>,
}

#[derive(Debug)]
struct EnabledMod {
    folder: String,
    uuid: Option<String>,
}

impl LoadOrder {
    /// The load order that belongs to `folder`, if that is a player's `Mods` folder.
    pub fn of_folder(folder: &Path) -> Option<Result<Self>> {
        let name = paths::file_name(&paths::absolute(folder));
        if !name.eq_ignore_ascii_case(MODS) {
            return None;
        }
        let user_folder = paths::upward(folder).nth(1)?;
        let path = PathFinder::default().file_under(&user_folder, SETTINGS)?;
        Some(read_enabled(&path).map(|enabled| Self {
            path,
            mods_folder: folder.to_owned(),
            enabled,
        }))
    }

    /// Whether the mod in `archive` is off unless it is listed.
    pub fn governs(&self, archive: &Path) -> bool {
        paths::is_same_file(paths::or_here(paths::parent(archive)), &self.mods_folder)
    }

    pub fn place_of(&self, module: &Module) -> Option<usize> {
        self.enabled.iter().position(|enabled| enabled.is(module))
    }
}

impl EnabledMod {
    fn is(&self, module: &Module) -> bool {
        match (&self.uuid, &module.uuid) {
            (Some(ours), Some(theirs)) => ours.eq_ignore_ascii_case(theirs),
            _ => module.has_folder(&self.folder),
        }
    }
}

fn read_enabled(path: &Path) -> Result<Vec<EnabledMod>> {
    let text = read_text(&Blob::loose(path))?;
    let enabled = lsx::read(&text, |root| {
        let nodes = lsx::nodes(root, "ModuleShortDesc");
        let enabled = nodes.map(|node| EnabledMod {
            folder: lsx::value(node, "Folder").unwrap_or_default().to_owned(),
            uuid: lsx::value(node, "UUID").map(str::to_owned),
        });
        enabled.collect()
    });
    enabled.in_file(path)
}
