//! Every kind of picture that `build` takes.

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use vtex::format::BlockFormat;

use crate::support::Sandbox;
use crate::support::dds::{self, assert_near, first_pixel};
use crate::support::pictures::*;

#[test]
fn png_and_tga_of_every_depth_and_channel_count() {
    let color = flat(COLOR);
    let grey = flat([90, 90, 90, 80]);
    let pictures: [(DynamicImage, _); 8] = [
        (color.to_rgba8().into(), COLOR),
        (color.to_rgb8().into(), OPAQUE),
        (grey.to_luma8().into(), [90, 90, 90, 255]),
        (grey.to_luma_alpha8().into(), [90, 90, 90, 80]),
        (color.to_rgba16().into(), COLOR),
        (color.to_rgb16().into(), OPAQUE),
        (grey.to_luma16().into(), [90, 90, 90, 255]),
        (grey.to_luma_alpha16().into(), [90, 90, 90, 80]),
    ];
    for (at, (picture, expected)) in pictures.iter().enumerate() {
        assert_color(
            &format!("{:?}.png", picture.color()),
            &encoded(picture, ImageFormat::Png),
            *expected,
        );
        if at < 4 {
            assert_color(
                &format!("{:?}.TGA", picture.color()),
                &encoded(picture, ImageFormat::Tga),
                *expected,
            );
        }
    }
}

#[test]
fn png_and_tga_with_a_palette() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, SIDE, SIDE);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([0, 0, 0, 200, 100, 50].as_slice());
    encoder.set_trns([255, 80].as_slice());
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[1; PIXELS])
        .unwrap();
    assert_color("palette.png", &png, COLOR);

    let header = [0, 1, 1, 0, 0, 2, 0, 24, 0, 0, 0, 0, 128, 0, 128, 0, 8, 0];
    assert_color(
        "palette.tga",
        &[&header[..], &[0, 0, 0, 50, 100, 200], &[1; PIXELS]].concat(),
        OPAQUE,
    );
}

#[test]
fn dds_of_every_block_format() {
    use BlockFormat::*;
    let cases = [
        (Bc1, dds::classic(SIDE, SIDE, 1, b"DXT1")),
        (Bc2, dds::classic(SIDE, SIDE, 0, b"DXT3")),
        (Bc3, dds::extended(SIDE, SIDE, 1, 78, 1)),
        (Bc4, dds::classic(SIDE, SIDE, 1, b"ATI1")),
        (Bc5, dds::classic(SIDE, SIDE, 1, b"BC5U")),
        (Bc7, dds::extended(SIDE, SIDE, 1, 99, 1)),
    ];
    for (format, header) in cases {
        let mut block = vec![0; format.block_bytes()];
        vtex::internals::encode_blocks(format, &[[COLOR; 16]], &mut block);
        assert_color(
            &format!("{format}.dds"),
            &[header, block.repeat(PIXELS / 16)].concat(),
            vtex::internals::decode_block(format, &block)[0],
        );
    }
    let signed = [[100, 100, 0, 0, 0, 0, 0, 0], [156, 156, 0, 0, 0, 0, 0, 0]].concat();
    assert_color(
        "signed.dds",
        &[
            dds::extended(SIDE, SIDE, 1, 84, 1),
            signed.repeat(PIXELS / 16),
        ]
        .concat(),
        [228, 28, 0, 255],
    );
}

#[test]
fn uncompressed_dds() {
    let masked = |format| dds::header(SIDE, SIDE, 1, format);
    let floats: Vec<u8> = COLOR
        .iter()
        .flat_map(|&value| (f32::from(value) / 255.0).to_le_bytes())
        .collect();
    let cases: [(&str, Vec<u8>, &[u8], _); 7] = [
        (
            "bgra",
            masked([0x41, 0, 32, 0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000]),
            &[50, 100, 200, 80],
            COLOR,
        ),
        (
            "bgr",
            masked([0x40, 0, 24, 0xFF_0000, 0xFF00, 0xFF, 0]),
            &[50, 100, 200],
            OPAQUE,
        ),
        (
            "565",
            masked([0x40, 0, 16, 0xF800, 0x7E0, 0x1F, 0]),
            &[0x1F, 0xF8],
            [255, 0, 255, 255],
        ),
        (
            "grey and alpha",
            masked([0x2_0001, 0, 16, 0xFF, 0, 0, 0xFF00]),
            &[90, 80],
            [90, 90, 90, 80],
        ),
        ("rgba", dds::extended(SIDE, SIDE, 1, 29, 1), &COLOR, COLOR),
        (
            "16 bits",
            dds::extended(SIDE, SIDE, 1, 11, 1),
            &[190, 200, 110, 100, 40, 50, 90, 80],
            COLOR,
        ),
        ("floats", dds::extended(SIDE, SIDE, 1, 2, 1), &floats, COLOR),
    ];
    for (name, header, pixel, expected) in cases {
        assert_color(
            &format!("{name}.dds"),
            &[header, pixel.repeat(PIXELS)].concat(),
            expected,
        );
    }
}

#[test]
fn mips_that_are_there_pass_through_and_the_rest_are_made() {
    let source = dds::parse(&dds::bc3(512, 512, 1));
    let found = stored(
        "some.dds",
        &[
            dds::classic(512, 512, 2, b"DXT5"),
            source.mips[..2].concat(),
        ]
        .concat(),
        "Albedo",
    );
    assert!(found.mips[..2] == source.mips[..2] && found.mips[2] != source.mips[2]);
    assert_eq!(first_pixel(&found.mips[2])[3], 128);
}

#[test]
fn bc1_colours_become_bc3_without_loss() {
    let blocks: Vec<[u8; 8]> = (0..PIXELS / 16)
        .map(|at| {
            [
                at as u8,
                0xF0,
                (at >> 3) as u8,
                0x10,
                0xE4,
                at as u8,
                0x1B,
                0x77,
            ]
        })
        .collect();
    let found = stored(
        "bc1.dds",
        &[dds::classic(SIDE, SIDE, 1, b"DXT1"), blocks.concat()].concat(),
        "Albedo",
    );
    assert!(
        found.mips[0]
            == blocks
                .iter()
                .flat_map(|block| [[255, 255, 0, 0, 0, 0, 0, 0], *block].concat())
                .collect::<Vec<_>>()
    );
}

#[test]
fn mips_are_made_in_linear_light_for_srgb_layers_and_never_weighted_by_alpha() {
    let checks = RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        Rgba(if (x + y) % 2 == 0 {
            [255, 255, 255, 0]
        } else {
            [0, 0, 0, 255]
        })
    });
    let file = encoded(&checks.into(), ImageFormat::Png);
    assert_near(
        first_pixel(&stored("a.png", &file, "Albedo").mips[1]),
        [188, 188, 188, 128],
        "sRGB",
    );
    assert_near(
        first_pixel(&stored("a.png", &file, "Physical").mips[1]),
        [128; 4],
        "linear",
    );
}

#[test]
fn each_unusable_picture_gets_its_own_error() {
    let with_caps = |caps: u32| {
        let mut file = dds::bc3(SIDE, SIDE, 1);
        file[112..116].copy_from_slice(&caps.to_le_bytes());
        file
    };
    let noise: DynamicImage =
        RgbaImage::from_fn(SIDE, SIDE, |x, y| Rgba([(x * y) as u8, x as u8, 0, 255])).into();
    let cut = |file: Vec<u8>| file[..file.len() / 2].to_vec();
    let cases = [
        ("cube.dds", with_caps(0xFE00), "it is a cube map"),
        (
            "array.dds",
            [dds::extended(SIDE, SIDE, 1, 77, 4), vec![0; 4 * PIXELS]].concat(),
            "it is a texture array",
        ),
        (
            "hdr.dds",
            [dds::extended(SIDE, SIDE, 1, 95, 1), vec![0; PIXELS]].concat(),
            "BC6H_UF16, is not one that vtex reads",
        ),
        ("cut.dds", cut(dds::bc3(SIDE, SIDE, 1)), "cut off"),
        ("cut.png", cut(encoded(&noise, ImageFormat::Png)), "cut off"),
        ("cut.tga", cut(encoded(&noise, ImageFormat::Tga)), "cut off"),
        (
            "odd.png",
            encoded(&RgbaImage::new(1000, 600).into(), ImageFormat::Png),
            "Resize it to 512x256 or 1024x512",
        ),
    ];
    for (name, file, words) in cases {
        assert_refused(name, &file, words);
    }
}

#[test]
fn tga_alpha_means_what_the_file_says() {
    let tga = |bits: u8, descriptor: u8, pixel: &[u8], alpha_type: Option<u8>| {
        let header = [
            0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 128, 0, 128, 0, bits, descriptor,
        ];
        let mut file = [&header[..], &pixel.repeat(PIXELS)].concat();
        if let Some(alpha_type) = alpha_type {
            let area = (file.len() as u32).to_le_bytes();
            let footer = [&area[..], &[0; 4], b"TRUEVISION-XFILE.\0"].concat();
            file.extend([&[0xEF, 1][..], &[0; 492], &[alpha_type], &footer].concat());
        }
        file
    };
    let bgra = [50, 100, 200, 80];
    for (name, file, expected) in [
        ("unmarked", tga(32, 0, &bgra, None), COLOR),
        ("blank", tga(32, 0, &[50, 100, 200, 0], None), OPAQUE),
        (
            "clear",
            tga(32, 8, &[50, 100, 200, 0], None),
            [200, 100, 50, 0],
        ),
        ("no alpha", tga(32, 8, &bgra, Some(0)), OPAQUE),
        ("straight", tga(32, 8, &bgra, Some(3)), COLOR),
        (
            "premultiplied",
            tga(32, 8, &[16, 31, 63, 80], Some(4)),
            COLOR,
        ),
        (
            "24 bits with alpha bits",
            tga(24, 8, &bgra[..3], None),
            OPAQUE,
        ),
        ("1555", tga(16, 1, &[0x1F, 0x7C], Some(3)), [255, 0, 255, 0]),
        ("555", tga(16, 0, &[0xE0, 0x03], None), [0, 255, 0, 255]),
    ] {
        assert_color(&format!("{name}.tga"), &file, expected);
    }
    assert_refused("a.tga", &tga(32, 0x48, &bgra, None), "interleaved rows");
}

#[test]
fn dds_headers_with_known_quirks_are_read_and_others_refused() {
    let masked =
        |format, pixel: &[u8]| [dds::header(SIDE, SIDE, 1, format), pixel.repeat(PIXELS)].concat();
    let grey = masked([0x40, 0, 8, 0xFF, 0, 0, 0], &[90]);
    assert_color("grey as rgb.dds", &grey, [90, 90, 90, 255]);
    let grey_alpha = masked([0x2_0001, 0, 8, 0xFF, 0, 0, 0xFF00], &[90, 80]);
    assert_color("wrong bit count.dds", &grey_alpha, [90, 90, 90, 80]);
    let pillows = masked([0x2_0001, 0, 16, 0xFF, 0xFF, 0xFF, 0xFF00_0000], &[90, 80]);
    assert_color("from Pillow.dds", &pillows, [90, 90, 90, 80]);

    for (format, words) in [
        (
            [0x40, 0, 16, 0xFF_0000, 0xFF00, 0xFF, 0],
            "16 bits with the masks FF0000",
        ),
        ([0x40, 0, 32, 0xF0F, 0xF0, 0xF000, 0], "with the masks F0F"),
        (
            [0x40, 0, 32, 0xFF, 0xFF0, 0xF000, 0],
            "with the masks FF, FF0",
        ),
        ([0x40, 0, 32, 0, 0, 0, 0], "with the masks 0"),
        ([0x20, 0, 8, 0, 0, 0, 0], "a palette"),
        ([0x8_0000, 0, 16, 0xFF, 0xFF00, 0, 0], "a signed bump map"),
    ] {
        assert_refused("a.dds", &masked(format, &[0; 4]), words);
    }
    let mut padded = masked([0x40, 0, 24, 0xFF_0000, 0xFF00, 0xFF, 0], &[0; 4]);
    padded[8] |= 0x8;
    padded[20..24].copy_from_slice(&(4 * SIDE).to_le_bytes());
    assert_refused("a.dds", &padded, "rows are padded");
}

#[test]
fn premultiplied_dds_is_straightened_unless_lslib_takes_it() {
    let dark = [66, 33, 16, 84];
    let marked = |dxgi, pixels: Vec<u8>| {
        let mut header = dds::extended(SIDE, SIDE, 1, dxgi, 1);
        header[144] = 2;
        [header, pixels].concat()
    };
    assert_color(
        "a.dds",
        &marked(28, dark.repeat(PIXELS)),
        [200, 100, 49, 84],
    );

    let block = [84, 84, 0, 0, 0, 0, 0, 0, 0x02, 0x41, 0x02, 0x41, 0, 0, 0, 0];
    let blocks = block.repeat(PIXELS / 16);
    let dxt4 = [dds::classic(SIDE, SIDE, 1, b"DXT4"), blocks.clone()].concat();
    assert_color("a.dds", &dxt4, [200, 97, 49, 84]);

    let bright = [84, 84, 0, 0, 0, 0, 0, 0, 0, 0xC0, 0, 0xC0, 0, 0, 0, 0];
    let mislabelled = [&dxt4[..128], &bright.repeat(PIXELS / 16)].concat();
    assert_color("a.dds", &mislabelled, [197, 0, 0, 84]);

    let bc3 = marked(77, blocks.clone());
    assert!(stored("a.dds", &bc3, "Albedo").mips[0] == blocks);
    let run = build(&Sandbox::new(), "a.dds", &bc3, "Albedo");
    run.ok().says("marked as multiplied by alpha");
}

#[test]
fn bc3_that_lslib_takes_builds_untouched() {
    let whole = dds::bc3(256, 256, 1);
    let mut no_format_size = whole.clone();
    no_format_size[76] = 0;
    let short_tail = whole[..whole.len() - 40].to_vec();
    for file in [no_format_size, short_tail] {
        assert!(stored("a.dds", &file, "Albedo").mips[..3] == dds::parse(&whole).mips[..3]);
    }
    assert_refused("a.dds", &whole[..70_000], "cut off");
}

#[test]
fn jpeg_builds_the_way_up_that_it_says_and_only_if_whole() {
    let halves = RgbaImage::from_fn(SIDE, SIDE, |_, y| {
        Rgba(if y < 64 { OPAQUE } else { [0; 4] })
    });
    let jpeg = encoded(
        &DynamicImage::from(halves).to_rgb8().into(),
        ImageFormat::Jpeg,
    );
    assert_color("a.jpg", &jpeg, OPAQUE);

    let exif =
        b"\xFF\xE1\0\x22Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x03\0\0\0\0\0\0\0";
    let turned = [&jpeg[..2], exif, &jpeg[2..]].concat();
    assert_color("turned.jpeg", &turned, [0, 0, 0, 255]);
    assert_refused("a.jpg", &jpeg[..jpeg.len() - 100], "cut off");
}

#[test]
fn the_files_of_paint_programs_are_named() {
    for (name, start, words) in [
        ("a.psd", "8BPS", "Photoshop"),
        ("renamed.png", "8BPS", "Photoshop"),
        ("a.xcf", "gimp xcf", "GIMP"),
        ("a.kra", "PK\x03\x04", "Krita"),
    ] {
        let run = build(&Sandbox::new(), name, start.repeat(9).as_bytes(), "Albedo");
        run.fails(words).says("Export it as PNG");
    }
}

#[test]
fn a_picture_under_one_tile_fills_a_tile_in_its_textures_shape() {
    for side in [1, 4, 64] {
        let small = RgbaImage::from_pixel(side, side, Rgba(COLOR));
        assert_color("a.png", &encoded(&small.into(), ImageFormat::Png), COLOR);
    }
    let small = dds::bc3(32, 64, 1);
    let found = stored("a.dds", &small, "Albedo");
    assert_eq!([found.width, found.height], [128, 256]);
    assert_eq!(first_pixel(&found.mips[0]), first_pixel(&small[128..]));

    let sandbox = Sandbox::new();
    sandbox.write("art/a_BM.dds", dds::bc3(1024, 512, 1));
    sandbox.write("art/a_PM.dds", dds::bc3(4, 4, 1));
    sandbox.vtex("init art").ok();
    sandbox.vtex("build art").clean();
    sandbox.vtex("extract art/Built -o out").clean();
    let placeholder = dds::parse(&sandbox.read("out/a_2.dds"));
    assert_eq!([placeholder.width, placeholder.height], [256, 128]);

    let odd = encoded(&RgbaImage::new(20, 20).into(), ImageFormat::Png);
    assert_refused("a.png", &odd, "Resize it to 16x16 or 32x32");
    assert_refused("a.dds", &dds::bc3(1024, 1, 1), "too narrow");
}

#[test]
fn painting_a_png_or_tga_changes_only_the_blocks_that_it_touches() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut source = dds::classic(256, 256, 1, b"DXT5");
    source.extend(std::iter::repeat_with(|| random.u8(..)).take(256 * 256));
    for format in ["png", "tga"] {
        let sandbox = Sandbox::new();
        build(&sandbox, "a.dds", &source, "Albedo").ok();
        sandbox
            .vtex(&format!("extract Built --format {format} -o work"))
            .clean();
        let path = sandbox.path(&format!("work/a_0.{format}"));
        let mut painted = image::open(&path).unwrap().into_rgba8();
        painted.put_pixel(9, 9, Rgba([1, 2, 3, painted[(9, 9)][3]]));
        painted.save(&path).unwrap();

        sandbox.vtex("build work").clean();
        sandbox
            .vtex("extract work/Built --format png -o again")
            .clean();
        let again = image::open(sandbox.path("again/a_0.png"))
            .unwrap()
            .into_rgba8();
        for (x, y, pixel) in again.enumerate_pixels() {
            let is_touched = x / 4 == 2 && y / 4 == 2;
            assert!(is_touched || *pixel == painted[(x, y)], "{x}, {y}");
            assert_eq!(pixel[3], painted[(x, y)][3]);
        }
    }
}
