//! Whether a game has Script Extender, without which no mod's virtual textures show.

use std::path::Path;

use crate::storage::{PathFinder, paths};
use crate::warning::NoExtender;

const EXTENDER: &str = "bin/DWrite.dll";

/// Why the game whose `Data` is `data` has none, if it has none.
pub fn lack_of_extender(data: &Path) -> Option<NoExtender> {
    let game = paths::upward(data).nth(1)?;
    if is_for_macos(data) {
        Some(NoExtender::OnMacOs(game))
    } else if is_for_linux(&game) {
        Some(NoExtender::OnLinux(game))
    } else {
        (!has(&game, EXTENDER)).then(|| NoExtender::Missing(game.join(EXTENDER)))
    }
}

/// Whether it runs without Proton or Wine.
pub fn is_native(data: &Path) -> bool {
    matches!(
        lack_of_extender(data),
        Some(NoExtender::OnMacOs(_) | NoExtender::OnLinux(_))
    )
}

fn is_for_macos(data: &Path) -> bool {
    let absolute = paths::absolute(data);
    absolute
        .ancestors()
        .nth(2)
        .is_some_and(|bundle| paths::extension(bundle) == "app")
}

fn is_for_linux(game: &Path) -> bool {
    has(game, "bin/bg3") && !has(game, "bin/bg3.exe") && !has(game, "bin/bg3_dx11.exe")
}

fn has(game: &Path, name: &str) -> bool {
    PathFinder::default().file_under(game, name).is_some()
}
