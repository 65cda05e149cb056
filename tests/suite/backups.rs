//! No slip loses work: what a run would destroy goes to `.vtex-backup` first.

use std::sync::Once;
use std::time::{Duration, SystemTime};

use vtex::format::Value;
use vtex::ops::{self, ExtractOptions};

use crate::readable_names::{BODY, HEAD, game};
use crate::support::sets::{Spec, children, texture, value};
use crate::support::*;

const SET: &str = "Set/Built/Set.gts";

fn two_textures(settings: &str) -> (Sandbox, [Spec; 2]) {
    let sandbox = Sandbox::new();
    let specs = [texture("a", 256, 256), texture("b", 128, 128)];
    sandbox.set("Set", &specs, settings);
    (sandbox, specs)
}

#[test]
fn a_set_that_would_lose_a_texture_or_a_layer_is_kept_whole() {
    let slips = [
        (
            "merge Patch/VTexConfig.xml -o Set/Built/Set.gts",
            "the texture \"b\"",
        ),
        (
            "merge Set/Built/Set.gts --only a -o Set/Built/Set.gts",
            "the texture \"b\"",
        ),
        ("build Patch -o Set/Built", "the Normal layer of \"a\""),
        (
            "merge Set/Built Patch/Built -o Set/Built/Set.gts",
            "the Physical layer of \"a\"",
        ),
    ];
    for (slip, lost) in slips {
        let (sandbox, specs) = two_textures("OneFilePerGTex=true");
        sandbox.config("Patch", &[specs[0].clone().shrunk([1, 0, 0])], "");
        sandbox.replace("Patch/VTexConfig.xml", "\"Patch\"", "\"Set\"");
        sandbox.vtex("build Patch").clean();
        let before = sandbox.files("Set/Built");

        sandbox
            .vtex(slip)
            .ok()
            .says(lost)
            .says("Set/Built/.vtex-backup/2");
        assert_eq!(sandbox.backup_in("Set/Built"), before, "{slip}");
        // No search looks there, and no later run removes it.
        sandbox.vtex("verify Set/Built").clean().says("1 tile set");
        sandbox.vtex("build Set").clean();
        assert_eq!(sandbox.backup_in("Set/Built"), before, "{slip}");
    }
}

#[test]
fn painting_adding_and_resizing_need_no_backup() {
    let (sandbox, _) = two_textures("");
    let specs = [
        texture("c", 128, 128),
        texture("b", 256, 256),
        texture("a", 128, 128).seeded(1),
    ];
    sandbox.config("Set", &specs, "");
    sandbox.vtex("build Set").clean();
    assert!(!sandbox.has_backups());
}

#[test]
fn a_set_that_cannot_be_read_is_kept() {
    let (sandbox, _) = two_textures("");
    sandbox.edit(SET, |bytes| bytes[4] = 9);
    let before = sandbox.files("Set/Built");
    sandbox.vtex("build Set").ok().says("cannot be read");
    assert_eq!(sandbox.backup_in("Set/Built"), before);
}

#[test]
fn a_config_that_names_one_layer_keeps_the_others() {
    // The new picture is as large as the old one, larger, and smaller.
    for (side, whole) in [(256, [1, 1, 1]), (512, [1, 2, 2]), (128, [2, 1, 1])] {
        let (sandbox, mut specs) = two_textures("");
        let painted = dds::bc3(side, side, 99);
        sandbox.config("Patch", &[specs[0].clone().shrunk([1, 0, 0])], "");
        sandbox.write("Patch/Source/a_0.dds", &painted);
        sandbox
            .vtex(&format!("merge {SET} Patch/VTexConfig.xml -o {SET}"))
            .clean();
        assert!(!sandbox.has_backups());

        specs[0] = texture("a", side.max(256), side.max(256)).shrunk(whole);
        sandbox.config("Whole", &specs, "");
        sandbox.write("Whole/Source/a_0.dds", &painted);
        sandbox
            .vtex(&format!("diff {SET} Whole"))
            .clean()
            .says("Equal: 2 textures");
    }
}

#[test]
fn layers_of_another_shape_cannot_be_kept_and_are_named() {
    let (sandbox, _) = two_textures("");
    sandbox.config("Patch", &[texture("a", 256, 128).shrunk([1, 0, 0])], "");
    let run = sandbox
        .vtex(&format!("merge {SET} Patch -o all/All.gts"))
        .ok();
    run.says("another aspect ratio")
        .says("the Normal layer of \"a\" and the Physical");
}

#[test]
fn a_merge_in_place_keeps_the_settings_and_tells_of_the_project() {
    let (sandbox, _) =
        two_textures("DeduplicateTiles=false BackfillPages=false OneFilePerGTex=true");
    let built = sandbox.files("Set/Built");
    sandbox.vtex(&format!("merge {SET} -o {SET}")).clean();
    assert_eq!(sandbox.files("Set/Built"), built);

    sandbox.edit_gts(SET, |gts| {
        *value(children(gts, "META"), "PROJ") = Value::Text("<Project/>".into())
    });
    let with_project = sandbox.files("Set/Built");
    sandbox
        .vtex(&format!("merge {SET} -o {SET}"))
        .ok()
        .says("lacks the project XML");
    assert_eq!(sandbox.backup_in("Set/Built"), with_project);
}

#[test]
fn force_keeps_only_the_files_that_had_other_content() {
    let (sandbox, _) = two_textures("");
    sandbox.vtex("extract Set/Built -o out").clean();
    sandbox.write("out/b_1.dds", "hours of painting");
    let mut painted = sandbox.files("out");
    painted.retain(|name, _| name == "b_1.dds");
    sandbox
        .vtex("extract Set/Built -o out --force")
        .ok()
        .says("b_1.dds to out/.vtex-backup/");
    assert_eq!(sandbox.backup_in("out"), painted);

    sandbox.write("out/b_1.dds", "more hours");
    sandbox.vtex("extract Set/Built -o out --force").ok();
    assert_eq!(sandbox.names("out/.vtex-backup").len(), 2);
}

#[test]
fn a_drawing_replaces_an_earlier_drawing_but_keeps_any_other_picture() {
    let (sandbox, _) = two_textures("");
    sandbox.set("Other", &[texture("a", 128, 128).shrunk([1, 0, 0])], "");
    let drawings = [
        (
            "preview Set/Built -o art/a_0_diff.png",
            "preview Other/Built -o art/a_0_diff.png",
        ),
        (
            "diff Set/Built Other/Built --images art",
            "diff Other/Built Set/Built --images art",
        ),
    ];
    for (first, second) in drawings {
        let _ = std::fs::remove_dir_all(sandbox.path("art"));
        assert_eq!(sandbox.vtex(first).err + &sandbox.vtex(second).err, "");
        assert!(!sandbox.has_backups());

        // As an editor that keeps a PNG's text would leave it.
        sandbox.edit("art/a_0_diff.png", |bytes| bytes[100] ^= 1);
        let edited = sandbox.files("art")["a_0_diff.png"].clone();
        sandbox
            .vtex(first)
            .says("did not draw")
            .says("art/.vtex-backup/");
        assert_eq!(sandbox.backup_in("art")["a_0_diff.png"], edited);
    }
}

#[test]
fn a_mod_gets_the_layers_that_were_not_asked_for_as_dds() {
    let sandbox = game();
    let extract = format!("extract Data {HEAD} --mod M --format png -o work --layer");
    let pictures = || {
        sandbox
            .names("work/Public/M/Assets/Textures")
            .join(" ")
            .replace(HEAD, "")
    };
    sandbox.vtex(&format!("{extract} Normal")).clean();
    assert_eq!(pictures(), "_0.dds _1.png _2.dds");
    sandbox
        .vtex("build work --mappings")
        .clean()
        .says("1 from PNG");

    sandbox.vtex(&format!("{extract} Albedo --switch")).clean();
    assert_eq!(pictures(), "_0.dds _0.png _1.png _2.dds");
    sandbox
        .vtex("build work --clean")
        .clean()
        .says("2 from PNG");
}

#[test]
fn a_mod_is_warned_of_a_gtex_name_that_several_resources_share() {
    let sandbox = game();
    for name in [BODY, "HUM_F_NKD_Body_A"] {
        let run = sandbox
            .vtex(&format!("extract Data {name} --mod M -o work"))
            .ok();
        run.says("(\"ELF_F_NKD_Body_A\" and \"HUM_F_NKD_Body_A\")")
            .says("only one of them");
    }
    // A second copy of a bank brings no further resource.
    let resources = [("x", "x"), ("y", "y"), ("HUM_F_NKD_Head_A", HEAD)];
    sandbox.write(
        "Data/copy.lsf",
        larian::lsf_bank(&resources, 0, 7, true, larian::STORED),
    );
    sandbox
        .vtex(&format!("extract Data {HEAD} --mod M -o work"))
        .clean();
}

#[test]
fn switch_points_the_config_at_a_painted_file_and_build_advises_it() {
    let (sandbox, _) = two_textures("");
    sandbox.vtex("extract Set/Built b -o out").clean();
    sandbox
        .vtex("extract Set/Built b --format png -o out")
        .ok()
        .says("--switch");
    let painted = image::RgbaImage::from_pixel(128, 128, image::Rgba([9; 4]));
    painted.save(sandbox.path("out/b_0.png")).unwrap();
    let set_age = |name: &str, seconds| {
        let file = std::fs::File::options()
            .write(true)
            .open(sandbox.path(name))
            .unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(seconds))
            .unwrap();
    };
    set_age("out/b_0.dds", 60);
    set_age("out/b_1.png", 600);
    sandbox
        .vtex("build out")
        .ok()
        .says("out/b_0.png is newer than b_0.dds")
        .never_says("b_1.png");

    let before = sandbox.read("out/b_0.png");
    sandbox
        .vtex("extract Set/Built b --format png -o out --switch")
        .ok();
    assert!(sandbox.read("out/b_0.png") == before && !sandbox.has_backups());
    assert!(!sandbox.text("out/VTexConfig.xml").contains(".dds"));
}

#[test]
fn a_config_that_is_saved_during_an_extract_keeps_the_edit() {
    struct Editor<'a>(&'a Sandbox, Once);
    impl vtex::Observer for Editor<'_> {
        fn advance(&self, _: u64) {
            let Self(sandbox, once) = self;
            once.call_once(|| {
                sandbox.replace("out/VTexConfig.xml", "<Paths>", "<!-- mine --><Paths>")
            });
        }
    }
    let (sandbox, _) = two_textures("");
    sandbox.vtex("extract Set/Built a -o out").clean();
    let editor = Editor(&sandbox, Once::new());
    ops::extract(
        &sandbox.path(SET),
        &sandbox.path("out"),
        &ExtractOptions::default(),
        &editor,
    )
    .unwrap();
    let config = sandbox.text("out/VTexConfig.xml");
    assert!(
        config.contains("<!-- mine -->") && config.contains("b_0.dds"),
        "{config}"
    );
}

#[test]
fn a_layer_that_the_set_no_longer_has_is_pointed_out() {
    let (sandbox, specs) = two_textures("");
    sandbox.vtex("extract Set/Built -o out").clean();
    sandbox.set("Set", &[specs[1].clone().shrunk([1, 1, 0])], "");
    let run = sandbox.vtex("extract Set/Built -o out --force").ok();
    run.says("still has the Physical layer of \"b\" (out/b_2.dds)");
}

#[test]
fn flipped_pictures_build_the_right_way_up() {
    let (sandbox, _) = two_textures("");
    sandbox
        .vtex("extract Set/Built --format png -o plain")
        .clean();
    sandbox.vtex("build plain").clean();
    for flags in ["--flip", "--force", "--flip --force"] {
        sandbox
            .vtex(&format!("extract Set/Built --format png -o out {flags}"))
            .ok();
        sandbox.vtex("build out").clean();
        assert_eq!(
            sandbox.files("out/Built"),
            sandbox.files("plain/Built"),
            "{flags}"
        );
    }
}
