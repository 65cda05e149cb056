//! What the user has told the viewer, which is remembered in their settings folder.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::variable;
use crate::Result;
use crate::error::{InFile, refuse};
use crate::format::FormatError;
use crate::storage::{Blob, Output, paths, read_text};

const VERSION: u32 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    version: u32,
    /// The game's `Data`.
    pub game: Option<PathBuf>,
    /// The folder that has the player's `Mods`.
    pub user: Option<PathBuf>,
    /// That of the names on the viewer's page.
    pub language: Option<String>,
    /// What a later vtex has written, which is kept.
    #[serde(flatten)]
    others: serde_json::Map<String, serde_json::Value>,
}

impl Settings {
    /// A file that is damaged counts as none, so that the viewer asks again.
    pub fn read() -> Self {
        let text = path().and_then(|path| read_text(&Blob::loose(&path)).ok());
        let settings = text.and_then(|text| serde_json::from_str(&text).ok());
        settings.unwrap_or_default()
    }

    pub fn change(change: impl FnOnce(&mut Self)) -> Result<()> {
        let Some(path) = path() else {
            refuse!("This computer has no folder for settings, so vtex cannot remember that.");
        };
        let output = Output::open(paths::parent(&path), &())?;
        let mut settings = Self::read();
        settings.version = settings.version.max(VERSION);
        change(&mut settings);
        let text = serde_json::to_string_pretty(&settings).map_err(FormatError::invalid);
        output.write(&path, text.in_file(&path)?.as_bytes())
    }
}

fn path() -> Option<PathBuf> {
    let folder = variable("VTEX_SETTINGS").or_else(|| Some(dirs::config_dir()?.join("vtex")));
    Some(folder?.join("settings.json"))
}
