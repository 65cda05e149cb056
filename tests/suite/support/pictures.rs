//! Building one picture, and looking at what the set holds of it.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

use super::dds::{self, Dds, assert_near, first_pixel};
use super::sets::config_text;
use super::{Run, Sandbox};

pub const SIDE: u32 = 128;
pub const PIXELS: usize = (SIDE * SIDE) as usize;
pub const COLOR: [u8; 4] = [200, 100, 50, 80];
pub const OPAQUE: [u8; 4] = [200, 100, 50, 255];

pub fn build(sandbox: &Sandbox, name: &str, file: &[u8], layer: &str) -> Run {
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
pub fn stored(name: &str, file: &[u8], layer: &str) -> Dds {
    let sandbox = Sandbox::new();
    build(&sandbox, name, file, layer).ok();
    sandbox.vtex("extract Built -o out").clean();
    dds::parse(&sandbox.read(&format!("out/{}", sandbox.names("out")[1])))
}

#[track_caller]
pub fn assert_color(name: &str, file: &[u8], expected: [u8; 4]) {
    stored(name, file, "Albedo").mips[..2]
        .iter()
        .for_each(|mip| assert_near(first_pixel(mip), expected, name));
}

pub fn encoded(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn flat(color: [u8; 4]) -> DynamicImage {
    RgbaImage::from_pixel(SIDE, SIDE, Rgba(color)).into()
}

#[track_caller]
pub fn assert_refused(name: &str, file: &[u8], words: &str) {
    let run = build(&Sandbox::new(), name, file, "Albedo").fails(words);
    run.says("line 5: ").says(&format!("Source/{name}"));
}
