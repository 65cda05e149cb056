//! Command lines that are nearly right either work, or get a pointer.

use crate::support::sets::texture;
use crate::support::*;

const WAYS_TO_NAME_IT: [&str; 3] = ["M", "M/Mods/M", "M/Mods/M/VTexConfig.xml"];

#[test]
fn a_mods_folder_its_folder_under_mods_and_its_config_mean_one_mod() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128)], "");
    for same_mod in WAYS_TO_NAME_IT {
        sandbox
            .vtex(&format!("build {same_mod}"))
            .clean()
            .says("Built M/Public/M/M.gts");
        sandbox
            .vtex(&format!("verify {same_mod}"))
            .clean()
            .says("1 tile set: no faults");
        sandbox
            .vtex(&format!("diff M/Public {same_mod}"))
            .clean()
            .says("Equal: 1 texture");
        sandbox
            .vtex(&format!("merge {same_mod} -o all/All.gts"))
            .clean();
    }
    sandbox.write("M/Mods/M/ScriptExtender/VirtualTextures.json", "");
    for same_mod in WAYS_TO_NAME_IT {
        sandbox.finds(same_mod, 1, &["unreadable-mappings"]);
    }

    // A mod without a config still has its sets, and one that was never built has its config.
    sandbox.rename("M/Mods/M/VTexConfig.xml", "config.xml");
    sandbox.vtex("diff all M/Mods/M").clean();
    sandbox.rename("config.xml", "M/tools/cloaks.xml");
    sandbox.remove("M/Public/M/M.gts");
    for same_mod in ["M", "M/Mods/M"] {
        sandbox.vtex(&format!("diff all {same_mod}")).clean();
    }
    sandbox
        .vtex("build M/Mods/M")
        .ok()
        .says("Built M/Public/M/M.gts");
}

/// A mod with the configs `M/configs/<name>.xml`, each for the set and the texture of its name.
fn mod_with_configs(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("M/Mods/M/meta.lsx", mods::meta("M"));
    sandbox.write("M/Mods/M/Localization/english.xml", "<contentList/>");
    for name in names {
        sandbox.config("M", &[texture(name, 128, 128)], "");
        let config = sandbox
            .text("M/VTexConfig.xml")
            .replace("\"M\"", &format!("\"{name}\""));
        sandbox.write(
            &format!("M/configs/{name}.xml"),
            config.replace(">Built<", ">Public/M<"),
        );
        sandbox.remove("M/VTexConfig.xml");
    }
    sandbox
}

#[test]
fn build_takes_several_configs_or_a_mod_with_several() {
    let sandbox = mod_with_configs(&["a", "b", "c"]);
    sandbox
        .vtex("build M --mappings")
        .clean()
        .says("Built 3 tile sets");
    sandbox.finds("M", 0, &[]).says("3 tile sets");

    // The entries of sets that are yet to be built are not dropped on the way.
    std::fs::remove_dir_all(sandbox.path("M/Public")).unwrap();
    sandbox.vtex("build M --mappings").clean();
    sandbox
        .vtex("build M/configs/a.xml M/configs/b.xml")
        .clean()
        .says("Built 2 tile sets");
    sandbox
        .vtex("build configs/a.xml configs/c.xml --root M")
        .clean()
        .says("Built 2 tile sets");
}

#[test]
fn a_config_with_mistakes_does_not_stop_the_others_but_two_for_one_set_do() {
    let sandbox = mod_with_configs(&["a", "b"]);
    sandbox.remove("M/Source/a_0.dds");
    sandbox
        .vtex("build M")
        .fails("a.xml has 1 mistake")
        .says("Built 1 tile set");

    sandbox.write("M/configs/b - Copy.xml", sandbox.read("M/configs/b.xml"));
    sandbox
        .vtex("build M")
        .fails("would both be built into M/Public/M/b.gts");
}

#[test]
fn with_two_paths_the_configs_starts_at_the_root() {
    let sandbox = Sandbox::new();
    sandbox.config("ModB", &[texture("b", 128, 128)], "");
    let other = sandbox.text("ModB/VTexConfig.xml").replace("ModB", "Other");
    sandbox.write("VTexConfig.xml", other);
    sandbox
        .vtex("build ModB VTexConfig.xml")
        .ok()
        .says("Built ModB/Built/ModB.gts");
    sandbox
        .vtex("build VTexConfig.xml --root ModB")
        .clean()
        .says("Built ModB/Built/Other.gts");
}

#[test]
fn each_slip_gets_its_pointer_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("cloak", 128, 128)], "");
    sandbox.pack("M", "Baldurs Gate 3/Data/M.pak");
    sandbox.write("download.zip", "PK");
    let before = sandbox.files("");
    let slips: [&[&str]; 17] = [
        &["build", "--mappings", "M/Mods/M/VTexConfig.xml"],
        &["build", "M", "--mappings", "M/Mods/M/VTexConfig.xml"],
        &[
            "merge",
            "M",
            "-o",
            "M/Public/M/M.gts",
            "--mappings",
            "M/Public/M/M.gts",
        ],
        &["find", "Baldurs Gate 3/Data\" cloak"],
        &["verify", "M\""],
        &["find", "Baldurs", "Gate", "3/Data", "cloak"],
        &["extract", "Baldurs", "Gate", "3/Data", "cloak", "-o", "out"],
        &["find", "cloak", "M"],
        &["extract", "cloak", "M", "-o", "out"],
        &["extract", "M", "cloak", "M/Source"],
        &["build", "M/Public/M/M.gts"],
        &["build", "M/Source/cloak_0.dds"],
        &["build", "Baldurs Gate 3"],
        &["extract", "M/Mods/M/VTexConfig.xml"],
        &["info", "download.zip"],
        &["init", "M/Source/cloak_0.dds"],
        &["verify", "M/Mods/M/meta.lsx"],
    ];
    let mut pointers = String::new();
    for slip in slips {
        let run = sandbox.vtex_with(slip);
        let status = if slip[1].ends_with("meta.lsx") { 1 } else { 2 };
        let pointer = run
            .exits(status)
            .err
            .lines()
            .last()
            .unwrap_or_default()
            .to_owned();
        pointers += &format!("$ vtex {}\n{pointer}\n\n", slip.join(" "));
    }
    snapshot("slips", &pointers);
    assert_eq!(sandbox.files(""), before);
}
