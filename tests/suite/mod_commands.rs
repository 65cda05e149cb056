//! `status`, `remove`, `revert` and `meta`.

use serde_json::json;
use vtex::internals::{NewValue, bank_resources, lsf_nodes};

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::resources::{lsf, region, resource};
use crate::support::*;

fn freshness(sandbox: &Sandbox) -> [serde_json::Value; 3] {
    let report = sandbox.vtex("status MyMod --json").clean().json();
    ["archive", "installed", "next"].map(|field| report[field].clone())
}

#[test]
fn a_week_with_status() {
    let sandbox = Sandbox::with_game();
    sandbox.vtex_with(&["add", "MyMod", "Sea's Robe"]).clean();
    let mut runs = vec![sandbox.vtex("status MyMod")];
    sandbox.paint(&picture("Robe_Female_BM.png"), 1);
    sandbox.paint_as(
        &picture("Robe_Male_BM.png"),
        &picture("Robe_Male_BM copy.png"),
        1,
    );
    sandbox.remove(&picture("Robe_Female_PM.png"));
    for line in [
        "status MyMod",
        "revert MyMod Robe_Female --layer Physical",
        "remove MyMod --unpainted",
        "remove MyMod Robe_Mail",
        "revert MyMod Robe_Male",
        "status MyMod",
    ] {
        runs.push(sandbox.vtex(line));
    }
    sandbox.follow(runs.last().unwrap(), "pack").clean();
    runs.push(sandbox.vtex("status MyMod"));
    snapshot("status", &transcripts(&runs));
}

#[test]
fn status_has_the_fields_that_scripts_rely_on_and_writes_nothing() {
    let sandbox = Sandbox::with_grass("--layer Normal");
    sandbox.paint(&picture("Grass_NM.png"), 1);
    sandbox.vtex("pack MyMod --install").clean();
    let state = || [sandbox.files(""), files_under(sandbox.cache())];
    let before = state();
    let report = sandbox.vtex("status MyMod --json").clean().json();
    assert_eq!(state(), before);
    let texture = &report["textures"][0];
    assert_eq!(
        [&texture["name"], &texture["readable_name"]],
        [&json!(gtex("Grass")), &json!("Grass")]
    );
    let normal = &texture["pictures"][1];
    assert_eq!(
        [&normal["layer"], &normal["state"]],
        [&json!(1), &json!("painted")]
    );
    assert_eq!(
        sandbox.path(normal["path"].as_str().unwrap()),
        sandbox.path(&picture("Grass_NM.png"))
    );
}

#[test]
fn up_to_date_goes_by_content() {
    let sandbox = Sandbox::with_grass("");
    assert_eq!(freshness(&sandbox), ["none", "none", "paint"]);
    sandbox.paint(&picture("Grass_BM.png"), 1);
    sandbox.vtex("pack MyMod").clean();
    assert_eq!(freshness(&sandbox), ["current", "none", "install"]);
    sandbox.vtex("pack MyMod --install").clean();
    sandbox.repaint(&picture("Grass_NM.png"), |_, _, pixel| pixel);
    std::fs::remove_dir_all(sandbox.cache().join("builds")).unwrap();
    assert_eq!(freshness(&sandbox), ["current", "current", "play"]);

    let changes: [&dyn Fn(); 6] = [
        &|| {
            sandbox.paint(&picture("Grass_BM.png"), 2);
            sandbox.age(&picture("Grass_BM.png"));
        },
        &|| {
            sandbox.paint(&picture("Grass_BM.png"), 3);
            sandbox.vtex("build MyMod").clean();
        },
        &|| sandbox.write("MyMod/Public/MyMod/Stats/a.txt", ""),
        &|| sandbox.remove("MyMod/Public/MyMod/Stats/a.txt"),
        &|| drop(sandbox.vtex("meta MyMod --author Me").clean()),
        &|| drop(sandbox.vtex("remove MyMod Grass").clean()),
    ];
    for change in changes {
        change();
        assert_eq!(freshness(&sandbox), ["stale", "stale", "install"]);
        sandbox.vtex("pack MyMod").clean();
        assert_eq!(freshness(&sandbox), ["current", "stale", "install"]);
        sandbox.vtex("pack MyMod --install").clean();
    }
    assert_eq!(freshness(&sandbox), ["current", "current", "add"]);
}

#[test]
fn a_damaged_picture_is_an_error_in_status() {
    let sandbox = Sandbox::with_grass("");
    sandbox.edit(&picture("Grass_BM.png"), |bytes| bytes.truncate(200));
    assert_eq!(sandbox.states("MyMod"), ["unknown", "original", "original"]);
    sandbox
        .vtex("status MyMod")
        .says("cut off")
        .says("Next, mend");
    sandbox
        .vtex("remove MyMod --unpainted")
        .ok()
        .says("cannot tell whether \"Grass\"");
    sandbox.vtex("revert MyMod Grass").clean();
    assert_eq!(sandbox.backup_in("MyMod").len(), 1);
}

#[test]
fn remove_keeps_all_that_it_takes_and_the_last_texture_can_go() {
    let sandbox = Sandbox::with_grass("");
    sandbox.own_art("Cloak");
    sandbox.vtex("add MyMod --new art").clean();
    sandbox.vtex_with(&["add", "MyMod", "Sea's Robe"]).clean();
    sandbox.replace(CONFIG, "<Textures>", "<Textures><!-- mine -->");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    sandbox.vtex("pack MyMod").clean();
    let before = sandbox.files("MyMod");
    sandbox
        .vtex("remove MyMod Grass Slip")
        .fails("has no texture \"Slip\"");
    assert_eq!(sandbox.files("MyMod"), before);

    sandbox
        .vtex_with(&["remove", "MyMod", "Sea's Robe", "clo*"])
        .clean()
        .says("Removed 4 textures");
    let after = sandbox.files("MyMod");
    let backup = sandbox.backup_in("MyMod");
    assert!(
        before
            .iter()
            .all(|(name, hash)| after.get(name) == Some(hash) || backup[name] == *hash)
    );
    assert!(
        sandbox.names("MyMod/Public/MyMod/Content").is_empty()
            && sandbox.names("MyMod/Originals").len() == 3
    );
    assert_eq!(sandbox.text(MAPPINGS).matches("GTexName").count(), 1);
    assert!(sandbox.text(CONFIG).contains("<!-- mine -->"));
    assert_eq!(sandbox.packed_grass()[0], [1]);

    sandbox.vtex("remove MyMod Grass").clean();
    sandbox
        .vtex("remove MyMod Grass")
        .fails("no textures at all");
    sandbox.vtex("pack MyMod").clean();
    assert!(
        sandbox
            .names_in(ARCHIVE)
            .iter()
            .all(|name| name.starts_with("Mods/"))
    );
    sandbox.vtex("add MyMod Grass").clean();
    assert_eq!(sandbox.packed_grass()[0], [0; 0]);
}

#[test]
fn remove_leaves_the_rest_of_a_bank_and_a_picture_that_others_use() {
    let sandbox = sample();
    sandbox.replace(SAMPLE_CONFIG, "Banner_PM.dds", "Shield_NM.dds");
    sandbox
        .vtex_with(&["remove", "Heraldry", "Herald's Shield"])
        .clean();
    assert!(
        sandbox
            .path("Heraldry/Public/Heraldry/Assets/Textures/Shield_NM.dds")
            .exists()
    );
    let mut resources = Vec::new();
    for name in sandbox
        .names("Heraldry/Public")
        .iter()
        .filter(|name| name.contains("/Content/"))
    {
        let bytes = sandbox.read(&format!("Heraldry/Public/{name}"));
        assert!(!String::from_utf8_lossy(&bytes).contains(SHIELD), "{name}");
        if name.ends_with(".lsf") {
            resources.extend(bank_resources(&bytes).unwrap());
        }
    }
    assert_eq!(
        resources,
        [("Heraldry_Banner".to_owned(), BANNER.to_owned())]
    );
}

#[test]
fn revert_keeps_the_form_and_the_other_layers() {
    let sandbox = Sandbox::with_grass("--format tga --normals opengl");
    sandbox.rename("BG3", "Gone");
    let fresh = sandbox.files(PICTURES);
    sandbox.paint(&picture("Grass_BM.tga"), 1);
    sandbox.paint(&picture("Grass_NM.tga"), 2);
    let painted = sandbox.files(PICTURES);
    sandbox
        .vtex("revert MyMod Grass --layer Colour")
        .fails("no layer");
    sandbox
        .vtex("revert MyMod Grass --layer normal")
        .clean()
        .says("Brought back 1 picture");
    sandbox
        .vtex("revert MyMod Grass --layer 1")
        .clean()
        .says("already");
    assert_eq!(
        sandbox.files(PICTURES)["Grass_NM.tga"],
        fresh["Grass_NM.tga"]
    );
    assert!(
        sandbox
            .backup_in("MyMod")
            .values()
            .eq([&painted["Grass_NM.tga"]])
    );
    assert_eq!(sandbox.packed_grass(), [&[1][..], &[], &[]]);

    sandbox.own_art("Cloak");
    sandbox.vtex("add MyMod --new art").clean();
    sandbox.vtex("revert MyMod Cloak").fails("has no original");
}

#[test]
fn meta_sets_details_and_keeps_the_rest_byte_for_byte() {
    let sandbox = Sandbox::with_grass("");
    let old = sandbox
        .text(META)
        .replace("<save>", "<!-- é -->\n<save>")
        .replace('\n', "\r\n");
    let old = format!("\u{FEFF}{old}");
    sandbox.write(META, &old);
    sandbox
        .vtex("meta MyMod")
        .clean()
        .says("version      1.0.0.0")
        .says("author       (none)");
    for version in ["1.x", "128", "1.2.3.4.5"] {
        sandbox
            .vtex(&format!("meta MyMod --author Me --mod-version {version}"))
            .fails("is not a version");
    }
    assert_eq!(sandbox.text(META), old);

    let set = [
        "meta",
        "MyMod",
        "--author",
        "A & \"B\"",
        "--description",
        "a\nb",
        "--mod-version",
        "1.2.3.4",
    ];
    sandbox
        .vtex_with(&set)
        .clean()
        .says("A & \"B\"")
        .says("1.2.3.4");
    let version = (1u64 << 55 | 2 << 47 | 3 << 31 | 4).to_string();
    let expected = old
        .replacen("36028797018963968", &version, 1)
        .replace(
            r#""Author" type="LSString" value="""#,
            r#""Author" type="LSString" value="A &amp; &quot;B&quot;""#,
        )
        .replace(
            r#""Description" type="LSString" value="""#,
            r#""Description" type="LSString" value="a&#10;b""#,
        );
    assert_eq!(sandbox.text(META), expected);
}

#[test]
fn a_new_folder_name_is_given_everywhere() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    let plain = |path: &str| resource("Wood").with("SourceFile", NewValue::ls_string(path));
    let paths = [
        "Generated/Public/MyMod/a.DDS",
        "Public/MyMod2/a.DDS",
        "Public/Shared/Mods/MyMod/a.DDS",
    ];
    sandbox.write(
        "MyMod/Public/MyMod/Content/a.lsf",
        lsf(&[region("TextureBank", paths.map(plain))]),
    );
    sandbox.write("MyMod/Generated/Public/MyMod/a.DDS", "");
    sandbox.write(
        "MyMod/Public/MyMod/GUI/a.lsx",
        r"<save><attribute value='public\mymod\GUI\b.dds'/></save>",
    );
    sandbox.vtex("pack MyMod").clean();
    sandbox
        .vtex("meta MyMod --folder Lawn")
        .ok()
        .says("name         Lawn");

    sandbox.vtex("verify MyMod").clean();
    let bank = lsf_nodes(
        &sandbox.read("MyMod/Public/Lawn/Content/a.lsf"),
        &["SourceFile"],
    )
    .unwrap();
    let found: Vec<_> = bank[1..]
        .iter()
        .map(|node| &node.attributes["SourceFile"])
        .collect();
    assert_eq!(found, ["Generated/Public/Lawn/a.DDS", paths[1], paths[2]]);
    assert!(
        sandbox
            .text("MyMod/Public/Lawn/GUI/a.lsx")
            .contains(r"public\Lawn\GUI\b.dds")
    );
    sandbox.vtex("pack MyMod").clean();
    assert_eq!(
        sandbox.packed("MyMod/Lawn.pak", &gtex("Grass")).unwrap()[0],
        [1]
    );
    for name in sandbox
        .names("MyMod")
        .iter()
        .filter(|name| !name.starts_with(".vtex-backup"))
    {
        let is_in_text =
            name.starts_with("Mods/") && sandbox.text(&format!("MyMod/{name}")).contains("MyMod");
        assert!(!name.contains("MyMod") && !is_in_text, "{name}");
    }
    sandbox.vtex("meta MyMod --folder LAWN").ok();
    sandbox.vtex("pack MyMod").clean().says("LAWN.pak");
}

#[test]
fn a_renaming_that_cannot_be_finished_is_not_begun() {
    let sandbox = Sandbox::with_grass("");
    sandbox.write("MyMod/Public/Lawn/Assets/Textures/Grass_BM.png", "another");
    let before = sandbox.files("MyMod");
    for (name, words) in [
        ("Lawn", "is in the way"),
        ("Gustav", "the game's own"),
        ("a/b", "cannot have \"/\""),
    ] {
        sandbox
            .vtex(&format!("meta MyMod --author Me --folder {name}"))
            .fails(words);
    }
    assert_eq!(sandbox.files("MyMod"), before);
}
