//! Which mod a file or folder is in.

use std::path::{Path, PathBuf};

use crate::config;
use crate::game::install::{self, is_players_mods_folder};
use crate::game::layout::{
    self, GENERATED, META_FILE, MODS, PACKED_FOLDERS, PUBLIC, SCRIPT_EXTENDER,
};

use crate::game::mod_folder::has_folder;
use crate::storage::{PathFinder, paths};

/// The root of the mod that `path` is, or is in. It need not exist.
pub fn root_around(path: &Path) -> Option<PathBuf> {
    if is_laid_out(path) {
        return Some(path.to_owned());
    }
    let is_its_root =
        |above: &PathBuf| has_module(above) && (is_packed(path, above) || !is_shared(above));
    let root = paths::upward(path).skip(1).find(is_its_root)?;
    Some(paths::or_here(&root).to_owned())
}

/// The root of the mod that `path` stands for as a SOURCE: its own folder, or one under `Mods`.
pub fn root_of(path: &Path) -> Option<PathBuf> {
    let root = root_around(path).filter(|root| is_one_mod(root))?;
    (root == path || is_in(path, &root, MODS)).then_some(root)
}

/// The game's `Data` has modules too, but is no one mod.
pub fn is_one_mod(folder: &Path) -> bool {
    has_module(folder) && !layout::is_data_folder(folder)
}

/// Whether it has what a mod has at its top.
pub fn is_laid_out(folder: &Path) -> bool {
    let is_called =
        |folder: &Path, name| paths::file_name(&paths::absolute(folder)).eq_ignore_ascii_case(name);
    let has_meta = |folder: &Path| PathFinder::default().nearest(folder, META_FILE).exists();
    // A build with the wrong root leaves such folders beside a module's file.
    let is_module = || {
        let inner = paths::folders_in(&PathFinder::default().nearest(folder, MODS));
        is_called(&folder.join(".."), MODS)
            && has_meta(folder)
            && !inner.iter().any(|inner| has_meta(inner))
    };
    let has_tops =
        has_folder(folder, MODS) || has_folder(folder, PUBLIC) && !is_called(folder, GENERATED);
    has_tops && !is_module()
}

/// People also keep whole mods in a folder that is called Mods.
fn has_module(root: &Path) -> bool {
    let finder = PathFinder::default();
    let is_module = |folder: &PathBuf| {
        let signs = [META_FILE, SCRIPT_EXTENDER, config::FILE_NAME];
        let has_sign = signs
            .iter()
            .any(|name| finder.nearest(folder, name).exists());
        let has_files = || has_folder(root, PUBLIC) && !paths::files_in(folder).is_empty();
        !is_laid_out(folder) && (has_sign || has_files())
    };
    paths::folders_in(&finder.nearest(root, MODS))
        .iter()
        .any(is_module)
}

/// Whether `path` is in one of the folders of `root` that the game reads.
pub fn is_packed(path: &Path, root: &Path) -> bool {
    PACKED_FOLDERS.iter().any(|top| is_in(path, root, top))
}

fn is_in(path: &Path, root: &Path, top: &str) -> bool {
    let folder = PathFinder::default().nearest(root, top);
    paths::absolute(path).starts_with(paths::absolute(&folder)) || paths::is_under(path, &folder)
}

/// Whether much is kept in `folder` that is of no mod, even if a mod was once unpacked there.
pub fn is_shared(folder: &Path) -> bool {
    let real = paths::real(folder);
    let usual = [
        dirs::home_dir(),
        dirs::document_dir(),
        dirs::desktop_dir(),
        dirs::download_dir(),
    ];
    let is_usual = usual
        .iter()
        .flatten()
        .any(|usual| paths::real(usual) == real);
    is_usual
        || real.parent().is_none()
        || layout::is_data_folder(folder)
        || has_players_mods(folder)
}

fn has_players_mods(folder: &Path) -> bool {
    is_players_mods_folder(&PathFinder::default().nearest(folder, MODS))
}

/// Whether a mod's folders, if they were made in `root`, would be in the player's `Mods`.
pub fn is_among_installed(root: &Path) -> bool {
    paths::absolute(root)
        .ancestors()
        .any(is_players_mods_folder)
        || has_players_mods(root)
}

/// Whether `folder` is the game's `Data`, or under it.
pub fn is_in_the_game(folder: &Path) -> bool {
    let is_data = |above: &Path| above.ends_with("Data") && layout::has_the_games_archives(above);
    install::data_folder().is_ok_and(|data| paths::is_under(folder, &data))
        || layout::has_the_games_archives(folder)
        || paths::absolute(folder).ancestors().any(is_data)
}
