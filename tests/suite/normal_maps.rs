//! Ordinary normal maps, and the game's.

use image::ImageFormat;

use crate::support::Sandbox;
use crate::support::dds::{self, assert_near, first_pixel};
use crate::support::pictures::*;

const ORDINARY: [u8; 4] = [150, 90, 240, 255];
const IN_GAME: [u8; 4] = [0, 90, 240, 150];

fn png(color: [u8; 4]) -> Vec<u8> {
    encoded(&flat(color), ImageFormat::Png)
}

fn with_attribute(sandbox: &Sandbox, value: &str) {
    sandbox.replace(
        "c.xml",
        " Source=",
        &format!(" Normals=\"{value}\" Source="),
    );
}

fn built_pixel(sandbox: &Sandbox) -> [u8; 4] {
    sandbox.vtex("extract Built -o out --force").ok();
    first_pixel(&dds::parse(&sandbox.read("out/a_1.dds")).mips[0])
}

#[test]
fn each_wrong_layout_gets_its_remedy_and_a_right_one_none() {
    for (color, remedy) in [
        (ORDINARY, "add Normals=\"directx\""),
        ([150, 90, 0, 255], "add Normals=\"directx\""),
        ([0, 90, 240, 255], "with its alpha channel"),
        ([255, 90, 0, 150], "Fill that channel with white"),
    ] {
        let run = build(&Sandbox::new(), "n.png", &png(color), "Normal").ok();
        run.says("light Source/n.png wrongly").says(remedy);
    }
    build(&Sandbox::new(), "n.png", &png(IN_GAME), "Normal").clean();
    build(&Sandbox::new(), "n.png", &png(ORDINARY), "Albedo").clean();
}

#[test]
fn the_attribute_converts_and_without_it_bc3_stays_as_it_is() {
    let mut block = [0; 16];
    vtex::internals::encode_blocks(
        vtex::format::BlockFormat::Bc3,
        &[[ORDINARY; 16]],
        &mut block,
    );
    let blocks = block.repeat(PIXELS / 16);
    let bc3 = [dds::classic(SIDE, SIDE, 1, b"DXT5"), blocks.clone()].concat();
    assert!(stored("n.dds", &bc3, "Normal").mips[0] == blocks);

    for (name, file) in [("n.png", png(ORDINARY)), ("n.dds", bc3)] {
        for (kind, expected) in [("directx", IN_GAME), ("OpenGL", [0, 165, 240, 150])] {
            let sandbox = Sandbox::new();
            build(&sandbox, name, &file, "Normal").says("ordinary normal map");
            with_attribute(&sandbox, kind);
            sandbox.vtex("build c.xml").clean();
            assert_near(built_pixel(&sandbox), expected, kind);
        }
    }
}

#[test]
fn a_misplaced_attribute_is_pointed_out() {
    let attempt = |layer, value| {
        let sandbox = Sandbox::new();
        build(&sandbox, "n.png", &png(IN_GAME), layer).clean();
        with_attribute(&sandbox, value);
        sandbox.vtex("build c.xml")
    };
    attempt("Normal", "directx").ok().says("remove Normals");
    attempt("Normal", "direct").fails("Did you mean \"directx\"");
    attempt("Albedo", "opengl").fails("Move it to the Normal layer");
}

#[test]
fn bc5_is_converted_with_z_computed() {
    let block = [[200, 200, 0, 0, 0, 0, 0, 0], [100, 100, 0, 0, 0, 0, 0, 0]].concat();
    let bc5 = [
        dds::classic(SIDE, SIDE, 1, b"ATI2"),
        block.repeat(PIXELS / 16),
    ]
    .concat();
    let sandbox = Sandbox::new();
    build(&sandbox, "n.dds", &bc5, "Normal").clean();
    assert_near(built_pixel(&sandbox), [0, 100, 229, 200], "BC5");
    with_attribute(&sandbox, "opengl");
    sandbox.vtex("build c.xml").clean();
    assert_near(built_pixel(&sandbox), [0, 155, 229, 200], "BC5 for OpenGL");
}

#[test]
fn an_extracted_ordinary_map_builds_back_with_every_pixel() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut source = dds::classic(SIDE, SIDE, 1, b"DXT5");
    for _ in 0..PIXELS / 16 {
        let no_red = !(0xF800_F800 << 64);
        source.extend((random.u128(..) & no_red).to_le_bytes());
    }
    for (kind, flips_green) in [("directx", false), ("opengl", true)] {
        let sandbox = Sandbox::new();
        build(&sandbox, "n.dds", &source, "Normal").clean();
        sandbox
            .vtex(&format!(
                "extract Built --format png --normals {kind} -o work"
            ))
            .clean();
        let [_, y, z, x] = first_pixel(&source[128..]);
        let y = if flips_green { 255 - y } else { y };
        let ordinary = image::open(sandbox.path("work/a_1.png"))
            .unwrap()
            .into_rgba8();
        assert_eq!(ordinary[(0, 0)].0, [x, y, z, 255]);

        sandbox.vtex("build work").clean();
        sandbox.vtex("extract Built --format png -o before").clean();
        sandbox
            .vtex("extract work/Built --format png -o after")
            .clean();
        assert!(sandbox.read("before/a_1.png") == sandbox.read("after/a_1.png"));
        sandbox
            .vtex("extract Built --normals opengl")
            .fails("Add --format png");
    }
}

#[test]
fn init_converts_ordinary_maps_and_says_what_it_assumed() {
    let sandbox = Sandbox::new();
    sandbox.write("art/Hilt NormalMap.png", png(ORDINARY));
    sandbox.write("art/Cape/NM.png", png(IN_GAME));
    sandbox.write("art/Cape/BM.psd", "8BPS");
    let run = sandbox.vtex("init art").ok().says("assumed the DirectX");
    run.says("\n  Cape\n  Hilt").says("Export it as PNG");
    let config = sandbox.text("art/VTexConfig.xml");
    assert!(config.contains("\"Hilt NormalMap.png\" Normals=\"directx\" />"));
    assert!(config.contains("\"Cape/NM.png\" />"));
    sandbox.vtex("build art").clean();
}
