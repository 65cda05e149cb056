//! `verify`: each fault code, provoked.

use std::collections::BTreeSet;

use vtex::format::{Codec, DataType, Grid, GridEntry, Gtp, Gts, Value};
use vtex::ops::FaultCode;

use crate::support::larian::{LZ4, Pak, STORED};
use crate::support::mods::meta;
use crate::support::sets::{TEXTURES, field, texture};
use crate::support::*;

const GTS: &str = "Mod/Public/M/Set.gts";
const GTP: &str = "Mod/Public/M/Set.gtp";
const META: &str = "Mod/Mods/M/meta.lsx";
const MAPPINGS: &str = "Mod/Mods/M/ScriptExtender/VirtualTextures.json";
const OTHER: &str = "Mod/Public/M/Other.gts";

fn build(sandbox: &Sandbox, settings: &str) {
    let textures = [
        texture("a", 256, 256).shrunk([1, 2, 1]),
        texture("b", 128, 128),
    ];
    sandbox.config("Set", &textures, settings);
    sandbox.write(META, meta("M"));
    sandbox.vtex("build Set -o Mod/Public/M --mappings").ok();
}

type Spoil = Box<dyn Fn(&Sandbox)>;

fn by(spoil: fn(&Sandbox)) -> Spoil {
    Box::new(spoil)
}

fn index(change: fn(&mut Gts)) -> Spoil {
    Box::new(move |sandbox| sandbox.edit_gts(GTS, change))
}

fn pages(change: fn(&mut Gtp)) -> Spoil {
    Box::new(move |sandbox| sandbox.edit_gtp(GTS, change))
}

/// Changes a field of the second texture.
fn texture_field(tag: &'static str, value: Value) -> Spoil {
    Box::new(move |sandbox| {
        sandbox.edit_gts(GTS, |gts| *field(gts, TEXTURES, 1, tag) = value.clone())
    })
}

fn mappings(from: &'static str, to: &'static str) -> Spoil {
    Box::new(move |sandbox| sandbox.replace(MAPPINGS, from, to))
}

/// Builds the set again from a config with `from` changed to `to`.
fn rebuilt(from: &'static str, to: &'static str) -> Spoil {
    Box::new(move |sandbox| {
        sandbox.replace("Set/VTexConfig.xml", from, to);
        sandbox.vtex("build Set -o Mod/Public/M --mappings").ok();
    })
}

/// Adds a set of one tile to the mod, whose parameter block takes the id `id`.
fn second_set(sandbox: &Sandbox, name: &str, settings: &str, id: u32) {
    sandbox.config(
        "Other",
        &[texture(name, 128, 128).shrunk([1, 0, 0])],
        settings,
    );
    sandbox.vtex("build Other -o Mod/Public/M --mappings").ok();
    sandbox.edit_gtp(OTHER, |gtp| gtp.pages[0].chunks[0].parameter_block = id);
    sandbox.edit_gts(OTHER, |gts| gts.parameter_blocks[0].id = id);
}

/// Moves the mod's files into an archive, inside the folder `prefix`.
fn pack(sandbox: &Sandbox, archive: &str, prefix: &str, method: u8) {
    let mut pak = Pak::new(&sandbox.path(archive), 18, 1);
    for file in [GTS, GTP, META, MAPPINGS] {
        pak.add(
            &file.replacen("Mod/", prefix, 1),
            &sandbox.read(file),
            method,
            0,
        );
        sandbox.remove(file);
    }
    pak.finish();
}

fn add_level(gts: &mut Gts) {
    let mut level: Grid = gts.levels[1].clone();
    level.width = 1;
    level.height = 1;
    level.entries = vec![GridEntry::NOTHING; 3];
    gts.levels.push(level);
}

fn add_toolkit_sets(sandbox: &Sandbox) {
    for number in 0..48 {
        sandbox.config(
            "Kit",
            &[texture(&format!("k{number}"), 128, 128).shrunk([1, 0, 0])],
            "",
        );
        sandbox
            .vtex(&format!(
                "build Kit -o Mod/Generated/Public/K{number}/VirtualTextures"
            ))
            .ok();
        if number == 46 {
            sandbox.finds("Mod", 0, &[]);
        }
    }
}

fn disable(sandbox: &Sandbox) {
    pack(sandbox, "User/Mods/M.pak", "", STORED);
    sandbox.enable(&[]);
    sandbox.rename("User", "Mod/User");
}

fn paint_without_building(sandbox: &Sandbox) {
    sandbox.copy_folder(&sandbox.path("Set"), "Mod");
    sandbox.replace("Mod/VTexConfig.xml", ">Built<", ">Public/M<");
    sandbox.write("Mod/Source/b_0.dds", dds::bc3(128, 128, 1));
}

const SWAPPED_LAYERS: &str = r#"<Layers><Layer Name="Albedo" Type="R8G8B8A8_SRGB"/>
    <Layer Name="Physical" Type="X8Y8Z8W8"/><Layer Name="Normal" Type="X8Y8Z8W8"/></Layers><Textures>"#;

/// A code, the status that it gives, and how to spoil a sound mod so that it has that fault.
#[rustfmt::skip]
fn cases() -> Vec<(&'static str, i32, Spoil)> {
    vec![
        ("unreadable-index", 1, by(|s| s.edit(GTS, |bytes| bytes.truncate(500)))),
        ("unreadable-archive", 1, by(|s| s.write("Mod/Broken.pak", "LSPK"))),
        ("bad-tile-index", 1, index(|gts| gts.flat_tiles[0].address.page = 9)),
        ("bad-tile-index", 1, index(|gts| gts.flat_tiles[0].first_position = 999)),
        ("bad-tile-index", 1, index(|gts| gts.tile_positions[0].0 |= 0xF0)),
        ("bad-tile-index", 1, index(|gts| gts.levels[0].entries[0] = GridEntry(999))),
        ("bad-fallback", 1, index(|gts| gts.levels[0].entries[1] = GridEntry::NOTHING)),
        ("bad-parameter-block", 1, index(|gts| gts.parameter_blocks[0].codec = Codec(11))),
        ("bad-parameter-block", 1, index(|gts| gts.parameter_blocks.extend_from_within(..1))),
        ("page-file-missing", 1, by(|s| s.remove(GTP))),
        ("page-file-size", 1, by(|s| s.edit(GTP, |bytes| bytes.truncate(70_000)))),
        ("page-file-guid", 1, by(|s| s.edit(GTP, |bytes| bytes[8] ^= 1))),
        ("page-file-changed", 1, by(|s| s.edit(GTP, |bytes| bytes[900_000] ^= 1))),
        ("bad-chunk", 1, pages(|gtp| gtp.pages[0].chunks[0].payload = vec![0x10, 7])),
        ("bad-chunk", 1, pages(|gtp| gtp.pages[0].chunks[0].parameter_block = 5)),
        ("texture-outside-atlas", 1, texture_field("XXXX", Value::Int(512))),
        ("textures-overlap", 1, texture_field("XXXX", Value::Int(192))),
        ("duplicate-texture", 1, texture_field("NAME", Value::Text("a".into()))),
        ("empty-texture", 1, texture_field("YYYY", Value::Int(128))),
        ("game-tile-size", 1, by(|s| build(s, "TileBorder=16"))),
        ("game-page-size", 1, by(|s| build(s, "PageSize=65536"))),
        ("game-layers", 1, index(|gts| gts.layers[1].data_type = DataType(2))),
        ("game-levels", 1, index(add_level)),
        ("game-parameter-block", 1, index(|gts| gts.parameter_blocks[0].body[0] = 0)),
        ("layer-order", 0, rebuilt("<Textures>", SWAPPED_LAYERS)),
        ("parameter-clash", 1, by(|s| second_set(s, "c", "Compression=LZ77", 267))),
        ("parameter-type-clash", 0, by(|s| second_set(s, "c", "", 323))),
        ("shared-texture", 0, by(|s| second_set(s, "b", "", 267))),
        ("unequal-set-sizes", 0, by(|s| second_set(s, "c", "", 267))),
        ("too-many-toolkit-sets", 0, by(add_toolkit_sets)),
        ("compressed-in-archive", 0, by(|s| pack(s, "Mod/Mod.pak", "", LZ4))),
        ("mod-packed-too-high", 1, by(|s| pack(s, "Mod/Mod.pak", "Mod/", STORED))),
        ("meta-missing", 0, by(|s| s.write(META, "<save>"))),
        ("mod-not-enabled", 0, by(disable)),
        ("old-extender-allowed", 0, by(|s| s.write("Mod/Mods/M/ScriptExtender/Config.json", "{\"RequiredVersion\": 12}"))),
        ("unreadable-mappings", 1, mappings("]", "")),
        ("unreadable-mappings", 1, mappings("\"GTS\"", "\"Set\"")),
        ("mappings-misplaced", 1, by(|s| s.write(META, meta("M_1234")))),
        ("mapping-path", 0, mappings("Public/M/", "Public\\\\M\\\\")),
        ("mapping-backslashes", 1, by(|s| { second_set(s, "c", "", 267); s.replace(MAPPINGS, "M/Set", "M\\\\Set") })),
        ("mapping-missing-set", 1, mappings("Set.gts", "Sets.gts")),
        ("mapping-missing-texture", 1, mappings("\"b\"", "\"c\"")),
        ("unmapped-texture", 0, by(|s| s.remove(MAPPINGS))),
        ("readable-name-as-gtex", 0, rebuilt("\"b\"", "\"HUM_F_Body\"")),
        ("stale-build", 0, by(paint_without_building)),
    ]
}

#[test]
fn each_code_is_provoked_and_documented() {
    let mut shown = Vec::new();
    for (code, status, spoil) in cases() {
        let sandbox = Sandbox::new();
        build(&sandbox, "");
        spoil(&sandbox);
        let report = sandbox.vtex("verify Mod --json").exits(status).json();
        let mut faults = report["faults"].as_array().unwrap().iter();
        let fault = faults.find(|fault| fault["code"] == code);
        let fault = fault.unwrap_or_else(|| panic!("no {code} in {report:#}"));
        assert_eq!(fault["severity"], ["warning", "error"][status as usize]);
        assert!(
            fault["path"].as_str().unwrap().starts_with("Mod"),
            "{fault}"
        );
        shown.push(sandbox.vtex("verify Mod"));
    }
    snapshot("verify", &transcripts(&shown));

    let provoked: BTreeSet<_> = cases().into_iter().map(|(code, ..)| code).collect();
    assert_eq!(
        provoked,
        FaultCode::ALL.iter().map(|code| code.name()).collect()
    );
    let manual = include_str!("../../docs/verify.md");
    for code in provoked {
        assert!(
            manual.contains(&format!("`{code}`")),
            "docs/verify.md lacks {code}"
        );
    }
}

#[test]
fn a_sound_mod_has_no_faults_loose_packed_or_named_twice() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox
        .finds(&format!("./{GTS} Mod {GTP}"), 0, &[])
        .says("Checked 1 tile set: no faults.");
    pack(&sandbox, "Mod/Mod.pak", "", STORED);
    sandbox
        .finds("Mod/Mod.pak Mod", 0, &[])
        .says("Checked 1 tile set: no faults.");
}

#[test]
fn a_packed_mods_mappings_are_checked() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox.replace(MAPPINGS, "\"b\"", "\"c\"");
    pack(&sandbox, "Mod/Mod.pak", "", STORED);
    sandbox.finds(
        "Mod/Mod.pak",
        1,
        &["mapping-missing-texture", "unmapped-texture"],
    );
}

#[test]
fn merge_is_the_remedy_for_a_clash() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    second_set(&sandbox, "c", "Compression=LZ77", 267);
    sandbox.vtex(&format!("merge {OTHER} -o {OTHER}")).clean();
    sandbox.finds("Mod", 0, &["unequal-set-sizes"]);
}

#[test]
fn many_faults_of_a_kind_are_counted() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox.edit_gtp(GTS, |gtp| {
        gtp.pages[0]
            .chunks
            .iter_mut()
            .for_each(|chunk| chunk.payload.clear())
    });
    sandbox.vtex("verify Mod").exits(1).says("more like it");
    sandbox
        .vtex("verify Mod --json")
        .exits(1)
        .says("(And 7 more like it.)");
    sandbox.vtex("verify Nowhere").fails("does not exist");
}
