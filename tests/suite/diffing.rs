//! `diff`.

use serde_json::json;

use crate::support::sets::texture;
use crate::support::*;

#[test]
fn layout_and_compression_make_no_difference() {
    let sandbox = Sandbox::new();
    let specs = [
        texture("a", 256, 256).shrunk([1, 2, 0]),
        texture("b", 128, 512),
    ];
    let first = sandbox.set("A", &specs, "");
    let second = sandbox.set(
        "B",
        &[specs[1].clone(), specs[0].clone()],
        "Compression=LZ77 TileWidth=64 OneFilePerGTex=true",
    );
    for (a, b) in [
        (&first[..], &second[..]),
        ("B/VTexConfig.xml", &first),
        ("A/VTexConfig.xml", "B/VTexConfig.xml"),
        (&first, &first),
    ] {
        sandbox
            .vtex(&format!("diff {a} {b}"))
            .clean()
            .says("Equal: 2 textures.");
    }
}

#[test]
fn each_kind_of_change_is_listed_and_drawn() {
    let sandbox = Sandbox::new();
    let [same, painted, reshaped, mips] =
        ["same", "painted", "reshaped", "mips"].map(|name| texture(name, 256, 256));
    sandbox.set(
        "A",
        &[
            same.clone(),
            painted.clone(),
            reshaped.clone().shrunk([1, 1, 0]),
            mips.clone(),
            texture("old", 128, 128),
        ],
        "",
    );
    sandbox.config(
        "B",
        &[
            same,
            painted,
            reshaped.shrunk([2, 0, 1]),
            mips,
            texture("new", 128, 128),
        ],
        "Compression=LZ77",
    );
    // Block 5,10 goes from half clear to clear: 16 of 256×256×4 values are off by 128, which is
    // 48.13 dB.
    sandbox.edit("B/Source/painted_2.dds", |bytes| {
        bytes[128 + 16 * (10 * 64 + 5)..][..2].fill(0)
    });
    sandbox.edit("B/Source/mips_0.dds", |bytes| bytes[128 + 256 * 256] = 0);
    sandbox.vtex("build B").clean();

    snapshot(
        "diff",
        &sandbox
            .vtex("diff A/Built B/Built --images changes")
            .exits(1)
            .transcript(),
    );
    let report = sandbox
        .vtex("diff A/Built B/VTexConfig.xml --json")
        .exits(1)
        .json();
    assert_eq!(
        (&report["added"], &report["removed"]),
        (&json!(["new"]), &json!(["old"]))
    );
    let change = &report["changed"][1]["layers"][0];
    assert_eq!(
        (&change["layer"], &change["psnr"]),
        (&json!(2), &json!(48.13))
    );
    assert_eq!(
        change["area"],
        json!({"x": 20, "y": 40, "width": 4, "height": 4})
    );

    let picture = image::open(sandbox.path("changes/painted_2_diff.png"))
        .unwrap()
        .to_rgba8();
    let heat = |x: u32, y: u32| picture[(8 + 2 * (256 + 8) + x, 24 + y)].0;
    assert!(heat(21, 41)[0] == 255 && heat(30, 41) == [0, 0, 0, 255]);
}

#[test]
fn damage_is_a_failure_and_not_a_difference() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.edit_gtp(&set, |gtp| gtp.pages[0].chunks[0].payload.clear());
    sandbox
        .vtex(&format!("diff {set} {set}"))
        .fails("it is empty");
}

/// The sample as the game, and a mod with one stroke on its shield.
fn with_a_painted_shield() -> Sandbox {
    let sandbox = sample();
    std::fs::create_dir_all(sandbox.path("BG3/Data")).unwrap();
    sandbox.vtex("pack Heraldry -o BG3/Data/Shared.pak").clean();
    sandbox.vtex("add MyMod Heraldry_Shield").clean();
    sandbox.paint(&painter::picture("Heraldry_Shield_BM.png"), 1);
    sandbox.vtex("pack MyMod -o out/MyMod.pak").clean();
    sandbox
}

#[test]
fn a_mod_is_compared_with_the_game_by_name() {
    let sandbox = with_a_painted_shield();
    let runs = [
        ("diff game out/MyMod.pak", 1),
        ("diff game out/MyMod.pak --common --images changes", 1),
        ("diff game out/MyMod.pak heraldry_banner", 1),
        ("diff game out/MyMod.pak heraldry_banner --common", 0),
        (
            "diff out/MyMod.pak MyMod/Mods/MyMod/VTexConfig.xml Herald?s?Shield",
            0,
        ),
        ("diff game out/MyMod.pak Heraldry_Sheld", 2),
    ];
    snapshot(
        "diff_mod",
        &transcripts(&runs.map(|(line, status)| sandbox.vtex(line).exits(status))),
    );
    let report = sandbox.vtex("diff game out/MyMod.pak --json").json();
    assert_eq!(
        report["readable_names"],
        json!({SHIELD: "Heraldry_Shield", BANNER: "Heraldry_Banner"})
    );
}

#[test]
fn the_games_names_are_read_only_for_what_differs_and_its_other_sets_stay_shut() {
    let sandbox = with_a_painted_shield();
    // Only the game's banks tell whether a plain texture replaces one of its own.
    sandbox.remove("Heraldry/Generated/Public/Heraldry/Assets/Heraldry_Shield_MSKcloth.DDS");
    sandbox.rename("out/MyMod.pak", "old/MyMod.pak");
    sandbox.write("BG3/Data/Public/Bad/Content/bank.lsf", "LSOF");
    let other = sandbox.set("Other", &[texture("a", 128, 128)], "");
    sandbox.edit_gts(&other, |gts| gts.tile_border = 3);
    sandbox.rename(&other, "BG3/Data/Other.gts");
    sandbox
        .vtex("diff game Heraldry --common")
        .clean()
        .says("Equal: 2 textures.");
    sandbox
        .vtex("diff game old/MyMod.pak --common")
        .exits(1)
        .says("bank.lsf");
    sandbox.vtex("diff game Heraldry").fails("Other.gts");

    sandbox.vtex("revert MyMod Heraldry_Shield").ok();
    sandbox.vtex("pack MyMod -o out/MyMod.pak").clean();
    sandbox
        .vtex("diff old/MyMod.pak out/MyMod.pak")
        .exits(1)
        .says("Heraldry_Shield");
}

#[test]
fn what_a_release_has_lost_beside_its_pixels_is_noted() {
    let sandbox = sample();
    sandbox.vtex("build Heraldry").clean();
    sandbox.pack("Heraldry", "Old.pak");
    sandbox.vtex("meta Heraldry --mod-version 1.1").clean();
    sandbox.replace(SAMPLE_MAPPINGS, SHIELD, "mistyped");
    sandbox.remove("Heraldry/Public/Heraldry/Content/[PAK]_Heraldry/_merged.lsf");
    sandbox.pack("Heraldry", "New.pak");
    let run = sandbox.vtex("diff Old.pak New.pak").clean();
    assert_eq!(
        sandbox
            .vtex(&format!("diff Old.pak {SAMPLE_CONFIG}"))
            .clean()
            .out,
        run.out
    );
    let narrowed = sandbox.vtex("diff Old.pak New.pak Heraldry_Banner").clean();
    sandbox.write(SAMPLE_MAPPINGS, "{");
    let broken = sandbox.vtex("diff New.pak Heraldry").clean();
    snapshot("diff_release", &transcripts(&[run, narrowed, broken]));
}

#[test]
fn without_page_files_the_indexes_are_compared() {
    let sandbox = Sandbox::new();
    let old = [
        texture("moved", 128, 128),
        texture("resized", 256, 256),
        texture("old", 128, 128),
    ];
    let new = [
        texture("new", 128, 128),
        texture("moved", 128, 128),
        texture("resized", 256, 256).shrunk([1, 2, 0]),
    ];
    sandbox.set("A", &old, "");
    sandbox.set("B", &new, "Compression=LZ77");
    sandbox.remove("A/Built/A.gtp");
    sandbox.remove("B/Built/B.gtp");
    snapshot(
        "diff_indexes",
        &sandbox.vtex("diff A/Built B/Built").exits(2).transcript(),
    );
    let report = sandbox
        .vtex("diff B/Built B/VTexConfig.xml --json")
        .exits(2)
        .json();
    assert_eq!(report["not_compared"], json!(["moved", "new", "resized"]));
    assert_eq!(
        (&report["unchanged"], &report["changed"]),
        (&json!(0), &json!([]))
    );
}
