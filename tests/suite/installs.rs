//! The files as the game sees them: loose over packed, priorities, deletions and leftovers.

use crate::readable_names::{BODY, HEAD, game};
use crate::support::larian::{Pak, STORED, lsf_bank};
use crate::support::mods::set_of;
use crate::support::sets::texture;
use crate::support::*;

const GAME_SETS: &str = "Generated/Public/VirtualTextures";
const GAME_SET: &str = "Data/VirtualTextures.pak/Generated/Public/VirtualTextures/Base.gts";

/// Whether `extract` gives the Albedo of `BODY` that is in `expected`, a folder of pictures.
fn has_body_of(sandbox: &Sandbox, folder: &str, expected: &str) -> bool {
    let first_mip = |folder: &str| {
        let file = sandbox.read(&format!("{folder}/{BODY}_0.dds"));
        dds::parse(&file).mips.remove(0)
    };
    first_mip(folder) == first_mip(expected)
}

#[test]
fn script_extenders_leftover_is_passed_over_and_an_override_is_no_fault() {
    let sandbox = game();
    sandbox.make_mod("Skins", &[texture(BODY, 128, 128)], "");
    sandbox.pack("Skins", "Mods/Skins.pak");
    let joined = sandbox.read(&format!("Skins/{}", set_of("Skins")));
    sandbox.write("Data/SEMergedTileSet.gts", &joined);
    sandbox.write("Data/SEMergedTileSet_12_3.gts", &joined);

    sandbox.vtex("extract Data HUM_F_NKD_Body_A -o out").clean();
    assert!(has_body_of(&sandbox, "out", "Base/Source"));
    sandbox.finds("Data Mods", 0, &[]);
    sandbox
        .vtex("info Data/SEMergedTileSet.gts")
        .clean()
        .says(BODY);
}

#[test]
fn a_solid_archive_matters_only_for_what_is_in_it() {
    let sandbox = game();
    let pack_solid = |name: &str| {
        let mut pak = Pak::new(&sandbox.path("Data/LowTex.pak"), 18, 1);
        pak.flags = 6;
        pak.add(name, b"one stream", STORED, 0).finish();
    };
    pack_solid("Public/Shared/Assets/a_lowtex.DDS");
    for command in [
        "info Data",
        "find Data body",
        "extract Data -o out",
        "verify Data",
        "diff Data Data",
    ] {
        sandbox.vtex(command).clean().never_says("LowTex");
    }

    pack_solid("Public/Mod/Set.gts");
    sandbox
        .vtex("info Data/LowTex.pak")
        .fails("solid archives are not supported");
    sandbox
        .finds("Data", 1, &["unreadable-archive"])
        .says("solid");
}

#[test]
fn a_deletion_hides_only_the_files_of_lower_priority() {
    let sandbox = game();
    let delete_at = |priority: u8| {
        let mut pak = Pak::new(&sandbox.path("Data/Patch.pak"), 18, 1);
        pak.priority = priority;
        let name = format!("{GAME_SETS}/BASE.gts");
        pak.add_entry(&name, 0xBEEF_DEAD_BEEF, [0, 0], STORED, 0)
            .finish();
    };
    delete_at(0);
    sandbox.vtex("find Data body").clean().says(BODY);
    delete_at(5);
    sandbox.vtex("find Data body").exits(1).never_says(BODY);
    sandbox
        .vtex("extract Data -o out")
        .fails("Data/Patch.pak deletes");
    sandbox.vtex(&format!("extract {GAME_SET} -o out")).clean();
}

#[test]
fn a_loose_mod_that_hides_a_texture_of_the_game_is_named_with_the_way_round_it() {
    let sandbox = game();
    sandbox.make_mod("Skins", &[texture(BODY, 128, 128)], "");
    sandbox.copy_folder(&sandbox.path("Skins/Public"), "Data/Public");
    let advice = format!("To get the game's, give {GAME_SET} as the SOURCE.");
    for command in [
        "extract Data HUM_F_NKD_Body_A -o mods",
        "preview Data -o sheet.png",
        "diff Data Data",
    ] {
        sandbox
            .vtex(command)
            .ok()
            .says("hides the game's own texture")
            .says(&advice);
    }
    assert!(has_body_of(&sandbox, "mods", "Skins/Source"));
    sandbox
        .vtex(&format!("extract {GAME_SET} HUM_F_NKD_Body_A -o games"))
        .clean();
    assert!(has_body_of(&sandbox, "games", "Base/Source"));
    sandbox
        .vtex(&format!("extract Data {HEAD} -o head"))
        .clean();
}

#[test]
fn a_loose_set_hides_all_of_the_packed_one_at_its_path() {
    let sandbox = game();
    sandbox.config("Own/Base", &[texture(BODY, 128, 128)], "");
    sandbox.replace("Own/Base/VTexConfig.xml", "Own/Base", "Base");
    sandbox
        .vtex(&format!("build Own/Base -o Data/{GAME_SETS}"))
        .clean();

    let hiding = "hides the game's own tile set";
    sandbox
        .vtex(&format!("extract Data {BODY} -o out"))
        .ok()
        .says(hiding)
        .says(GAME_SET);
    assert!(has_body_of(&sandbox, "out", "Own/Base/Source"));
    sandbox
        .vtex(&format!("extract Data {HEAD} -o out"))
        .fails("The game does not see")
        .says(GAME_SET);
    sandbox.vtex("find Data head").exits(1).says(hiding);
    sandbox.vtex("diff Data Own/Base").ok().says(hiding);
    sandbox.vtex("merge Data -o all/All.gts").ok().says(hiding);
}

#[test]
fn a_loose_bank_hides_the_packed_one_at_its_path() {
    let sandbox = game();
    let bank = lsf_bank(&[("Renamed", BODY)], 0, 7, true, STORED);
    sandbox.write("Data/public/shared/Content/Body/_merged.lsf", bank);
    sandbox
        .vtex("find Data 0123")
        .clean()
        .says("Renamed")
        .never_says("HUM_F");
}

#[test]
fn the_sources_of_one_verify_override_each_other_file_by_file() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("Body", &[texture("a", 128, 128)], "");
    sandbox.pack("Body", "Body.pak");
    sandbox.pack_as("Body", "MappingsOnly.pak", |name| {
        name.starts_with("Mods").then(|| name.to_owned())
    });
    sandbox.vtex("build Body -o sound/Data/Public/Body").ok();
    sandbox.replace("Body/Mods/Body/VTexConfig.xml", "\"a\"", "\"b\"");
    sandbox
        .vtex("build Body -o wrong-name/Data/Public/Body")
        .ok();
    sandbox
        .vtex("build Body -o gtp-only/Data/Public/Body --fast")
        .ok();
    sandbox.remove("gtp-only/Data/Public/Body/Body.gts");

    sandbox.finds("MappingsOnly.pak", 1, &["mapping-missing-set"]);
    sandbox.finds("sound/Data MappingsOnly.pak", 0, &[]);
    sandbox.finds("MappingsOnly.pak sound/Data/Public/Body/Body.gts", 0, &[]);
    sandbox.finds(
        "wrong-name/Data Body.pak",
        1,
        &["mapping-missing-texture", "unmapped-texture"],
    );
    sandbox
        .finds("gtp-only/Data Body.pak", 1, &["page-file-guid"])
        .says("gtp-only/Data/Public");
}

#[test]
fn diff_warns_of_an_old_copy_that_hides_the_changed_set() {
    let sandbox = Sandbox::new();
    sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.copy_folder(&sandbox.path("Set/Built"), "before");
    sandbox.copy_folder(&sandbox.path("Set/Built"), "Set/Built/old");
    sandbox.set("Set", &[texture("a", 128, 128).seeded(1)], "");
    let run = sandbox.vtex("diff before Set/Built").ok();
    run.says("using \"a\" from Set/Built/old/Set.gts")
        .says("give Set/Built/Set.gts as the SOURCE");
}

#[test]
fn the_load_order_says_which_mods_texture_is_extracted() {
    let sandbox = Sandbox::new();
    for (name, seed) in [("A", 1), ("B", 2)] {
        sandbox.make_mod(name, &[texture(BODY, 128, 128).seeded(seed)], "");
        sandbox.pack(name, &format!("User/Mods/{name}.pak"));
    }
    for (order, winner) in [(&["A", "B"][..], "B"), (&["B", "A"], "A"), (&["A"], "A")] {
        sandbox.enable(order);
        sandbox.vtex("extract User/Mods -o out --force").ok();
        assert!(
            has_body_of(&sandbox, "out", &format!("{winner}/Source")),
            "{order:?}"
        );
    }
}
