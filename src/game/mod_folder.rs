//! The layout of a mod's files.

use std::path::{Path, PathBuf};

use super::mappings::{self, Mappings};
use crate::Result;
use crate::error::refuse;
use crate::names::{listed, quoted, shown};
use crate::storage::Blob;
use crate::storage::paths::{self, PathFinder};

pub const MODS: &str = "Mods";
pub const SCRIPT_EXTENDER: &str = "ScriptExtender";

pub fn textures_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Assets/Textures")
}

pub fn virtual_textures_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Assets/VirtualTextures")
}

/// Splits the slashed path of a file under `Public/` or `Generated/Public/` into the mod's root and the rest.
pub fn split_at_public(path: &str) -> Option<(&str, &str)> {
    let parts: Vec<&str> = path.split('/').collect();
    let is =
        |at: Option<usize>, name: &str| at.is_some_and(|at| parts[at].eq_ignore_ascii_case(name));
    // `C:\Users\Public` is no mod.
    let public = (0..parts.len() - 1)
        .rfind(|&at| is(Some(at), "Public") && !is(at.checked_sub(1), "Users"))?;
    let start = public - usize::from(is(public.checked_sub(1), "Generated"));
    Some(path.split_at(parts[..start].iter().map(|part| part.len() + 1).sum()))
}

/// Whether a slashed path is where Script Extender looks for mappings.
pub fn is_mappings_path(path: &str) -> bool {
    let mut parts = path.rsplit('/');
    [
        Some(mappings::FILE_NAME),
        Some(SCRIPT_EXTENDER),
        None,
        Some(MODS),
    ]
    .into_iter()
    .all(|name| {
        parts
            .next()
            .is_some_and(|part| name.is_none_or(|name| part.eq_ignore_ascii_case(name)))
    })
}

/// A tile set's place in a mod on disk.
#[derive(Debug)]
pub struct ModPlace {
    pub root: PathBuf,
    /// The set's path as mappings have it.
    pub gts: String,
}

impl ModPlace {
    pub fn of(gts: &Path) -> Option<Self> {
        let slashed = paths::slashed(&paths::absolute(gts));
        let (_, from_root) = split_at_public(&slashed)?;
        let root = paths::upward(paths::parent(gts)).nth(from_root.matches('/').count())?;
        Some(Self {
            root,
            gts: from_root.to_owned(),
        })
    }

    /// The folders under `Mods`.
    pub fn mods(&self) -> Vec<PathBuf> {
        let entries = PathFinder::default()
            .nearest(&self.root, MODS)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let mut folders: Vec<_> = entries
            .map(|entry| entry.path())
            .filter(|path| path.is_dir())
            .collect();
        folders.sort();
        folders
    }

    fn mappings_path(mod_folder: &Path) -> PathBuf {
        PathFinder::default().nearest(
            mod_folder,
            &format!("{SCRIPT_EXTENDER}/{}", mappings::FILE_NAME),
        )
    }

    /// The GTex names that a mod's mappings put in this set.
    pub fn mapped_by(&self, mod_folder: &Path) -> Vec<String> {
        let mappings =
            Mappings::read(&Blob::loose(&Self::mappings_path(mod_folder))).unwrap_or_default();
        mappings
            .entries()
            .flatten()
            .filter(|mapping| mapping.is_for(&self.gts))
            .map(|mapping| mapping.gtex.to_owned())
            .collect()
    }

    /// Where this set's mappings belong. The folders under `Mods` and `Public` need not have the same name.
    pub fn mappings_file(&self, config: Option<&Path>) -> Result<PathBuf> {
        let mods = self.mods();
        let mut below_public = self
            .gts
            .split('/')
            .skip_while(|part| !part.eq_ignore_ascii_case("Public"))
            .skip(1);
        let public_name = below_public
            .next()
            .filter(|_| below_public.next().is_some());
        let holds_config = |folder: &&PathBuf| {
            config
                .is_some_and(|config| paths::absolute(config).starts_with(paths::absolute(folder)))
        };
        let chosen = (mods
            .iter()
            .find(|folder| !self.mapped_by(folder).is_empty()))
        .or_else(|| mods.iter().find(holds_config))
        .or_else(|| {
            mods.iter().find(|folder| {
                public_name.is_some_and(|name| paths::file_name(folder).eq_ignore_ascii_case(name))
            })
        });
        let folder = match (chosen, &mods[..], public_name) {
            (Some(folder), ..) | (None, [folder], _) => folder.clone(),
            (None, [], Some(name)) => PathFinder::default().nearest(&self.root, MODS).join(name),
            _ => refuse!(
                "cannot tell which folder under {} ({}) {} belongs to; give the file, as in --mappings Mods/NAME/ScriptExtender/VirtualTextures.json",
                shown(&self.root.join(MODS)),
                listed(mods.iter().map(|folder| quoted(&paths::file_name(folder)))),
                self.gts
            ),
        };
        Ok(Self::mappings_path(&folder))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_path_starts_at_the_nearest_public_folder() {
        assert_eq!(
            split_at_public("/a/Public/b/Public/M/x.gts"),
            Some(("/a/Public/b/", "Public/M/x.gts"))
        );
        assert_eq!(
            split_at_public("generated/public/M/x.gts"),
            Some(("", "generated/public/M/x.gts"))
        );
        assert_eq!(split_at_public("C:/Users/Public/Built/x.gts"), None);
    }
}
