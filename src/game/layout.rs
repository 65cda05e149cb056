//! Where the game keeps what. A *name* is a slashed path from its `Data` folder.

use std::path::Path;

use crate::names::{folded, has_extension};
use crate::storage::{PathFinder, paths};

pub const MODS: &str = "Mods";
pub const PUBLIC: &str = "Public";
pub const GENERATED: &str = "Generated";
pub const LOCALIZATION: &str = "Localization";
pub const SCRIPT_EXTENDER: &str = "ScriptExtender";
pub const META_FILE: &str = "meta.lsx";
pub const MAPPINGS_FILE: &str = "VirtualTextures.json";
pub const PATCH_FILE: &str = "vtex-patch.json";
pub const EXTENDER_CONFIG_FILE: &str = "Config.json";

/// The folders of a mod that the game reads.
pub const PACKED_FOLDERS: [&str; 4] = [MODS, PUBLIC, GENERATED, LOCALIZATION];

/// The game's own modules. A later one overrides an earlier one, and a mod overrides them all.
const GAME_MODULES: [&str; 21] = [
    "Engine",
    "Game",
    "Shared",
    "SharedDev",
    "DiceSet_01",
    "DiceSet_02",
    "DiceSet_03",
    "DiceSet_04",
    "DiceSet_05",
    "DiceSet_06",
    "DiceSet_07",
    "PhotoMode",
    "MainUI",
    "ModBrowser",
    "CrossplayUI",
    "FW3",
    "Gustav",
    "GustavDev",
    "Honour",
    "GustavX",
    "HonourX",
];

/// The place of `module` among the game's own, if it is one.
pub fn game_module_rank(module: &str) -> Option<usize> {
    GAME_MODULES
        .iter()
        .position(|known| known.eq_ignore_ascii_case(module))
}

/// Published mods have their banks in a folder whose name starts with `[PAK]_`.
pub fn new_banks_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Content/[PAK]_VirtualTextures")
}

/// Where a bank that replaces plain textures has been seen to work.
pub fn plain_banks_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Content/Assets/Characters/[PAK]_{mod_name}")
}

pub fn textures_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Assets/Textures")
}

pub fn virtual_textures_folder(mod_name: &str) -> String {
    format!("Public/{mod_name}/Assets/VirtualTextures")
}

/// The name of one of Script Extender's files for the module in `Mods/<folder>`.
pub fn extender_file(folder: &str, file: &str) -> String {
    format!("{MODS}/{folder}/{SCRIPT_EXTENDER}/{file}")
}

/// Splits a slashed path under `Public/` or `Generated/Public/` into the mod's root and the name.
pub fn split_at_public(path: &str) -> Option<(&str, &str)> {
    let parts: Vec<&str> = path.split('/').collect();
    let follows = |at: usize, name: &str| at > 0 && parts[at - 1].eq_ignore_ascii_case(name);
    // `C:\Users\Public` is no mod.
    let is_public = |&at: &usize| parts[at].eq_ignore_ascii_case(PUBLIC) && !follows(at, "Users");
    let public = (0..parts.len() - 1).rfind(is_public)?;
    let first = public - usize::from(follows(public, GENERATED));
    let root_bytes = parts[..first].iter().map(|part| part.len() + 1).sum();
    Some(path.split_at(root_bytes))
}

/// Whether a name ends in `file`, in any letter case.
pub fn is_called(name: &str, file: &str) -> bool {
    let (folders, last) = name
        .as_bytes()
        .split_at(name.len().saturating_sub(file.len()));
    last.eq_ignore_ascii_case(file.as_bytes()) && matches!(folders, [] | [.., b'/'])
}

/// The `<folder>` of a name that is `Mods/<folder>/<rest>`.
fn module_folder<'a>(name: &'a str, rest: &str) -> Option<&'a str> {
    let (top, below) = name.split_once('/')?;
    let (folder, found) = below.split_once('/')?;
    (top.eq_ignore_ascii_case(MODS) && found.eq_ignore_ascii_case(rest)).then_some(folder)
}

/// The folder under `Mods`, if `name` is where the game looks for a module file.
pub fn folder_of_meta(name: &str) -> Option<&str> {
    module_folder(name, META_FILE)
}

/// The folder under `Mods`, if `name` is where a patch has its record.
pub fn folder_of_patch(name: &str) -> Option<&str> {
    module_folder(name, PATCH_FILE)
}

/// The place among the game's own modules of the one that `name` is in, if it is in one.
pub fn game_module_of(name: &str) -> Option<usize> {
    game_module_rank(name.split('/').nth(1)?)
}

/// The folder under `Mods`, if `name` is where Script Extender looks for mappings.
pub fn folder_of_mappings(name: &str) -> Option<&str> {
    module_folder(name, &format!("{SCRIPT_EXTENDER}/{MAPPINGS_FILE}"))
}

/// The folders at the start of `name` without which it would be one of a mod's files.
pub fn surplus_folders(name: &str) -> Option<&str> {
    let is_a_mods_file = |rest: &str| {
        let is_set = has_extension(rest, "gts")
            && split_at_public(rest).is_some_and(|(root, _)| root.is_empty());
        is_set || folder_of_meta(rest).is_some() || folder_of_mappings(rest).is_some()
    };
    if is_a_mods_file(name) {
        return None;
    }
    let mut slashes = name.match_indices('/').map(|(at, _)| at);
    let end = slashes.find(|&at| is_a_mods_file(&name[at + 1..]))?;
    Some(&name[..end])
}

/// Whether the set is one that the game or its Toolkit loads, with no need of mappings.
pub fn is_generated(name: &str) -> bool {
    folded(name).starts_with("generated/public/")
}

pub fn is_base_game_set(name: &str) -> bool {
    let name = folded(name);
    let file = name.strip_prefix("generated/public/virtualtextures/");
    file.is_some_and(|file| !file.contains('/'))
}

/// Whether this is the joined index that Script Extender writes into `Data` and leaves there.
pub fn is_joined_leftover(file_name: &str) -> bool {
    folded(file_name).starts_with("semergedtileset") && has_extension(file_name, "gts")
}

/// Whether `folder` is the game's own `Data`, whose loose files belong to many mods.
pub fn is_data_folder(folder: &Path) -> bool {
    let name = paths::file_name(&paths::absolute(folder));
    name.eq_ignore_ascii_case("Data") || has_the_games_archives(folder)
}

pub fn has_the_games_archives(folder: &Path) -> bool {
    let finder = PathFinder::default();
    let mut archives = ["VirtualTextures.pak", "Shared.pak", "Gustav.pak"].into_iter();
    archives.any(|archive| finder.file_under(folder, archive).is_some())
}

/// BG3 Mod Manager does not list `X_2.pak` where `X.pak` is beside it.
pub fn is_taken_for_part(archive: &Path, main: &Path) -> bool {
    let stem = archive.file_stem().unwrap_or_default().to_string_lossy();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let numbered = stem
        .rsplit_once('_')
        .filter(|(_, number)| is_number(number));
    numbered.is_some_and(|(name, _)| {
        paths::key(&archive.with_file_name(format!("{name}.pak"))) == paths::key(main)
    })
}

/// Beside `Mods` in a mod's own folder. It has a folder for each option.
pub const OPTIONS: &str = "Options";

/// Whether `archive` is that of an option of the mod that it lies in, and so no mod by itself.
pub fn is_of_an_option(archive: &Path) -> bool {
    let name = folded(&archive.file_stem().unwrap_or_default().to_string_lossy());
    let options = paths::folders_in(&PathFinder::default().beside(archive, OPTIONS));
    options
        .iter()
        .any(|option| name.ends_with(&format!("_{}", folded(&paths::file_name(option)))))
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

    #[test]
    fn only_folders_before_a_mods_own_are_surplus() {
        assert_eq!(surplus_folders("a/b/Mods/M/meta.lsx"), Some("a/b"));
        assert_eq!(surplus_folders("a/Generated/Public/M/x.gts"), Some("a"));
        assert_eq!(surplus_folders("Generated/Public/M/x.gts"), None);
        assert_eq!(surplus_folders("Sets/x.gts"), None);
    }
}
