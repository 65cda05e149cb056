//! `merge`.

use proptest::prelude::*;

use crate::round_trip::{seeded, settings, textures};
use crate::support::sets::{Spec, texture};
use crate::support::*;

/// The textures and settings of one input, and whether it is given as its config.
type MergeInput = (Vec<Spec>, String, bool);

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_level_that_an_input_stores_comes_out_the_same(
        inputs in prop::collection::vec((textures(4), settings(), any::<bool>()), 1..4)
    ) {
        check_merge(inputs);
    }
}

fn check_merge(inputs: Vec<MergeInput>) {
    let sandbox = Sandbox::new();
    let mut paths = Vec::new();
    // Each texture, with the number of levels that its input has.
    let mut expected: Vec<(Spec, usize)> = Vec::new();
    for (at, (mut textures, settings, is_config)) in inputs.into_iter().enumerate() {
        if is_config {
            // Otherwise it would keep an earlier input's layers, which has its own test.
            for shrink in textures.iter_mut().flat_map(|texture| &mut texture.shrink) {
                *shrink = (*shrink).max(1);
            }
        }
        let set = sandbox.set(&format!("S{at}"), &textures, &settings);
        let levels = if is_config {
            usize::MAX
        } else {
            sandbox.gts(&set).levels.len()
        };
        paths.push(if is_config {
            format!("S{at}/VTexConfig.xml")
        } else {
            set
        });
        expected.retain(|(earlier, _)| textures.iter().all(|texture| texture.name != earlier.name));
        expected.extend(textures.into_iter().map(|texture| (texture, levels)));
    }
    let before = sandbox.files("S0");
    for threads in [1, 4] {
        sandbox
            .vtex(&format!(
                "merge {} -o j{threads}/All.gts -j {threads}",
                paths.join(" ")
            ))
            .ok();
    }
    assert_eq!(sandbox.files("j1"), sandbox.files("j4"));
    assert_eq!(sandbox.files("S0"), before);

    let report = sandbox.vtex("verify j1 --json").json();
    for fault in report["faults"].as_array().unwrap() {
        assert!(
            fault["code"].as_str().unwrap().starts_with("game-"),
            "{fault}"
        );
    }
    let info = sandbox.vtex("info j1 --json").json();
    assert_eq!(info["tile_sets"][0]["texture_count"], expected.len());
    let merged_levels = sandbox.gts("j1/All.gts").levels.len();
    for (texture, levels) in expected {
        sandbox
            .vtex(&format!("extract j1 {0} -o {0}", texture.name))
            .clean();
        let exact_levels = levels.min(merged_levels) as u32;
        sandbox.assert_extracted(&texture.name, std::slice::from_ref(&texture), exact_levels);
    }
}

#[test]
fn a_patch_replaces_one_texture_in_place() {
    let sandbox = Sandbox::new();
    let mut specs = [
        texture("cloak", 256, 256),
        texture("hood", 256, 256),
        texture("boots", 128, 128),
    ];
    let set = sandbox.set("Big", &specs, "Compression=LZ77");
    specs[1].seed = 1;
    sandbox.config("Patch", &specs[1..2], "");
    let merged = sandbox
        .vtex(&format!("merge {set} Patch/VTexConfig.xml -o {set}"))
        .clean();

    // The very bytes that building them all together gives.
    sandbox.config("Whole/Big", &specs, "Compression=LZ77");
    sandbox.replace("Whole/Big/VTexConfig.xml", "Whole/Big", "Big");
    sandbox.vtex("build Whole/Big").clean();
    assert_eq!(sandbox.files("Big/Built"), sandbox.files("Whole/Big/Built"));

    sandbox.write(
        "Other/VTexConfig.xml",
        sandbox
            .text("Patch/VTexConfig.xml")
            .replace("<Textures>", OTHER_LAYERS)
            .replace(">Source<", ">../Patch/Source<"),
    );
    let refused = [
        format!("merge {set} Other/VTexConfig.xml -o x/All.gts"),
        format!("merge {set} --only clock -o x/All.gts"),
        format!("merge {set} --exclude * -o x/All.gts"),
        format!("merge {set} -o x/All"),
    ];
    let runs: Vec<_> = [merged]
        .into_iter()
        .chain(refused.map(|command| sandbox.vtex(&command).exits(2)))
        .collect();
    snapshot("merge", &transcripts(&runs));
    assert!(!sandbox.path("x").exists());
}

const OTHER_LAYERS: &str = r#"<Layers><Layer Name="Albedo" Type="X8Y8Z8W8"/><Layer Name="Normal" Type="X8Y8Z8W8"/><Layer Name="Physical" Type="X8Y8Z8W8"/></Layers><Textures>"#;

#[test]
fn chunks_are_moved_as_they_are_and_duplicates_are_found_across_compressions() {
    let sandbox = Sandbox::new();
    let first = sandbox.set("A", &[texture("a", 128, 128).seeded(1)], "Compression=LZ77");
    let second = sandbox.set(
        "B",
        &[texture("twin", 128, 128).seeded(1), texture("b", 128, 128)],
        "Compression=Uncompressed",
    );
    sandbox
        .vtex(&format!("merge {first} {second} -o all/All.gts"))
        .clean()
        .says("(3 duplicates, 6 copied from the inputs)");
    let merged = &sandbox.gtp("all/All.gts").pages[0].chunks;
    assert!(
        merged[..3] == sandbox.gtp(&first).pages[0].chunks[..]
            && merged[3..6] == sandbox.gtp(&second).pages[0].chunks[3..]
    );
}

#[test]
fn only_and_exclude_take_a_subset() {
    let sandbox = Sandbox::new();
    let specs = ["hair1", "hair2", "skin"].map(|name| texture(name, 128, 128));
    let set = sandbox.set("Set", &specs, "");
    sandbox
        .vtex(&format!(
            "merge {set} --only HAIR* --exclude hair1 -o some/Some.gts"
        ))
        .clean();
    sandbox.vtex("extract some -o out").clean();
    sandbox.assert_extracted("out", &specs[1..2], 1);
}

#[test]
fn a_texture_smaller_than_the_new_tiles_is_kept() {
    let sandbox = Sandbox::new();
    let specs = [
        texture("tiny", 64, 64).shrunk([1, 2, 0]),
        texture("usual", 128, 128),
    ];
    let small = sandbox.set("Small", &specs[..1], "TileWidth=32 TileHeight=32");
    let usual = sandbox.set("Usual", &specs[1..], "");
    sandbox
        .vtex(&format!("merge {small} {usual} -o all/All.gts"))
        .clean();
    sandbox.vtex("verify all").clean();
    sandbox.vtex("extract all -o out").ok();
    sandbox.assert_extracted("out", &specs, 2);
}

#[test]
fn a_result_past_the_formats_limits_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.config(
        "Set",
        &[texture("a", 1024, 1024).shrunk([1, 0, 0])],
        "TileWidth=8 TileHeight=8",
    );
    let more: String = (0..256)
        .map(|at| {
            format!("<Texture Name=\"t{at}\"><Layer Name=\"Albedo\" Source=\"a_0.dds\"/></Texture>")
        })
        .collect();
    sandbox.replace(
        "Set/VTexConfig.xml",
        "</Textures>",
        &format!("{more}</Textures>"),
    );
    sandbox
        .vtex("merge Set/VTexConfig.xml -o all/All.gts")
        .fails("do not fit in the largest atlas");
}

#[test]
fn a_damaged_input_is_refused_unless_its_texture_is_replaced() {
    let sandbox = Sandbox::new();
    let specs = [texture("a", 128, 128)];
    let set = sandbox.set("Set", &specs, "");
    sandbox.edit_gtp(&set, |gtp| gtp.pages[0].chunks[1].payload.truncate(50));
    let before = sandbox.files("Set");
    sandbox
        .vtex(&format!("merge {set} -o {set}"))
        .fails("Texture \"a\"");
    assert_eq!(sandbox.files("Set"), before);
    sandbox
        .vtex(&format!("merge {set} Set/VTexConfig.xml -o {set}"))
        .clean();
    sandbox.vtex("verify Set/Built").clean();
}

#[test]
fn an_inputs_page_file_is_never_overwritten() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    std::fs::copy(sandbox.path(&set), sandbox.path("Set/Built/Backup.gts")).unwrap();
    let before = sandbox.files("Set");
    sandbox
        .vtex(&format!("merge Set/Built/Backup.gts --only a -o {set}"))
        .fails("belongs to one of the inputs");
    assert_eq!(sandbox.files("Set"), before);
}
