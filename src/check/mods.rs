//! Checks a mod's mappings against its sets.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::FaultCode::{
    MappingMissingSet, MappingMissingTexture, MappingPath, UnmappedTexture, UnreadableMappings,
};
use super::Faults;
use crate::game::mappings::{Mapping, Mappings};
use crate::game::mod_folder::{MODS, split_at_public};
use crate::names::{closest, folded, quoted, shown};
use crate::source::Files;
use crate::storage::StoredFile;
use crate::tileset::list_textures;

/// From `Mods/NAME/ScriptExtender/` to the mod's root.
const TO_ROOT: &str = "../../..";

#[derive(Default)]
struct Checker {
    /// By set: whether each of its textures is mapped. `None` for a set that cannot be listed.
    sets: HashMap<(PathBuf, String), Option<HashMap<String, bool>>>,
}

pub fn check(files: &Files, faults: &mut Faults) {
    let Some(mapping_files) = &files.mappings else {
        return;
    };
    let (mut checker, mut are_all_read) = (Checker::default(), true);
    for file in mapping_files {
        match Mappings::read(&file.blob) {
            Ok(mappings) => checker.check_file(file, &mappings, faults),
            Err(error) => {
                faults.add_error(UnreadableMappings, file.path(), &error);
                are_all_read = false;
            }
        }
    }
    let named: HashSet<_> = checker.sets.keys().cloned().collect();
    for set in files
        .sets
        .iter()
        .filter(|set| are_all_read && is_in_a_mod(set, named.contains(&set.identity())))
    {
        let unmapped = checker
            .textures(set)
            .into_iter()
            .flatten()
            .filter(|(_, is_mapped)| !**is_mapped);
        let mut names: Vec<_> = unmapped.map(|(name, _)| quoted(name)).collect();
        names.sort();
        names.iter().for_each(|name| {
            faults.add(
                UnmappedTexture,
                set.path(),
                format_args!("no mapping names texture {name} in this set"),
            )
        });
    }
}

impl Checker {
    fn textures(&mut self, set: &StoredFile) -> Option<&mut HashMap<String, bool>> {
        let list = || {
            Some(
                list_textures(set)
                    .ok()?
                    .into_iter()
                    .map(|texture| (texture.name, false))
                    .collect(),
            )
        };
        self.sets
            .entry(set.identity())
            .or_insert_with(list)
            .as_mut()
    }

    fn check_file(&mut self, file: &StoredFile, mappings: &Mappings, faults: &mut Faults) {
        let (mut seen_paths, mut suggestions_left) = (HashSet::new(), 10usize);
        for (number, mapping) in (1..).zip(mappings.entries()) {
            let Some(Mapping { gtex, gts }) = mapping else {
                faults.add(
                    UnreadableMappings,
                    file.path(),
                    format_args!("entry {number} lacks its \"GTexName\" or its \"GTS\""),
                );
                continue;
            };
            let is_new_path = seen_paths.insert(gts);
            let is_well_formed = ["Public/", "Generated/Public/"]
                .iter()
                .any(|start| gts.starts_with(start))
                && !gts.contains('\\');
            if is_new_path && !is_well_formed {
                faults.add(
                    MappingPath,
                    file.path(),
                    format_args!(
                        "{} should start at Public/, with forward slashes",
                        quoted(gts)
                    ),
                );
            }
            let Ok(set) = file.sibling(&format!("{TO_ROOT}/{gts}")) else {
                if is_new_path {
                    faults.add(
                        MappingMissingSet,
                        file.path(),
                        format_args!(
                            "texture {} is mapped to {}, which is not there",
                            quoted(gtex),
                            quoted(gts)
                        ),
                    );
                }
                continue;
            };
            let Some(textures) = self.textures(&set) else {
                continue;
            };
            if let Some(is_mapped) = textures.get_mut(gtex) {
                *is_mapped = true;
                continue;
            }
            let candidates = textures
                .keys()
                .map(String::as_str)
                .take_while(|_| suggestions_left > 0);
            let likely = closest(gtex, candidates, 1)
                .first()
                .map(|name| format!("; did you mean {}?", quoted(name)))
                .unwrap_or_default();
            suggestions_left = suggestions_left.saturating_sub(1);
            faults.add(
                MappingMissingTexture,
                file.path(),
                format_args!(
                    "texture {} is not in {}{likely}",
                    quoted(gtex),
                    shown(set.path())
                ),
            );
        }
    }
}

/// Whether a set is under a `Public` that has a `Mods` beside it.
fn is_in_a_mod(set: &StoredFile, has_mappings: bool) -> bool {
    let Some((_, from_root)) = split_at_public(set.name()) else {
        return false;
    };
    // The Toolkit's sets and the game's are loaded without Script Extender, so they need not be mapped at all.
    if folded(from_root).starts_with("generated/") && !has_mappings {
        return false;
    }
    match set.archive_names() {
        Some(mut names) => names.any(|name| {
            name.split('/')
                .next()
                .is_some_and(|top| top.eq_ignore_ascii_case(MODS))
        }),
        None => set
            .sibling(&format!(
                "{}{MODS}",
                "../".repeat(from_root.matches('/').count())
            ))
            .is_ok(),
    }
}
