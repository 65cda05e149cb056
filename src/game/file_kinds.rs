//! Which of the game's files hold names, going by their paths.

use crate::names::has_extension;

/// Spells, statuses and the like have no look, and are most of the stats.
const STATS_WITHOUT_LOOKS: [&str; 4] = ["spell_", "status_", "passive.", "interrupt."];

pub fn may_be_bank(name: &str) -> bool {
    has_extension(name, "lsf") || has_extension(name, "lsx")
}

/// The game has over 100,000 other `.lsf` files, so in archives only these are read.
pub fn is_in_content_folder(name: &str) -> bool {
    may_be_bank(name)
        && name
            .split('/')
            .any(|part| part.eq_ignore_ascii_case("Content"))
}

/// Whether an archive's entry is worth keeping for its names. The game has a million others.
pub fn holds_names(name: &str) -> bool {
    if !may_be_bank(name) {
        return is_stats(name) || is_texts(name);
    }
    let folders = Folders::of(name);
    folders.content || folders.hold_templates() || folders.materials
}

/// Which of the folders that matter a file is under. One pass finds them all.
#[derive(Default)]
struct Folders {
    content: bool,
    templates: bool,
    level: bool,
    placed: bool,
    materials: bool,
    stats: bool,
    localization: bool,
}

impl Folders {
    fn of(name: &str) -> Self {
        let mut found = Self::default();

        let mut start = 0;
        for slash in memchr::memchr_iter(b'/', name.as_bytes()) {
            let folder = &name.as_bytes()[start..slash];
            start = slash + 1;
            let is = |known: &str| folder.eq_ignore_ascii_case(known.as_bytes());
            found.content |= is("Content");
            found.templates |= is("RootTemplates") || is("EquipmentSettings");
            found.level |= is("Levels") || is("Globals");
            found.placed |= is("Characters") || is("Items");
            found.materials |= is("Materials");
            found.stats |= is("Stats");
            found.localization |= is("Localization");
        }
        found
    }

    fn hold_templates(&self) -> bool {
        !self.content && (self.templates || self.level && self.placed)
    }
}

/// Root templates, placed characters and items, or the races that equipment is made for.
pub fn is_template_file(name: &str) -> bool {
    may_be_bank(name) && Folders::of(name).hold_templates()
}

pub fn is_shader(name: &str) -> bool {
    has_extension(name, "lsf") && Folders::of(name).materials
}

pub fn is_stats(name: &str) -> bool {
    let has_no_looks = || {
        let file = name.rsplit('/').next().unwrap_or(name).to_ascii_lowercase();
        STATS_WITHOUT_LOOKS
            .iter()
            .any(|start| file.starts_with(start))
    };
    has_extension(name, "txt") && Folders::of(name).stats && !has_no_looks()
}

pub fn is_texts(name: &str) -> bool {
    has_extension(name, "loca") || has_extension(name, "xml") && Folders::of(name).localization
}

/// The name of the binary file that the game wants in place of a text, if it wants one.
pub fn compiled_name(name: &str) -> Option<String> {
    let (stem, _) = name.rsplit_once('.')?;
    if has_extension(name, "xml") {
        return has_extension(stem, "loca").then(|| stem.to_owned());
    }
    if !has_extension(name, "lsx") {
        return None;
    }
    if has_extension(stem, "lsf") || has_extension(stem, "lsfx") {
        return Some(stem.to_owned());
    }
    // The first two are `Public` or `Mods`, and the mod's own folder, which may have any name.
    let mut folders = name.split('/').skip(2);
    let is_binary = |folder: &str| {
        folder.eq_ignore_ascii_case("Content") || folder.eq_ignore_ascii_case("RootTemplates")
    };
    folders.any(is_binary).then(|| format!("{stem}.lsf"))
}
