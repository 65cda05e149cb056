//! Makes the sample mod's pictures, its mesh, and the files that name them.
//!
//!     cargo run --example draw_sample -- samples/Heraldry
//!
//! The pictures are painted as PNG, and become DDS by a trip through a tile set.

#[path = "../tests/suite/support/dds.rs"]
#[allow(dead_code, clippy::unwrap_used, reason = "it is shared with the tests")]
mod dds;
#[path = "../tests/suite/support/meshes.rs"]
#[allow(dead_code, clippy::unwrap_used, reason = "it is shared with the tests")]
mod meshes;
#[path = "../tests/suite/support/resources.rs"]
#[allow(dead_code, clippy::unwrap_used, reason = "it is shared with the tests")]
mod resources;

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};

use image::{Rgba, RgbaImage};
use vtex::ops;

/// A surface at one place.
struct Surface {
    color: [f32; 3],
    height: f32,
    is_metal: bool,
}

fn shield(x: f32, y: f32) -> Surface {
    let radius = (x - 0.5).hypot(y - 0.5);
    let angle = (y - 0.5).atan2(x - 0.5);
    let is_metal = radius < 0.13 + 0.04 * (8.0 * angle).cos() || (0.42..0.47).contains(&radius);
    let paint = if (4.0 * angle).sin() > 0.0 {
        [0.62, 0.09, 0.12]
    } else {
        [0.9, 0.86, 0.76]
    };
    let planks = (x * TAU * 4.0).sin().abs().powf(0.2);
    match (is_metal, radius < 0.47) {
        (true, _) => Surface {
            color: [0.86, 0.68, 0.26],
            height: 2.0 + 8.0 * (0.5 - radius),
            is_metal,
        },
        (_, true) => Surface {
            color: paint.map(|channel| channel * (0.6 + 0.4 * planks)),
            height: planks,
            is_metal,
        },
        _ => Surface {
            color: [0.16, 0.13, 0.11],
            height: 0.0,
            is_metal,
        },
    }
}

fn banner(x: f32, y: f32) -> Surface {
    let folds = (x * TAU * 5.0 + 2.0 * y).sin();
    let chevron = (y + ((x * 4.0).fract() - 0.5).abs() * 0.5 - 0.62).abs();
    let is_metal = chevron < 0.07 || !(0.06..0.94).contains(&y);
    let cloth = if is_metal {
        [0.82, 0.84, 0.88]
    } else {
        [0.1, 0.24, 0.58]
    };
    Surface {
        color: cloth.map(|channel| channel * (0.85 + 0.15 * folds)),
        height: 3.0 * folds + f32::from(is_metal),
        is_metal,
    }
}

/// Saves the game's three layers. Physical is half size, as it often is.
fn save(
    folder: &Path,
    name: &str,
    width: u32,
    height: u32,
    surface: fn(f32, f32) -> Surface,
) -> image::ImageResult<()> {
    let layer = |suffix: &str, shrink: u32, pixel: &dyn Fn(f32, f32) -> [f32; 4]| {
        let width = width / shrink;
        let height = height / shrink;
        let at = |x: u32, y: u32| {
            pixel(x as f32 / width as f32, y as f32 / height as f32)
                .map(|value| (value * 255.0).round() as u8)
        };
        RgbaImage::from_fn(width, height, |x, y| Rgba(at(x, y)))
            .save(folder.join(format!("{name}_{suffix}.png")))
    };
    layer("BM", 1, &|x, y| {
        let [r, g, b] = surface(x, y).color;
        [r, g, b, 1.0]
    })?;
    layer("NM", 1, &|x, y| {
        let slope = |dx: f32, dy: f32| {
            (0.5 + 0.25 * (surface(x - dx, y - dy).height - surface(x + dx, y + dy).height))
                .clamp(0.2, 0.8)
        };
        [0.0, slope(0.0, 0.006), 1.0, slope(0.006, 0.0)]
    })?;
    layer("PM", 2, &|x, y| {
        if surface(x, y).is_metal {
            [1.0, 0.3, 1.0, 1.0]
        } else {
            [0.0, 0.8, 0.9, 1.0]
        }
    })
}

/// Each texture's name, its GTex name as the config has it, and its resource's ID.
const TEXTURES: [[&str; 3]; 2] = [
    [
        "Shield",
        "5b1e7c0d9a3f4e62b8d41c7a90f3e215",
        "0f6d2c84-71b5-4a9e-8c30-d25e94a7b601",
    ],
    [
        "Banner",
        "c47a02e6f18d4b3c95e07d2b6a1f8c34",
        "93a8e5f1-2c47-4d06-b1f9-6e0c83d5a742",
    ],
];

const MASK: &str = "Heraldry_Shield_MSKcloth";
const MASK_FILE: &str = "Generated/Public/Heraldry/Assets/Heraldry_Shield_MSKcloth.DDS";
const MESH_FILE: &str = "Generated/Public/Heraldry/Assets/Heraldry_Shield.GR2";

/// The pale wedges are `Cloth_Primary`, the metal `Metal_Primary`, and the rest `Custom_2`.
fn shield_mask() -> Vec<u8> {
    let slot = |x, y| match shield(x, y) {
        Surface { is_metal: true, .. } => [0, 255, 128, 255],
        Surface {
            color: [_, green, _],
            ..
        } if green > 0.4 => [255, 128, 0, 255],
        _ => [128, 255, 0, 255],
    };
    dds::of_pixels(
        dds::classic(256, 256, 9, b"DXT1"),
        vtex::format::BlockFormat::Bc1,
        256,
        slot,
    )
}

/// A dome with a boss, over a flat back. Both have the same picture, so the back mirrors it.
fn shield_mesh() -> Vec<u8> {
    let at = |turn: f32, inward: f32, depth: fn(f32) -> f32| {
        let radius = 1.0 - 0.999 * inward;
        let [x, y] = [(turn * TAU).sin(), (turn * TAU).cos()].map(|part| part * radius);
        (
            [0.4 * x, 0.4 * y, -depth(radius)],
            [0.5 + 0.47 * x, 0.5 - 0.47 * y],
        )
    };
    let dome = |radius: f32| 0.1 * (1.0 - radius * radius) + 0.05 * (-30.0 * radius * radius).exp();
    let shape = meshes::Shape::named("Heraldry_Shield_Mesh")
        .with_sheet(48, 16, |turn, inward| at(turn, inward, dome))
        .with_sheet(48, 1, |turn, inward| at(-turn, inward, |_| 0.0));
    meshes::gr2(&[shape], None)
}

/// An item, a visual and a material for each texture. Only the shield has a mesh and a mask.
fn save_items(root: &Path) -> std::io::Result<()> {
    use resources::*;
    let mut texts = Vec::new();
    let mut items = Vec::new();
    let mut banks = Vec::new();
    for [name, gtex, resource_id] in TEXTURES {
        let [visual_name, material_name] =
            ["Mesh", "Material"].map(|kind| format!("Heraldry_{name}_{kind}"));
        let display_name = format!("Herald's {name}");
        let item = template(&format!("OBJ_Heraldry_{name}"), "item");
        items.push(
            item.with("DisplayName", handle(&display_name))
                .with("VisualTemplate", id(&visual_name)),
        );
        texts.push(display_name);
        let mut material = resource(&material_name).above([parameter(resource_id, true)]);
        let mut visual = visual(&visual_name, &[&material_name]);
        if name == "Shield" {
            material = material.above([
                plain_parameter("MSKColor", MASK, true),
                colour("ParameterName", "Cloth_Primary", [0.05, 0.16, 0.6], true),
            ]);
            visual = visual.with(
                "SourceFile",
                vtex::internals::NewValue::ls_string(MESH_FILE),
            );
        }
        banks.push([
            virtual_texture(&format!("Heraldry_{name}"), gtex, resource_id),
            material,
            visual,
        ]);
    }
    let kinds = ["VirtualTextureBank", "MaterialBank", "VisualBank"]
        .into_iter()
        .enumerate();
    let mut banks: Vec<_> = kinds
        .map(|(at, kind)| region(kind, banks.iter().map(|of_one| of_one[at].clone())))
        .collect();
    banks.push(region(
        "TextureBank",
        [plain_texture(MASK, MASK_FILE, false)],
    ));
    for (name, bytes) in [
        (MASK_FILE, shield_mask()),
        (MESH_FILE, shield_mesh()),
        (
            "Public/Heraldry/Content/[PAK]_Heraldry/_merged.lsf",
            lsf(&banks),
        ),
        (
            "Public/Heraldry/RootTemplates/_merged.lsf",
            lsf(&[region("Templates", items)]),
        ),
        (
            "Localization/English/Heraldry.loca",
            loca(texts.iter().map(|text| (text, text))),
        ),
    ] {
        let path = root.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(root))?;
        std::fs::write(path, bytes)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(std::env::args_os().nth(1).ok_or("give the mod's folder")?);
    save_items(&root)?;
    let textures = root.join("Public/Heraldry/Assets/Textures");
    let scratch = tempfile::tempdir()?;
    save(scratch.path(), "Shield", 256, 256, shield)?;
    save(scratch.path(), "Banner", 512, 256, banner)?;

    let config = ops::init(scratch.path(), &Default::default(), &())?.config;
    let set = ops::build(&config, &Default::default(), &())?.path;
    let mut options = ops::ExtractOptions::default();
    options.naming = ops::Naming::Readable;
    for file in ops::extract(&set, &scratch.path().join("dds"), &options, &())?.files {
        std::fs::copy(
            &file.path,
            textures.join(file.path.file_name().unwrap_or_default()),
        )?;
    }
    Ok(())
}
