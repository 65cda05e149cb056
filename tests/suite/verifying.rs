//! `verify`: each fault code, provoked.

use std::collections::BTreeSet;

use vtex::format::{Codec, DataType, Grid, GridEntry, Gtp, Gts, Value};
use vtex::internals::NewNode;
use vtex::ops::FaultCode;

use crate::support::larian::{LZ4, Pak, STORED};
use crate::support::mods::meta;
use crate::support::resources::*;
use crate::support::sets::{TEXTURES, field, name_page_file, texture};
use crate::support::*;

const GTS: &str = "Mod/Public/M/Set.gts";
const GTP: &str = "Mod/Public/M/Set.gtp";
const META: &str = "Mod/Mods/M/meta.lsx";
const MAPPINGS: &str = "Mod/Mods/M/ScriptExtender/VirtualTextures.json";
const OTHER: &str = "Mod/Public/M/Other.gts";

fn plain_bank(sandbox: &Sandbox, name: &str, path: &str) {
    let bank = lsf(&[region("TextureBank", [plain_texture("Mask", path, false)])]);
    sandbox.write(&format!("Mod/Public/{name}/Content/plain.lsf"), bank);
}

fn replace_a_mask(sandbox: &Sandbox, name: &str) {
    let path = format!("Public/{name}/Mask.DDS");
    plain_bank(sandbox, name, &path);
    sandbox.write(&format!("Mod/{path}"), "DDS ");
    sandbox.write(&format!("Mod/Mods/{name}/meta.lsx"), meta(name));
}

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

fn shorten_a_color(sandbox: &Sandbox) {
    sandbox.edit_gtp(GTS, |gtp| {
        let chunk = &mut gtp.pages[0].chunks[0];
        (chunk.codec, chunk.parameter_block, chunk.payload) = (Codec::UNIFORM, 1, vec![1, 2]);
    });
    sandbox.edit_gts(GTS, |gts| {
        let mut block = gts.parameter_blocks[0].clone();
        (block.id, block.codec, block.body) = (
            1,
            Codec::UNIFORM,
            [0x42u32, 4, 1, 1].map(u32::to_le_bytes).concat(),
        );
        gts.parameter_blocks.push(block);
    });
}

fn lengthen_a_path(sandbox: &Sandbox) {
    let name = format!("{0}/{0}.gtp", "n".repeat(121));
    sandbox.rename(GTP, &format!("Mod/Public/M/{name}"));
    sandbox.edit_gts(GTS, |gts| name_page_file(gts, 0, &name));
}

fn own_texture(gtex: &str) -> NewNode {
    virtual_texture("Cloak", gtex, &uuid("Cloak"))
}

fn bank<const T: usize, const M: usize>(
    sandbox: &Sandbox,
    textures: [NewNode; T],
    materials: [NewNode; M],
) {
    let regions = [
        region("VirtualTextureBank", textures),
        region("MaterialBank", materials),
    ];
    sandbox.write("Mod/Public/M/Content/bank.lsf", lsf(&regions));
}

/// Its banks have the mod's two textures.
fn see_the_game(sandbox: &Sandbox) {
    let textures = ["a", "b"].map(|gtex| virtual_texture(gtex, gtex, &uuid(gtex)));
    let bank = lsf(&[region("VirtualTextureBank", textures)]);
    sandbox.game_archive(
        "Shared",
        STORED,
        &[("Public/Shared/Content/bank.lsf", bank)],
    );
    sandbox.rename("BG3", "Mod/BG3");
}

fn enable(sandbox: &Sandbox, folders: &[&str]) {
    sandbox.enable(folders);
    let order = "User/PlayerProfiles/Public/modsettings.lsx";
    sandbox.rename(order, &format!("Mod/{order}"));
}

fn install(sandbox: &Sandbox) {
    pack(sandbox, "Mod/User/Mods/M.pak", "", STORED);
    enable(sandbox, &["M"]);
}

fn install_beside(sandbox: &Sandbox, name: &str, meta: String) {
    install(sandbox);
    sandbox.write(&format!("Other/Mods/{name}/meta.lsx"), meta);
    sandbox.pack("Other", &format!("Mod/User/Mods/{name}.pak"));
}

fn install_patch(sandbox: &Sandbox) {
    install(sandbox);
    sandbox.vtex("merge Mod/User/Mods --mod Patch").clean();
    sandbox.vtex("pack Patch -o Mod/User/Mods").clean();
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
        ("game-version", 1, index(|gts| gts.version = 6)),
        ("page-file-version", 1, pages(|gtp| gtp.version = 5)),
        ("uniform-chunk-size", 1, by(shorten_a_color)),
        ("page-file-path", 1, by(lengthen_a_path)),
        ("resource-missing-set", 1, by(|s| bank(s, [own_texture("c").with("TileSetFileName", text("lost"))], []))),
        ("material-missing-resource", 0, by(|s| { see_the_game(s); bank(s, [], [material("Cloak", "Mistyped")]) })),
        ("resource-missing-texture", 0, by(|s| { see_the_game(s); bank(s, [own_texture("c")], []) })),
        ("mapping-without-resource", 0, by(|s| { see_the_game(s); s.replace(MAPPINGS, "\"b\"", "\"c\""); s.edit_gts(GTS, |gts| *field(gts, TEXTURES, 1, "NAME") = Value::Text("c".into())) })),
        ("unused-texture", 0, by(|s| { see_the_game(s); bank(s, [own_texture("b")], []) })),
        ("no-script-extender", 0, by(|s| { see_the_game(s); s.write("Mod/BG3/bin/bg3.exe", "") })),
        ("folder-in-mods", 0, by(|s| { install(s); s.write("Mod/User/Mods/Unzipped/Mod.pak", "LSPK") })),
        #[cfg(unix)]
        ("broken-link", 0, by(|s| { install(s); std::os::unix::fs::symlink("Gone.pak", s.path("Mod/User/Mods/Link.pak")).unwrap() })),
        ("duplicate-uuid", 0, by(|s| install_beside(s, "Twin", meta("M").replace("\"M\"", "\"Twin\"")))),
        ("duplicate-folder", 0, by(|s| install_beside(s, "Twin", meta("Twin").replace("\"Twin\"", "\"M\"")))),
        ("bad-uuid", 0, by(|s| install_beside(s, "Odd", meta("Odd").replace(&uuid("Odd"), "my-mod")))),
        ("taken-for-part", 0, by(|s| install_beside(s, "M_2", meta("M_2")))),
        ("patch-out-of-date", 0, by(|s| { install_patch(s); enable(s, &["Patch"]) })),
        ("plain-file-missing", 0, by(|s| plain_bank(s, "M", "Public/M/Mask.DDS"))),
        ("plain-file-case", 0, by(|s| { plain_bank(s, "M", "Public/M/Mask.DDS"); s.write("Mod/Public/M/mask.dds", "DDS ") })),
        ("plain-replaced-twice", 0, by(|s| ["M", "N"].into_iter().for_each(|name| replace_a_mask(s, name)))),
        ("patch-not-last", 0, by(|s| { install_patch(s); enable(s, &["Patch", "M"]) })),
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
        // Windows lets few people make links.
        if code != "broken-link" {
            shown.push(sandbox.vtex("verify Mod"));
        }
    }
    snapshot("verify", &transcripts(&shown));

    let provoked: BTreeSet<_> = cases()
        .into_iter()
        .map(|(code, ..)| code)
        .chain(cfg!(windows).then_some("broken-link"))
        .collect();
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
fn each_command_that_is_advised_cures_its_fault() {
    let mut cured = BTreeSet::new();
    for (code, _, spoil) in cases() {
        let sandbox = Sandbox::new();
        build(&sandbox, "");
        spoil(&sandbox);
        let is_it = |fault: &&serde_json::Value| fault["code"] == code;
        let faults = || {
            sandbox.vtex("verify Mod --json").json()["faults"]
                .as_array()
                .unwrap()
                .clone()
        };
        let remedy = faults().iter().find(is_it).unwrap()["remedy"]
            .as_str()
            .unwrap()
            .to_owned();
        // These have an install of their own in `patching`.
        if remedy.contains("--install") || !remedy.contains(": vtex ") {
            continue;
        }
        for (_, command) in remedy.lines().filter_map(|line| line.split_once(": vtex ")) {
            sandbox.vtex(command).ok();
        }
        assert!(!faults().iter().any(|fault| is_it(&fault)), "{code}");
        cured.insert(code);
    }
    assert_eq!(
        cured,
        [
            "bad-fallback",
            "game-levels",
            "game-version",
            "parameter-clash",
            "parameter-type-clash",
            "stale-build",
            "uniform-chunk-size"
        ]
        .into()
    );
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
