//! Files that vtex did not write. Run with `VTEX_CORPUS=<folder> cargo test -- --ignored`.
//!
//! `VTEX_GTSCHECK` names the second reader, if it is not `../tools/gtscheck.py` from the corpus.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use vtex::format::{Gtp, Gts};
use vtex::internals::{bank_resources, compile_lsx, lsf_nodes};

use crate::support::*;

const GAME_SIZED: [&str; 6] = [
    "best",
    "fastlz",
    "raw",
    "per-gtex",
    "unaligned",
    "no-embedded-mips",
];
const BASE_GAME: &str = "modelled/base-game/Albedo_Normal_Physical_1.gts";

pub fn corpus(name: &str) -> PathBuf {
    std::path::absolute(
        std::env::var_os("VTEX_CORPUS").expect("VTEX_CORPUS must name the corpus folder"),
    )
    .unwrap()
    .join(name)
}

/// A sandbox with copies of some of the corpus's folders.
fn with(folders: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    folders
        .iter()
        .for_each(|folder| sandbox.copy_folder(&corpus(folder), folder));
    sandbox
}

#[track_caller]
fn gtscheck(sandbox: &Sandbox, arguments: &str) {
    let script = std::env::var_os("VTEX_GTSCHECK")
        .map_or_else(|| corpus("../tools/gtscheck.py"), PathBuf::from);
    let output = Command::new("python3")
        .arg(script)
        .args(arguments.split(' '))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    Run::new(format!("gtscheck {arguments}"), output)
        .ok()
        .says(" 0 faults");
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub fn expected(folder: &str) -> Value {
    serde_json::from_slice(&fs::read(corpus(folder).join("expected.json")).unwrap()).unwrap()
}

/// The DDS files of `folder`, as `expected.json` describes them.
fn described(sandbox: &Sandbox, folder: &str) -> Value {
    let describe = |name: String| {
        let file = dds::parse(&sandbox.read(&format!("{folder}/{name}")));
        assert_eq!(
            file.mips.len() as u32,
            file.width.max(file.height).ilog2() + 1,
            "{name}"
        );
        (
            name,
            json!({"width": file.width, "height": file.height, "top_mip_sha256": sha256(&file.mips[0])}),
        )
    };
    Value::Object(
        sandbox
            .names(folder)
            .into_iter()
            .filter(|name| name.ends_with(".dds"))
            .map(describe)
            .collect(),
    )
}

/// Asserts that `folder` has each source of an LSLib set, on all levels that the set stores or
/// embeds.
fn assert_sources(sandbox: &Sandbox, name: &str, folder: &str) {
    let info = sandbox
        .vtex(&format!("info lslib/{name}/Built --json"))
        .clean()
        .json();
    let set = &info["tile_sets"][0];
    let levels = set["levels"].as_array().unwrap().len() + usize::from(name != "no-embedded-mips");
    for file in sandbox.names(&format!("lslib/{name}/Source")) {
        let [source, found] = [format!("lslib/{name}/Source"), folder.to_owned()]
            .map(|at| dds::parse(&sandbox.read(&format!("{at}/{file}"))));
        let texture = set["textures"]
            .as_array()
            .unwrap()
            .iter()
            .find(|texture| file.starts_with(texture["name"].as_str().unwrap()))
            .unwrap();
        let mips =
            levels - (texture["width"].as_u64().unwrap() as u32 / source.width).ilog2() as usize;
        assert!(
            found.mips.len() == source.mips.len() && found.mips[..mips] == source.mips[..mips],
            "{name}/{file}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn files_parse_and_write_back_the_same() {
    let mut count = 0;
    for folder in [corpus("lslib"), corpus("real/stav")] {
        for path in files_under(&folder)
            .keys()
            .filter(|name| name.ends_with(".gts"))
            .map(|name| folder.join(name))
        {
            let bytes = fs::read(&path).unwrap();
            let gts = Gts::parse(&bytes).unwrap();
            assert!(gts.to_bytes().unwrap() == bytes, "{}", path.display());
            for pages in gts
                .page_files
                .iter()
                .filter_map(|file| fs::read(path.with_file_name(file.name())).ok())
            {
                assert!(
                    Gtp::parse(&pages, gts.page_size)
                        .unwrap()
                        .to_bytes(gts.page_size)
                        .unwrap()
                        == pages,
                    "{}",
                    path.display()
                );
            }
            count += 1;
        }
    }
    assert_eq!(count, 13);
    for name in [BASE_GAME, "modelled/version-6/Set.gts"] {
        let gts = Gts::parse(&fs::read(corpus(name)).unwrap()).unwrap();
        assert!(
            Gts::parse(&gts.to_bytes().unwrap()).unwrap() == gts,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn lslibs_sets_extract_to_their_sources_and_equal_our_builds() {
    let sandbox = with(&["lslib"]);
    for name in GAME_SIZED.into_iter().chain(["small-tiles"]) {
        let set = format!("lslib/{name}/Built/{name}.gts");
        let config = format!("lslib/{name}/VTexConfig.xml");
        sandbox.vtex(&format!("extract {set} -o x/{name}")).clean();
        assert_eq!(
            sandbox.names(&format!("x/{name}")).len(),
            sandbox.names(&format!("lslib/{name}/Source")).len() + 1
        );
        assert_sources(&sandbox, name, &format!("x/{name}"));

        // Both configs give what LSLib built, with its settings.
        for (config, folder) in [
            (config.clone(), "built"),
            (format!("x/{name}/VTexConfig.xml"), "rebuilt"),
        ] {
            sandbox
                .vtex(&format!("build {config} -o {folder}/{name}"))
                .ok();
            assert_eq!(
                sandbox
                    .vtex(&format!("diff {set} {folder}/{name} --json"))
                    .clean()
                    .json()["notes"],
                json!([]),
                "{name}"
            );
        }
        if name != "small-tiles" {
            sandbox
                .vtex(&format!("verify {set}"))
                .clean()
                .says("no faults");
            gtscheck(&sandbox, &format!("{set} --extracted x/{name}"));
            let rules = if name == "no-embedded-mips" {
                ""
            } else {
                " --vtex-built"
            };
            gtscheck(
                &sandbox,
                &format!("built/{name}/{name}.gts --config {config}{rules}"),
            );
        }
    }
    sandbox
        .vtex("extract lslib/empty-chunks/Built -o none")
        .fails("FastBuild");
    sandbox
        .vtex("verify lslib/best lslib/fastlz")
        .exits(1)
        .says("error[parameter-clash]");
}

#[test]
#[ignore = "needs the corpus"]
fn the_second_reader_accepts_the_mix_that_lslib_crashes_on_and_the_sample() {
    let sandbox = sample();
    let sizes = [
        (128, 128),
        (1024, 1024),
        (256, 256),
        (256, 256),
        (256, 256),
        (128, 8192),
        (8192, 128),
    ];
    let specs: Vec<_> = (0..)
        .zip(sizes)
        .map(|(at, (width, height))| sets::texture(&format!("t{at}"), width, height))
        .collect();
    let set = sandbox.set("Set", &specs, "");
    sandbox.vtex(&format!("extract {set} -o x")).clean();
    gtscheck(
        &sandbox,
        &format!("{set} --config x/VTexConfig.xml --extracted x --vtex-built"),
    );
    sandbox.vtex(&format!("build {SAMPLE_CONFIG}")).clean();
    gtscheck(
        &sandbox,
        &format!("{SAMPLE_SET} --config {SAMPLE_CONFIG} --root Heraldry --vtex-built"),
    );
}

#[test]
#[ignore = "needs the corpus"]
fn modelled_sets_match_their_hashes() {
    let sandbox = with(&["modelled"]);
    for (at, (source, answers)) in [
        ("base-game", "base-game"),
        ("game/Data", "base-game"),
        ("version-6", "version-6"),
    ]
    .into_iter()
    .enumerate()
    {
        sandbox
            .vtex(&format!("extract modelled/{source} -o x{at}"))
            .clean();
        assert_eq!(
            described(&sandbox, &format!("x{at}")),
            expected(&format!("modelled/{answers}"))
        );
        sandbox
            .vtex(&format!("verify modelled/{source}"))
            .clean()
            .says("no faults");
        sandbox
            .vtex(&format!("diff modelled/{source} modelled/{answers}"))
            .clean();
    }
    gtscheck(&sandbox, &format!("{BASE_GAME} --extracted x0"));

    sandbox
        .vtex("extract modelled/game/Data stav_dro_f_nkd_body_a -o one")
        .clean();
    let mut answers = expected("modelled/base-game");
    answers
        .as_object_mut()
        .unwrap()
        .retain(|name, _| name.starts_with("1ee24b64"));
    assert_eq!(described(&sandbox, "one"), answers);
}

#[test]
#[ignore = "needs the corpus"]
fn everything_merges_into_one_set() {
    let sandbox = with(&["lslib", "modelled/base-game"]);
    let mine = [sets::texture("mine", 512, 256)];
    sandbox.config("Mine", &mine, "");
    let inputs = GAME_SIZED
        .map(|name| format!("lslib/{name}/Built"))
        .join(" ");
    sandbox
        .vtex(&format!(
            "merge {inputs} {BASE_GAME} Mine/VTexConfig.xml -o all/All.gts"
        ))
        .clean();
    sandbox.vtex("verify all").clean().says("no faults");
    sandbox.vtex("extract all -o x").clean();
    gtscheck(&sandbox, "all/All.gts --extracted x");

    GAME_SIZED
        .iter()
        .for_each(|name| assert_sources(&sandbox, name, "x"));
    let found = described(&sandbox, "x");
    let answers = expected("modelled/base-game");
    assert!(
        answers
            .as_object()
            .unwrap()
            .iter()
            .all(|(name, answer)| found[name] == *answer)
    );
    let sources: usize = GAME_SIZED
        .iter()
        .map(|name| sandbox.names(&format!("lslib/{name}/Source")).len())
        .sum();
    assert_eq!(found.as_object().unwrap().len(), sources + 11 + 3);
    for input in [BASE_GAME, "Mine/VTexConfig.xml"] {
        assert_eq!(
            sandbox.vtex(&format!("diff {input} all --json")).json()["changed"],
            json!([])
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn published_archives_have_the_expected_entries() {
    for (archive, answers) in expected("real/pak").as_object().unwrap() {
        let describe = |(name, bytes): (String, Vec<u8>)| {
            let mut found = json!({"size": bytes.len(), "sha256": sha256(&bytes)});
            if name.ends_with(".lsf") {
                found["lsf_nodes"] = vtex::internals::lsf_nodes(&bytes, &[])
                    .unwrap()
                    .len()
                    .into();
            }
            (name, found)
        };
        let entries = vtex::internals::archive_entries(&corpus("real/pak").join(archive)).unwrap();
        assert_eq!(
            Value::Object(entries.into_iter().map(describe).collect()),
            *answers
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_published_mods_sets_banks_and_configs_are_read() {
    let sandbox = with(&["real/stav"]);
    let widths = |name: &str| {
        let info = sandbox
            .vtex(&format!("info real/stav/ST_{name}_VT.gts --json"))
            .clean()
            .json();
        [0, 1, 2].map(|layer| {
            info["tile_sets"][0]["textures"][0]["layers"][layer]["width"]
                .as_u64()
                .unwrap()
        })
    };
    assert_eq!(
        [widths("DRO_FS"), widths("ELF_FS"), widths("DRO_M")],
        [[4096, 2048, 4096], [4096, 2048, 4096], [2048, 4096, 4096]]
    );
    for bank in ["_DrowFem.lsf", "_DrowFem.lsx"] {
        let resources =
            vtex::internals::bank_resources(&sandbox.read(&format!("real/stav/{bank}"))).unwrap();
        assert_eq!(
            resources,
            [(
                "STAV_DRO_F_NKD_Body_A".to_owned(),
                "1ee24b649b2246ebbcbe94db03a30a78".to_owned()
            )]
        );
    }
    sandbox
        .vtex("find real/stav nkd_body")
        .clean()
        .says("ST_DRO_F_VT.gts");
    sandbox
        .vtex("verify real/stav")
        .exits(1)
        .says("page-file-missing")
        .says("warning[parameter-type-clash]");

    for layer in sets::LAYERS {
        sandbox.write(
            &format!("real/VT_Conversion/Textures/stav_dro_fs_{layer}.dds"),
            dds::bc3(128, 128, 1),
        );
    }
    sandbox
        .vtex_with(&[
            "build",
            "real/stav/VTexConfig DRO_FS.xml",
            "--mappings",
            "real/stav/VirtualTextures.json",
        ])
        .ok()
        .says("tile sets that are gone");
    assert!(
        sandbox
            .path("real/STAV [VT]/Public/STAV/VTextures/ST_DRO_FS_VT.gts")
            .exists()
    );
    let published = files_under(&corpus("real/stav"));
    assert_eq!(
        sandbox.backup_in("real/stav")["VirtualTextures.json"],
        published["VirtualTextures.json"]
    );
    assert!(vtex::internals::loads_in_full(
        &fs::read(corpus("real/stav/VirtualTextures.json")).unwrap()
    ));
}

#[test]
#[ignore = "needs the corpus"]
fn pictures_that_lslib_refuses_build_after_init() {
    let sandbox = with(&["real/dds"]);
    let run = sandbox.vtex("init real/dds").ok().says("2 textures");
    run.says("converts real/dds/JIN_Aatrox_Blade_NM.dds from an ordinary normal map");
    sandbox.replace("real/dds/VTexConfig.xml", "Normals=\"directx\" ", "");
    sandbox
        .vtex("build real/dds")
        .ok()
        .says("light real/dds/JIN_Aatrox_Blade_NM.dds wrongly")
        .says("2 from BC1, 3 from BC3 with missing mips");
    gtscheck(&sandbox, "real/dds/Built/dds.gts --vtex-built");
    sandbox
        .vtex("extract real/dds/Built --names readable -o x")
        .clean();
    for name in sandbox
        .names("x")
        .iter()
        .filter(|name| name.ends_with(".dds"))
    {
        let [source, found] =
            ["real/dds", "x"].map(|folder| dds::parse(&sandbox.read(&format!("{folder}/{name}"))));
        if source.format == "DXT5" {
            assert!(
                source
                    .mips
                    .iter()
                    .zip(&found.mips)
                    .take(5)
                    .all(|(a, b)| a == b),
                "{name}"
            );
            continue;
        }
        // Only a block with a midpoint or holes may have no equal in BC3.
        for (before, after) in source.mips[0].chunks(8).zip(found.mips[0].chunks(16)) {
            let mut old = [0; 64];
            let mut new = [0; 64];
            bcdec_rs::bc1(before, &mut old, 16);
            bcdec_rs::bc3(after, &mut new, 16);
            let has_three_colours = [before[1], before[0]] < [before[3], before[2]];
            assert!(old == new || has_three_colours, "{name}: {before:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn our_codecs_agree_with_the_references_on_real_tiles() {
    let sandbox = with(&["real/dds"]);
    sandbox.vtex("init real/dds").ok();
    sandbox.vtex("build real/dds --compression none").clean();
    let pages = sandbox.gtp("real/dds/Built/dds.gts").pages;
    crate::codecs::assert_no_larger(
        pages
            .iter()
            .flat_map(|page| &page.chunks)
            .map(|chunk| &chunk.payload[..]),
    );
}

#[test]
#[ignore = "needs the corpus"]
fn a_published_lsf_is_the_same_tree_as_its_lsx() {
    let armor = "Content/Assets/Characters/Patch 9/[PAK]_Armor/_merged";
    let drow_cleric = |name| format!("real/mods/drow-cleric/Public/DrowClericArmor/{name}");
    for stem in [
        "real/stav/_DrowFem".to_owned(),
        drow_cleric("RootTemplates/merged"),
        drow_cleric(armor),
    ] {
        let xml = fs::read_to_string(corpus(&format!("{stem}.lsx"))).unwrap();
        let document = roxmltree::Document::parse(&xml).unwrap();
        let expected: Vec<_> = document
            .descendants()
            .filter(|node| node.has_tag_name("node"))
            .collect();
        let attributes = document
            .descendants()
            .filter(|node| node.has_tag_name("attribute"));
        let names: Vec<&str> = attributes.filter_map(|node| node.attribute("id")).collect();
        let bytes = fs::read(corpus(&format!("{stem}.lsf"))).unwrap();
        let nodes = vtex::internals::lsf_nodes(&bytes, &names).unwrap();
        assert_eq!(nodes.len(), expected.len(), "{stem}");

        for (node, expected) in nodes.iter().zip(expected) {
            assert_eq!(Some(&node.name[..]), expected.attribute("id"));
            let below = expected.children().flat_map(|list| list.children());
            assert_eq!(
                node.child_count,
                below.filter(|child| child.has_tag_name("node")).count()
            );
            for attribute in expected
                .children()
                .filter(|child| child.has_tag_name("attribute"))
            {
                let text = |name| attribute.attribute(name).unwrap_or_default();
                let value = match text("type") {
                    "TranslatedString" => format!("{};{}", text("handle"), text("version")),
                    "guid" => with_tail_swapped(text("value")),
                    _ => text("value").to_owned(),
                };
                assert_eq!(node.attributes[text("id")], value, "{stem}: {}", text("id"));
            }
        }
    }
}

/// These `.lsx` files are from an old LSLib, which left a GUID's last eight bytes unswapped.
fn with_tail_swapped(guid: &str) -> String {
    let swapped = |at: usize| format!("{}{}", &guid[at + 2..at + 4], &guid[at..at + 2]);
    format!(
        "{}{}-{}",
        &guid[..19],
        swapped(19),
        [24, 28, 32].map(swapped).concat()
    )
}

#[test]
#[ignore = "needs the corpus"]
fn real_pictures_come_back_from_png_and_tga_with_every_pixel() {
    let sandbox = with(&["real/dds"]);
    sandbox.vtex("init real/dds").ok();
    sandbox.replace("real/dds/VTexConfig.xml", "Normals=\"directx\" ", "");
    sandbox.vtex("build real/dds -o first").ok();
    for format in ["png", "tga"] {
        sandbox
            .vtex(&format!("extract first --format {format} -o {format}"))
            .ok();
        sandbox
            .vtex(&format!("build {format} -o {format}-set"))
            .ok();
        sandbox
            .vtex(&format!(
                "extract {format}-set --format {format} -o {format}-again"
            ))
            .ok();
        let mut pictures = sandbox.files(format);
        pictures.retain(|name, _| name.ends_with(format));
        assert_eq!(pictures.len(), 6);
        let again = sandbox.files(&format!("{format}-again"));
        assert!(pictures.iter().all(|(name, hash)| again[name] == *hash));
    }
}

/// Pillow rounds the colours between a block's ends in its own way.
const PILLOW_AGREES: &str = "
import glob, numpy
from PIL import Image
read = lambda path: numpy.asarray(Image.open(path).convert('RGBA'), int)
stems = [path[:-4] for path in glob.glob('out/*.png')]
assert len(stems) == 6
for stem in stems:
    png = read(stem + '.png')
    assert (read(stem + '.tga') == png).all(), stem
    assert abs(read(stem + '.dds') - png).max() <= 2, stem
assert read('sheet.png').any()
";

#[test]
#[ignore = "needs the corpus"]
fn pillow_reads_every_kind_of_file_that_vtex_writes() {
    let sandbox = with(&["real/dds"]);
    sandbox.vtex("init real/dds").ok();
    sandbox.vtex("build real/dds -o set").ok();
    for format in ["dds", "png", "tga"] {
        sandbox
            .vtex(&format!("extract set --format {format} -o out"))
            .ok();
    }
    sandbox.vtex("preview set -o sheet.png").ok();
    let mut python = Command::new("python3");
    python
        .args(["-c", PILLOW_AGREES])
        .current_dir(sandbox.path(""));
    Run::new("Pillow".to_owned(), python.output().unwrap()).ok();
}

#[test]
#[ignore = "needs the corpus"]
fn published_resources_are_written_back_as_the_same_trees() {
    let sandbox = with(&["real/mods"]);
    let names = sandbox
        .names("real/mods")
        .into_iter()
        .filter(|name| name.ends_with(".lsf"));
    let mut count = 0;
    for name in names {
        let original = sandbox.read(&format!("real/mods/{name}"));
        let rewritten = vtex::internals::rewrite_lsf(&original).unwrap();
        let attributes = [
            "ID",
            "Name",
            "MapKey",
            "MapValue",
            "DisplayName",
            "Enabled",
            "Value",
        ];
        let tree = |bytes| vtex::internals::lsf_nodes(bytes, &attributes).unwrap();
        assert_eq!(tree(&original), tree(&rewritten), "{name}");
        assert!(!name.contains("VTex") || rewritten == original, "{name}");
        count += 1;
    }
    assert!(count > 15);

    // Only its strings, whose buckets are free, and the IDs tell our bank from a published one.
    sandbox.write("STAV_ELF_M_NKD_Body_A_BM.dds", dds::bc3(128, 128, 1));
    sandbox
        .vtex("add M --new STAV_ELF_M_NKD_Body_A_BM.dds")
        .clean();
    let ours = sandbox.read("M/Public/M/Content/[PAK]_VirtualTextures/STAV_ELF_M_NKD_Body_A.lsf");
    let theirs = sandbox.read("real/mods/stav/Public/STAV/Content/[PAK]_VTex/_ElfMale.lsf");
    assert_eq!((ours.len(), &ours[..64]), (theirs.len(), &theirs[..64]));
    assert_eq!(ours[ours.len() - 32..], theirs[theirs.len() - 32..]);
}

#[test]
#[ignore = "needs the corpus"]
fn published_archives_are_packed_again_with_the_same_entries() {
    for name in [
        "GiantPath",
        "LegendaryItemsNoDarkPact",
        "NeedleDaggerEnhanced",
        "Rebalance_Nerfs",
    ] {
        let sandbox = Sandbox::new();
        let published = corpus(&format!("real/mods/pak/{name}.pak"));
        let mut entries = vtex::internals::archive_entries(&published).unwrap();
        entries.sort();
        for (name, bytes) in &entries {
            sandbox.write(&format!("M/{name}"), bytes);
        }
        sandbox.vtex("pack M -o out.pak").ok();
        crate::packing::assert_layout(&sandbox.read("out.pak"));
        assert!(
            vtex::internals::archive_entries(&sandbox.path("out.pak")).unwrap() == entries,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_names_of_published_mods_are_followed() {
    let sandbox = with(&["real/mods"]);
    let find = |folder: &str, text: &str| {
        sandbox.vtex_with(&["find", &format!("real/mods/{folder}"), text])
    };
    find("aatrox", "WPN_Aatrox_sword")
        .exits(1)
        .says("only plain textures")
        .says("JIN_Aatrox_Blade_NM.dds");
    find("drow-cleric", "Priestess Robe (Camp)")
        .exits(1)
        .says("The item \"Lolth Priestess Robe (Camp)\"");
    find("stav", "TIF_M_NKD_Tail_A_000").says("STAV_TIF_M_NKD_Body_A");

    // The character swaps in a material, and then gives that a texture which is not here.
    find("stav", "4c58d01d").says("STAV_ELF_M_NKD_Body_A");
    find("stav", "SnailsTester").never_says("STAV_ELF_M_NKD_Body_A");
}

#[test]
#[ignore = "needs the corpus"]
fn real_art_comes_back_on_every_mip_but_where_it_is_painted() {
    let sandbox = Sandbox::new();
    for suffix in ["BM", "NM", "PM"] {
        sandbox.write(
            &format!("Game/Hilt_{suffix}.dds"),
            fs::read(corpus(&format!("real/dds/LukesSaberHilt_{suffix}.dds"))).unwrap(),
        );
    }
    sandbox.vtex("init Game").clean();
    sandbox.vtex("build Game").clean();
    for flags in ["--format png", "--format tga --normals opengl"] {
        sandbox
            .vtex(&format!("add MyMod Hilt --from Game/Built {flags}"))
            .clean();
        sandbox.vtex("pack MyMod").clean();
        sandbox
            .vtex("diff Game/Built MyMod/MyMod.pak")
            .clean()
            .says("Equal");
    }
    sandbox.paint(&painter::picture("Hilt_BM.tga"), 3);
    sandbox.vtex("pack MyMod").clean();
    gtscheck(
        &sandbox,
        "MyMod/Public/MyMod/Assets/VirtualTextures/MyMod.gts",
    );
    sandbox.vtex("extract MyMod/MyMod.pak -o back").clean();
    sandbox.vtex("extract Game/Built -o unpainted").clean();
    let old = dds::parse(&sandbox.read("unpainted/Hilt_0.dds")).mips;
    let new = dds::parse(&sandbox.read("back/Hilt_0.dds")).mips;
    for mip in 0..4 {
        assert_eq!(
            old[mip]
                .chunks(16)
                .zip(new[mip].chunks(16))
                .filter(|(old, new)| old != new)
                .count(),
            1
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_fill_in_a_real_normal_map_is_told_of() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&corpus("../cases/painted-normal-alpha"), "case");
    sandbox.vtex("build case").ok().says("Its alpha was lost");
}

#[test]
#[ignore = "needs the corpus"]
fn a_published_bank_loses_only_the_resource_that_is_removed() {
    let bank = "M/Public/M/Content/Bank.lsf";
    let mut kept_banks = 0;
    for name in files_under(&corpus("real"))
        .into_keys()
        .filter(|name| name.ends_with(".lsf"))
    {
        let bytes = fs::read(corpus("real").join(&name)).unwrap();
        let mut resources = bank_resources(&bytes).unwrap();
        let Some((_, gtex)) = resources.first().cloned() else {
            continue;
        };
        let sandbox = Sandbox::new();
        sandbox.write(bank, &bytes);
        sandbox.make_mod("M", &[sets::texture(&gtex, 128, 128)], "");
        sandbox.vtex_with(&["remove", "M", &gtex]).clean();

        let old_count = resources.len();
        resources.retain(|(_, other)| *other != gtex);
        let node_count = |bytes: &[u8]| lsf_nodes(bytes, &[]).unwrap().len();
        let Ok(rest) = fs::read(sandbox.path(bank)) else {
            assert!(
                lsf_nodes(&bytes, &[])
                    .unwrap()
                    .iter()
                    .filter(|node| node.name == "Resource")
                    .count()
                    == old_count,
                "{name}"
            );
            continue;
        };
        assert_eq!(bank_resources(&rest).unwrap(), resources, "{name}");
        assert_eq!(
            node_count(&rest) + old_count - resources.len(),
            node_count(&bytes),
            "{name}"
        );
        kept_banks += 1;
    }
    assert!(kept_banks > 0);
}

/// The header, the records with their names spelt out, and the values of an `.lsf` that is not compressed.
fn laid_out(lsf: &[u8]) -> Vec<String> {
    let word = |at: usize| u32::from_le_bytes(lsf[at..at + 4].try_into().unwrap()) as usize;
    let half = |at: usize| word(at) & 0xFFFF;
    let mut names = std::collections::HashMap::new();
    let mut at = 68;
    for bucket in 0..word(64) {
        let count = half(at);
        at += 2;
        for place in 0..count {
            names.insert(
                bucket << 16 | place,
                String::from_utf8_lossy(&lsf[at + 2..][..half(at)]),
            );
            at += 2 + half(at);
        }
    }

    let record_bytes = if word(60) == 1 { 16 } else { 12 };
    let mut lines = vec![format!("{:?} {:?}", &lsf[..16], &lsf[24..64])];
    let values_at = at + word(32) + word(40);
    for start in (at..values_at).step_by(record_bytes) {
        lines.push(format!(
            "{} {:?}",
            names[&word(start)],
            &lsf[start + 4..start + record_bytes]
        ));
    }
    lines.push(format!("{:?}", &lsf[values_at..][..word(48)]));
    let keys = (values_at + word(48)..lsf.len()).step_by(8);
    lines.extend(keys.map(|start| format!("{} {}", word(start), names[&word(start + 4)])));
    lines
}

#[test]
#[ignore = "needs the corpus"]
fn texts_compile_to_what_lslib_makes_of_them() {
    for name in ["keys", "plain", "unswapped"] {
        let file = |ending| corpus(&format!("lslib-resources/{name}.{ending}"));
        let ours = compile_lsx(&fs::read_to_string(file("lsf.lsx")).unwrap()).unwrap();
        assert_eq!(
            laid_out(&ours),
            laid_out(&fs::read(file("lsf")).unwrap()),
            "{name}"
        );
    }

    let sandbox = Sandbox::new();
    sandbox.write("M/Mods/M/meta.lsx", mods::meta("M"));
    for name in [
        "real/stav/_DrowFem.lsx",
        "real/stav/_DrowFem.lsf",
        "lslib-resources/keys.lsf",
        "lslib-resources/keys.lsf.lsx",
    ] {
        sandbox.write(
            &format!("M/Public/M/Content/{name}"),
            fs::read(corpus(name)).unwrap(),
        );
    }
    sandbox.vtex("pack M").clean();
}

#[test]
#[ignore = "needs the corpus"]
fn the_cases_of_artists_files_get_their_results() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&corpus("../cases"), "cases");
    let build = |case: &str| sandbox.vtex(&format!("build cases/{case}"));
    build("dds-header-size-24").clean();
    build("dds-no-fourcc-flag").clean();
    build("dds-ycocg").fails("YCoCg");
    build("stale-mips").ok().says("show another picture");
    build("normal-with-alpha").ok().says("ordinary normal map");

    build("linear-profile").clean();
    sandbox.rename("cases/linear-profile/Built", "converted");
    sandbox.replace(
        "cases/linear-profile/VTexConfig.xml",
        "t.png",
        "expected.png",
    );
    build("linear-profile").clean();
    let [ours, expected] =
        ["converted", "cases/linear-profile/Built"].map(|set| sandbox.pixels(set, "t", 0).unwrap());
    assert!(
        ours.iter()
            .zip(expected.iter())
            .all(|(a, b)| a.abs_diff(*b) <= 4)
    );
}
