//! What is packed is what was painted.

use image::RgbaImage;

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::sets::texture;
use crate::support::*;

const NOTHING: [&[u32]; 3] = [&[]; 3];

/// Its smaller mips are noise of their own, so no averaging can make them.
fn with_large_texture() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Game", &[texture("big", 1024, 512).shrunk([1, 1, 2])], "");
    (sandbox, set)
}

#[test]
fn with_nothing_painted_every_mip_is_the_games() {
    for flags in [
        "--format png",
        "--format dds",
        "--format tga --normals opengl",
        "--normals directx",
        "--layer Normal",
    ] {
        let (sandbox, set) = with_large_texture();
        sandbox
            .vtex(&format!("add MyMod big --from {set} {flags}"))
            .clean();
        sandbox.rename("MyMod", "Moved");
        assert_eq!(sandbox.states("Moved"), ["original"; 3]);
        sandbox.vtex("pack Moved").clean();
        sandbox
            .vtex(&format!("diff {set} Moved/MyMod.pak"))
            .clean()
            .says("Equal");
    }
}

#[test]
fn a_stroke_changes_one_half_of_one_block_on_each_mip() {
    let (sandbox, set) = with_large_texture();
    sandbox.vtex(&format!("add MyMod big --from {set}")).clean();
    sandbox.paint(&picture("big_BM.png"), 9);
    sandbox.vtex("pack MyMod").clean();
    sandbox.vtex("extract MyMod/MyMod.pak -o back").clean();
    let old = dds::parse(&sandbox.read("Game/Source/big_0.dds")).mips;
    let new = dds::parse(&sandbox.read("back/big_0.dds")).mips;
    for mip in 0..3 {
        let halves = old[mip].chunks(8).zip(new[mip].chunks(8)).enumerate();
        let changed: Vec<usize> = halves
            .filter(|(_, (old, new))| old != new)
            .map(|(half, _)| half)
            .collect();
        assert_eq!(changed, [2 * (9 >> mip) + 1], "mip {mip}");
    }
}

#[test]
fn painted_goes_by_pixels_and_another_size_is_painted() {
    let sandbox = Sandbox::with_grass("");
    let albedo = picture("Grass_BM.png");
    let before = sandbox.read(&albedo);
    sandbox.repaint(&albedo, |_, _, pixel| pixel);
    assert!(sandbox.read(&albedo) != before);
    assert_eq!(sandbox.states("MyMod"), ["original"; 3]);

    RgbaImage::from_pixel(256, 256, [0, 0, 255, 128].into())
        .save(sandbox.path(&albedo))
        .unwrap();
    assert_eq!(sandbox.states("MyMod"), ["painted", "original", "original"]);
    assert_eq!(sandbox.packed_grass()[0].len(), 32);
}

#[test]
fn a_painting_goes_along_through_every_format() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_BM.png"), 0);
    let mut expected = vec![0];
    for (flags, extension) in [
        ("--format tga --switch", "tga"),
        ("--format dds", "dds"),
        ("--format png", "png"),
    ] {
        sandbox
            .vtex(&format!("add MyMod Grass {flags}"))
            .ok()
            .says(".vtex-backup");
        assert_eq!(sandbox.packed_grass(), [&expected[..], &[], &[]]);
        expected.push(expected.len() as u32);
        sandbox.paint(
            &picture(&format!("Grass_BM.{extension}")),
            expected.len() as u32 - 1,
        );
        assert_eq!(sandbox.states("MyMod"), ["painted", "original", "original"]);
    }
}

#[test]
fn adding_again_keeps_the_format_and_the_pictures() {
    let sandbox = Sandbox::with_grass("--format tga");
    sandbox.paint(&picture("Grass_PM.tga"), 3);
    let before = sandbox.files("MyMod");
    sandbox
        .vtex("add MyMod Grass")
        .clean()
        .says("Grass_PM.tga (128x128, as you left it)");
    assert_eq!(sandbox.files("MyMod"), before);
}

#[test]
fn layers_that_only_came_along_become_pictures_to_paint() {
    let sandbox = Sandbox::with_grass("--layer Albedo");
    sandbox.paint(&picture("Grass_PM.dds"), 3);
    sandbox.vtex("add MyMod Grass").clean();
    assert_eq!(
        sandbox.names(PICTURES),
        ["Grass_BM.png", "Grass_NM.png", "Grass_PM.dds"]
    );
}

#[test]
fn another_normal_convention_changes_only_that_picture_and_keeps_its_painting() {
    for flags in ["--normals opengl", "--normals opengl --switch"] {
        let sandbox = Sandbox::with_grass("");
        sandbox.paint(&picture("Grass_BM.png"), 1);
        sandbox.paint(&picture("Grass_NM.png"), 2);
        let albedo = sandbox.read(&picture("Grass_BM.png"));
        for _ in 0..2 {
            sandbox.vtex(&format!("add MyMod Grass {flags}")).ok();
            let normal = image::open(sandbox.path(&picture("Grass_NM.png")))
                .unwrap()
                .into_rgba8();
            assert_eq!(normal[(8, 0)].0, [128, 255 - 130, 255, 255]);
        }
        assert!(sandbox.read(&picture("Grass_BM.png")) == albedo);
        assert_eq!(sandbox.packed_grass(), [&[1][..], &[2], &[]]);
    }
}

#[test]
fn a_baked_map_is_only_declared() {
    let sandbox = Sandbox::with_grass("");
    let normal = picture("Grass_NM.png");
    sandbox.repaint(&normal, |_, _, _| [128, 120, 255, 255]);
    let baked = sandbox.read(&normal);
    sandbox.vtex("pack MyMod").ok().says("ordinary normal map");
    sandbox.vtex("add MyMod Grass --normals opengl").clean();
    assert!(sandbox.read(&normal) == baked);
    sandbox.vtex("pack MyMod").clean();
}

#[test]
fn of_two_paintings_the_newer_counts_and_the_other_is_kept() {
    for (is_tga_newer, expected) in [(true, 2), (false, 1)] {
        let sandbox = Sandbox::with_grass("");
        sandbox.paint_as(&picture("Grass_BM.png"), &picture("Grass_BM.tga"), 2);
        sandbox.paint(&picture("Grass_BM.png"), 1);
        sandbox.age(&picture(if is_tga_newer {
            "Grass_BM.png"
        } else {
            "Grass_BM.tga"
        }));
        sandbox
            .vtex("add MyMod Grass --format tga")
            .ok()
            .says("are both painted");
        assert_eq!(sandbox.packed_grass()[0], [expected]);
        assert!(sandbox.backup_in(PICTURES).contains_key(if is_tga_newer {
            "Grass_BM.png"
        } else {
            "Grass_BM.tga"
        }));
    }
}

#[test]
fn extract_carries_a_painting_over_in_a_mod_and_warns_elsewhere() {
    let sandbox = Sandbox::with_game();
    let line = "extract game Grass --names readable --mod MyMod -o MyMod --format";
    sandbox.vtex(&format!("{line} png")).clean();
    sandbox.paint(&picture("Grass_BM.png"), 4);
    sandbox
        .vtex(&format!("{line} tga"))
        .ok()
        .says("still builds from")
        .says("--switch");
    sandbox.vtex(&format!("{line} tga --switch")).ok();
    assert!(
        sandbox.text(CONFIG).contains("Grass_BM.tga")
            && sandbox.path(&picture("Grass_BM.png")).exists()
    );
    sandbox.vtex("pack MyMod").ok().never_says("newer");
    assert_eq!(sandbox.packed(ARCHIVE, &gtex("Grass")).unwrap()[0], [4]);

    sandbox
        .vtex("extract game Grass --names readable --format png -o out")
        .clean();
    sandbox.paint("out/Grass_BM.png", 4);
    let switched = sandbox.vtex("extract game Grass --names readable --format tga --switch -o out");
    switched
        .ok()
        .says("no longer builds from out/Grass_BM.png, which");
}

#[test]
fn a_copy_is_replaced_only_if_its_original_has_changed() {
    let sandbox = Sandbox::new();
    sandbox.own_art("Cloak");
    sandbox.vtex("add MyMod --new art").clean();
    let copy = picture("Cloak_BM.png");
    sandbox.paint(&copy, 1);
    sandbox.age(&copy);
    sandbox.own_art("Cloak");
    sandbox.own_art("Hat");
    sandbox
        .vtex("add MyMod --new art")
        .clean()
        .says("as you left it");
    assert_eq!(strokes_in(&sandbox.path(&copy)).unwrap(), [1].into());
    assert_eq!(sandbox.states("MyMod"), ["own"; 6]);

    sandbox.paint("art/Cloak_BM.png", 2);
    sandbox
        .vtex("add MyMod --new art")
        .ok()
        .says(".vtex-backup");
    assert_eq!(strokes_in(&sandbox.path(&copy)).unwrap(), [2].into());

    // No game is needed to convert them, and the record of the copy goes along.
    sandbox.paint(&copy, 3);
    sandbox.vtex("add MyMod Cloak --format tga").ok();
    sandbox.vtex("add MyMod --new art").clean();
    assert_eq!(
        strokes_in(&sandbox.path(&picture("Cloak_BM.tga"))).unwrap(),
        [2, 3].into()
    );
}

#[test]
fn pictures_that_nothing_builds_are_told_of_and_not_packed() {
    let sandbox = Sandbox::with_grass("--layer Albedo");
    sandbox.vtex("pack MyMod").clean();
    sandbox.rename(CONFIG, &format!("{CONFIG}.txt"));
    for command in ["pack", "status"] {
        sandbox
            .vtex(&format!("{command} MyMod"))
            .ok()
            .says("No config builds MyMod/Public/MyMod/Assets/Textures/Grass_BM.png")
            .says("must end in .xml")
            .says("not built");
    }
    assert!(
        !sandbox
            .names_in(ARCHIVE)
            .iter()
            .any(|name| name.contains("Grass") || name.contains(".xml"))
    );
}

#[cfg(unix)]
#[test]
fn a_config_that_cannot_be_read_is_an_error() {
    let sandbox = Sandbox::with_grass("");
    sandbox.remove(CONFIG);
    std::os::unix::fs::symlink("nowhere", sandbox.path("MyMod/Mods/MyMod/Armour.xml")).unwrap();
    for line in [
        "pack MyMod",
        "status MyMod",
        "build MyMod",
        "add MyMod Skin",
        "remove MyMod Grass",
    ] {
        sandbox
            .vtex(line)
            .fails("Armour.xml: it is a link that leads nowhere");
    }
}

#[test]
fn configs_beside_the_mod_are_built_only_when_they_are_given() {
    for start in ["", "MyMod/"] {
        let sandbox = Sandbox::with_grass("");
        sandbox.vtex("pack MyMod").clean();
        sandbox.replace(CONFIG, ">Public", &format!(">{start}Public"));
        sandbox.replace(CONFIG, "\"Originals", &format!("\"{start}Originals"));
        sandbox.rename(CONFIG, "configs/Grass.xml");
        sandbox.paint(&picture("Grass_BM.png"), 5);
        sandbox
            .vtex("pack MyMod")
            .ok()
            .says("not built  MyMod/Public/MyMod/Assets/VirtualTextures/MyMod.gts")
            .says("--config");
        for given in ["configs", "configs/Grass.xml"] {
            sandbox
                .vtex(&format!("pack MyMod --config {given}"))
                .clean()
                .never_says("not built");
            assert_eq!(sandbox.packed(ARCHIVE, &gtex("Grass")).unwrap()[0], [5]);
        }
        sandbox
            .vtex("pack MyMod --config slip.xml")
            .fails("slip.xml: it does not exist");
    }
}

#[test]
fn a_painting_under_a_wrong_name_is_told_of_and_can_be_taken_up() {
    for name in [
        "Grass_BM copy.png",
        "Grass_BM.jpg.png",
        "Grass_BM2.png",
        "Grass_BM.tga",
    ] {
        let sandbox = Sandbox::with_grass("");
        sandbox.paint_as(&picture("Grass_BM.png"), &picture(name), 6);
        let packed = sandbox
            .vtex("pack MyMod")
            .ok()
            .says(&format!("{name} is newer than Grass_BM.png"));
        // A download or a copy may have any date.
        sandbox.age(&picture(name));
        sandbox
            .vtex("status MyMod")
            .clean()
            .says(&format!("{name} has a painting"));
        sandbox.follow(&packed, "add").ok();
        assert_eq!(sandbox.packed_grass(), [&[6][..], &[], &[]]);
    }
}

#[test]
fn layers_whose_lines_were_deleted_are_told_of_and_come_back_without_the_game() {
    let sandbox = Sandbox::with_grass("");
    sandbox.rename("BG3", "Gone");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    let text = sandbox.text(CONFIG);
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.contains("_NM") && !line.contains("_PM"))
        .collect();
    sandbox.write(CONFIG, lines.join("\n"));
    sandbox.remove(&picture("Grass_NM.png"));
    sandbox.remove(&picture("Grass_PM.png"));
    let packed = sandbox
        .vtex("pack MyMod")
        .ok()
        .says("none for Normal or Physical of \"Grass\"");
    sandbox.follow(&packed, "revert").clean();
    assert_eq!(sandbox.states("MyMod"), ["painted", "original", "original"]);
    assert_eq!(sandbox.packed_grass(), [&[1][..], &[], &[]]);
}

#[test]
fn a_deleted_picture_leads_to_revert_or_remove() {
    for (deleted, command) in [
        (&["PM"][..], "revert"),
        (&["BM", "NM", "PM"], "revert"),
        (&["BM", "NM", "PM"], "remove"),
    ] {
        let sandbox = Sandbox::with_grass("");
        sandbox.vtex("add MyMod Skin").clean();
        deleted
            .iter()
            .for_each(|suffix| sandbox.remove(&picture(&format!("Grass_{suffix}.png"))));
        assert_eq!(sandbox.states("MyMod")[2], "missing");
        let failed = sandbox
            .vtex("pack MyMod")
            .fails("Grass_PM.png does not exist")
            .never_says("Did you mean");
        sandbox.follow(&failed, command).clean();
        sandbox.vtex("pack MyMod").clean();
        assert_eq!(
            sandbox.packed(ARCHIVE, &gtex("Grass")).is_some(),
            command == "revert"
        );
    }
}

#[test]
fn lost_originals_are_told_of_and_fetched_again() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    let before = sandbox.files("MyMod/Originals");
    std::fs::remove_dir_all(sandbox.path("MyMod/Originals")).unwrap();
    let packed = sandbox.vtex("pack MyMod").ok().says("lacks the original");
    sandbox.follow(&packed, "add").clean();
    assert_eq!(sandbox.files("MyMod/Originals"), before);

    sandbox.write("MyMod/Originals/Grass_BM.dds", "damaged");
    sandbox.vtex("pack MyMod").fails("Originals/Grass_BM.dds");
    sandbox.vtex("add MyMod Grass").ok();
    assert_eq!(sandbox.packed_grass(), [&[1][..], &[], &[]]);
}

#[test]
fn a_patched_game_does_not_change_what_counts_as_painted() {
    let sandbox = Sandbox::with_grass("");
    let patch = sandbox.set("Patch", &[texture(&gtex("Grass"), 128, 128).seeded(77)], "");
    let line = format!("add MyMod {} --from {patch}", gtex("Grass"));
    sandbox
        .vtex(&line)
        .ok()
        .says("not the same there")
        .says("--force");
    assert_eq!(sandbox.states("MyMod"), ["original"; 3]);
    sandbox.vtex(&format!("{line} --force")).ok();
    assert_eq!(sandbox.packed_grass(), NOTHING);
    sandbox.vtex(&format!("diff {patch} {ARCHIVE}")).clean();
}

#[test]
fn lost_alpha_is_told_of_in_any_layer() {
    type Brush = fn(u32, u32, [u8; 4]) -> [u8; 4];
    let opaque: Brush = |_, _, [red, green, blue, _]| [red, green, blue, 255];
    let on_white: Brush = |_, _, [red, green, blue, _]| {
        [red / 2 + 128, green / 2 + 128, blue / 2 + 128, 255].map(|value| value.max(190))
    };
    let filled: Brush = |x, y, pixel| {
        if x < 9 && y < 9 {
            [128, 128, 255, 255]
        } else {
            pixel
        }
    };
    for (suffix, brush) in [("BM", opaque), ("NM", on_white), ("NM", filled)] {
        let sandbox = Sandbox::with_grass("");
        sandbox.repaint(&picture(&format!("Grass_{suffix}.png")), brush);
        for command in ["status", "pack", "pack"] {
            sandbox
                .vtex(&format!("{command} MyMod"))
                .ok()
                .says("lpha was lost")
                .says("lock that channel");
        }
    }
}

#[test]
fn the_sizes_that_are_advised_fit_the_other_layers() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Game", &[texture("wide", 512, 256)], "");
    sandbox
        .vtex(&format!("add MyMod wide --from {set}"))
        .clean();
    let save = |width, height| {
        RgbaImage::new(width, height)
            .save(sandbox.path(&picture("wide_BM.png")))
            .unwrap()
    };
    save(1000, 600);
    sandbox
        .vtex("pack MyMod")
        .fails("Resize it to 512x256 or 1024x512.");
    for format in ["tga", "dds", "png"] {
        sandbox
            .vtex(&format!("add MyMod wide --format {format}"))
            .ok();
    }
    for (width, height) in [(512, 256), (1024, 512)] {
        save(width, height);
        sandbox.vtex("pack MyMod").clean();
    }
}

#[test]
fn a_set_with_another_name_takes_the_place_of_the_old_one() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod").clean();
    sandbox.replace(CONFIG, "Name=\"MyMod\"", "Name=\"Lawn\"");
    sandbox.paint(&picture("Grass_BM.png"), 7);
    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("moved the old MyMod.gtp and MyMod.gts");
    assert_eq!(sandbox.packed_grass()[0], [7]);
    assert!(
        !sandbox
            .names_in(ARCHIVE)
            .iter()
            .any(|name| name.contains("MyMod.gt"))
    );
}

#[test]
fn an_old_set_that_has_other_textures_too_stays_and_loses() {
    let sandbox = Sandbox::with_grass("");
    let only_grass = sandbox
        .text(CONFIG)
        .replace("Name=\"MyMod\"", "Name=\"Lawn\"");
    sandbox.vtex("add MyMod Skin").clean();
    sandbox.vtex("pack MyMod").clean();
    sandbox.write(CONFIG, only_grass);
    sandbox.paint(&picture("Grass_BM.png"), 7);
    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("has textures that one does")
        .says("Skin_BM.png");
    assert_eq!(sandbox.packed(ARCHIVE, &gtex("Grass")).unwrap()[0], [7]);
    assert!(sandbox.packed(ARCHIVE, &gtex("Skin")).is_some());
}
