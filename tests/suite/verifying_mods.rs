//! `verify` on mods as players install them, many at a time.

use crate::readable_names::{BODY, game};
use crate::support::mods::{mappings_of, set_of};
use crate::support::sets::texture;
use crate::support::*;

/// Two mods, `A` and `B`, that Script Extender cannot join.
fn clashing_mods() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, settings) in [("A", ""), ("B", "Compression=LZ77")] {
        sandbox.make_mod(name, &[texture(name, 128, 128).shrunk([1, 0, 0])], settings);
        sandbox.number_as_lslib(name);
    }
    sandbox
}

#[test]
fn an_archive_needs_its_mappings_and_its_module_at_the_top() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128)], "");
    let without =
        |part: &'static str| move |name: &str| (!name.contains(part)).then(|| name.to_owned());
    sandbox.pack_as("M", "High.pak", |name| Some(format!("My Mod/{name}")));
    sandbox.pack_as("M", "NoMappings.pak", without("VirtualTextures.json"));
    sandbox.pack_as("M", "NoMeta.pak", without("meta.lsx"));
    sandbox.pack_as("M", "Bare.pak", without("Mods/"));

    sandbox
        .finds("High.pak", 1, &["mod-packed-too-high"])
        .says("\"My Mod\"");
    sandbox
        .finds("NoMappings.pak", 0, &["unmapped-texture"])
        .says("has no VirtualTextures.json");
    sandbox.finds("NoMeta.pak", 0, &["meta-missing"]);
    sandbox.finds("Bare.pak", 0, &["unmapped-texture", "meta-missing"]);
    sandbox.finds("Bare.pak/Public", 0, &[]);
}

#[test]
fn a_set_that_its_mods_mappings_leave_out_cannot_clash() {
    let sandbox = clashing_mods();
    sandbox.finds("A B", 1, &["parameter-clash"]);
    sandbox.write(&format!("B/{}", mappings_of("B")), r#"{"Mappings": []}"#);
    sandbox.finds("A B", 0, &["unmapped-texture"]);
}

#[test]
fn a_mod_that_is_not_enabled_is_named_and_cannot_clash() {
    let sandbox = clashing_mods();
    sandbox.pack("A", "User/Mods/A.pak");
    sandbox.pack("B", "User/Mods/B.pak");
    sandbox.enable(&["GustavX", "A", "B"]);
    sandbox.finds("User/Mods", 1, &["parameter-clash"]);
    sandbox.enable(&["GustavX", "A"]);
    for sources in ["User/Mods", "User", "User/Mods/A.pak User/Mods/B.pak"] {
        sandbox
            .finds(sources, 0, &["mod-not-enabled"])
            .says("User/Mods/B.pak")
            .never_says("A.pak");
    }
    // A working folder is not installed, so the load order says nothing of it.
    sandbox.finds("User/Mods/A.pak B", 1, &["parameter-clash"]);
}

#[test]
fn a_mod_whose_names_are_all_taken_over_is_never_loaded() {
    let sandbox = Sandbox::new();
    let albedo = |name| texture(name, 128, 128).shrunk([1, 0, 0]);
    sandbox.make_mod("A", &[albedo("same")], "Compression=LZ77");
    sandbox.number_as_lslib("A");
    sandbox.install("A");
    sandbox.make_mod("B", &[albedo("same")], "");
    sandbox.number_as_lslib("B");
    sandbox.install("B");
    sandbox.finds("User/Mods", 1, &["parameter-clash", "shared-texture"]);
    for order in [["A", "B"], ["B", "A"]] {
        sandbox.enable(&order);
        sandbox.finds("User/Mods", 0, &[]);
    }
}

#[test]
fn one_set_under_two_spellings_is_joined_with_itself() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    let mappings = format!("M/{}", mappings_of("M"));
    let text = sandbox.text(&mappings);
    sandbox.write(&mappings, text.replacen("M/M.gts", "M/m.gts", 1));
    sandbox
        .finds("M", 0, &["mapping-path"])
        .says("joined with itself");
    sandbox.write(&mappings, text.replacen("M/M.gts", r"M\\M.gts", 1));
    sandbox.follow_all(&sandbox.finds("M", 1, &["mapping-path", "mapping-backslashes"]));
    sandbox.finds("M", 0, &[]);
}

#[test]
fn what_script_extender_does_not_look_at_is_no_fault() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("Wide", &[texture("a", 1024, 512)], "");
    sandbox.make_mod("Square", &[texture("b", 512, 512)], "");
    sandbox.make_mod("Small", &[texture("c", 1024, 256)], "");
    sandbox.edit_gts(&format!("Wide/{}", set_of("Wide")), |gts| {
        gts.parameter_blocks[0].body[52] = 1
    });
    sandbox.finds("Wide Square", 0, &[]);
    sandbox
        .finds("Square Small", 0, &["unequal-set-sizes"])
        .says("only on older versions");
}

#[test]
fn only_a_mod_with_vtexs_ids_needs_script_extender_32() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128).shrunk([1, 0, 0])], "");
    let require = |version: u32| {
        let config = format!(r#"{{"RequiredVersion": {version}, "ModTable": "M",}}"#);
        sandbox.write("M/Mods/M/ScriptExtender/Config.json", config);
        sandbox.pack("M", "M.pak");
    };
    require(32);
    sandbox.finds("M.pak", 0, &[]);
    require(31);
    sandbox.finds("M.pak", 0, &["old-extender-allowed"]);
    sandbox.number_as_lslib("M");
    sandbox.finds("M", 0, &[]);
}

#[test]
fn a_readable_name_in_a_config_is_told_with_its_gtex_name() {
    let sandbox = game();
    sandbox.make_mod("M", &[texture("HUM_F_NKD_Body_A", 128, 128)], "");
    sandbox.finds("M", 0, &["readable-name-as-gtex"]);
    sandbox
        .finds("Data M", 0, &["readable-name-as-gtex"])
        .says(BODY);

    let bank = larian::lsf_bank(&[("Mine", "HUM_F_NKD_Body_A")], 0, 7, true, larian::STORED);
    sandbox.write("M/Public/M/Content/bank.lsf", bank);
    sandbox.finds("Data M", 0, &["unused-texture"]);
}

#[test]
fn a_build_is_stale_only_while_its_pictures_differ() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    sandbox.write("M/Source/b_2.dds", dds::bc3(128, 128, 1));
    for same_mod in ["M", "M/Mods/M", "M/Mods/M/VTexConfig.xml"] {
        sandbox
            .finds(same_mod, 0, &["stale-build"])
            .says("in \"b\"");
    }
    sandbox.vtex("build M --fast").clean();
    sandbox.finds("M", 0, &[]);
    std::fs::remove_dir_all(sandbox.path("M/Source")).unwrap();
    sandbox.finds("M", 0, &[]);
}

#[test]
fn every_changed_byte_of_a_page_file_is_found() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 256, 256)], "PageSize=32768");
    let sound = sandbox.read("Set/Built/Set.gtp");
    let mut random = fastrand::Rng::with_seed(1);
    let anywhere = std::iter::repeat_with(|| random.usize(..sound.len())).take(200);
    for at in (0..40).chain([sound.len() - 1]).chain(anywhere) {
        let mut damaged = sound.clone();
        damaged[at] ^= 1 << (at % 8);
        sandbox.write("Set/Built/Set.gtp", damaged);
        let report = vtex::ops::verify(&[sandbox.path(&set)], &()).unwrap();
        assert!(!report.is_sound(), "byte {at}");
    }
}

#[test]
fn two_hundred_mods_with_one_fault_get_one_remedy() {
    let sandbox = Sandbox::new();
    sandbox.make_mod(
        "M",
        &[texture("a", 128, 128).shrunk([1, 0, 0])],
        "PageSize=1048576",
    );
    sandbox.remove("M/Mods/M/meta.lsx");
    sandbox.remove("M/Public/M/M.gtp");
    for number in 0..200 {
        let rename = |name: &str| {
            (!name.starts_with("Source"))
                .then(|| name.replace("Mods/M/", &format!("Mods/M{number}/")))
        };
        sandbox.pack_as("M", &format!("Mods/M{number}.pak"), rename);
    }
    let run = sandbox.finds(
        "Mods",
        1,
        &["page-file-missing", "shared-texture", "meta-missing"],
    );
    assert_eq!(run.out.matches("What to do").count(), 3);
    let (_, warnings) = run.out.split_once("warning[").unwrap();
    assert!(warnings.lines().count() < 60, "{warnings}");
    run.says("180 more files");
}
