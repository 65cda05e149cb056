//! Published meshes and plain textures, against the answers of a second reader.

use std::fs;

use serde_json::Value;
use vtex::internals::{archive_entries, mesh_sections, meshes};

use crate::corpus::{corpus, expected, sha256};
use crate::models::{COLOUR, Glb};
use crate::support::looks::plain_file;
use crate::support::resources::*;
use crate::support::*;

fn assert_pixels(picture: &image::RgbaImage, expected: &Value) {
    for pixel in expected.as_array().unwrap() {
        let found = picture[(
            pixel["x"].as_u64().unwrap() as u32,
            pixel["y"].as_u64().unwrap() as u32,
        )]
            .0;
        let rgba = u32::from_str_radix(pixel["rgba"].as_str().unwrap(), 16)
            .unwrap()
            .to_be_bytes();
        assert!(
            found.iter().zip(rgba).all(|(a, b)| a.abs_diff(b) <= 2),
            "{found:?}, not {pixel}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn meshes_have_their_sections_counts_and_first_vertices() {
    for (name, answer) in expected("real/meshes").as_object().unwrap() {
        let bytes = fs::read(corpus("real/meshes").join(name)).unwrap();
        assert_eq!(
            sha256(&mesh_sections(&bytes).unwrap()),
            answer["sections_sha256"],
            "{name}"
        );
        let found = meshes(&bytes).unwrap();
        assert_eq!(found.len(), answer["meshes"].as_array().unwrap().len());
        for ((mesh, is_proxy), answer) in found.iter().zip(answer["meshes"].as_array().unwrap()) {
            assert_eq!(
                [&answer["name"], &answer["vertices"], &answer["triangles"]],
                [
                    &Value::from(&*mesh.name),
                    &mesh.positions.len().into(),
                    &mesh.triangles.len().into()
                ]
            );
            assert_eq!(*is_proxy, mesh.name.contains("Cloth"));
            let in_game = |[x, y, z]: [f32; 3]| vec![x, y, -z];
            for (key, numbers) in [
                ("first_position", in_game(mesh.positions[0])),
                ("first_normal", in_game(mesh.normals[0])),
                ("first_uv", mesh.uvs[0].to_vec()),
            ] {
                let mut pairs = numbers.iter().zip(answer[key].as_array().unwrap());
                assert!(
                    pairs.all(
                        |(&ours, theirs)| (f64::from(ours) - theirs.as_f64().unwrap_or(0.0)).abs()
                            < 1e-3
                    ),
                    "{name}: {key}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_lightsaber_has_its_parts_and_its_pixels() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&corpus("real/looks/lightsaber"), "Saber");
    for layer in ["BM", "NM", "PM"] {
        let file = format!("LukesSaberHilt_{layer}.dds");
        sandbox.write(
            &format!(
                "Saber/Generated/Public/Shared/Assets/Weapons/Humans/WPN_TLN_Lightsaber/Luke/{file}"
            ),
            fs::read(corpus("real/dds").join(&file)).unwrap(),
        );
    }
    sandbox
        .vtex("model Saber TLN_Lightsaber_Luke -o a.glb")
        .ok()
        .says("7424 triangles in 2 parts");
    let answer = &expected("real/looks")["lightsaber"];
    assert_pixels(
        &Glb::parse(&sandbox.read("a.glb")).picture(0, COLOUR),
        &answer["basecolor_pixels"],
    );
    sandbox
        .vtex("add MyMod TLN_Lightsaber_Luke --plain --from Saber")
        .ok()
        .says("_UV.png");
    assert_eq!(sandbox.states("MyMod"), ["original"; 3]);
}

#[test]
#[ignore = "needs the corpus"]
fn published_dds_files_come_out_with_their_pixels_and_go_back_as_they_were() {
    for (file, answer) in expected("real/looks")["dds"].as_object().unwrap() {
        let sandbox = Sandbox::new();
        let bytes = fs::read(corpus("real/looks/dds").join(file)).unwrap();
        sandbox.write("In/Public/In/Odd.DDS", &bytes);
        sandbox.write(
            "In/Public/In/Content/a.lsf",
            lsf(&[region(
                "TextureBank",
                [plain_texture("Odd", "Public/In/Odd.DDS", false)],
            )]),
        );
        sandbox.vtex("add MyMod Odd --plain --from In").clean();
        assert_pixels(
            &image::open(sandbox.path(&painter::picture("Odd.png")))
                .unwrap()
                .into_rgba8(),
            &answer["pixels"],
        );
        sandbox.vtex("pack MyMod").clean();
        let entries = archive_entries(&sandbox.path(painter::ARCHIVE)).unwrap();
        let (_, packed) = entries
            .iter()
            .find(|(name, _)| name.ends_with("Odd.DDS"))
            .unwrap();
        let body = |file: &[u8]| file[if &file[84..88] == b"DX10" { 148 } else { 128 }..].to_vec();
        assert!(body(packed).starts_with(&body(&bytes)), "{file}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_games_trousers_have_their_shaders_colour() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&corpus("real/looks/game-excerpt"), "In");
    let mask = [node("Resource")
        .with("ID", text("083b46e4-bc81-c9f7-fb3f-04f51d723aa9"))
        .with("SourceFile", text("Public/In/Pink.DDS"))];
    sandbox.write(
        "In/Public/In/Content/a.lsf",
        lsf(&[region("TextureBank", mask)]),
    );
    sandbox.write(
        "In/Public/In/Pink.DDS",
        plain_file(vtex::format::BlockFormat::Bc1, |_, _| [255, 128, 128, 255]),
    );
    sandbox.vtex("add MyMod Pink --plain --from In").ok();
    let guide = image::open(sandbox.path("MyMod/Guides/Pink_Colours.png"))
        .unwrap()
        .into_rgb8();
    let swatch =
        [0.0718f32, 0.0619, 0.1062].map(|part| (255.0 * part.powf(1.0 / 2.2)).round() as u8);
    assert_eq!(guide[(300, 64 + 16 * 4 + 10)].0, swatch);
}
