//! A mod as c9a66a9 wrote it, which has no originals.
//!
//! It has the sample's shield, with one stroke in its Albedo and an OpenGL normal map, and a new
//! texture. Beside it is the archive that c9a66a9 packed from it, compressed.

use std::io::Read;
use std::path::Path;

use crate::support::painter::*;
use crate::support::*;

fn frozen() -> Sandbox {
    let sandbox = sample();
    sandbox.copy_folder(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/c9a66a9"),
        ".",
    );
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
