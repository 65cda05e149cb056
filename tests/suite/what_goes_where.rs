//! What an archive holds, where it may go, and the commands that vtex prints.

use crate::support::painter::*;
use crate::support::resources::{lsf, region, resource};
use crate::support::sets::texture;
use crate::support::*;

#[test]
fn working_files_are_left_out_and_listed() {
    let sandbox = Sandbox::with_grass("");
    let junk = [
        "Grass_BM.png~",
        "Grass.kra~",
        "Grass.blend",
        "Grass.spp",
        "Grass.pdn",
        "old/sketch.png",
        "Removed_NM.dds",
    ];
    let needed = ["Icons/Grass.dds", "Icons.dds", "Wood_BM.dds"];
    for name in junk.iter().chain(&needed) {
        sandbox.write(&picture(name), "");
    }
    sandbox.write("MyMod/Mods/MyMod/GUI/button_normal.png", "");
    let path = vtex::internals::NewValue::ls_string("Public/MyMod/Assets/Textures/Wood_BM.DDS");
    sandbox.write(
        "MyMod/Public/MyMod/Content/a.lsf",
        lsf(&[region(
            "TextureBank",
            [resource("Wood").with("SourceFile", path)],
        )]),
    );
    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("other programs' files: Grass.blend, Grass.kra~, Grass.pdn, Grass.spp and 1 more")
        .says("Removed_NM.dds");
    let names = sandbox.names_in(ARCHIVE);
    let mut textures: Vec<_> = names
        .iter()
        .filter_map(|name| name.strip_prefix("Public/MyMod/Assets/Textures/"))
        .collect();
    textures.sort_by_key(|name| needed.iter().position(|needed| needed == name));
    assert_eq!(textures, needed);
    assert!(
        names.iter().any(|name| name.ends_with("button_normal.png"))
            && !names.iter().any(|name| name.contains("Originals"))
    );
}

#[test]
fn nothing_is_written_where_it_would_harm_the_game() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod --install").clean();
    let before = [sandbox.files("User"), sandbox.files("BG3")];
    for (line, words) in [
        (
            "pack MyMod -o User/Mods/new/MyMod.pak",
            "reset the load order",
        ),
        ("pack MyMod -o BG3/Data/Shared.pak", "is not this mod"),
        (
            "extract game Grass --mod M -o User/Mods",
            "keeps installed mods there",
        ),
        (
            "extract game Grass --mod M -o User",
            "keeps installed mods there",
        ),
    ] {
        sandbox.vtex(line).fails(words);
    }
    assert_eq!([sandbox.files("User"), sandbox.files("BG3")], before);
    assert_eq!(sandbox.path("User/Mods").read_dir().unwrap().count(), 1);
}

#[test]
fn computed_mips_do_not_make_an_extracted_file_another() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 256, 256)], "");
    let line = format!("extract {set} -o out");
    sandbox.vtex(&line).clean();
    sandbox.edit("out/a_0.dds", |bytes| {
        bytes.iter_mut().rev().take(200).for_each(|byte| *byte ^= 1)
    });
    sandbox.vtex(&line).clean().says("3 unchanged");
    sandbox.edit("out/a_0.dds", |bytes| bytes[70_000] ^= 1);
    sandbox.vtex(&line).fails("has other content");
}

#[cfg(unix)]
#[test]
fn a_printed_command_does_what_it_says_in_a_shell() {
    let sandbox = Sandbox::with_game();
    for name in ["a;b", "$x", "./-x", "`id`", "it's (new)!"] {
        let added = sandbox.vtex_with(&["add", name, "Grass"]).clean();
        let (_, command) = added.out.trim().rsplit_once("Then run: vtex ").unwrap();
        sandbox.vtex_under("true", command).clean();
        assert!(
            sandbox
                .path(&format!("User/Mods/{}.pak", name.trim_start_matches("./")))
                .exists(),
            "{name}"
        );
    }
}

#[test]
fn pack_advises_no_flag_that_it_lacks() {
    let sandbox = Sandbox::new();
    let specs: Vec<_> = (0..5)
        .map(|number| texture(&format!("t{number}"), 128, 128))
        .collect();
    sandbox.make_mod("M", &specs, "");
    sandbox.rename("M/Source", "Gone");
    let without_pictures = sandbox.vtex("pack M").exits(2);
    sandbox.remove("M/Mods/M/VTexConfig.xml");
    sandbox.write(&format!("M/{}", mods::mappings_of("M")), "{}");
    for run in [
        without_pictures,
        sandbox.vtex("pack M").says("unmapped-texture"),
    ] {
        run.never_says("--root")
            .never_says("--mappings")
            .never_says("--json");
    }
}

#[test]
fn add_lists_only_the_layers_that_were_asked_for() {
    let sandbox = Sandbox::with_game();
    sandbox
        .vtex("add MyMod Grass --layer Albedo --format dds")
        .clean()
        .says("Grass_BM.dds")
        .never_says("_NM");
    sandbox
        .vtex_with(&["add", "MyMod", "The \"Robe\""])
        .fails("No texture matches")
        .never_says("Windows");
}
