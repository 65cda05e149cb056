//! Files as paint programs really save them.

use std::io::Cursor;

use image::ImageFormat;
use moxcms::{ColorProfile, curve_from_gamma};
use vtex::format::BlockFormat::Bc3;

use crate::support::dds::{self, assert_near, first_pixel};
use crate::support::pictures::*;
use crate::support::sets::texture;
use crate::support::*;

fn profile(gamma: f32) -> Vec<u8> {
    let mut profile = ColorProfile::new_srgb();
    profile.cicp = None;
    for curve in [
        &mut profile.red_trc,
        &mut profile.green_trc,
        &mut profile.blue_trc,
    ] {
        *curve = Some(curve_from_gamma(gamma));
    }
    profile.encode().unwrap()
}

/// With 16 bits, of which the darkest channel needs more than 8.
const LIGHT: [u16; 4] = [0x8000, 0x3700, 0x0060, 0x8000];

fn png(profile: Option<Vec<u8>>) -> Vec<u8> {
    let mut info = png::Info::with_size(SIDE, SIDE);
    info.color_type = png::ColorType::Rgba;
    info.bit_depth = png::BitDepth::Sixteen;
    info.source_gamma = Some(png::ScaledFloat::new(1.0));
    info.icc_profile = profile.map(Into::into);
    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(&mut file, info)
        .unwrap()
        .write_header()
        .unwrap();
    writer
        .write_image_data(&LIGHT.map(u16::to_be_bytes).as_flattened().repeat(PIXELS))
        .unwrap();
    writer.finish().unwrap();
    file
}

fn tiff(profile: &[u8]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    let mut picture = encoder
        .new_image::<tiff::encoder::colortype::RGBA16>(SIDE, SIDE)
        .unwrap();
    picture
        .encoder()
        .write_tag(tiff::tags::Tag::IccProfile, profile)
        .unwrap();
    picture.write_data(&LIGHT.repeat(PIXELS)).unwrap();
    file.into_inner()
}

#[test]
fn only_a_linear_profile_converts_and_only_an_srgb_layer() {
    let as_stored = [128, 55, 0, 128];
    let converted = [188, 128, 5, 128];
    assert_color("a.png", &png(Some(profile(1.0))), converted);
    assert_color("a.tif", &tiff(&profile(1.0)), converted);
    assert_color("a.png", &png(Some(profile(2.2))), as_stored);
    assert_color("a.png", &png(Some(b"no profile".to_vec())), as_stored);
    assert_color("a.png", &png(None), as_stored);
    let physical = stored("a.png", &png(Some(profile(1.0))), "Physical");
    assert_near(first_pixel(&physical.mips[0]), as_stored, "data");
}

#[test]
fn an_ordinary_normal_map_with_a_soft_edge_counts_as_an_opaque_one() {
    let soft = image::RgbaImage::from_fn(SIDE, SIDE, |x, _| {
        image::Rgba([150, 90, 240, (x * 12).min(255) as u8])
    });
    let sandbox = Sandbox::new();
    build(
        &sandbox,
        "a_NM.png",
        &encoded(&soft.into(), ImageFormat::Png),
        "Normal",
    )
    .says("ordinary normal map");
    sandbox.vtex("init Source").ok().says("assumed the DirectX");
    sandbox.vtex("build Source").clean();
    assert_near(
        sandbox.pixels("Source/Built", "a", 1).unwrap()[(5, 0)].0,
        [0, 90, 240, 150],
        "edge",
    );
}

fn flat_blocks(colour: [u8; 4], count: usize) -> Vec<u8> {
    let mut block = [0; 16];
    vtex::internals::encode_blocks(Bc3, &[[colour; 16]], &mut block);
    block.repeat(count)
}

#[test]
fn mips_that_show_another_picture_are_kept_and_told_of() {
    let old = [20, 20, 200, 255];
    let file = |painted_blocks: usize| {
        let rest = 1024 + 256 + 64 + 16 + 4 + 3 - painted_blocks;
        [
            dds::classic(SIDE, SIDE, 8, b"DXT5"),
            flat_blocks(OPAQUE, painted_blocks),
            flat_blocks(old, rest),
        ]
        .concat()
    };
    build(&Sandbox::new(), "a.dds", &file(0), "Albedo").clean();
    for painted_blocks in [128, 1024] {
        build(&Sandbox::new(), "a.dds", &file(painted_blocks), "Albedo")
            .ok()
            .says("show another picture");
    }
    assert_near(
        first_pixel(&stored("a.dds", &file(1024), "Albedo").mips[1]),
        old,
        "mip 1",
    );
}

#[test]
fn a_header_may_be_odd_where_that_changes_nothing() {
    let blocks = flat_blocks(COLOR, PIXELS / 16);
    let with = |header: &[u8], at: usize, word: &[u8]| {
        let mut file = [header, &blocks].concat();
        file[at..][..word.len()].copy_from_slice(word);
        file
    };
    let classic = dds::classic(SIDE, SIDE, 1, b"DXT5");
    let extended = dds::extended(SIDE, SIDE, 1, 77, 1);
    let of_both = [
        (4, 24u32),
        (8, 0),
        (8, u32::MAX),
        (20, 1),
        (24, 7),
        (76, 0),
        (80, 0),
        (80, 0x41),
        (88, 32),
        (108, 0),
    ];
    let of_extended = [(132, 0), (132, 99), (140, 0), (144, 7), (144, 0x100)];
    let cases = of_both
        .iter()
        .flat_map(|field| [(&classic, field), (&extended, field)]);
    for (header, (at, word)) in cases.chain(of_extended.iter().map(|field| (&extended, field))) {
        assert!(
            stored("a.dds", &with(header, *at, &word.to_le_bytes()), "Albedo").mips[0] == blocks,
            "{at}"
        );
    }

    for (mark, name) in [
        ("YCG1", "YCoCg"),
        ("YCG2", "YCoCg scaled"),
        ("AEXP", "Alpha Exponent"),
    ] {
        assert_refused(
            "a.dds",
            &with(&classic, 32, format!("GIMP-DDS....{mark}").as_bytes()),
            name,
        );
    }
}

#[test]
fn add_says_which_pictures_are_equal() {
    let sandbox = Sandbox::new();
    let textures =
        [("a", 1), ("b", 1), ("c", 20)].map(|(name, seed)| texture(name, 128, 128).seeded(seed));
    let set = sandbox.set("Base", &textures, "");
    let run = sandbox
        .vtex(&format!("add MyMod * --layer Albedo --from {set}"))
        .clean();
    run.says("a_BM.png and MyMod/Public/MyMod/Assets/Textures/b_BM.png are equal pictures");
}

#[test]
fn a_mod_that_needed_no_script_extender_is_told_once_that_it_does() {
    let sandbox = Sandbox::new();
    sandbox.own_art("Cloak");
    sandbox.write("Old/Mods/Old/meta.lsx", mods::meta("Old"));
    sandbox
        .vtex("add Old --new art")
        .ok()
        .says("needed no Script Extender so far");
    sandbox.own_art("Hat");
    sandbox.vtex("add Old --new art").clean();
    sandbox.vtex("add New --new art").clean();
}
