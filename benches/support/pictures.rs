//! Pictures that compress about as game art does: patches of worn material on a plain ground.

use std::path::Path;

use image::RgbaImage;
use rayon::prelude::*;

use super::{vtex, write_config};

/// Smooth noise from 0 to 1, with `cells` bumps across the picture.
fn bumps(seed: u32, cells: f32, x: f32, y: f32) -> f32 {
    let corner = |x: f32, y: f32| {
        let mixed = (x as u32).wrapping_mul(0x85EB_CA6B)
            ^ (y as u32).wrapping_mul(0xC2B2_AE35)
            ^ seed.wrapping_mul(0x27D4_EB2F);
        ((mixed ^ mixed >> 15).wrapping_mul(0x2C1B_3C6D) >> 16) as f32 / 65535.0
    };
    let blend = |a: f32, b: f32, at: f32| a + (b - a) * at * at * (3.0 - 2.0 * at);
    let x = x * cells;
    let y = y * cells;
    let row = |y: f32| blend(corner(x, y), corner(x + 1.0, y), x.fract());
    blend(row(y), row(y + 1.0), y.fract())
}

fn pixel(seed: u32, layer: usize, x: f32, y: f32) -> [f32; 4] {
    if bumps(seed, 6.0, x, y) < 0.33 {
        return [
            [0.3, 0.3, 0.3, 1.0],
            [0.0, 0.5, 1.0, 0.5],
            [0.0, 0.7, 1.0, 1.0],
        ][layer];
    }
    let wear = |salt: u32| {
        0.5 * bumps(seed + salt, 20.0, x, y)
            + 0.35 * bumps(seed + salt + 1, 200.0, x, y)
            + 0.15 * bumps(seed + salt + 2, 900.0, x, y)
    };
    let worn = wear(1);
    let dye = bumps(seed + 9, 4.0, x, y);
    match layer {
        0 => [
            worn * (0.4 + 0.6 * dye),
            0.75 * worn,
            worn * (0.9 - 0.5 * dye),
            1.0,
        ],
        1 => [
            0.0,
            0.2 + 0.6 * bumps(seed + 4, 700.0, x, y),
            1.0,
            0.2 + 0.6 * bumps(seed + 5, 700.0, x, y),
        ],
        _ => [dye.round(), 0.25 + 0.6 * worn, 0.85 + 0.15 * dye, 1.0],
    }
}

pub fn draw(seed: u32, layer: usize, side: u32) -> RgbaImage {
    let at = |index: u32| {
        pixel(
            seed,
            layer,
            (index % side) as f32 / side as f32,
            (index / side) as f32 / side as f32,
        )
    };
    let pixels: Vec<[u8; 4]> = (0..side * side)
        .into_par_iter()
        .map(|index| at(index).map(|value| (value * 255.0) as u8))
        .collect();
    RgbaImage::from_raw(side, side, pixels.into_flattened()).unwrap()
}

/// Draws square textures `t0`, `t1`, … of these sides, and leaves them as DDS in `folder/NAME`.
pub fn draw_textures(folder: &Path, name: &str, sides: &[u32]) {
    std::fs::create_dir_all(folder.join("drawn")).unwrap();
    for ((index, &side), layer) in (0..)
        .zip(sides)
        .flat_map(|texture| (0..3).map(move |layer| (texture, layer)))
    {
        draw(100 * index + 20 * layer as u32, layer, side)
            .save(folder.join(format!("drawn/t{index}_{layer}.tga")))
            .unwrap();
    }
    write_config(
        &folder.join("drawn.xml"),
        "drawn",
        "tga",
        (0..sides.len()).map(|index| (format!("t{index}"), format!("t{index}"))),
    );
    vtex(folder, "build drawn.xml --fast -o drawn/set");
    vtex(folder, &format!("extract drawn/set -o {name}"));
    std::fs::remove_dir_all(folder.join("drawn")).unwrap();
}
