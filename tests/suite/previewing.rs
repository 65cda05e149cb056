//! `preview`.

use image::{Rgba, RgbaImage};

use crate::support::dds::assert_near;
use crate::support::sets::texture;
use crate::support::*;

fn drawn(sandbox: &Sandbox, arguments: &str) -> RgbaImage {
    sandbox
        .vtex(&format!("preview {arguments} -o sheet.png"))
        .clean();
    image::open(sandbox.path("sheet.png")).unwrap().to_rgba8()
}

#[test]
fn layers_stand_side_by_side_and_a_normal_maps_x_is_red() {
    let sandbox = Sandbox::new();
    for (name, color) in [
        ("a_BM.png", [200, 30, 30, 0]),
        ("a_NM.png", [0, 128, 255, 204]),
        ("a_PM.png", [0, 200, 90, 255]),
    ] {
        RgbaImage::from_pixel(256, 256, Rgba(color))
            .save(sandbox.path(name))
            .unwrap();
    }
    sandbox.vtex("init . --name Set").clean();
    sandbox.vtex("build .").clean();
    let sheet = drawn(&sandbox, "Built");
    let atlas = drawn(&sandbox, "Built --atlas");
    for (layer, expected) in
        (0..).zip([[200, 30, 30, 255], [204, 128, 230, 255], [0, 200, 90, 255]])
    {
        assert_near(sheet[(130 + 264 * layer, 150)].0, expected, "the sheet");
        assert_near(atlas[(500 + 1032 * layer, 500)].0, expected, "the atlas");
    }
    assert_eq!(atlas[(8, 500)].0, [255, 214, 0, 255], "the outline");
}

#[test]
fn the_finest_level_of_a_large_texture_is_not_read() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 512, 512).shrunk([1, 0, 0])], "");
    let whole = drawn(&sandbox, &set);
    sandbox.edit_gtp(&set, |gtp| gtp.pages[0].chunks[0].payload.clear());
    assert!(drawn(&sandbox, &set) == whole);
}

#[test]
fn a_damaged_texture_is_named_and_the_sheet_is_still_drawn() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    sandbox.edit_gtp(&set, |gtp| gtp.pages[0].chunks[0].payload.clear());
    sandbox
        .vtex(&format!("preview {set} -o sheet.png"))
        .fails("Texture \"a\"")
        .says("Drew 2 textures");
}

#[test]
fn what_is_too_much_for_one_sheet_goes_on_several() {
    let sandbox = Sandbox::new();
    let textures: Vec<_> = (0..210)
        .map(|index| texture(&index.to_string(), 128, 128))
        .collect();
    let set = sandbox.set("Set", &textures, "FastBuild=true");
    sandbox.write("out/sheet-2.png", "someone's work");
    let run = sandbox
        .vtex(&format!("preview {set} -o out/sheet.png"))
        .ok();
    run.says("210 textures on 2 sheets, out/sheet.png to out/sheet-2.png")
        .says(".vtex-backup");
    let size = |name| image::image_dimensions(sandbox.path(name)).unwrap();
    assert_eq!(size("out/sheet.png"), (8 + 9 * 416, 8 + 23 * 172));
    assert_eq!(size("out/sheet-2.png"), (8 + 9 * 416, 8 + 172));

    for name in ["A", "B", "C", "D"] {
        sandbox.set(name, &[texture(name, 128, 128)], "");
    }
    sandbox
        .vtex("preview . --atlas -o atlas.png")
        .clean()
        .says("on 2 sheets");
}
