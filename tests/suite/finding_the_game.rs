//! The SOURCEs `game` and `mods`.

use crate::support::{Run, Sandbox};

/// With `home` as the home folder, and nothing else that tells where things are.
#[cfg(unix)]
fn at_home(sandbox: &Sandbox, line: &str) -> Run {
    let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
    command.env_clear().env("HOME", sandbox.path("home"));
    Run::new(line.to_owned(), command.output().unwrap())
}

#[test]
fn the_variables_take_either_folder_and_a_real_folder_comes_first() {
    let sandbox = Sandbox::with_game();
    let with = |variable: &str, value: &str, source: &str| {
        let mut command = sandbox.command(&["find", source, "gown"]);
        Run::new(
            value.to_owned(),
            command.env(variable, value).output().unwrap(),
        )
    };
    for game in ["BG3", "BG3/Data", "\"BG3/Data/\""] {
        with("VTEX_GAME", game, "game").clean().says("Robe_Male");
    }
    with("VTEX_GAME", "Nowhere", "game").fails("looked in:\n  Nowhere\nSet VTEX_GAME");
    with("VTEX_USER", "Nowhere", "mods").fails("Set VTEX_USER");
    with("VTEX_USER", "User/Mods", "mods").says("in no tile set here");

    sandbox.write("mods/empty.txt", "");
    sandbox
        .vtex("info mods")
        .fails("no tile set (.gts) in mods");
}

#[test]
#[cfg(unix)]
fn steam_is_found_with_its_libraries_and_protons_folder_comes_first() {
    let sandbox = Sandbox::with_game();
    at_home(&sandbox, "info game")
        .fails("Set VTEX_GAME")
        .says(".steam/steam/steamapps/common");

    let library = sandbox.path("Second Disk");
    let list = format!(
        "\"libraryfolders\"\n{{\n\"1\"\n{{\n\t\"path\"\t\t\"{}\"\n}}\n}}",
        library.display()
    );
    sandbox.write("home/.local/share/Steam/steamapps/libraryfolders.vdf", list);
    sandbox.write(
        "home/.local/share/Steam/steamapps/common/Baldurs Gate 3/left.log",
        "",
    );
    sandbox.rename("BG3", "Second Disk/steamapps/common/Baldurs Gate 3");
    at_home(&sandbox, "add MyMod Grass").clean();
    at_home(&sandbox, "pack MyMod --install").fails("cannot find your Mods folder");

    let proton =
        "Second Disk/steamapps/compatdata/1086940/pfx/drive_c/users/steamuser/AppData/Local";
    for app_data in ["home/Documents", "home/.local/share", proton] {
        let user = format!("{app_data}/Larian Studios/Baldur's Gate 3");
        sandbox.write(&format!("{user}/PlayerProfiles/x"), "");
        at_home(&sandbox, "pack MyMod --install").clean();
        assert_eq!(sandbox.names(&format!("{user}/Mods")), ["MyMod.pak"]);
    }
    at_home(&sandbox, "verify game mods")
        .clean()
        .says("2 tile sets");
}

#[test]
#[cfg(unix)]
fn the_game_is_found_in_its_bundle_on_macos() {
    let sandbox = Sandbox::with_game();
    let game = "home/Library/Application Support/Steam/steamapps/common/Baldurs Gate 3";
    sandbox.rename("BG3", &format!("{game}/Baldur's Gate 3.app/Contents"));
    at_home(&sandbox, "find game gown")
        .clean()
        .says("Robe_Male");
}

#[cfg(unix)]
fn app_data(prefix: &str) -> String {
    format!("{prefix}/AppData/Local/Larian Studios/Baldur's Gate 3")
}

#[test]
#[cfg(unix)]
fn the_live_library_is_taken_and_not_one_that_the_game_has_left() {
    const PROTON: &str = "steamapps/compatdata/1086940/pfx/drive_c/users/steamuser";
    let sandbox = Sandbox::with_game();
    let library = |name: &str| format!("\"path\" \"{}\"", sandbox.path(name).display());
    let list = format!(
        "\"libraryfolders\" {{ \"0\" {{ {} \"label\" \"my 2.5\\\" disk\" }} \"1\" {{ {} }} }}",
        library("Left"),
        library("Live")
    );
    sandbox.write("home/.steam/steam/steamapps/libraryfolders.vdf", list);
    sandbox.write(
        "Left/steamapps/common/Baldurs Gate 3/Data/SEMergedTileSet.gts",
        "",
    );
    sandbox.write(
        &format!("{}/Mods/old.txt", app_data(&format!("Left/{PROTON}"))),
        "",
    );
    for line in ["info game", "add MyMod Grass"] {
        at_home(&sandbox, line)
            .fails("Left/steamapps/common/Baldurs Gate 3/Data")
            .says("VTEX_GAME");
    }

    sandbox.rename("BG3", "Live/steamapps/common/BG3");
    sandbox.write(
        "Live/steamapps/appmanifest_1086940.acf",
        "\"AppState\" { \"installdir\" \"BG3\" }",
    );
    at_home(&sandbox, "add MyMod Grass").clean();
    at_home(&sandbox, "pack MyMod --install").fails("cannot find your Mods folder");
    let user = app_data(&format!("Live/{PROTON}"));
    sandbox.write(&format!("{user}/PlayerProfiles/x"), "");
    at_home(&sandbox, "pack MyMod --install").clean();
    assert_eq!(sandbox.names(&format!("{user}/Mods")), ["MyMod.pak"]);
}

#[test]
#[cfg(unix)]
fn heroics_game_and_prefix_are_found() {
    for drive in ["pfx/drive_c/users/steamuser", "drive_c/users/player"] {
        let sandbox = Sandbox::with_game();
        sandbox.rename("BG3", "home/Games/Heroic/Baldur's Gate 3");
        let user = app_data(&format!(
            "home/Games/Heroic/Prefixes/default/Baldurs Gate 3/{drive}"
        ));
        sandbox.write(&format!("{user}/PlayerProfiles/x"), "");
        at_home(&sandbox, "add MyMod Grass").clean();
        at_home(&sandbox, "pack MyMod --install").clean();
        assert_eq!(sandbox.names(&format!("{user}/Mods")), ["MyMod.pak"]);
    }
}

#[test]
fn the_word_mods_is_not_a_mods_own_folder_on_any_system() {
    let sandbox = Sandbox::with_grass("");
    sandbox.write("User/Mods/Broken.pak", "LSPK");
    sandbox
        .vtex_in("MyMod", "verify game mods")
        .exits(1)
        .says("Broken.pak");
}
