//! The files that hold names, in the order in which the game applies them.

use crate::error::InFile;
use crate::format::FormatError;
use crate::format::resource::FromResource;
use crate::game::banks::{is_in_content_folder, may_be_bank};
use crate::game::load_order::Standing;
use crate::game::{GameFiles, layout};
use crate::names::has_extension;
use crate::parallel::map_files;
use crate::storage::TreeFile;
use crate::{Error, Observer, codec, limits};

/// Spells, statuses and the like have no look, and are most of the stats.
const STATS_WITHOUT_LOOKS: [&str; 4] = ["spell_", "status_", "passive.", "interrupt."];

/// Where two files define one thing, the later counts.
#[derive(Debug, Default)]
pub struct NameFiles {
    pub banks: Vec<TreeFile>,
    pub(super) templates: Vec<TreeFile>,
    pub(super) stats: Vec<TreeFile>,
    pub(super) texts: Vec<TreeFile>,
    pub(super) shaders: Vec<TreeFile>,
}

impl NameFiles {
    /// Lays the files of `game` over those that are here.
    pub fn add_game(&mut self, game: &GameFiles) {
        let mut files = game
            .tree
            .visible(|name| may_be_bank(name) || holds_names(name));
        files.sort_by_cached_key(|file| rank(file, game));
        for file in files {
            self.add(file);
        }
    }

    pub fn add(&mut self, file: TreeFile) {
        let name = file.name();
        if is_shader(name) && !is_in_content_folder(name) {
            self.shaders.push(file.clone());
        }
        let list = if is_template_file(name) {
            &mut self.templates
        } else if is_stats(name) {
            &mut self.stats
        } else if is_texts(name) {
            &mut self.texts
        } else if is_in_content_folder(name) || may_be_bank(name) && file.archive().is_none() {
            &mut self.banks
        } else {
            return;
        };
        list.push(file);
    }
}

fn rank(file: &TreeFile, game: &GameFiles) -> impl Ord + use<> {
    let name = file.name();
    let module = name.split('/').nth(1).unwrap_or_default();
    let of_game = layout::game_module_rank(module);
    // The game's own texts are in no module, but are named after their language.
    let of_game = of_game.or(file.stem().eq_ignore_ascii_case(module).then_some(0));
    let standing = game.standing(file.package());
    let is_on = standing != Standing::Disabled;
    // The game reads the compiled file, where both are there.
    let is_compiled = !has_extension(name, "lsx") && !has_extension(name, "xml");
    let place = of_game.unwrap_or(usize::MAX);
    (
        is_on,
        place,
        file.archive().is_none(),
        standing,
        is_compiled,
    )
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
    characters: bool,
    materials: bool,
    stats: bool,
    localization: bool,
}

impl Folders {
    fn of(name: &str) -> Self {
        let mut found = Self::default();
        let end = name.rfind('/').unwrap_or(0);
        for folder in name.as_bytes()[..end].split(|&byte| byte == b'/') {
            let is = |known: &str| folder.eq_ignore_ascii_case(known.as_bytes());
            found.content |= is("Content");
            found.templates |= is("RootTemplates") || is("EquipmentSettings");
            found.level |= is("Levels") || is("Globals");
            found.characters |= is("Characters");
            found.materials |= is("Materials");
            found.stats |= is("Stats");
            found.localization |= is("Localization");
        }
        found
    }

    fn hold_templates(&self) -> bool {
        !self.content && (self.templates || self.level && self.characters)
    }
}

/// Root templates, placed characters, or the races that equipment is made for.
pub fn is_template_file(name: &str) -> bool {
    may_be_bank(name) && Folders::of(name).hold_templates()
}

fn is_shader(name: &str) -> bool {
    has_extension(name, "lsf") && Folders::of(name).materials
}

fn is_stats(name: &str) -> bool {
    let has_no_looks = || {
        let file = name.rsplit('/').next().unwrap_or(name).to_ascii_lowercase();
        STATS_WITHOUT_LOOKS
            .iter()
            .any(|start| file.starts_with(start))
    };
    has_extension(name, "txt") && Folders::of(name).stats && !has_no_looks()
}

fn is_texts(name: &str) -> bool {
    has_extension(name, "loca") || has_extension(name, "xml") && Folders::of(name).localization
}

/// What `parse` makes of each file. A damaged one is only a warning: the others are still of use.
pub fn read_each<T: Send>(
    files: &[TreeFile],
    observer: &dyn Observer,
    parse: impl Fn(&[u8], &TreeFile) -> Result<T, FormatError> + Sync,
) -> Vec<T> {
    let read = |file: &TreeFile| {
        observer.step(1)?;
        let bytes = file.blob.read_all(limits::BANK_BYTES)?;
        parse(&bytes, file).in_file(file.path())
    };
    let mut parsed = Vec::new();
    for outcome in map_files(files.iter(), read) {
        match outcome {
            Ok(found) => parsed.push(found),
            Err(Error::Cancelled) => break,
            Err(error) => observer.warn(&format!("{error} Its readable names are left out.")),
        }
    }
    parsed
}

/// The same for resource trees.
pub fn read_resources<T: FromResource + Send>(
    files: &[TreeFile],
    observer: &dyn Observer,
) -> Vec<T> {
    read_each(files, observer, |bytes, file| {
        T::parse(bytes, has_extension(file.name(), "lsx"), codec::unpack)
    })
}
