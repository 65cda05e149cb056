//! What a patch mod was made from. It is packed with the patch, as `Mods/<Folder>/vtex-patch.json`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::InFile;
use crate::format::FormatError;
use crate::storage::{Blob, read_text};
use crate::words::{listed, quoted};

const VERSION: u32 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct PatchRecord {
    version: u32,
    /// Where the patch was made, from the root.
    #[serde(serialize_with = "crate::serialized::path")]
    pub folder: PathBuf,
    pub shares: Vec<Share>,
    /// The Folders of the mods that could not be read.
    pub left_out: BTreeSet<String>,
}

/// What a patch has from one set of one mod.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Share {
    pub mod_name: String,
    /// Of the set's `.gts`, which changes with any of its tiles.
    pub hash: String,
    pub textures: BTreeSet<String>,
    /// The GTex names that are mapped to the set, and that no mod has.
    pub unfilled: BTreeSet<String>,
}

impl PatchRecord {
    pub fn new(folder: PathBuf, shares: Vec<Share>, left_out: BTreeSet<String>) -> Self {
        Self {
            version: VERSION,
            folder,
            shares,
            left_out,
        }
    }

    pub fn read(file: &Blob) -> Result<Self> {
        let parsed = serde_json::from_str::<Self>(&read_text(file)?);
        let record = parsed.map_err(FormatError::invalid).in_file(file.path())?;
        if record.version != VERSION {
            return Err(FormatError::Version {
                found: record.version,
                known: "1",
            })
            .in_file(file.path());
        }
        Ok(record)
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// A clause on how a patch of `shares` would differ from this one, if it would.
    pub fn difference_from(&self, shares: &[Share]) -> Option<String> {
        let gone = mods_only_in(&self.shares, shares);
        let new = mods_only_in(shares, &self.shares);
        let kinds = [
            ("it has older textures of", &gone & &new),
            ("it lacks the textures of", &new - &gone),
            ("it still has the textures of", &gone - &new),
        ];
        let clauses = kinds.iter().filter(|(_, mods)| !mods.is_empty());
        let clauses = clauses.map(|(start, mods)| {
            format!("{start} {}", listed(mods.iter().map(|name| quoted(name))))
        });
        Some(clauses.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
    }
}

/// The mods that give some texture in `ours` which `theirs` does not have from the same set.
fn mods_only_in<'a>(ours: &'a [Share], theirs: &[Share]) -> BTreeSet<&'a str> {
    let known: BTreeSet<_> = theirs.iter().flat_map(Share::entries).collect();
    let differing = ours
        .iter()
        .filter(|share| share.entries().any(|entry| !known.contains(&entry)));
    differing.map(|share| &*share.mod_name).collect()
}

impl Share {
    pub fn gtex_names(&self) -> impl Iterator<Item = &String> {
        self.textures.iter().chain(&self.unfilled)
    }

    fn entries(&self) -> impl Iterator<Item = (&String, &String)> {
        self.gtex_names().map(|gtex| (gtex, &self.hash))
    }
}
