//! Exports from Substance Painter, Blender and texture libraries.

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::pictures::SIDE;
use crate::support::sets::config_text;
use crate::support::*;

const RED: [u8; 4] = [200, 40, 40, 255];

fn grey(value: u8) -> [u8; 4] {
    [value, value, value, 255]
}

fn export(sandbox: &Sandbox, start: &str, maps: &[(&str, [u8; 4])]) {
    for (ending, colour) in maps {
        sandbox.draw(&format!("{start}{ending}.png"), SIDE, *colour);
    }
}

fn substance_export(sandbox: &Sandbox) {
    let maps = [
        ("BaseColor", RED),
        ("Opacity", grey(90)),
        ("Metallic", grey(250)),
        ("Roughness", grey(60)),
        ("Mixed_AO", grey(180)),
        ("Normal_DirectX", [150, 90, 240, 255]),
        ("Normal_OpenGL", [150, 165, 240, 255]),
        ("Height", grey(1)),
    ];
    export(sandbox, "art/Cloak_", &maps);
}

#[track_caller]
fn assert_shows(sandbox: &Sandbox, source: &str, gtex: &str, layer: usize, expected: [u8; 4]) {
    let pixels = sandbox.pixels(source, gtex, layer).unwrap();
    for place in [(0, 0), (pixels.width() - 1, pixels.height() - 1)] {
        dds::assert_near(pixels[place].0, expected, &format!("layer {layer}"));
    }
}

fn own_gtex(sandbox: &Sandbox) -> String {
    let report = sandbox.vtex("status MyMod --json").json();
    report["textures"][0]["name"].as_str().unwrap().to_owned()
}

#[test]
fn a_substance_export_becomes_a_texture_and_exporting_again_is_all_it_takes() {
    let sandbox = Sandbox::new();
    substance_export(&sandbox);
    let run = sandbox.vtex("add MyMod --new art").ok();
    let id = run.out.split("the ID ").nth(1).unwrap()[..36].to_owned();
    snapshot("add_export", &run.transcript().replace(&id, "[ID]"));
    let gtex = own_gtex(&sandbox);
    sandbox.vtex("pack MyMod").clean();
    assert_shows(&sandbox, ARCHIVE, &gtex, 0, [200, 40, 40, 90]);
    assert_shows(&sandbox, ARCHIVE, &gtex, 1, [0, 90, 240, 150]);
    assert_shows(&sandbox, ARCHIVE, &gtex, 2, [250, 60, 180, 255]);
    assert!(!sandbox.names_in(ARCHIVE).concat().contains(".png"));

    let before = sandbox.files("MyMod");
    sandbox.vtex("add MyMod --new art").ok();
    assert_eq!(sandbox.files("MyMod"), before);

    sandbox.copy_folder(&sandbox.path("art"), PICTURES);
    sandbox.draw(&picture("Cloak_Roughness.png"), SIDE, grey(220));
    sandbox
        .vtex("status MyMod")
        .says("out of date")
        .never_says("warning");
    sandbox.vtex(&format!("diff {ARCHIVE} {CONFIG}")).exits(1);
    let report = sandbox.vtex("pack MyMod --json").clean().json();
    assert_eq!(report["sets"][0]["reused_layers"], 2);
    assert_shows(&sandbox, ARCHIVE, &gtex, 2, [250, 220, 180, 255]);

    sandbox.vtex("remove MyMod Cloak").ok();
    assert!(!sandbox.path(&picture("Cloak_Roughness.png")).exists());
    assert!(!sandbox.text(CONFIG).contains("Channel"));
}

#[test]
fn packed_and_inverted_maps_and_those_of_libraries_find_their_channels() {
    let orm = [180, 60, 250, 255];
    for (maps, expected) in [
        (&[("ORM", orm)][..], [250, 60, 180, 255]),
        (
            &[
                ("occlusionroughnessmetallic.1001", orm),
                ("Roughness_1001", grey(9)),
            ],
            [250, 9, 180, 255],
        ),
        (&[("GLOSSINESS", grey(55))], [0, 200, 255, 255]),
        (
            &[("Glossiness", grey(55)), ("rough_2k", grey(70))],
            [0, 70, 255, 255],
        ),
        (
            &[("PM", [10, 20, 200, 255]), ("Metalness", grey(99))],
            [99, 20, 200, 255],
        ),
        (&[("Ambient Occlusion", grey(99))], [0, 128, 99, 255]),
    ] {
        let sandbox = Sandbox::new();
        export(&sandbox, "art/a_", maps);
        sandbox.vtex("init art").ok().says("Comes from");
        sandbox.vtex("build art").clean();
        assert_shows(&sandbox, "art/Built", "a", 2, expected);
    }

    let sandbox = Sandbox::new();
    export(
        &sandbox,
        "art/a_",
        &[
            ("NormalGL", [150, 165, 240, 255]),
            ("Color.1001", RED),
            ("Color.1002", RED),
        ],
    );
    sandbox
        .vtex("init art")
        .ok()
        .says("several UDIM tiles")
        .never_says("assumed");
    sandbox.vtex("build art").clean();
    assert_shows(&sandbox, "art/Built", "a", 1, [0, 90, 240, 150]);
    assert_eq!(sandbox.pixels("art/Built", "a", 0), None);
}

#[test]
fn maps_of_other_sizes_and_row_orders_are_laid_over_each_other() {
    let sandbox = Sandbox::new();
    let halves = |side: u32| {
        image::RgbaImage::from_fn(side, side, |_, y| {
            image::Rgba(grey(if y < side / 2 { 0 } else { 255 }))
        })
    };
    sandbox.draw("Source/flat.png", 3, grey(99));
    halves(256).save(sandbox.path("Source/large.tga")).unwrap();
    halves(64).save(sandbox.path("Source/small.png")).unwrap();
    let layer = r#"<Texture Name="a"><Layer Name="Physical" Source="flat.png">
        <Channel Name="g" Source="large.tga"/><Channel Name="A" Source="small.png" Invert="true"/>
        </Layer></Texture>"#;
    sandbox.write("c.xml", config_text("Set", layer, ""));
    for (top, bottom) in [(127, 128), (128, 127)] {
        sandbox.vtex("build c.xml").clean();
        let pixels = sandbox.pixels("Built", "a", 2).unwrap();
        assert_eq!(pixels.dimensions(), (256, 256));
        dds::assert_near(pixels[(255, top)].0, [99, 0, 99, 255], "top");
        dds::assert_near(pixels[(0, bottom)].0, [99, 255, 99, 0], "bottom");
        let config = sandbox.text("c.xml");
        sandbox.write(
            "c.xml",
            config.replace("\"flat.png\">", "\"flat.png\" Flip=\"true\">"),
        );
    }

    for (from, to, words) in [
        (
            "Name=\"g\"",
            "Name=\"A\"",
            "The channel \"A\" is given twice",
        ),
        ("Name=\"g\"", "Name=\"Rough\"", "Use one of R, G, B, A"),
        (
            "large.tga",
            "gone.tga",
            "line 6: Source/gone.tga does not exist",
        ),
        (" Source=\"large.tga\"", "", "<Channel> has no Source"),
    ] {
        sandbox.write("c.xml", config_text("Set", &layer.replace(from, to), ""));
        sandbox.vtex("build c.xml").fails(words);
    }
}

#[test]
fn the_remedies_for_a_missing_layer_and_a_misnamed_packed_map_work() {
    let sandbox = Sandbox::new();
    export(
        &sandbox,
        "art/Cloak_",
        &[("BM", RED), ("PM", [250, 60, 0, 255])],
    );
    sandbox
        .vtex("add MyMod --new art")
        .ok()
        .says("end its name in _ORM");
    sandbox.rename("art/Cloak_PM.png", "art/Cloak_ORM.png");
    sandbox.vtex("add MyMod --new art").ok();

    let run = sandbox.vtex("pack MyMod").ok().says("none for Normal of");
    sandbox.follow(&run, "add").clean();
    sandbox.vtex("pack MyMod").clean();
    assert_shows(
        &sandbox,
        ARCHIVE,
        &own_gtex(&sandbox),
        1,
        [0, 128, 255, 128],
    );
    assert_shows(&sandbox, ARCHIVE, &own_gtex(&sandbox), 2, [0, 60, 250, 255]);
    assert_eq!(sandbox.states("MyMod"), ["own", "own", "own"]);
}

#[test]
fn two_exports_with_the_same_file_names_keep_apart() {
    let sandbox = Sandbox::new();
    export(&sandbox, "art/A/", &[("Roughness", grey(10))]);
    export(&sandbox, "art/B/", &[("Roughness", grey(240))]);
    for _ in 0..2 {
        sandbox.vtex("add MyMod --new art").ok();
        assert_eq!(
            sandbox.names(PICTURES),
            ["B/Roughness.png", "Roughness.png"]
        );
    }
}

#[test]
fn an_export_lies_over_a_texture_of_the_game_whose_other_channels_stay() {
    let sandbox = Sandbox::with_game();
    let grass = gtex("Grass");
    export(
        &sandbox,
        "art/Anything_",
        &[("BaseColor", RED), ("Roughness", grey(200))],
    );
    for _ in 0..2 {
        sandbox
            .vtex("add MyMod Grass --pictures art")
            .clean()
            .says("the original's");
        assert_eq!(
            sandbox.names(PICTURES),
            [
                "Anything_BaseColor.png",
                "Anything_Roughness.png",
                "Grass_NM.png"
            ]
        );
    }
    assert_eq!(sandbox.states("MyMod"), ["painted", "original", "painted"]);
    sandbox.vtex("pack MyMod").clean();
    // The game's Albedo is half transparent, and the export has no opacity.
    assert_shows(&sandbox, ARCHIVE, &grass, 0, [200, 40, 40, 128]);
    let [ours, theirs] =
        [ARCHIVE, "BG3/Data"].map(|source| sandbox.pixels(source, &grass, 2).unwrap());
    for (ours, theirs) in ours.pixels().zip(theirs.pixels()) {
        assert!(ours[1].abs_diff(200) < 4 && ours[3] == theirs[3]);
        assert!(ours[0].abs_diff(theirs[0]) < 12 && ours[2].abs_diff(theirs[2]) < 12);
    }

    sandbox.remove("MyMod/Originals/Grass_PM.dds");
    let run = sandbox.vtex("pack MyMod").exits(2);
    sandbox.follow(&run, "add").ok();
    sandbox.vtex("pack MyMod").clean();

    sandbox.draw(&picture("Anything_Roughness.tga"), SIDE, grey(30));
    let run = sandbox.vtex("pack MyMod").ok().says("newest picture");
    sandbox.follow(&run, "add").ok();
    sandbox.vtex("pack MyMod").clean();
    assert!(sandbox.pixels(ARCHIVE, &grass, 2).unwrap()[(0, 0)][1].abs_diff(30) < 4);

    sandbox
        .vtex("revert MyMod Grass")
        .clean()
        .says("What you had painted is in");
    assert_eq!(sandbox.states("MyMod"), ["original"; 3]);
    sandbox.vtex("pack MyMod").clean();
    sandbox.vtex(&format!("diff game {ARCHIVE} --common")).ok();
    sandbox.vtex("add MyMod Grass --pictures art").ok();
    assert_eq!(sandbox.states("MyMod"), ["painted", "original", "painted"]);
}

#[test]
fn a_painting_stays_under_a_map_and_is_kept_when_it_is_replaced() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_PM.png"), 3);
    sandbox.paint(&picture("Grass_BM.png"), 4);
    export(
        &sandbox,
        "art/a_",
        &[("Metallic", grey(130)), ("Color", [200, 40, 40, 99])],
    );
    sandbox
        .vtex("add MyMod Grass --pictures art")
        .ok()
        .says("moved the old Grass_BM.png");
    assert_eq!(sandbox.packed_grass(), [vec![], vec![], vec![3]]);
}

#[test]
fn with_several_textures_the_names_decide() {
    let sandbox = Sandbox::with_game();
    export(&sandbox, "art/a_", &[("Roughness", grey(200))]);
    sandbox
        .vtex("add MyMod Skin* --pictures art")
        .fails("Name it after one of");
    assert!(!sandbox.path("MyMod").exists());

    export(
        &sandbox,
        "art/Body_Skin_Scarred_",
        &[("Roughness", grey(99))],
    );
    sandbox
        .vtex("add MyMod Skin* --pictures art")
        .ok()
        .says("a_Roughness.png was left out");
    sandbox.vtex("remove MyMod --unpainted").ok();
    assert_eq!(own_gtex(&sandbox), gtex("Skin_Scarred"));
}
