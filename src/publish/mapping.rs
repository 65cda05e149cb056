//! Keeps `VirtualTextures.json` in step with a set that is being written.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::refuse;
use crate::game::mappings::Mappings;
use crate::game::mod_folder::ModPlace;
use crate::names::{counted, listed, quoted, shown};
use crate::storage::{Blob, Output, check_replaceable, paths};
use crate::{Observer, Result};

/// Which of Script Extender's `VirtualTextures.json` files is to list a new set's textures.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MappingsTarget {
    /// None. In a mod folder, textures that are not mapped get a warning.
    #[default]
    Leave,
    /// That of the mod which the set is written into.
    OfTheMod,
    /// This one.
    File(PathBuf),
}

/// A change to a mappings file that is known to be possible.
pub struct MappingUpdate {
    file: PathBuf,
    gts: String,
}

impl MappingUpdate {
    /// Fails, before the set is built, if the file cannot be found, parsed or replaced.
    pub fn prepare(
        target: &MappingsTarget,
        gts: &Path,
        config: Option<&Path>,
    ) -> Result<Option<Self>> {
        let place = match (target, ModPlace::of(gts)) {
            (MappingsTarget::Leave, _) => return Ok(None),
            (_, Some(place)) => place,
            (_, None) => refuse!(
                "{} cannot be mapped, as it is not under a mod's Public folder; write it to Public/MOD/Assets/VirtualTextures",
                shown(gts)
            ),
        };
        let file = if let MappingsTarget::File(file) = target {
            file.clone()
        } else {
            place.mappings_file(config)?
        };
        let update = Self {
            file,
            gts: place.gts,
        };
        update.read()?;
        check_replaceable(&update.file)?;
        Ok(Some(update))
    }

    fn read(&self) -> Result<Mappings> {
        if self.file.exists() {
            Mappings::read(&Blob::loose(&self.file))
        } else {
            Ok(Mappings::default())
        }
    }

    /// Returns the file's path.
    pub fn apply(self, textures: &[&str], observer: &dyn Observer) -> Result<PathBuf> {
        // Read again under the lock, since another set's build may have added to it.
        let output = Output::open(paths::parent(&self.file), observer)?;
        let before = self.read()?;
        let mut mappings = before.clone();
        mappings.map_set(&self.gts, textures);
        if mappings != before {
            output.write(&self.file, mappings.to_text().as_bytes())?;
            if before.had_comments {
                observer.warn(&format!(
                    "{} was rewritten as plain JSON, without its comments",
                    shown(&self.file)
                ));
            }
        }
        let ours: HashSet<_> = textures.iter().collect();
        let rivals = mappings
            .entries()
            .flatten()
            .filter(|mapping| ours.contains(&mapping.gtex) && !mapping.is_for(&self.gts));
        let rivals = listed(
            rivals.map(|mapping| format!("{} to {}", quoted(mapping.gtex), quoted(mapping.gts))),
        );
        if !rivals.is_empty() {
            observer.warn(&format!(
                "{} also maps {rivals}; remove those entries if this set replaces them",
                shown(&self.file)
            ));
        }
        Ok(self.file)
    }
}

pub fn warn_of_unmapped(gts: &Path, textures: &[&str], observer: &dyn Observer) {
    let Some(place) = ModPlace::of(gts) else {
        return;
    };
    let mods = place.mods();
    let mapped: HashSet<String> = mods
        .iter()
        .flat_map(|folder| place.mapped_by(folder))
        .collect();
    let unmapped: Vec<_> = textures
        .iter()
        .filter(|name| !mapped.contains(**name))
        .map(|name| quoted(name))
        .collect();
    if !mods.is_empty() && !unmapped.is_empty() {
        let count = counted(unmapped.len(), "texture");
        observer.warn(&format!(
            "the game will not use {count} that VirtualTextures.json does not map ({}); add --mappings",
            listed(unmapped)
        ));
    }
}
