//! More for the small game: a tabard with a mask and a mesh, and a head and an axe that are plain.

use vtex::format::BlockFormat::{self, Bc1, Bc3, Bc4, Bc5, Bc7};
use vtex::internals::{NewNode, NewValue};

use super::larian::{LZ4, ZSTANDARD};
use super::meshes::{Shape, gr2};
use super::resources::*;
use super::{Sandbox, bitknit, dds};

pub const MESH: &str = "Generated/Public/Shared/Assets/Tabard.GR2";
const SHADER: &str = "Public/Shared/Assets/Materials/CHAR_AlphaTest_2S_VT.lsf";
/// The head's textures, with their parameters.
pub const OF_HEAD: [(&str, &str, BlockFormat); 5] = [
    ("Head_BM", "basecolor", Bc1),
    ("Head_Hair", "hair", Bc3),
    ("Head_GM", "Glowmap", Bc4),
    ("Head_Flow", "flow", Bc5),
    ("Head_Fine", "fine", Bc7),
];

const OF_AXE: [(&str, &str, BlockFormat); 3] = [
    ("Axe_BM", "basecolor", Bc1),
    ("Axe_NM", "normalmap", Bc3),
    ("Axe_PM", "physicalmap", Bc1),
];

pub fn path_of(texture: &str) -> String {
    format!("Generated/Public/Shared/Assets/{texture}.DDS")
}

pub fn plain_file(format: BlockFormat, pixel: impl Fn(f32, f32) -> [u8; 4]) -> Vec<u8> {
    let header = match format {
        Bc1 => dds::classic(64, 64, 7, b"DXT1"),
        Bc3 => dds::classic(64, 64, 7, b"DXT5"),
        Bc4 => dds::classic(64, 64, 7, b"BC4U"),
        Bc5 => dds::classic(64, 64, 7, b"ATI2"),
        _ => dds::extended(64, 64, 7, 98, 1),
    };
    dds::of_pixels(header, format, 64, pixel)
}

/// Two sheets, side by side, which both show the top left quarter. The right one mirrors it.
pub fn tabard() -> Vec<Shape> {
    let front = Shape::named("Front")
        .with_sheet(2, 2, |x, y| {
            ([x - 1.0, -y, 0.0], [0.125 + x / 4.0, 0.125 + y / 4.0])
        })
        .with_sheet(2, 2, |x, y| {
            ([x, -y, 0.0], [1.375 - x / 4.0, 0.125 + y / 4.0])
        });
    let other = |name| {
        Shape::named(name).with_sheet(1, 1, |x, y| ([x, -y, 1.0], [0.5 + x / 4.0, 0.5 + y / 4.0]))
    };
    vec![
        Shape {
            is_cloth_proxy: true,
            ..other("Cloth")
        },
        other("Front_LOD1"),
        other("Male"),
        front,
    ]
}

fn visual_of(name: &str, objects: &[(&str, i8)]) -> NewNode {
    let object = |&(id_of, level): &(&str, i8)| {
        node("Objects")
            .with("ObjectID", text(id_of))
            .with("LOD", NewValue::int8(level))
            .with("MaterialID", id("Tabard_Mat"))
    };
    resource(name)
        .with("SourceFile", NewValue::ls_string(MESH))
        .above(objects.iter().map(object))
}

fn bank() -> Vec<u8> {
    let shaded =
        |name: &str| material(name, "Grass").with("SourceFile", NewValue::ls_string(SHADER));
    let mut materials = vec![
        shaded("Tabard_Mat").above([
            plain_parameter("MSKColor", "Tabard_MSKcloth", true),
            colour("ParameterName", "Cloth_Secondary", [0.0, 1.0, 0.0], true),
            colour("ParameterName", "Leather_Secondary", [0.0, 1.0, 0.0], true),
            colour("ParameterName", "Metal_Secondary", [0.0, 0.0, 1.0], true),
            colour("ParameterName", "Accent_Color", [0.0; 3], false),
        ]),
        resource("Head_Mat")
            .above(OF_HEAD.map(|(name, parameter, _)| plain_parameter(parameter, name, true))),
        resource("Axe_Mat")
            .above(OF_AXE.map(|(name, parameter, _)| plain_parameter(parameter, name, true))),
    ];
    materials.extend((0..6).map(|number| shaded(&format!("Sock_{number}"))));
    let names = OF_HEAD
        .map(|(name, ..)| name)
        .into_iter()
        .chain(OF_AXE.map(|(name, ..)| name))
        .chain(["Tabard_MSKcloth", "Usual_MSK"]);
    let preset = [[1.0, 0.0, 1.0]; 2]
        .into_iter()
        .zip(["Cloth_Secondary", "Leather_Secondary"]);
    lsf(&[
        region("MaterialBank", materials),
        region(
            "TextureBank",
            names.map(|name| plain_texture(name, &path_of(name), name == "Head_BM")),
        ),
        region(
            "MaterialPresetBank",
            [resource("Pink").above([region(
                "Presets",
                preset.map(|(value, slot)| colour("Parameter", slot, value, true)),
            )])],
        ),
        region(
            "VisualBank",
            [
                visual_of(
                    "Tabard_F",
                    &[("T.Front.0", 0), ("T.Cloth.1", 0), ("T.Front_LOD1.2", 1)],
                ),
                visual_of("Tabard_M", &[("T.Renamed.2", 0)]),
                visual("Head", &["Head_Mat"]),
                visual("Axe", &["Axe_Mat"]),
            ],
        ),
    ])
}

fn templates() -> Vec<u8> {
    let presets = region(
        "MaterialPresets",
        [node("Object").with("MaterialPresetResource", id("Pink"))],
    );
    let overrides = region(
        "MaterialOverrides",
        [
            presets,
            colour("Parameter", "Cloth_Secondary", [1.0, 0.0, 0.0], true),
        ],
    );
    let worn = equipment(&[("Human Male", "Tabard_M"), ("Elf Female", "Tabard_F")])
        .above([region("VisualSet", [overrides])]);
    lsf(&[region(
        "Templates",
        [
            template("Tabard", "item").above([worn]),
            template("Heir", "item").with("ParentTemplateId", id("Tabard")),
        ],
    )])
}

impl Sandbox {
    /// From the left, the mask's four stripes take their colours from the item, its preset, the
    /// material and the shader: red, pink, blue and yellow.
    pub fn with_looks() -> Self {
        let sandbox = Self::with_game();
        let shader = [
            plain_parameter("MSKColor", "Usual_MSK", false),
            colour("ParameterName", "Accent_Color", [1.0, 1.0, 0.0], false),
        ];
        sandbox.game_archive(
            "Looks",
            LZ4,
            &[
                ("Public/SharedDev/Content/[PAK]_Looks/_merged.lsf", bank()),
                ("Public/SharedDev/RootTemplates/_merged.lsf", templates()),
                (SHADER, lsf(&[region("Material", shader)])),
            ],
        );
        let stripes = [
            [255, 0, 0, 255],
            [0, 0, 255, 255],
            [0, 255, 0, 255],
            [255, 0, 128, 255],
        ];
        let ripples = |x: f32, y: f32| {
            [
                (x * 999.0) as u32 as u8,
                (y * 777.0) as u32 as u8,
                (x * y * 255.0) as u8,
                255,
            ]
        };
        let mut files: Vec<_> = OF_HEAD
            .iter()
            .map(|&(name, _, format)| (path_of(name), plain_file(format, ripples)))
            .collect();
        let even = |format| plain_file(format, |_, _| [255, 128, 255, 255]);
        files.extend(OF_AXE.map(|(name, _, format)| (path_of(name), even(format))));
        files.push((
            path_of("Tabard_MSKcloth"),
            plain_file(Bc1, |x, _| stripes[(4.0 * x) as usize]),
        ));
        files.push((
            path_of("Usual_MSK"),
            plain_file(Bc1, |_, _| [128, 255, 0, 255]),
        ));
        sandbox.game_archive(
            "Textures",
            ZSTANDARD,
            &Vec::from_iter(files.iter().map(|(name, bytes)| (&**name, bytes.clone()))),
        );
        sandbox.game_archive(
            "Models",
            LZ4,
            &[(MESH, gr2(&tabard(), Some(bitknit::compress)))],
        );
        sandbox
    }
}
