//! `merge --mod`.

use crate::support::game::gtex;
use crate::support::mods::{mappings_of, set_of};
use crate::support::sets::{Spec, texture};
use crate::support::*;

const PATCH_SET: &str = "Patch/Public/Patch/Assets/VirtualTextures/Patch.gts";

fn albedo(name: &str, seed: u64) -> Spec {
    texture(&gtex(name), 128, 128)
        .shrunk([1, 0, 0])
        .seeded(seed)
}

/// `A` and `B` cannot be joined. `B` and `C` both have the robe. `Off` is not enabled.
fn install() -> Sandbox {
    let sandbox = Sandbox::with_game();
    for (name, textures, settings) in [
        ("A", vec![albedo("Skin", 11)], "Compression=LZ77"),
        ("B", vec![albedo("Grass", 12)], ""),
    ] {
        sandbox.make_mod(name, &textures, settings);
        sandbox.number_as_lslib(name);
        sandbox.install(name);
    }
    sandbox.install_mod(
        "C",
        &[albedo("Robe_Male", 13), albedo("Old_Steel", 14)],
        "TileWidth=64",
    );
    sandbox.install_mod("D", &[albedo("Robe_Male", 15)], "");
    sandbox.install_mod("Off", &[albedo("Skin", 16)], "");
    sandbox.enable(&["A", "B", "C", "D"]);
    sandbox
}

fn patched() -> Sandbox {
    let sandbox = install();
    sandbox.remove("User/Mods/Off.pak");
    sandbox.vtex("merge mods --mod Patch").clean();
    sandbox.vtex("pack Patch --install").clean();
    sandbox.enable(&["A", "B", "C", "D", "Patch"]);
    sandbox
}

#[track_caller]
fn assert_has(sandbox: &Sandbox, name: &str, owner: &str) {
    sandbox
        .vtex(&format!(
            "diff {owner}/{} User/Mods/Patch.pak {}",
            set_of(owner),
            gtex(name)
        ))
        .ok()
        .says("Equal: 1 texture");
}

#[test]
fn the_remedy_for_a_clash_runs_as_printed_and_leaves_no_fault() {
    let sandbox = install();
    let others = sandbox.files("User/Mods");
    let before = sandbox.vtex("verify game mods").exits(1);
    sandbox.follow_all(&before);
    sandbox.enable(&["A", "B", "C", "D", "Patch"]);
    let after = sandbox.finds("game mods", 0, &["mod-not-enabled"]);
    for (name, owner) in [
        ("Skin", "A"),
        ("Grass", "B"),
        ("Old_Steel", "C"),
        ("Robe_Male", "D"),
    ] {
        assert_has(&sandbox, name, owner);
    }
    assert!(
        others
            .iter()
            .all(|(name, hash)| sandbox.files("User/Mods")[name] == *hash)
    );

    let patch = sandbox.files("Patch");
    let again = sandbox.vtex("merge mods --mod Patch").clean();
    assert_eq!(sandbox.files("Patch"), patch);
    let text = transcripts(&[before, again, after]);
    snapshot(
        "patch",
        &text.replace(&*sandbox.path("").to_string_lossy(), ""),
    );
}

/// What is to be said of the patch, what is done to the install, and the load order after it.
type Change<'a> = (&'a str, &'a dyn Fn(), &'a [&'a str]);

#[test]
fn verify_and_status_say_when_it_is_out_of_date_and_the_remedy_works() {
    let sandbox = patched();
    let changes: [Change; 4] = [
        (
            "has older textures of \"D\"",
            &|| sandbox.install_mod("D", &[albedo("Robe_Male", 99)], ""),
            &["A", "B", "C", "D", "Patch"],
        ),
        (
            "lacks the textures of \"E\"",
            &|| sandbox.install_mod("E", &[albedo("New_Steel", 5)], ""),
            &["A", "B", "C", "D", "E", "Patch"],
        ),
        (
            "still has the textures of \"A\"",
            &|| sandbox.remove("User/Mods/A.pak"),
            &["B", "C", "D", "E", "Patch"],
        ),
        (
            "still has the textures of \"D\"",
            &|| {},
            &["B", "D", "C", "E", "Patch"],
        ),
    ];
    for (words, change, order) in changes {
        change();
        sandbox.enable(order);
        sandbox.vtex("status Patch").ok().says(words);
        sandbox.follow_all(
            &sandbox
                .vtex("verify mods")
                .ok()
                .says("patch-out-of-date")
                .says(words),
        );
        sandbox.finds("mods", 0, &[]);
    }
    assert_has(&sandbox, "Robe_Male", "C");
    assert_eq!(
        sandbox
            .text(&format!("Patch/{}", mappings_of("Patch")))
            .matches("GTexName")
            .count(),
        4
    );
    assert!(!sandbox.has_backups());

    sandbox.enable(&["B", "D", "C", "Patch", "E"]);
    sandbox
        .vtex("verify mods")
        .says("patch-not-last")
        .says("comes before \"E\"");
}

#[test]
fn a_patch_whose_folder_is_gone_is_replaced_by_a_new_one() {
    let sandbox = patched();
    sandbox.remove("User/Mods/D.pak");
    std::fs::remove_dir_all(sandbox.path("Patch")).unwrap();
    sandbox.follow_all(&sandbox.vtex("verify mods").says("patch-out-of-date"));
    sandbox.finds("mods", 0, &[]);
    assert_eq!(
        sandbox.names("User/Mods"),
        ["A.pak", "B.pak", "C.pak", "Patch.pak"]
    );
}

#[test]
fn a_damaged_mod_is_named_and_the_rest_are_merged() {
    let damages: [fn(&Sandbox); 4] = [
        |sandbox| sandbox.remove("D/Public/D/D.gtp"),
        |sandbox| sandbox.edit("D/Public/D/D.gts", |bytes| bytes.truncate(300)),
        |sandbox| sandbox.edit("D/Public/D/D.gtp", |bytes| bytes[900_000] ^= 1),
        |sandbox| {
            sandbox.edit_gtp("D/Public/D/D.gts", |gtp| {
                gtp.pages[0].chunks[0].payload = vec![0x10, 7]
            })
        },
    ];
    for damage in damages {
        let sandbox = install();
        damage(&sandbox);
        sandbox.install("D");
        sandbox
            .vtex("merge mods --mod Patch")
            .fails("The mod \"D\"")
            .says("from       3 mods");
        sandbox.vtex("pack Patch --install").clean();
        assert_has(&sandbox, "Robe_Male", "C");
        sandbox.enable(&["A", "B", "C", "D", "Patch"]);
        sandbox
            .vtex("verify mods")
            .exits(1)
            .never_says("patch-out-of-date");
        sandbox.install_mod("D", &[albedo("Robe_Male", 15)], "");
        sandbox
            .vtex("verify mods")
            .ok()
            .says("lacks the textures of \"D\"");
    }
}

#[test]
fn a_name_that_no_set_has_is_mapped_too_so_that_nothing_is_joined() {
    let sandbox = install();
    sandbox.replace(
        &format!("A/{}", mappings_of("A")),
        "[",
        "[{\"GTexName\": \"lost\", \"GTS\": \"Public/A/A.gts\"},",
    );
    sandbox.install("A");
    sandbox
        .vtex("merge mods --mod Patch")
        .ok()
        .says("maps \"lost\"");
    sandbox.vtex("pack Patch --install").clean();
    sandbox.enable(&["A", "B", "C", "D", "Patch"]);
    sandbox
        .finds("mods", 1, &["mapping-missing-texture", "mod-not-enabled"])
        .never_says("Patch.pak");
}

#[test]
fn a_loose_set_in_the_game_counts_as_it_does_there() {
    let sandbox = install();
    sandbox.make_mod("D", &[albedo("Robe_Male", 77)], "");
    sandbox.copy_folder(&sandbox.path("D/Public"), "BG3/Data/Public");
    sandbox.vtex("merge mods --mod Patch").clean();
    sandbox.vtex("pack Patch --install").clean();
    assert_has(&sandbox, "Robe_Male", "D");
}

#[test]
fn it_touches_no_other_mod() {
    let sandbox = patched();
    let own = sandbox.files("A");
    for folder in ["A", "A/Public/Patch"] {
        sandbox
            .vtex(&format!("merge mods --mod {folder}"))
            .fails("not a patch");
    }
    sandbox
        .vtex("merge mods --mod User/Mods/Patch")
        .fails("installed mods");
    assert_eq!(sandbox.files("A"), own);
    sandbox.vtex("add Patch Grass").fails("it is a patch");
    sandbox.vtex("merge mods --mod Patch -o x.gts").exits(2);
    sandbox.enable(&["Patch"]);
    sandbox
        .vtex("merge mods --mod Empty")
        .fails("nothing to patch");
    assert!(!sandbox.path("Empty").exists());
    assert!(sandbox.path(PATCH_SET).is_file());
}
