//! `extract --mod`, `--mappings` and `init`.

use serde_json::{Value, json};

use crate::readable_names::{BODY, HEAD, game};
use crate::support::sets::texture;
use crate::support::*;

const CONFIG: &str = "work/Mods/MyMod/VTexConfig.xml";
const MAPPINGS: &str = "work/Mods/MyMod/ScriptExtender/VirtualTextures.json";
const GTS: &str = "Public/MyMod/Assets/VirtualTextures/MyMod.gts";

fn json_in(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&sandbox.text(file)).unwrap()
}

#[test]
fn two_commands_make_a_mod_and_more_can_be_added() {
    let sandbox = game();
    let albedo = format!("work/Public/MyMod/Assets/Textures/{BODY}_0.png");
    let extracted = sandbox
        .vtex("extract Data HUM_F_NKD_Body_A --mod MyMod --format png -o work")
        .ok();
    image::RgbaImage::from_pixel(256, 256, image::Rgba([10, 200, 30, 200]))
        .save(sandbox.path(&albedo))
        .unwrap();
    let built = sandbox.vtex(&format!("build {CONFIG} --mappings")).clean();
    assert_eq!(
        json_in(&sandbox, MAPPINGS),
        json!({"Mappings": [{"GTexName": BODY, "GTS": GTS}]})
    );
    sandbox.vtex("verify work").clean().says("no faults");
    sandbox.vtex("extract work --layer 0 -o check").clean();
    dds::assert_near(
        dds::first_pixel(&dds::parse(&sandbox.read(&format!("check/{BODY}_0.dds"))).mips[0]),
        [10, 200, 30, 200],
        "the paint",
    );

    sandbox.replace(
        CONFIG,
        "<Compression>Best",
        "<!-- mine -->\n    <Compression>LZ77",
    );
    let painted = sandbox.read(&albedo);
    let edited = sandbox.text(CONFIG);
    let added = sandbox
        .vtex("extract Data HUM_F_NKD_* --mod MyMod --format png -o work")
        .ok();
    assert!(sandbox.read(&albedo) == painted);
    let now = sandbox.text(CONFIG);
    assert!(edited.lines().all(|line| now.contains(line)) && now.contains(HEAD));
    let unmapped = sandbox.vtex(&format!("build {CONFIG}")).ok();
    snapshot(
        "making_a_mod",
        &format!(
            "{}\n{now}\n{:#?}",
            transcripts(&[extracted, built, added, unmapped]),
            sandbox.names("work")
        ),
    );
}

#[test]
fn a_config_in_another_encoding_is_added_to() {
    let sandbox = game();
    sandbox
        .vtex(&format!("extract Data {BODY} --mod MyMod -o work"))
        .ok();
    let text = sandbox
        .text(CONFIG)
        .replace("utf-8", "utf-16")
        .replace("<Paths>", "<!-- é --><Paths>")
        .replace('\n', "\r\n");
    sandbox.write(
        CONFIG,
        crate::config_forms::utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
    );
    sandbox
        .vtex(&format!("extract Data {HEAD} --mod MyMod -o work"))
        .clean();
    let now = sandbox.text(CONFIG);
    assert!(
        now.contains("utf-8")
            && now.contains("<!-- é -->")
            && now.contains(&format!("\r\n    <Texture Name=\"{HEAD}\">\r\n")),
        "{now}"
    );
}

#[test]
fn mappings_keep_what_is_not_this_sets_and_drop_what_is_stale() {
    let sandbox = game();
    sandbox
        .vtex(&format!("extract Data {BODY} --mod MyMod -o work"))
        .ok();
    sandbox.write("work/Public/MyMod/Other.gts", "");
    let other = json!({"GTexName": "other", "GTS": "Public/MyMod/Other.gts", "Note": 1});
    let stale = json!({"GTexName": "gone", "GTS": GTS.to_lowercase().replace('/', "\\")});
    sandbox.write(
        MAPPINGS,
        json!({"Author": "me", "Mappings": [stale, {"GTexName": BODY, "GTS": GTS, "Mine": true}, other]})
            .to_string(),
    );
    sandbox.vtex(&format!("build {CONFIG} --mappings")).clean();
    assert_eq!(
        json_in(&sandbox, MAPPINGS),
        json!({"Author": "me", "Mappings": [{"GTexName": BODY, "GTS": GTS, "Mine": true}, other]})
    );
}

#[test]
fn mappings_that_cannot_be_parsed_stop_the_build_before_it_starts() {
    let sandbox = game();
    sandbox
        .vtex(&format!("extract Data {BODY} --mod MyMod -o work"))
        .ok();
    for broken in ["{\"Mappings\": [", "[]", "{\"Mappings\": 5}", "{} /* open"] {
        sandbox.write(MAPPINGS, broken);
        let before = sandbox.files("work");
        sandbox
            .vtex(&format!("build {CONFIG} --mappings"))
            .fails("VirtualTextures.json");
        assert_eq!(sandbox.files("work"), before);
    }
}

#[test]
fn the_mods_folder_is_found_from_the_output_or_given() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.write("m/Mods/Named_Otherwise/meta.lsx", "<save/>");
    sandbox
        .vtex(&format!(
            "merge {set} -o m/Generated/Public/X/All.gts --mappings"
        ))
        .clean();
    assert_eq!(
        json_in(
            &sandbox,
            "m/Mods/Named_Otherwise/ScriptExtender/VirtualTextures.json"
        )["Mappings"][0]["GTS"],
        "Generated/Public/X/All.gts"
    );

    sandbox.write("m/Mods/Second/meta.lsx", "<save/>");
    sandbox
        .vtex("build Set -o m/Public/X --mappings")
        .fails("\"Named_Otherwise\" and \"Second\"");
    sandbox
        .vtex("build Set -o m/Public/X --mappings mine.json")
        .clean();
    assert_eq!(
        json_in(&sandbox, "mine.json")["Mappings"][0]["GTS"],
        "Public/X/Set.gts"
    );
    sandbox
        .vtex("build Set --mappings")
        .fails("not under a mod's Public folder");
}

#[test]
fn init_groups_pictures_by_their_endings() {
    let sandbox = Sandbox::new();
    let names = [
        "a_0.dds",
        "a_1.dds",
        "a_2.dds",
        "Cloak_bm.DDS",
        "CLOAK_NM.dds",
        "skins/b_Albedo.dds",
        "skins/b_NORMAL.dds",
        "skins/b_physical.dds",
        "face_CLEA.dds",
        "face_NM.dds",
        "face_HMVY.dds",
        "face_MSK.dds",
        "twice_BM.dds",
        "twice_Albedo.dds",
        "notes.txt",
    ];
    names
        .iter()
        .for_each(|name| sandbox.write(&format!("art/{name}"), dds::bc3(128, 128, 1)));
    let first = sandbox.vtex("init art --name Mine").ok();
    let config = sandbox.text("art/VTexConfig.xml");
    let second = sandbox.vtex("init art").exits(2);
    assert_eq!(sandbox.text("art/VTexConfig.xml"), config);
    sandbox
        .vtex("build art/VTexConfig.xml")
        .clean()
        .says("art/Built/Mine.gts");
    snapshot(
        "init",
        &format!("{}\n{config}", transcripts(&[first, second])),
    );
    sandbox
        .vtex("init art/Built")
        .fails("no picture in art/Built that can be placed");
}
