//! Dye masks, and the other textures that are ordinary DDS files.

use vtex::format::BlockFormat;
use vtex::internals::{archive_entries, lsf_nodes};

use crate::support::looks::*;
use crate::support::painter::*;
use crate::support::resources::uuid;
use crate::support::*;

const MASK: &str = "Tabard_MSKcloth.png";

/// The DDS file that the bank in `archive` gives the ID of `texture`, and whether that is sRGB.
fn packed(sandbox: &Sandbox, archive: &str, texture: &str) -> Option<(Vec<u8>, bool)> {
    let entries = archive_entries(&sandbox.path(archive)).unwrap();
    let (_, bank) = entries
        .iter()
        .find(|(name, _)| name.contains("/Content/Assets/Characters/[PAK]_"))?;
    let nodes = lsf_nodes(bank, &["ID", "SourceFile", "SRGB", "Streaming"]).unwrap();
    let resource = &nodes
        .iter()
        .find(|node| node.attributes.get("ID") == Some(&uuid(texture)))?
        .attributes;
    assert_eq!(resource["Streaming"], "True");
    let (_, file) = entries
        .iter()
        .find(|(name, _)| *name == resource["SourceFile"])
        .unwrap();
    Some((file.clone(), resource["SRGB"] == "True"))
}

fn of_the_game(sandbox: &Sandbox, texture: &str) -> Vec<u8> {
    let entries = archive_entries(&sandbox.path("BG3/Data/Textures.pak")).unwrap();
    entries
        .into_iter()
        .find(|(name, _)| *name == path_of(texture))
        .unwrap()
        .1
}

fn stroke(sandbox: &Sandbox, file: &str, colour: [u8; 4]) {
    sandbox.repaint(file, |x, y, old| if x < 8 && y < 4 { colour } else { old });
}

#[test]
fn a_mask_is_told_of_added_painted_packed_reverted_and_removed() {
    let sandbox = Sandbox::with_looks();
    sandbox
        .vtex("find game tabard")
        .clean()
        .says("Tabard_MSKcloth  MSKColor");
    let added = sandbox
        .vtex("add MyMod Tabard")
        .clean()
        .says("comes out tinted");
    sandbox.follow(&added, "add").clean();
    sandbox
        .vtex("add MyMod Tabard --plain")
        .clean()
        .never_says("To paint the mask");
    assert_eq!(sandbox.states("MyMod"), ["original"; 4]);

    stroke(&sandbox, &picture(MASK), [0, 128, 255, 255]);
    sandbox.vtex("pack MyMod --install").clean();
    sandbox
        .vtex("add MyMod Tabard --plain")
        .clean()
        .says("as you left it");
    sandbox
        .vtex("status MyMod")
        .clean()
        .says("Mask   painted")
        .says("installed  up to date");
    sandbox
        .vtex("verify game mods")
        .clean()
        .says("1 plain texture: no faults");
    sandbox
        .vtex("diff game MyMod/MyMod.pak --common")
        .exits(1)
        .says("Tabard_MSKcloth")
        .says("within 8x4 at 0,0");
    sandbox
        .vtex("diff MyMod MyMod/MyMod.pak")
        .ok()
        .says("Equal: 2 textures");
    sandbox
        .vtex("diff MyMod/Public/MyMod/Assets/VirtualTextures/MyMod.gts MyMod")
        .ok()
        .says("Equal: 1 texture.");

    // The installed painting does not become the original.
    sandbox.vtex("add MyMod Tabard_MSKcloth --force").ok();
    assert_eq!(
        sandbox.read("MyMod/Originals/Tabard_MSKcloth.dds")[128..],
        of_the_game(&sandbox, "Tabard_MSKcloth")[128..]
    );
    sandbox
        .vtex("status MyMod")
        .clean()
        .says("installed  out of date");
    stroke(&sandbox, &picture(MASK), [0, 128, 255, 255]);
    sandbox.vtex("revert MyMod Tabard --layer Albedo").clean();
    assert_eq!(sandbox.states("MyMod")[3], "painted");
    sandbox
        .vtex("revert MyMod Tabard --layer Mask")
        .clean()
        .says("1 picture");
    std::fs::remove_dir_all(sandbox.path("MyMod/Originals")).unwrap();
    sandbox.vtex("revert MyMod Tabard").clean();
    assert_eq!(sandbox.states("MyMod"), ["original"; 4]);

    sandbox.vtex("remove MyMod tabard_mskcloth").clean();
    assert_eq!(
        sandbox.names("MyMod/Guides"),
        ["Grass_Colours.png", "Grass_UV.png"]
    );
    sandbox.vtex("pack MyMod").clean();
    assert_eq!(packed(&sandbox, ARCHIVE, "Tabard_MSKcloth"), None);
    assert!(!sandbox.path(&picture(MASK)).exists());
}

#[test]
fn what_was_not_painted_keeps_its_blocks_in_every_format_with_no_extender() {
    for format in ["png", "tga"] {
        let sandbox = Sandbox::with_looks();
        sandbox.remove(game::EXTENDER);
        sandbox.vtex("add MyMod Head").fails("with --plain");
        sandbox.vtex("add MyMod Head_BM").fails("with --plain");
        sandbox
            .vtex(&format!("add MyMod Head --plain --format {format}"))
            .clean();
        for (name, ..) in OF_HEAD {
            stroke(
                &sandbox,
                &picture(&format!("{name}.{format}")),
                if name == "Head_Flow" {
                    [9, 9, 0, 255]
                } else {
                    [9, 9, 9, 255]
                },
            );
        }
        sandbox.vtex("meta MyMod --folder Faces").ok();
        sandbox.vtex("pack MyMod --install").clean();
        assert_eq!(sandbox.names_in("MyMod/Faces.pak").len(), 7);
        assert!(
            sandbox
                .names("MyMod")
                .iter()
                .all(|name| !name.contains("ScriptExtender"))
        );
        sandbox.vtex("verify game mods").clean().says("no faults");

        for (name, _, format) in OF_HEAD {
            let old = of_the_game(&sandbox, name);
            let (new, is_srgb) = packed(&sandbox, "MyMod/Faces.pak", name).unwrap();
            assert_eq!(
                (new.len(), &new[84..88], is_srgb),
                (old.len(), &old[84..88], name == "Head_BM")
            );
            let start = if format == BlockFormat::Bc7 { 148 } else { 128 };
            let pairs = old[start..]
                .chunks(format.block_bytes())
                .zip(new[start..].chunks(format.block_bytes()));
            let changed: Vec<usize> = pairs
                .enumerate()
                .filter(|(_, (old, new))| old != new)
                .map(|(at, _)| at)
                .collect();
            assert!(
                changed.starts_with(&[0, 1, 256, 320]) && changed.len() <= 8,
                "{name}: {changed:?}"
            );
            let stroke =
                vtex::internals::decode_block(format, &new[start..][..format.block_bytes()]);
            assert!(
                stroke.iter().all(|pixel| pixel[0].abs_diff(9) <= 1),
                "{name}"
            );
        }
    }
}

#[test]
fn holes_and_larger_pictures_are_kept_and_lost_channels_are_told_of() {
    let sandbox = Sandbox::with_looks();
    sandbox.vtex("add MyMod Head --plain").clean();
    stroke(&sandbox, &picture("Head_BM.png"), [0; 4]);
    sandbox.draw(&picture("Head_GM.png"), 128, [255, 0, 0, 255]);
    for command in ["status MyMod", "pack MyMod"] {
        sandbox
            .vtex(command)
            .ok()
            .says("Paint it in grey")
            .says("Head_BM.png will be black");
    }
    sandbox
        .vtex("extract MyMod/MyMod.pak --plain --format png -o out")
        .clean();
    let out = |name: &str| {
        image::open(sandbox.path(&format!("out/{name}.png")))
            .unwrap()
            .into_rgba8()
    };
    assert_eq!(
        [out("Head_BM")[(7, 3)][3], out("Head_BM")[(8, 3)][3]],
        [0, 255]
    );
    assert_eq!(
        (out("Head_GM").width(), out("Head_GM")[(99, 99)].0),
        (128, [255; 4])
    );
    sandbox.remove(&picture("Head_BM.png"));
    let refusal = sandbox.vtex("pack MyMod").fails("does not exist");
    sandbox.follow(&refusal, "revert").clean();
    sandbox.vtex("remove MyMod --unpainted").clean();
    assert_eq!(
        sandbox.vtex("status MyMod --json").ok().json()["textures"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn a_shared_mask_comes_only_by_its_own_name() {
    let sandbox = Sandbox::with_looks();
    sandbox
        .vtex("add MyMod Sock_1 --plain")
        .ok()
        .says("\"Usual_MSK\" is left out, since it is used by 6 materials");
    assert_eq!(sandbox.states("MyMod").len(), 3);
    sandbox
        .vtex("add MyMod Usual_MSK --plain")
        .ok()
        .says("6 materials, as a shader's default. What you paint");
    assert_eq!(sandbox.states("MyMod").len(), 4);
}

#[test]
fn the_guide_shows_the_slots_and_paint_that_selects_none_is_a_warning() {
    let sandbox = Sandbox::with_looks();
    sandbox.vtex("add MyMod Heir --plain").clean();
    let guide = image::open(sandbox.path("MyMod/Guides/Grass_Colours.png"))
        .unwrap()
        .into_rgb8();
    assert_eq!(
        [0, 40, 70, 127].map(|x| guide[(x, 9)].0),
        [[255, 0, 0], [0, 0, 255], [0, 255, 0], [255, 0, 128]]
    );
    let tint_in_row = |row: u32| guide[(300, 128 + 16 * (row + 2) + 10)].0;
    assert_eq!(
        [1, 4, 7, 9].map(tint_in_row),
        [[255, 0, 0], [255, 0, 255], [0, 0, 255], [255, 255, 0]]
    );

    stroke(&sandbox, &picture(MASK), [255; 4]);
    sandbox
        .vtex("status MyMod")
        .ok()
        .says("selects no dye slot");
}

#[test]
fn an_option_can_have_another_mask_and_rivals_are_found() {
    let sandbox = Sandbox::with_looks();
    sandbox.vtex("add MyMod Tabard --plain").clean();
    sandbox.draw(&format!("MyMod/Options/Iron/{MASK}"), 64, [0, 255, 0, 255]);
    sandbox.vtex("pack MyMod --all-options").clean();
    let mask_in = |archive| packed(&sandbox, archive, "Tabard_MSKcloth").unwrap().0;
    assert_eq!(
        mask_in(ARCHIVE)[128..],
        of_the_game(&sandbox, "Tabard_MSKcloth")[128..]
    );
    assert_eq!(
        vtex::internals::decode_block(BlockFormat::Bc1, &mask_in("MyMod/MyMod_Iron.pak")[128..136]),
        [[0, 255, 0, 255]; 16]
    );
    sandbox.vtex("pack MyMod --option Iron --install").clean();
    sandbox
        .vtex("status MyMod")
        .clean()
        .says("up to date, as the option Iron");

    sandbox.vtex("add Other Tabard_MSKcloth --plain").clean();
    sandbox.vtex("pack Other --install").clean();
    sandbox.enable(&["MyMod", "Other"]);
    sandbox
        .finds("game mods", 0, &["plain-replaced-twice"])
        .says("Other.pak");
}

#[test]
fn a_mods_own_plain_texture_is_not_added_over_itself() {
    let sandbox = sample();
    sandbox
        .vtex("add Heraldry Heraldry_Shield_MSKcloth --plain --from Heraldry")
        .fails("your mod's own file");
}

#[test]
fn an_export_is_dealt_out_to_the_plain_textures_of_its_layers() {
    let sandbox = Sandbox::with_looks();
    let export = [
        ("BaseColor", [200, 0, 0, 255]),
        ("Normal_OpenGL", [200, 100, 220, 255]),
        ("Roughness", [60, 60, 60, 255]),
    ];
    for (ending, colour) in export {
        sandbox.draw(&format!("export/Mesh_Axe_BM_{ending}.png"), 64, colour);
    }
    for names in ["Axe Head", "Axe"] {
        sandbox
            .vtex(&format!("add MyMod {names} --plain --pictures export"))
            .clean();
    }
    sandbox.vtex("pack MyMod").clean();
    let first_pixel = |texture, format: BlockFormat| {
        let (file, _) = packed(&sandbox, ARCHIVE, texture).unwrap();
        vtex::internals::decode_block(format, &file[128..][..format.block_bytes()])[0]
    };
    let is_near = |found: &[u8], wanted: &[u8]| {
        let mut pairs = found.iter().zip(wanted);
        assert!(pairs.all(|(a, b)| a.abs_diff(*b) <= 4), "{found:?}");
    };
    is_near(&first_pixel("Axe_BM", BlockFormat::Bc1), &[200, 0, 0, 255]);
    is_near(
        &first_pixel("Axe_NM", BlockFormat::Bc3)[1..],
        &[155, 220, 200],
    );
    is_near(&first_pixel("Axe_PM", BlockFormat::Bc1), &[255, 60, 255]);
    assert_eq!(
        packed(&sandbox, ARCHIVE, "Head_BM").unwrap().0[128..],
        of_the_game(&sandbox, "Head_BM")[128..]
    );

    sandbox
        .vtex("add MyMod Tabard_MSKcloth --plain --pictures export")
        .fails("save your picture in the place of the mod's own");
}
