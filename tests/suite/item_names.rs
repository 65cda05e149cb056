//! From the names that people know to textures.

use serde_json::json;

use crate::support::game::gtex;
use crate::support::larian::{LZ4, Pak};
use crate::support::resources::*;
use crate::support::{Sandbox, snapshot, transcripts};

/// The readable names of what `find` finds.
#[track_caller]
fn found(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let run = sandbox.vtex_with(&[&["find", "--json"], arguments].concat());
    let report = run.clean().json();
    let textures = report["textures"].as_array().unwrap().iter();
    textures
        .map(|texture| texture["readable_names"][0].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn every_kind_of_name_leads_to_its_textures() {
    let sandbox = Sandbox::with_game();
    let robe = &["Robe_Female", "Robe_Folded", "Robe_Male"][..];
    let page_file = format!("Base_{}.gtp", gtex("Grass"));
    for (name, expected) in [
        ("SEA'S ROBE", robe),
        ("Blue Gown", robe),
        ("arm_robe_blue", robe),
        ("Robe_Stats_Plus", robe),
        (&uuid("ARM_Robe").to_uppercase(), robe),
        ("Robe_M_Mesh", &["Robe_Male"]),
        (&uuid("Robe_Male_Mat"), &["Robe_Male"]),
        (&uuid("Robe_Male"), &["Robe_Male"]),
        ("epee", &["New_Steel"]),
        ("Grizzled Guard", &["Skin_Scarred"]),
        ("Captain G*", &["Skin_Tattooed"]),
        ("Default_Mat", &["Skin"]),
        ("Meadow", &["Grass"]),
        (&page_file, &["Grass"]),
        (page_file.trim_end_matches(".gtp"), &["Grass"]),
    ] {
        assert_eq!(found(&sandbox, &["game", name]), expected, "{name}");
        let report = sandbox
            .vtex_with(&["info", "game", name, "--json"])
            .clean()
            .json();
        let chosen = report["tile_sets"][0]["textures"].as_array().unwrap();
        assert_eq!(chosen.len(), expected.len(), "{name}");
    }
    assert_eq!(
        found(&sandbox, &["BG3/Data/VirtualTextures.pak", "gown"]),
        robe
    );
}

#[test]
fn find_shows_the_way_and_who_else_uses_it() {
    let sandbox = Sandbox::with_game();
    let runs = ["sea", "gull", "skin", "club", "egg"]
        .map(|text| sandbox.vtex(&format!("find BG3/Data {text}")));
    snapshot("find_items", &transcripts(&runs));

    let report = sandbox.vtex("find game Robe_Folded --json").json();
    let users = &report["textures"][0]["used_by"];
    let first = json!({"kind": "item", "name": "ARM_Robe_Blue", "id": uuid("ARM_Robe_Blue"), "display_name": "Blue Gown"});
    assert_eq!(users[0], first);
    let kinds: Vec<_> = users
        .as_array()
        .unwrap()
        .iter()
        .map(|user| user["kind"].as_str().unwrap())
        .collect();
    assert_eq!(
        kinds,
        [
            "item", "item", "stats", "stats", "visual", "material", "resource"
        ]
    );
}

#[test]
fn a_name_without_a_texture_says_why() {
    let sandbox = Sandbox::with_game();
    sandbox
        .vtex("extract game WPN_Club")
        .fails("only plain textures")
        .says("Public/Shared/Wood_BM.DDS");
    sandbox
        .vtex("extract game Hen")
        .fails("leads to no texture");
    sandbox
        .vtex_with(&["extract", "game", "Blue Gwon"])
        .fails("Did you mean \"Blue Gown\"");
    sandbox.vtex("find game Loop").exits(1);
}

#[test]
fn a_readable_name_keeps_its_meaning_and_a_gtex_name_reads_nothing() {
    let sandbox = Sandbox::with_game();
    let namesake = template("Skin", "item").with("VisualTemplate", id("Sword_Mesh"));
    sandbox.write(
        "BG3/Data/Public/M/RootTemplates/a.lsf",
        lsf(&[region("Templates", [namesake])]),
    );
    sandbox.write("BG3/Data/Public/M/RootTemplates/b.lsf", "damaged");
    sandbox
        .vtex("info game Skin")
        .clean()
        .says(&gtex("Skin"))
        .never_says("New_Steel");
    sandbox.write("BG3/Data/Public/M/Content/c.lsf", "damaged");
    sandbox.vtex(&format!("info game {}", gtex("Skin"))).clean();
    sandbox
        .vtex("find game sword")
        .ok()
        .says("b.lsf")
        .says("c.lsf")
        .says("New_Steel");
}

#[test]
fn another_language_is_laid_over_english() {
    let sandbox = Sandbox::with_game();
    assert_eq!(
        found(&sandbox, &["game", "degen", "--language", "german"]),
        ["New_Steel"]
    );
    assert_eq!(
        found(&sandbox, &["game", "gull", "--language", "German"]),
        ["Skin_Tattooed"]
    );
    sandbox.vtex("find game degen").exits(1);
    sandbox
        .vtex("find game degen --language Deutsch")
        .fails("Use one of English, German.");
}

#[test]
fn a_mods_names_override_the_games_and_lead_through_them() {
    let sandbox = Sandbox::with_game();
    let item = template("WPN_Sword", "item")
        .with("DisplayName", handle("Mine"))
        .with("VisualTemplate", id("Body_Mesh"));
    let texts = format!(
        "<contentList><content contentuid=\"{}\">Flesh Blade</content></contentList>",
        handle_of("Mine")
    );
    let mut pak = Pak::new(&sandbox.path("User/Mods/A.pak"), 18, 1);
    pak.add(
        "Public/A/RootTemplates/x.lsf",
        &lsf(&[region("Templates", [item])]),
        LZ4,
        0,
    );
    pak.add(
        "Mods/A/Localization/English/english.xml",
        texts.as_bytes(),
        LZ4,
        0,
    );
    pak.finish();
    assert_eq!(found(&sandbox, &["mods", "flesh"]), ["Skin"]);

    sandbox.rename("User/Mods/A.pak", "BG3/Data/A.pak");
    assert_eq!(found(&sandbox, &["game", "flesh"]), ["Skin"]);
    sandbox.vtex("find game epee").exits(1);
}
