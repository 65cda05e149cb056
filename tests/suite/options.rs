//! One mod in several colours.

use vtex::internals::archive_entries;

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::*;

const BLUE: &str = "MyMod/MyMod_Blue.pak";
const INSTALLED: &str = "User/Mods/MyMod.pak";

/// The mod itself has a stroke in column 1, Blue in 2, and Red in 3.
fn coloured() -> Sandbox {
    let sandbox = Sandbox::with_grass("");
    let albedo = picture("Grass_BM.png");
    for (option, column) in [("Blue", 2), ("Red", 3)] {
        let file = format!("MyMod/Options/{option}/Grass_BM.png");
        sandbox.write(&file, "");
        sandbox.paint_as(&albedo, &file, column);
    }
    sandbox.paint(&albedo, 1);
    sandbox
}

fn stroke_in(sandbox: &Sandbox, archive: &str) -> Vec<u32> {
    sandbox.packed(archive, &gtex("Grass")).unwrap()[0].clone()
}

fn meta_in(sandbox: &Sandbox, archive: &str) -> String {
    let mut entries = archive_entries(&sandbox.path(archive)).unwrap().into_iter();
    String::from_utf8(
        entries
            .find(|(name, _)| name.ends_with("meta.lsx"))
            .unwrap()
            .1,
    )
    .unwrap()
}

#[test]
fn an_option_is_the_mod_with_other_pictures_and_leaves_the_rest_as_it_was() {
    let sandbox = coloured();
    sandbox.vtex("pack MyMod").clean().never_says("Options");
    let mut before = sandbox.files("MyMod");
    let report = sandbox
        .vtex("pack MyMod --option blue --json")
        .clean()
        .json();
    assert_eq!(report["options"][0]["sets"][0]["reused_layers"], 2);
    let after = sandbox.files("MyMod");
    before.insert("MyMod_Blue.pak".to_owned(), after["MyMod_Blue.pak"].clone());
    assert_eq!(after, before);

    assert_eq!(stroke_in(&sandbox, BLUE), [2]);
    assert_eq!(sandbox.names_in(BLUE), sandbox.names_in(ARCHIVE));
    assert_eq!(
        meta_in(&sandbox, BLUE).replace("MyMod (Blue)", "MyMod"),
        sandbox.text(META)
    );
    assert_ne!(meta_in(&sandbox, BLUE), sandbox.text(META));
    sandbox
        .vtex(&format!("diff {BLUE} MyMod/Options/Blue"))
        .clean();
    sandbox.vtex(&format!("diff {ARCHIVE} MyMod")).clean();
    sandbox
        .vtex("verify MyMod")
        .clean()
        .says("1 tile set: no faults");

    sandbox
        .vtex("pack MyMod --option Blue --clean -o clean.pak")
        .clean();
    assert!(sandbox.read("clean.pak") == sandbox.read(BLUE));
}

#[test]
fn installing_one_replaces_another_and_status_follows_it() {
    let sandbox = coloured();
    let all = sandbox.vtex("pack MyMod --all-options --install").clean();
    assert_eq!(stroke_in(&sandbox, INSTALLED), [1]);
    assert_eq!(stroke_in(&sandbox, "MyMod/MyMod_Red.pak"), [3]);
    let one = sandbox.vtex("pack MyMod --option Blue --install").clean();
    assert_eq!(sandbox.names("User/Mods"), ["MyMod.pak"]);
    assert_eq!(stroke_in(&sandbox, INSTALLED), [2]);

    let current = sandbox.vtex("status MyMod");
    std::fs::remove_dir_all(sandbox.cache()).unwrap();
    assert_eq!(sandbox.vtex("status MyMod").out, current.out);

    sandbox.paint("MyMod/Options/Blue/Grass_BM.png", 5);
    let stale = sandbox.vtex("status MyMod");
    sandbox.follow(&stale, "pack").clean();
    assert_eq!(stroke_in(&sandbox, INSTALLED), [2, 5]);
    let text = transcripts(&[all, one, current, stale]);
    snapshot(
        "options",
        &text.replace(&*sandbox.path("").to_string_lossy(), ""),
    );

    sandbox.paint(&picture("Grass_PM.png"), 7);
    sandbox.vtex("pack MyMod").clean();
    let report = sandbox.vtex("status MyMod --json").json();
    assert_eq!(
        [
            &report["archive"],
            &report["installed"],
            &report["options"][1]["archive"]
        ],
        ["current", "stale", "stale"]
    );

    sandbox.vtex("meta MyMod --folder Lawn").ok();
    assert!(sandbox.path("MyMod/Lawn_Red.pak").exists());
}

#[test]
fn what_is_wrong_with_an_option_is_told() {
    let sandbox = coloured();
    sandbox
        .vtex("pack MyMod --option Bleu")
        .fails("Did you mean \"Blue\"?");
    sandbox
        .vtex("pack MyMod --all-options -o one.pak")
        .fails("give a folder");
    sandbox.draw("MyMod/Options/Blue/Grass_BM.tga", 128, [0; 4]);
    sandbox.write("MyMod/Options/Blue/Thumbs.db", "");
    for command in ["status MyMod", "pack MyMod --option Blue"] {
        sandbox
            .vtex(command)
            .ok()
            .says("No option uses MyMod/Options/Blue/Grass_BM.tga.");
    }

    sandbox.draw("MyMod/Options/Blue/Grass_BM.png", 100, [0; 4]);
    sandbox
        .vtex("status MyMod")
        .says("MyMod/Options/Blue/Grass_BM.png is 100");
    sandbox
        .vtex("pack MyMod --all-options -o release")
        .fails("Some options were not packed");
    assert_eq!(sandbox.names("release"), ["MyMod.pak", "MyMod_Red.pak"]);

    sandbox.rename("MyMod/Options/Red", "MyMod/Options/2");
    sandbox
        .vtex("pack MyMod --option 2")
        .fails("taken for a part");
}
