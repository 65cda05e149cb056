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
