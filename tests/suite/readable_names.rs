//! Names from banks.

use serde_json::json;

use crate::support::larian::{LZ4, Pak, STORED, ZLIB, ZSTANDARD, lsf_bank};
use crate::support::sets::texture;
use crate::support::*;

pub const BODY: &str = "0123456789abcdef0123456789abcdef";
pub const HEAD: &str = "fedcba9876543210fedcba9876543210";

/// A `Data` folder as the game has it: the sets in one archive, and the banks in another.
pub fn game() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.set(
        "Base",
        &[
            texture(BODY, 256, 256).shrunk([1, 2, 1]).seeded(1),
            texture(HEAD, 128, 128),
        ],
        "Compression=LZ77 OneFilePerGTex=true",
    );
    let mut textures = Pak::new(&sandbox.path("Data/VirtualTextures.pak"), 18, 2);
    for (at, name) in sandbox.names("Base/Built").iter().enumerate() {
        textures.add(
            &format!("Generated/Public/VirtualTextures/{name}"),
            &sandbox.read(&format!("Base/Built/{name}")),
            STORED,
            at % 2,
        );
    }
    textures.finish();
    let resources = [
        ("HUM_F_NKD_Body_A", BODY),
        ("ELF_F_NKD_Body_A", BODY),
        ("HUM_F_NKD_Head_A", HEAD),
        ("Elsewhere", "00ff"),
    ];
    Pak::new(&sandbox.path("Data/Shared.pak"), 18, 1)
        .add(
            "Public/Shared/Content/Body/_merged.lsf",
            &lsf_bank(&resources, 3, 7, true, LZ4),
            LZ4,
            0,
        )
        .finish();
    sandbox
}

#[test]
fn banks_of_every_version_layout_and_method_are_read() {
    for (version, method) in
        (1..=7).flat_map(|version| [STORED, ZLIB, LZ4, ZSTANDARD].map(|method| (version, method)))
    {
        for is_linked in [false, version >= 3] {
            let bank = lsf_bank(&[("Épée", BODY)], 2, version, is_linked, method);
            assert_eq!(
                vtex::internals::bank_resources(&bank).unwrap(),
                [("Épée".to_owned(), BODY.to_owned())],
                "version {version}, method {method}"
            );
        }
    }
}

#[test]
fn find_searches_both_kinds_of_name() {
    let sandbox = game();
    let found = sandbox
        .vtex("find Data/VirtualTextures_1.pak elf_*body --json")
        .clean()
        .json();
    let set = found["textures"][0]["tile_set"].as_str().unwrap();
    assert_eq!(found["textures"].as_array().unwrap().len(), 1);
    assert_eq!(found["textures"][0]["name"], BODY);
    let readable_names = json!(["ELF_F_NKD_Body_A", "HUM_F_NKD_Body_A"]);
    assert_eq!(found["textures"][0]["readable_names"], readable_names);
    sandbox
        .vtex(&format!("info {set}"))
        .clean()
        .says("HUM_F_NKD_Head_A");
    sandbox
        .vtex("find Data FEDCBA")
        .clean()
        .says("HUM_F_NKD_Head_A");
    assert_eq!(
        sandbox.vtex("find Data Material --json").exits(1).json()["textures"],
        json!([])
    );
}

#[test]
fn files_can_be_named_after_the_readable_name_that_was_asked_for() {
    let sandbox = game();
    sandbox
        .vtex(&format!(
            "extract Data hum_f_nkd_body_a {HEAD} --names readable --layer 0 --layer 1 -o out"
        ))
        .clean();
    let names = [
        "HUM_F_NKD_Body_A_BM.dds",
        "HUM_F_NKD_Body_A_NM.dds",
        "HUM_F_NKD_Head_A_BM.dds",
        "HUM_F_NKD_Head_A_NM.dds",
        "VTexConfig.xml",
    ];
    assert_eq!(sandbox.names("out"), names);
    assert!(
        sandbox
            .text("out/VTexConfig.xml")
            .contains(&format!("<Texture Name=\"{BODY}\">"))
    );
    sandbox
        .vtex("merge Data --exclude *head* -o body/Body.gts")
        .clean()
        .says("textures   1");
}

#[test]
fn a_word_of_hex_digits_matches_both_kinds_of_name() {
    let sandbox = game();
    sandbox.write(
        "Data/more.lsf",
        lsf_bank(&[("ABC_Helmet", HEAD)], 0, 7, true, STORED),
    );
    sandbox
        .vtex("extract Data *abc* -o out")
        .clean()
        .says("Extracted 2 textures");
}

#[test]
fn a_name_that_matches_nothing_gets_suggestions() {
    let sandbox = game();
    sandbox
        .vtex("extract Data HUM_F_NKD_Bdy_A")
        .fails("Did you mean \"HUM_F_NKD_Body_A\" or ");
    sandbox
        .vtex("extract Data elsewhere")
        .fails("is the GTex \"00ff\", but no tile set here has that");
}

#[test]
fn a_damaged_bank_is_a_warning_and_gtex_names_read_no_banks() {
    let sandbox = game();
    sandbox.write(
        "Data/Public/Mod/Content/bad.lsf",
        &lsf_bank(&[("x", BODY)], 0, 7, true, STORED)[..90],
    );
    sandbox
        .vtex("extract Data HUM_F_NKD_Head_A -o out")
        .ok()
        .says("warning: vtex cannot use Data/Public/Mod/Content/bad.lsf");
    sandbox
        .vtex(&format!(
            "extract Data {} 0123* -o out",
            HEAD.to_uppercase()
        ))
        .clean();
}
