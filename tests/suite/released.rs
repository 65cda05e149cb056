//! Files that releases wrote.
//!
//! From 4059272 there is a config with its pictures, as `extract` wrote them, and the set that it
//! built. From c9a66a9 there is a mod, which has no originals, and its archive, compressed. The mod
//! has the sample's shield, with one stroke in its Albedo and an OpenGL normal map, and a new texture.

use std::io::Read;

use sha2::{Digest, Sha256};
use vtex::TileSet;

use crate::support::painter::*;
use crate::support::*;

fn frozen() -> Sandbox {
    let sandbox = sample();
    sandbox.copy_folder(&in_project("tests/frozen/c9a66a9"), ".");
    let mut archive = Vec::new();
    flate2::read::ZlibDecoder::new(&sandbox.read("MyMod.pak.zlib")[..])
        .read_to_end(&mut archive)
        .unwrap();
    sandbox.write("User/Mods/MyMod.pak", &archive);
    sandbox.write("released.pak", archive);
    sandbox
}

fn install_the_game(sandbox: &Sandbox) {
    std::fs::create_dir_all(sandbox.path("BG3/Data")).unwrap();
    sandbox.write(game::EXTENDER, "");
    sandbox.vtex("pack Heraldry -o BG3/Data/Shared.pak").clean();
}

const OWN: [&str; 3] = ["own"; 3];

#[test]
fn it_packs_as_before() {
    let sandbox = frozen();
    assert_eq!(sandbox.states("MyMod"), [["unknown"; 3], OWN].concat());
    sandbox
        .vtex("remove MyMod --unpainted")
        .ok()
        .says("cannot tell");
    sandbox
        .vtex("revert MyMod Heraldry_Shield")
        .fails("has no original")
        .says("cannot find Baldur's Gate 3");
    sandbox.vtex("pack MyMod --install").clean();
    assert_eq!(sandbox.names_in(ARCHIVE), sandbox.names_in("released.pak"));
    sandbox
        .vtex("diff released.pak mods")
        .clean()
        .says("Equal: 2 textures");
}

#[test]
fn add_and_revert_fetch_its_originals_from_the_game() {
    for line in [
        "add MyMod Heraldry_Shield",
        "revert MyMod Heraldry_Shield --layer Physical",
    ] {
        let sandbox = frozen();
        install_the_game(&sandbox);
        let states = [["painted", "original", "original"], OWN].concat();
        assert_eq!(sandbox.states("MyMod"), states);
        let painting = sandbox.read(&picture("Heraldry_Shield_BM.png"));
        sandbox.vtex(line).clean();
        sandbox.rename("BG3", "Gone");
        assert_eq!(sandbox.states("MyMod"), states);
        assert!(sandbox.read(&picture("Heraldry_Shield_BM.png")) == painting);
        sandbox.vtex("revert MyMod Heraldry_Shield").clean();
        sandbox.vtex("pack MyMod").clean();
        sandbox
            .vtex("diff Heraldry MyMod")
            .says("0 changed, 1 unchanged");
    }
}

#[test]
fn status_leads_to_a_painting_that_a_switch_of_format_left_behind() {
    let sandbox = frozen();
    install_the_game(&sandbox);
    sandbox
        .vtex("extract game Heraldry_Shield --names readable --layer 0 --format tga -o out")
        .clean();
    sandbox.write(
        &picture("Heraldry_Shield_BM.tga"),
        sandbox.read("out/Heraldry_Shield_BM.tga"),
    );
    sandbox.replace(CONFIG, "Shield_BM.png", "Shield_BM.tga");
    sandbox.age(&picture("Heraldry_Shield_BM.png"));
    sandbox
        .vtex("remove MyMod --unpainted")
        .ok()
        .says("cannot tell");
    for words in ["lacks the original", "Shield_BM.png has a painting"] {
        sandbox
            .follow(&sandbox.vtex("status MyMod").says(words), "add")
            .clean();
    }
    sandbox.vtex("pack MyMod").clean();
    assert!(sandbox.packed(ARCHIVE, SHIELD).unwrap()[0].contains(&0));
}

#[test]
fn a_copy_that_it_has_no_record_of_goes_by_its_date() {
    let sandbox = frozen();
    let copy = picture("Cloak_BM.png");
    sandbox.write("art/Cloak_BM.png", sandbox.read(&copy));
    sandbox.age("art/Cloak_BM.png");
    sandbox.paint(&copy, 1);
    sandbox
        .vtex("add MyMod --new art")
        .ok()
        .says("which is newer than");
    sandbox.vtex("add MyMod --new art").clean();
    assert_eq!(strokes_in(&sandbox.path(&copy)).unwrap(), [1].into());
    assert_eq!(sandbox.text(CONFIG).matches("<Texture ").count(), 2);
}

/// A hash of the pixels of each layer's first two mips.
fn pixels_of(sandbox: &Sandbox, source: &str) -> String {
    let mut lines = String::new();
    for set in TileSet::open_all(sandbox.path(source)).unwrap() {
        for texture in set.textures() {
            for (index, layer) in set.layers().iter().enumerate() {
                let Some(chain) = set.read_layer(texture, index).unwrap() else {
                    continue;
                };
                lines += &format!("{} {} {}", texture.name, layer.name, chain.size());
                for mip in 0..2 {
                    let hash = Sha256::digest(chain.to_rgba(mip).unwrap());
                    lines += &format!(
                        " {:016x}",
                        u64::from_be_bytes(hash[..8].try_into().unwrap())
                    );
                }
                lines += "\n";
            }
        }
    }
    lines
}

#[test]
fn their_sets_configs_and_archives_keep_their_pixels() {
    let sandbox = frozen();
    sandbox.copy_folder(&in_project("tests/frozen/4059272"), "First");
    let first = pixels_of(&sandbox, "First/Built");
    sandbox.vtex("build First -o Again").ok();
    assert_eq!(pixels_of(&sandbox, "Again"), first);
    sandbox
        .vtex("verify First/Built/Heraldry.gts released.pak")
        .ok();
    snapshot(
        "released",
        &format!(
            "4059272\n{first}\nc9a66a9\n{}",
            pixels_of(&sandbox, "released.pak")
        ),
    );
}
