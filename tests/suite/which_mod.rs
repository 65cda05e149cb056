//! Every command finds the same mod, however its author laid it out.

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::*;

fn configs(sandbox: &Sandbox) -> Vec<String> {
    sandbox
        .names("MyMod")
        .into_iter()
        .filter(|name| name.ends_with(".xml"))
        .collect()
}

/// A second config, whose set is called `name`.
fn copy_config(sandbox: &Sandbox, name: &str) {
    let text = sandbox
        .text(CONFIG)
        .replace("Name=\"MyMod\"", &format!("Name=\"{name}\""));
    sandbox.write(&format!("MyMod/Mods/MyMod/{name}.xml"), text);
}

#[test]
fn from_inside_a_mod_it_is_that_mod() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex_in("MyMod", "add MyMod Skin").clean();
    sandbox.vtex_in(PICTURES, "add . Old_Steel").clean();
    sandbox
        .vtex_in("MyMod/Originals", "add Other New_Steel")
        .ok()
        .says("would lie inside the mod");
    assert_eq!(configs(&sandbox), ["Mods/MyMod/VTexConfig.xml"]);
    assert_eq!(sandbox.states("MyMod"), ["original"; 12]);
    sandbox
        .vtex_in(PICTURES, "pack .")
        .clean()
        .says("4 textures");
    sandbox
        .vtex_in("MyMod", "status MyMod")
        .clean()
        .says("packed     up to date");
    sandbox
        .vtex_in("MyMod", "remove Other Grass")
        .fails("does not exist");
}

#[test]
fn a_folder_that_is_called_mods_can_hold_whole_mods() {
    let sandbox = Sandbox::with_game();
    for name in ["One", "Two"] {
        sandbox.vtex(&format!("add work/Mods/{name} Grass")).clean();
        sandbox
            .vtex(&format!("pack work/Mods/{name}"))
            .clean()
            .says(&format!("work/Mods/{name}/{name}.pak"));
    }
}

#[test]
fn a_texture_goes_into_the_config_that_is_there() {
    for place in ["VTexConfig.xml", "Mods/MyMod/Armour.xml", "configs/a.xml"] {
        let sandbox = Sandbox::with_grass("");
        sandbox.rename(CONFIG, &format!("MyMod/{place}"));
        sandbox.own_art("Cloak");
        for line in [
            "add MyMod Grass Skin",
            "add MyMod --new art",
            "extract game Old_Steel --mod MyMod -o MyMod",
        ] {
            sandbox.vtex(line).clean();
        }
        assert_eq!(configs(&sandbox), [place]);
        sandbox
            .vtex("pack MyMod")
            .clean()
            .says("4 textures in 1 tile set");
    }
}

#[test]
fn source_textures_may_be_absolute() {
    for folder in [PICTURES, "elsewhere"] {
        let sandbox = Sandbox::with_grass("");
        sandbox.rename(PICTURES, folder);
        sandbox.replace(
            CONFIG,
            "Public/MyMod/Assets/Textures",
            &sandbox.path(folder).to_string_lossy(),
        );
        sandbox.paint(&format!("{folder}/Grass_BM.png"), 1);
        sandbox.write(
            "MyMod/Mods/MyMod/Public/left.txt",
            "by a build with the wrong root",
        );
        let outside = sandbox.files("elsewhere");
        sandbox.vtex("add MyMod Skin").clean();
        assert_eq!(sandbox.packed_grass()[0], [1]);
        sandbox.vtex("revert MyMod Grass").clean();
        assert_eq!(sandbox.packed_grass()[0], [0; 0]);
        sandbox.vtex("remove MyMod Grass").clean();
        assert_eq!(sandbox.files("elsewhere"), outside);
    }
}

#[test]
fn all_of_a_mods_configs_count_and_twins_get_one_warning() {
    let sandbox = Sandbox::with_grass("");
    copy_config(&sandbox, "B");
    for folder in ["MyMod", "MyMod/Mods/MyMod"] {
        sandbox
            .vtex(&format!("build {folder} --mappings"))
            .ok()
            .says("2 tile sets");
    }
    copy_config(&sandbox, "C");
    let packed = sandbox
        .vtex("pack MyMod")
        .says("\"Grass\" is in several configs")
        .says("B.xml, MyMod/Mods/MyMod/C.xml");
    assert_eq!(
        packed.err.matches("warning:").count(),
        1,
        "{}",
        packed.transcript()
    );
}

#[test]
fn own_pictures_can_stay_in_the_mods_folder() {
    let sandbox = Sandbox::new();
    sandbox.own_art("Cloak");
    sandbox.rename("art", "M/art");
    for line in ["add M --new M/art", "add M --new M"] {
        sandbox.vtex(line).clean();
        sandbox.vtex("pack M").clean().says("1 texture");
    }
}

#[test]
fn the_folder_of_own_pictures_may_have_the_mod_in_it() {
    let sandbox = Sandbox::with_game();
    sandbox.own_art("Cloak");
    sandbox.vtex_in("art", "add MyMod Grass").clean();
    sandbox
        .vtex_in("art", "add MyMod --new .")
        .clean()
        .says("Added 1 texture");
    let before = sandbox.files("art");
    sandbox
        .vtex_in("art", "add MyMod --new .")
        .clean()
        .says("Added 1 texture");
    sandbox
        .vtex_in("art/MyMod", "add . --new .")
        .clean()
        .says("Added 1 texture");
    assert_eq!(sandbox.files("art"), before);
}

#[test]
fn an_old_version_inside_the_mod_is_not_built() {
    let sandbox = Sandbox::with_grass("");
    sandbox.write(
        "MyMod/v1/Mods/MyMod/VTexConfig.xml",
        sandbox.text(CONFIG).replace("Grass_BM", "Gone"),
    );
    sandbox.vtex("extract game Skin -o MyMod/reference").clean();
    sandbox
        .vtex("pack MyMod")
        .clean()
        .says("1 texture in 1 tile set");
    assert_eq!(sandbox.states("MyMod"), ["original"; 3]);
}

#[test]
fn a_mod_cannot_be_named_like_a_folder_inside_it() {
    let sandbox = Sandbox::with_game();
    for name in ["Public", "generated"] {
        sandbox
            .vtex(&format!("add work/{name} Grass"))
            .fails("Choose another");
    }
    sandbox.vtex("add MyMod Grass").clean();
    for name in ["Public", "Generated"] {
        sandbox
            .vtex(&format!("meta MyMod --folder {name}"))
            .fails("Choose another");
        sandbox.rename("MyMod", &format!("{name}_in/{name}"));
        sandbox.vtex(&format!("pack {name}_in/{name}")).clean();
        assert_eq!(
            sandbox
                .path(&format!("{name}_in"))
                .read_dir()
                .unwrap()
                .count(),
            1
        );
        sandbox.rename(&format!("{name}_in/{name}"), "MyMod");
    }
}

#[test]
fn a_copy_with_the_same_uuid_does_not_replace_the_first_in_silence() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod --install").clean();
    let first = sandbox.files("User/Mods")["MyMod.pak"].clone();
    sandbox.copy_folder(&sandbox.path("MyMod"), "Copy");
    let renamed = sandbox.vtex("meta Copy --folder Copy").clean();
    let uuid = renamed
        .out
        .split("UUID")
        .nth(1)
        .unwrap()
        .split_whitespace()
        .next()
        .unwrap();
    let packed = sandbox.vtex("pack Copy --install").ok().says(uuid);
    assert_eq!(sandbox.names("User/Mods"), ["Copy.pak"]);
    assert!(
        sandbox
            .backup_in("Copy")
            .values()
            .any(|hash| *hash == first)
    );

    sandbox.follow(&packed, "meta").clean().never_says(uuid);
    sandbox.vtex("pack Copy --install").ok();
    sandbox.vtex("pack MyMod --install").clean();
    assert_eq!(sandbox.names("User/Mods"), ["Copy.pak", "MyMod.pak"]);
}

#[test]
fn a_name_that_is_taken_is_told_at_once_and_the_remedy_works() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod --install").clean();
    std::fs::remove_dir_all(sandbox.path("MyMod")).unwrap();
    sandbox
        .vtex("add MyMod Skin")
        .ok()
        .says("That name is taken");
    let refused = sandbox
        .vtex("pack MyMod --install")
        .fails("is not this mod");
    sandbox.follow(&refused, "meta").clean();
    sandbox.vtex("pack MyMod --install").clean();
    assert_eq!(sandbox.names("User/Mods"), ["MyMod.pak", "MyMod_New.pak"]);
}

#[test]
fn a_folder_that_was_changed_by_hand_is_mended_by_meta() {
    for moved in [None, Some("Mods"), Some("Public")] {
        let sandbox = Sandbox::with_grass("");
        sandbox.paint(&picture("Grass_BM.png"), 1);
        sandbox.vtex("pack MyMod").clean();
        let stated = |name| format!(r#""Folder" type="LSString" value="{name}""#);
        match moved {
            Some("Mods") => sandbox.rename("MyMod/Mods/MyMod", "MyMod/Mods/Lawn"),
            _ => sandbox.replace(META, &stated("MyMod"), &stated("Lawn")),
        }
        if moved == Some("Public") {
            sandbox.rename("MyMod/Public/MyMod", "MyMod/Public/Lawn");
        }
        let refused = sandbox.vtex("pack MyMod").fails("The two disagree");
        sandbox.follow(&refused, "meta").clean();
        sandbox.vtex("pack MyMod").ok();
        let name = if moved == Some("Mods") {
            "MyMod"
        } else {
            "Lawn"
        };
        let archive = format!("MyMod/{name}.pak");
        assert_eq!(sandbox.packed(&archive, &gtex("Grass")).unwrap()[0], [1]);
        assert!(
            sandbox
                .names_in(&archive)
                .iter()
                .all(|path| path.split('/').nth(1) == Some(name))
        );
    }
}

#[test]
fn malformed_details_get_a_warning_and_a_remedy() {
    let uuid_line = |text: &str| {
        text.lines()
            .find(|line| line.contains("\"UUID\""))
            .unwrap()
            .to_owned()
    };
    for (new_line, words) in [
        (
            r#"<attribute id="UUID" type="FixedString" value="my-mod"/>"#,
            "\"my-mod\" for its UUID",
        ),
        ("", "has no UUID"),
    ] {
        let sandbox = Sandbox::with_grass("");
        sandbox.replace(META, &uuid_line(&sandbox.text(META)), new_line);
        sandbox.vtex("pack MyMod --install").ok().says(words);
        let packed = sandbox.vtex("pack MyMod --install").ok().says(words);
        sandbox.follow(&packed, "meta").clean();
        sandbox
            .vtex("pack MyMod --install")
            .ok()
            .says("enable it again");
        sandbox.vtex("pack MyMod --install").clean();
    }
    let sandbox = Sandbox::with_grass("");
    sandbox.replace(META, "36028797018963968", "1.1");
    let packed = sandbox.vtex("pack MyMod").ok().says("Version64 is \"1.1\"");
    sandbox.follow(&packed, "meta").clean().says("1.1.0.0");
    let path = "MyMod/Mods/MyMod/ScriptExtender/Config.json";
    sandbox.write(path, "RequiredVersion = 32");
    let packed = sandbox.vtex("pack MyMod").ok().says("not valid JSON");
    sandbox.write(path, &packed.err[packed.err.find('{').unwrap()..]);
    sandbox.vtex("pack MyMod").clean();
}

#[test]
fn no_archive_gets_a_name_that_mod_managers_take_for_a_part() {
    for (names, installed) in [
        (["Robe", "Robe_2"], ["Robe.pak", "Robe_2_mod.pak"]),
        (["Robe_2", "Robe"], ["Robe_2.pak", "Robe_mod.pak"]),
    ] {
        let sandbox = Sandbox::with_game();
        for name in names.iter().chain(&names) {
            sandbox.vtex(&format!("add {name} Grass")).clean();
            sandbox.vtex(&format!("pack {name} --install")).clean();
        }
        assert_eq!(sandbox.names("User/Mods"), installed);
    }
}

#[test]
fn a_mod_that_overrides_one_of_the_games_modules_gets_a_module_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("Dice/Public/DiceSet_01/Assets/d20.dds", "");
    sandbox.vtex("pack Dice").clean();
    assert_eq!(
        sandbox.names_in("Dice/Dice.pak"),
        ["Mods/Dice/meta.lsx", "Public/DiceSet_01/Assets/d20.dds"]
    );

    sandbox.rename("Dice/Mods/Dice", "Dice/Mods/DiceSet_01");
    sandbox.replace(
        "Dice/Mods/DiceSet_01/meta.lsx",
        "\"Dice\"",
        "\"DiceSet_01\"",
    );
    let packed = sandbox
        .vtex("pack Dice")
        .ok()
        .says("one of the game's own modules");
    sandbox.follow(&packed, "meta").clean();
    assert!(
        sandbox
            .path("Dice/Public/DiceSet_01/Assets/d20.dds")
            .exists()
    );
}
