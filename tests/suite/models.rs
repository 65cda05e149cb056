//! Meshes: reading them, their outlines, and `model`.

use serde_json::Value;
use vtex::internals::{decompress_bitknit, meshes};

use crate::support::larian::LZ4;
use crate::support::looks::*;
use crate::support::meshes::gr2;
use crate::support::painter::*;
use crate::support::*;

pub struct Glb {
    pub json: Value,
    buffer: Vec<u8>,
}

impl Glb {
    pub fn parse(bytes: &[u8]) -> Self {
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self {
            json: serde_json::from_slice(&bytes[20..end]).unwrap(),
            buffer: bytes[end + 8..].to_vec(),
        }
    }

    fn entry(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    fn bytes(&self, owner: &Value) -> &[u8] {
        let view = self.entry("bufferViews", &owner["bufferView"]);
        &self.buffer[view["byteOffset"].as_u64().unwrap() as usize..]
            [..view["byteLength"].as_u64().unwrap() as usize]
    }

    fn attribute<const N: usize>(&self, name: &str) -> Vec<[f32; N]> {
        let accessor = self.entry(
            "accessors",
            &self.json["meshes"][0]["primitives"][0]["attributes"][name],
        );
        let floats: Vec<f32> = self
            .bytes(accessor)
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f32::from_le_bytes)
            .collect();
        floats.as_chunks().0.to_vec()
    }

    /// `pointer` leads from a material to one of its textures.
    pub fn picture(&self, material: usize, pointer: &str) -> image::RgbaImage {
        let texture = self.entry(
            "textures",
            &self.json["materials"][material].pointer(pointer).unwrap()["index"],
        );
        image::load_from_memory(self.bytes(self.entry("images", &texture["source"])))
            .unwrap()
            .into_rgba8()
    }
}

pub const COLOUR: &str = "/pbrMetallicRoughness/baseColorTexture";

#[test]
fn bitknit_gives_back_what_was_packed_and_refuses_damage() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..70_000)
        .map(|at| random.u8(..4) * (at % 7) as u8)
        .collect();
    for data in [vec![7], vec![0; 200_000], [&noise[..], &noise].concat()] {
        let stream = bitknit::compress(&data);
        assert!(decompress_bitknit(&stream, data.len() as u64).unwrap() == data);
        assert!(decompress_bitknit(&stream[..stream.len() - 2], data.len() as u64).is_err());
    }
    assert_eq!(decompress_bitknit(b"\xB1\x75\0\0abcd", 4).unwrap(), b"abcd");
}

#[test]
fn damaged_meshes_are_refused_or_are_still_fit_to_draw() {
    let mut refusals = 0;
    for sound in [
        gr2(&tabard(), None),
        gr2(&tabard(), Some(bitknit::compress)),
    ] {
        for seed in 0..3000 {
            let mut bytes = sound.clone();
            // With no checksum, the damage gets to the parser.
            bytes[40..44].fill(0);
            let mut random = fastrand::Rng::with_seed(seed);
            crate::mutation::mutate(&mut bytes, &mut random);
            let read = meshes(&bytes).inspect_err(|_| refusals += 1);
            for (mesh, _) in read.unwrap_or_default() {
                assert!(
                    mesh.triangles
                        .as_flattened()
                        .iter()
                        .all(|&index| (index as usize) < mesh.uvs.len())
                );
                assert!(
                    [
                        mesh.positions.as_flattened(),
                        mesh.normals.as_flattened(),
                        mesh.uvs.as_flattened()
                    ]
                    .concat()
                    .iter()
                    .all(|number| number.is_finite())
                );
            }
        }
    }
    assert!(refusals > 1000, "{refusals}");
}

#[test]
fn lettering_reads_the_right_way_round_and_tangents_follow_mirrored_uvs() {
    let sandbox = Sandbox::with_looks();
    sandbox
        .vtex("model game Tabard --race elf_female -o out/a.glb")
        .clean();
    let glb = Glb::parse(&sandbox.read("out/a.glb"));
    assert_eq!(glb.json["meshes"].as_array().unwrap().len(), 1);
    let (positions, uvs) = (
        glb.attribute::<3>("POSITION"),
        glb.attribute::<2>("TEXCOORD_0"),
    );
    // From +Z, where glTF's viewers stand, u grows to the right and v downwards.
    assert!(positions[1][0] > positions[0][0] && uvs[1][0] > uvs[0][0]);
    assert!(positions[3][1] < positions[0][1] && uvs[3][1] > uvs[0][1]);
    let rounded =
        |numbers: &[f32]| Vec::from_iter(numbers.iter().map(|number| number.round() as i32));
    for (at, (normal, tangent)) in glb
        .attribute::<3>("NORMAL")
        .iter()
        .zip(glb.attribute::<4>("TANGENT"))
        .enumerate()
    {
        assert_eq!(rounded(normal), [0, 0, 1]);
        // On both halves, the normal crossed with the tangent, times its sign, points up.
        assert_eq!(
            rounded(&tangent),
            if at < 9 { [1, 0, 0, 1] } else { [-1, 0, 0, -1] }
        );
    }
}

#[test]
fn a_model_has_the_painting_with_the_items_tint() {
    let sandbox = Sandbox::with_looks();
    sandbox.vtex("add MyMod Tabard --plain").clean();
    for (layer, colour) in [
        ("BM", [200, 200, 200, 255]),
        ("NM", [0, 100, 230, 160]),
        ("PM", [255, 90, 30, 255]),
    ] {
        sandbox.draw(&picture(&format!("Grass_{layer}.png")), 256, colour);
    }
    sandbox.repaint(&picture("Tabard_MSKcloth.png"), |_, y, old| {
        if y < 4 { [0, 255, 0, 255] } else { old }
    });
    sandbox.write("a.glb", "someone's work");
    sandbox
        .vtex("model MyMod Heir -o a.glb")
        .ok()
        .says("as \"Human Male\" wears it")
        .says("was in the way");
    sandbox.vtex("pack MyMod").ok();
    sandbox.vtex("model MyMod/MyMod.pak Heir -o b.glb").clean();
    sandbox.vtex("model MyMod Grass -o c.glb").clean();
    for file in ["a.glb", "b.glb", "c.glb"] {
        let glb = Glb::parse(&sandbox.read(file));
        assert_eq!(glb.json["meshes"][0]["name"], "Male");
        let material = &glb.json["materials"][0];
        assert_eq!(
            (
                &material["name"],
                &material["alphaMode"],
                &material["doubleSided"]
            ),
            (&"Grass".into(), &"MASK".into(), &true.into())
        );
        let colour = glb.picture(0, COLOUR);
        for (place, expected) in [
            ((0, 99), [200, 0, 0]),
            ((99, 99), [200, 0, 200]),
            ((150, 99), [0, 0, 200]),
            ((255, 99), [200, 200, 0]),
            ((0, 0), [0, 0, 200]),
        ] {
            dds::assert_near(
                colour[place].0,
                [expected[0], expected[1], expected[2], 255],
                file,
            );
        }
        dds::assert_near(
            glb.picture(0, "/normalTexture")[(9, 9)].0,
            [160, 155, 230, 255],
            file,
        );
        dds::assert_near(
            glb.picture(0, "/occlusionTexture")[(9, 9)].0,
            [30, 90, 255, 255],
            file,
        );
    }
    sandbox
        .vtex("model game Tabard --race Orc -o a.glb")
        .fails("Human Male, Elf Female");
    sandbox.vtex("model game Tabart -o a.glb").fails("Tabard");
    sandbox
        .vtex("model game WPN_Sword -o a.glb")
        .fails("leads to no mesh");
}

#[test]
fn the_guide_has_the_faces_of_what_was_asked_for_with_stronger_borders() {
    let sandbox = Sandbox::with_looks();
    let alphas = |name: &str| {
        sandbox.vtex(&format!("add MyMod {name}")).clean();
        let guide = image::open(sandbox.path("MyMod/Guides/Grass_UV.png"))
            .unwrap()
            .into_rgba8();
        assert_eq!(guide.dimensions(), (128, 128));
        [(16, 22), (32, 20), (20, 22), (64, 70)].map(|place| guide[place][3])
    };
    assert_eq!(alphas("Tabard_F"), [255, 70, 0, 0]);
    assert_eq!(alphas("Tabard"), [0, 0, 0, 255]);
}

#[test]
fn a_mesh_that_cannot_be_had_is_only_a_warning() {
    let mut oodle = gr2(&tabard(), None);
    oodle[104] = 2;
    let mut damaged = gr2(&tabard(), None);
    damaged[1500] ^= 1;
    for (name, bytes, words) in [
        (MESH, oodle, "Oodle 1"),
        (MESH, damaged, "damaged"),
        ("Other.GR2", vec![0], "is not there"),
    ] {
        let sandbox = Sandbox::with_looks();
        sandbox.game_archive("Models", LZ4, &[(name, bytes)]);
        sandbox
            .vtex("add MyMod Tabard")
            .ok()
            .says(words)
            .says("is not drawn");
        sandbox.vtex("model game Tabard -o a.glb").fails(words);
    }
}
