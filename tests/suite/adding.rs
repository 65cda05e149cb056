//! `vtex add`.

use image::ImageFormat;
use vtex::internals::{bank_resources, lsf_nodes};

use crate::support::game::gtex;
use crate::support::painter::{CONFIG, META, PICTURES};
use crate::support::pictures::{COLOR, encoded, flat};
use crate::support::sets::texture;
use crate::support::{Sandbox, sample, snapshot, transcripts};

fn png(color: [u8; 4]) -> Vec<u8> {
    encoded(&flat(color), ImageFormat::Png)
}

#[test]
fn two_commands_take_an_items_name_to_an_installed_mod() {
    let sandbox = Sandbox::with_game();
    let game_before = sandbox.files("BG3");
    let added = sandbox.vtex_with(&["add", "MyMod", "Sea's Robe"]).clean();
    sandbox.write(
        &format!("{PICTURES}/Robe_Male_BM.png"),
        png([255, 0, 255, 80]),
    );
    let mut packed = sandbox.vtex("pack MyMod --install").clean();
    packed.out = packed.out.replace(&*sandbox.path("").to_string_lossy(), "");
    snapshot("add_and_pack", &transcripts(&[added, packed]));

    assert_eq!(sandbox.files("BG3"), game_before);
    assert!(sandbox.read("User/Mods/MyMod.pak") == sandbox.read("MyMod/MyMod.pak"));
    sandbox.vtex("verify game MyMod").clean().says("no faults");
    sandbox
        .vtex("extract mods Robe_Male --format png -o back")
        .clean();
    let back = image::open(sandbox.path(&format!("back/{}_0.png", gtex("Robe_Male")))).unwrap();
    assert_eq!(back.into_rgba8()[(5, 5)].0, [255, 0, 255, 80]);
    let changes = sandbox.vtex("diff game mods --json").json();
    let layers = changes["changed"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|texture| texture["layers"].as_array().unwrap());
    assert_eq!(
        layers.filter(|layer| layer["pixels"]["mip"] == 0).count(),
        1
    );
}

#[test]
fn the_sample_has_an_item_to_try_both_commands_on() {
    let sandbox = sample();
    sandbox.vtex("pack Heraldry").clean();
    sandbox
        .vtex_with(&["add", "MyMod", "Herald's Shield", "--from", "Heraldry"])
        .clean();
    sandbox.vtex("pack MyMod").clean();
    sandbox
        .vtex("verify MyMod/MyMod.pak")
        .clean()
        .says("no faults");
    sandbox
        .vtex("find Heraldry/Heraldry.pak banner")
        .clean()
        .says("Herald's Banner");
}

#[test]
fn adding_more_keeps_the_uuid_and_all_work() {
    let sandbox = Sandbox::with_game();
    sandbox
        .vtex("add MyMod Grass --layer Albedo")
        .clean()
        .never_says(".dds");
    assert_eq!(
        sandbox.names(PICTURES),
        ["Grass_BM.png", "Grass_NM.dds", "Grass_PM.dds"]
    );
    let config = sandbox.text("MyMod/Mods/MyMod/ScriptExtender/Config.json");
    assert!(
        config.contains("\"RequiredVersion\": 32") && config.contains("\"ModTable\": \"MyMod\"")
    );
    let meta = sandbox.text(META);
    assert_eq!(meta.matches("<attribute").count(), 16);
    sandbox.write(&format!("{PICTURES}/Grass_BM.png"), png(COLOR));

    // The mod's own folder is known by what is in it, whatever it is called now.
    sandbox.rename("MyMod", "Renamed");
    sandbox
        .vtex("add Renamed/Mods/MyMod Grass Skin --normals opengl --switch")
        .ok()
        .says("as you left it");
    sandbox.rename("Renamed", "MyMod");
    assert_eq!(sandbox.text(META), meta);
    assert!(sandbox.read(&format!("{PICTURES}/Grass_BM.png")) == png(COLOR));
    assert_eq!(
        sandbox.text(CONFIG).matches("Normals=\"opengl\"").count(),
        2
    );
}

#[test]
fn slips_leave_nothing_behind() {
    let sandbox = Sandbox::with_game();
    sandbox.write("a_BM.png", png(COLOR));
    sandbox.write("notes.txt", "");
    let before = sandbox.files("");
    for (line, words) in [
        ("add MyMod Blue Gown", "needs quotes"),
        ("add MyMod a_BM.png", "put --new before"),
        ("add MyMod Grass --layer Colour", "no layer"),
        ("add game Grass", "cannot be used as a mod's folder"),
        ("add BG3/Data/MyMod Grass", "in the game's Data folder"),
        ("add User/Mods/MyMod Grass", "keeps installed mods there"),
        ("add Shared Grass", "the game's own modules"),
        ("add notes.txt Grass", "it is a file"),
        ("add MyMod --new notes.txt", "no picture that can be placed"),
        ("add MyMod --new b_BM.png", "does not exist"),
    ] {
        sandbox.vtex(line).fails(words);
    }
    assert_eq!(sandbox.files(""), before);
    assert!(!sandbox.path("MyMod").exists());
}

#[test]
fn more_than_a_screenful_is_listed_first() {
    let sandbox = Sandbox::new();
    let specs: Vec<_> = (0..21)
        .map(|index| texture(&format!("t{index}"), 128, 128))
        .collect();
    sandbox.set("Many", &specs, "");
    let run = sandbox
        .vtex("add MyMod t* --from Many")
        .ok()
        .says("That is 21 textures");
    assert!(run.err.contains("t8, t9."));
}

#[test]
fn own_pictures_get_a_resource_whose_ids_stay() {
    let sandbox = Sandbox::new();
    sandbox.write("art/Cloak/BM.png", png(COLOR));
    sandbox.write("art/Cloak/Normal.png", png([128, 128, 255, 255]));
    let first = sandbox
        .vtex("add MyMod --new art")
        .ok()
        .says("assumed the DirectX");
    let bank = "MyMod/Public/MyMod/Content/[PAK]_VirtualTextures/Cloak.lsf";
    let bytes = sandbox.read(bank);
    let (name, gtex) = bank_resources(&bytes).unwrap().remove(0);
    assert_eq!((name.as_str(), gtex.len()), ("Cloak", 32));
    let id = lsf_nodes(&bytes, &["ID"]).unwrap()[1].attributes["ID"].clone();
    first.says(&id);

    sandbox.replace(CONFIG, "directx", "opengl");
    sandbox.write("art/Cloak/BM.png", png([1, 2, 3, 4]));
    sandbox
        .vtex("add MyMod --new art/Cloak")
        .ok()
        .says(&id)
        .says(".vtex-backup");
    assert!(sandbox.read(bank) == bytes && sandbox.text(CONFIG).contains("opengl"));
    assert_eq!(sandbox.text(CONFIG).matches("<Texture ").count(), 1);
    assert_eq!(sandbox.backup_in(PICTURES).len(), 1);

    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("none for Physical of \"Cloak\"");
    sandbox
        .vtex(&format!("find MyMod/MyMod.pak {id}"))
        .clean()
        .says(&gtex);
}
