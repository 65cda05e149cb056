//! Every kind of picture that `build` takes.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use vtex::format::BlockFormat;

use crate::support::dds::{self, Dds, assert_near, first_pixel};
use crate::support::sets::config_text;
use crate::support::{Run, Sandbox};

const SIDE: u32 = 128;
const PIXELS: usize = (SIDE * SIDE) as usize;
const COLOR: [u8; 4] = [200, 100, 50, 80];
const OPAQUE: [u8; 4] = [200, 100, 50, 255];

fn build(sandbox: &Sandbox, name: &str, file: &[u8], layer: &str) -> Run {
    sandbox.write(&format!("Source/{name}"), file);
    sandbox.write(
        "c.xml",
        config_text(
            "Set",
            &format!("<Texture Name=\"a\"><Layer Name=\"{layer}\" Source=\"{name}\"/></Texture>"),
            "",
        ),
    );
    sandbox.vtex("build c.xml")
}

/// What a set that is built from `file` holds.
fn stored(name: &str, file: &[u8], layer: &str) -> Dds {
    let sandbox = Sandbox::new();
    build(&sandbox, name, file, layer).ok();
    sandbox.vtex("extract Built -o out").clean();
    dds::parse(&sandbox.read(&format!("out/{}", sandbox.names("out")[1])))
}

#[track_caller]
fn assert_color(name: &str, file: &[u8], expected: [u8; 4]) {
    stored(name, file, "Albedo").mips[..2]
        .iter()
        .for_each(|mip| assert_near(first_pixel(mip), expected, name));
}

fn encoded(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn flat(color: [u8; 4]) -> DynamicImage {
    RgbaImage::from_pixel(SIDE, SIDE, Rgba(color)).into()
}

#[test]
fn png_and_tga_of_every_depth_and_channel_count() {
    let (color, grey) = (flat(COLOR), flat([90, 90, 90, 80]));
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

/// A little-endian TIFF whose strips are `strips`. `tags` are numbers with their 16-bit values.
fn tiff(strips: &[Vec<u8>], tags: &[(u16, &[u16])]) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    let mut append = |bytes: &[u8]| {
        file.extend(bytes);
        (file.len() - bytes.len()) as u32
    };
    let longs = |values: Vec<u32>| {
        (
            4u16,
            values.len(),
            values
                .iter()
                .flat_map(|value| value.to_le_bytes())
                .collect::<Vec<_>>(),
        )
    };
    let shorts = |values: &[u16]| {
        (
            3u16,
            values.len(),
            values
                .iter()
                .flat_map(|value| value.to_le_bytes())
                .collect::<Vec<_>>(),
        )
    };
    let mut entries = std::collections::BTreeMap::from([
        (256, longs(vec![SIDE])),
        (257, longs(vec![SIDE])),
        (278, longs(vec![SIDE])),
    ]);
    entries.insert(
        273,
        longs(strips.iter().map(|strip| append(strip)).collect()),
    );
    entries.insert(
        279,
        longs(strips.iter().map(|strip| strip.len() as u32).collect()),
    );
    entries.extend(tags.iter().map(|(tag, values)| (*tag, shorts(values))));

    let mut directory = (entries.len() as u16).to_le_bytes().to_vec();
    for (tag, (kind, count, mut value)) in entries {
        value = if value.len() > 4 {
            append(&value).to_le_bytes().into()
        } else {
            value
        };
        value.resize(4, 0);
        directory.extend(
            [
                &tag.to_le_bytes()[..],
                &kind.to_le_bytes(),
                &(count as u32).to_le_bytes(),
                &value,
            ]
            .concat(),
        );
    }
    let at = append(&[directory, vec![0; 4]].concat());
    file[4..8].copy_from_slice(&at.to_le_bytes());
    file
}

#[test]
fn tiff_of_every_kind() {
    const BITS: u16 = 258;
    const KIND: u16 = 262;
    const SAMPLES: u16 = 277;
    const EXTRA: u16 = 338;
    let one = |pixel: &[u8]| vec![pixel.repeat(PIXELS)];
    let palette: Vec<u16> = [200, 100, 50]
        .iter()
        .flat_map(|value| (0..16).map(move |at| if at == 3 { value * 257 } else { 0 }))
        .collect();
    let cases = [
        (
            "rgb",
            tiff(
                &one(&COLOR[..3]),
                &[(BITS, &[8; 3]), (KIND, &[2]), (SAMPLES, &[3])],
            ),
            OPAQUE,
        ),
        (
            "rgba",
            tiff(
                &one(&COLOR),
                &[
                    (BITS, &[8; 4]),
                    (KIND, &[2]),
                    (SAMPLES, &[4]),
                    (EXTRA, &[2]),
                ],
            ),
            COLOR,
        ),
        (
            "alpha as data",
            tiff(
                &one(&COLOR),
                &[
                    (BITS, &[8; 4]),
                    (KIND, &[2]),
                    (SAMPLES, &[4]),
                    (EXTRA, &[0]),
                ],
            ),
            COLOR,
        ),
        (
            "16 bits",
            tiff(
                &one(&[190, 200, 110, 100, 40, 50, 90, 80]),
                &[
                    (BITS, &[16; 4]),
                    (KIND, &[2]),
                    (SAMPLES, &[4]),
                    (EXTRA, &[2]),
                ],
            ),
            COLOR,
        ),
        (
            "planes",
            tiff(
                &[200, 100, 50].map(|value| vec![value; PIXELS]),
                &[(BITS, &[8; 3]), (KIND, &[2]), (SAMPLES, &[3]), (284, &[2])],
            ),
            OPAQUE,
        ),
        (
            "grey",
            tiff(&one(&[90]), &[(BITS, &[8]), (KIND, &[1])]),
            [90, 90, 90, 255],
        ),
        (
            "inverted grey",
            tiff(&one(&[55]), &[(BITS, &[8]), (KIND, &[0])]),
            [200, 200, 200, 255],
        ),
        (
            "grey and alpha",
            tiff(
                &one(&[90, 80]),
                &[
                    (BITS, &[8; 2]),
                    (KIND, &[1]),
                    (SAMPLES, &[2]),
                    (EXTRA, &[2]),
                ],
            ),
            [90, 90, 90, 80],
        ),
        (
            "palette",
            tiff(
                &[vec![0x33; PIXELS / 2]],
                &[(BITS, &[4]), (KIND, &[3]), (320, &palette)],
            ),
            OPAQUE,
        ),
    ];
    for (name, file, expected) in cases {
        assert_color(&format!("{name}.tif"), &file, expected);
    }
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
        vtex::internals::encode_block(format, &[COLOR; 16], &mut block);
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
    assert_eq!(first_pixel(&found.mips[2])[3], 255);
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
            "cut.tif",
            cut(tiff(&[vec![0; PIXELS]], &[(258, &[8]), (262, &[1])])),
            "cut off",
        ),
        (
            "odd.png",
            encoded(&RgbaImage::new(1000, 600).into(), ImageFormat::Png),
            "Resize it to 512x512 or 1024x1024",
        ),
    ];
    for (name, file, words) in cases {
        build(&Sandbox::new(), name, &file, "Albedo")
            .fails(words)
            .says("line 5: ")
            .says(&format!("Source/{name}"));
    }
}

#[test]
fn a_normal_map_without_alpha_gets_a_warning() {
    build(
        &Sandbox::new(),
        "n.png",
        &encoded(&flat(COLOR).to_rgb8().into(), ImageFormat::Png),
        "Normal",
    )
    .ok()
    .says("has no alpha channel");
}
