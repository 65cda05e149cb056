//! `verify`: each fault code, provoked.

use std::collections::BTreeSet;

use vtex::format::{Codec, DataType, GridEntry, Gts, Value};
use vtex::ops::FaultCode;

use crate::support::larian::{LZ4, Pak, STORED};
use crate::support::sets::{TEXTURES, field, texture};
use crate::support::*;

const GTS: &str = "Mod/Public/M/Set.gts";
const GTP: &str = "Mod/Public/M/Set.gtp";
const MAPPINGS: &str = "Mod/Mods/M/ScriptExtender/VirtualTextures.json";

fn build(sandbox: &Sandbox, settings: &str) {
    sandbox.config(
        "Set",
        &[
            texture("a", 256, 256).shrunk([1, 2, 1]),
            texture("b", 128, 128),
        ],
        settings,
    );
    sandbox.vtex("build Set -o Mod/Public/M --mappings").ok();
}

fn index(change: fn(&mut Gts)) -> Box<dyn Fn(&Sandbox)> {
    Box::new(move |sandbox| sandbox.edit_gts(GTS, change))
}

fn mappings(from: &'static str, to: &'static str) -> Box<dyn Fn(&Sandbox)> {
    Box::new(move |sandbox| sandbox.replace(MAPPINGS, from, to))
}

/// Adds a set of its own outside the mod, whose first parameter block takes the id `id`.
fn second_set(sandbox: &Sandbox, name: &str, settings: &str, id: u32) {
    sandbox.config(
        "Other",
        &[texture(name, 128, 128).shrunk([1, 0, 0])],
        settings,
    );
    sandbox.vtex("build Other -o Mod/Elsewhere").clean();
    sandbox.edit_gtp("Mod/Elsewhere/Other.gts", |gtp| {
        gtp.pages[0].chunks[0].parameter_block = id
    });
    sandbox.edit_gts("Mod/Elsewhere/Other.gts", |gts| {
        gts.parameter_blocks[0].id = id
    });
}

/// A code, the status that it gives, and how to spoil a sound mod so that it is the first fault.
type Case = (&'static str, i32, Box<dyn Fn(&Sandbox)>);

fn cases() -> Vec<Case> {
    vec![
        (
            "unreadable-index",
            1,
            Box::new(|s| s.edit(GTS, |bytes| bytes.truncate(500))),
        ),
        (
            "unreadable-archive",
            1,
            Box::new(|s| s.write("Mod/Broken.pak", "LSPK")),
        ),
        (
            "bad-tile-index",
            1,
            index(|gts| gts.flat_tiles[0].address.page = 9),
        ),
        (
            "bad-tile-index",
            1,
            index(|gts| gts.flat_tiles[0].first_position = 999),
        ),
        (
            "bad-tile-index",
            1,
            index(|gts| gts.tile_positions[0].0 |= 0xF0),
        ),
        (
            "bad-tile-index",
            1,
            index(|gts| gts.levels[0].entries[0] = GridEntry(999)),
        ),
        (
            "bad-fallback",
            1,
            index(|gts| gts.levels[0].entries[1] = GridEntry::NOTHING),
        ),
        (
            "bad-parameter-block",
            1,
            index(|gts| gts.parameter_blocks[0].codec = Codec(11)),
        ),
        (
            "bad-parameter-block",
            1,
            index(|gts| gts.parameter_blocks.push(gts.parameter_blocks[0].clone())),
        ),
        ("page-file-missing", 1, Box::new(|s| s.remove(GTP))),
        (
            "page-file-size",
            1,
            Box::new(|s| s.edit(GTP, |bytes| bytes.truncate(70_000))),
        ),
        (
            "page-file-guid",
            1,
            Box::new(|s| s.edit(GTP, |bytes| bytes[8] ^= 1)),
        ),
        (
            "bad-chunk",
            1,
            Box::new(|s| s.edit_gtp(GTS, |gtp| gtp.pages[0].chunks[0].payload = vec![0x10, 7])),
        ),
        (
            "bad-chunk",
            1,
            Box::new(|s| s.edit_gtp(GTS, |gtp| gtp.pages[0].chunks[0].parameter_block = 5)),
        ),
        (
            "texture-outside-atlas",
            1,
            index(|gts| *field(gts, TEXTURES, 1, "XXXX") = Value::Int(512)),
        ),
        (
            "textures-overlap",
            1,
            index(|gts| *field(gts, TEXTURES, 1, "XXXX") = Value::Int(192)),
        ),
        (
            "duplicate-texture",
            1,
            index(|gts| *field(gts, TEXTURES, 1, "NAME") = Value::Text("a".into())),
        ),
        (
            "empty-texture",
            1,
            index(|gts| *field(gts, TEXTURES, 1, "YYYY") = Value::Int(128)),
        ),
        ("game-tile-size", 1, Box::new(|s| build(s, "TileBorder=16"))),
        (
            "game-page-size",
            1,
            Box::new(|s| build(s, "PageSize=65536")),
        ),
        (
            "game-layers",
            1,
            index(|gts| gts.layers[1].data_type = DataType(2)),
        ),
        (
            "game-levels",
            1,
            index(|gts| gts.levels.push(smaller_level(gts))),
        ),
        (
            "game-parameter-block",
            1,
            index(|gts| gts.parameter_blocks[0].body[0] = 0),
        ),
        (
            "parameter-clash",
            1,
            Box::new(|s| second_set(s, "c", "Compression=LZ77", 267)),
        ),
        (
            "parameter-type-clash",
            0,
            Box::new(|s| second_set(s, "c", "", 323)),
        ),
        (
            "shared-texture",
            0,
            Box::new(|s| second_set(s, "b", "", 267)),
        ),
        ("compressed-in-archive", 0, Box::new(|s| pack(s, LZ4))),
        ("unreadable-mappings", 1, mappings("]", "")),
        ("unreadable-mappings", 1, mappings("\"GTS\"", "\"Set\"")),
        ("mapping-path", 0, mappings("Public/M/", "Public\\\\M\\\\")),
        ("mapping-missing-set", 1, mappings("Set.gts", "Sets.gts")),
        ("mapping-missing-texture", 1, mappings("\"b\"", "\"c\"")),
        ("unmapped-texture", 0, Box::new(|s| s.remove(MAPPINGS))),
    ]
}

fn smaller_level(gts: &Gts) -> vtex::format::Grid {
    let mut level = gts.levels[1].clone();
    (level.width, level.height, level.entries) = (1, 1, vec![GridEntry::NOTHING; 3]);
    level
}

/// Moves the mod's files into an archive.
fn pack(sandbox: &Sandbox, method: u8) {
    let mut pak = Pak::new(&sandbox.path("Mod/Mod.pak"), 18, 1);
    for file in [GTS, GTP, MAPPINGS] {
        pak.add(&file["Mod/".len()..], &sandbox.read(file), method, 0);
        sandbox.remove(file);
    }
    pak.finish();
}

#[test]
fn each_code_is_provoked_and_documented() {
    let mut shown = Vec::new();
    for (code, status, spoil) in cases() {
        let sandbox = Sandbox::new();
        build(&sandbox, "");
        spoil(&sandbox);
        let report = sandbox.vtex("verify Mod --json").exits(status).json();
        let fault = &report["faults"][0];
        assert_eq!(
            (&fault["code"], &fault["severity"]),
            (&code.into(), &["warning", "error"][status as usize].into()),
            "{report:#}"
        );
        assert!(fault["path"].as_str().unwrap().starts_with("Mod") && fault["message"].is_string());
        shown.push(sandbox.vtex("verify Mod"));
    }
    snapshot("verify", &transcripts(&shown));

    let provoked: BTreeSet<_> = cases().into_iter().map(|(code, ..)| code).collect();
    assert_eq!(
        provoked,
        FaultCode::ALL.iter().map(|code| code.name()).collect()
    );
    for code in provoked {
        assert!(
            include_str!("../../docs/verify.md").contains(&format!("`{code}`")),
            "docs/verify.md lacks {code}"
        );
    }
}

#[test]
fn a_sound_mod_has_no_faults_loose_packed_or_named_twice() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox
        .vtex(&format!("verify Mod ./{GTS} {GTP}"))
        .clean()
        .says("Checked 1 tile set: no faults.");
    pack(&sandbox, STORED);
    sandbox.vtex("verify Mod/Mod.pak").clean().says("no faults");
}

#[test]
fn a_packed_mods_mappings_are_checked() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox.replace(MAPPINGS, "\"b\"", "\"c\"");
    pack(&sandbox, STORED);
    sandbox
        .vtex("verify Mod/Mod.pak")
        .exits(1)
        .says("mapping-missing-texture")
        .says("unmapped-texture");
}

#[test]
fn merge_is_the_remedy_for_a_clash() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    second_set(&sandbox, "c", "Compression=LZ77", 267);
    sandbox
        .vtex("merge Mod/Elsewhere -o Mod/Elsewhere/Other.gts")
        .clean();
    sandbox
        .vtex("verify Mod")
        .clean()
        .says("Checked 2 tile sets: no faults.");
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
    sandbox.vtex("verify Nowhere").fails("does not exist");
}
