//! Every kind of SOURCE.

use crate::support::larian::{LZ4, Pak, STORED, ZLIB, ZSTANDARD};
use crate::support::sets::{Spec, name_page_file, texture};
use crate::support::*;

const INSIDE: &str = "Generated/Public/VirtualTextures";

/// `Data/Big.pak` in three parts: the index and the shared tiles, then `a`, then `b`.
fn install(version: u32, method: u8) -> (Sandbox, [Spec; 2]) {
    let sandbox = Sandbox::new();
    let specs = [texture("a", 256, 256), texture("b", 128, 128)];
    sandbox.set("Set", &specs, "OneFilePerGTex=true");
    let mut pak = Pak::new(&sandbox.path("Data/Big.pak"), version, 3);
    for (name, part) in [
        ("Set.gts", 0),
        ("Set_Mips.gtp", 0),
        ("Set_a.gtp", 1),
        ("Set_b.gtp", 2),
    ] {
        pak.add(
            &format!("{INSIDE}/{name}"),
            &sandbox.read(&format!("Set/Built/{name}")),
            method,
            part,
        );
    }
    pak.add_entry(
        &format!("{INSIDE}/Deleted.gts"),
        0xBEEF_DEAD_BEEF,
        [100, 0],
        STORED,
        0,
    )
    .finish();
    (sandbox, specs)
}

#[test]
fn every_version_and_method_is_read_in_place() {
    for (version, method) in [15, 16, 18]
        .into_iter()
        .flat_map(|version| [STORED, ZLIB, LZ4, ZSTANDARD].map(|method| (version, method)))
    {
        let (sandbox, specs) = install(version, method);
        sandbox.vtex("extract Data/Big.pak -o out").clean();
        sandbox.assert_extracted("out", &specs, 3);
    }
}

#[test]
fn every_command_takes_every_kind_of_source() {
    let (sandbox, _) = install(18, STORED);
    let inside = format!("Data/Big.pak/{}/set.GTS", INSIDE.to_lowercase());
    for (at, source) in [
        "Data",
        "Data/Big.pak",
        "Data/Big_2.pak",
        "Data/Big.pak/Generated",
        &inside,
    ]
    .into_iter()
    .enumerate()
    {
        for command in [
            "info {} --pages",
            "find {} a",
            "verify {}",
            "diff {} Set/Built",
            "preview {} -o sheet.png",
            "merge {} -o m/All.gts",
        ] {
            sandbox.vtex(&command.replace("{}", source)).clean();
        }
        sandbox
            .vtex(&format!("extract {source} -o out{at}"))
            .clean()
            .says("2 textures");
    }
    sandbox
        .vtex("info Data/Big.pak/Nothing.gts")
        .fails("has nothing at Nothing.gts");
}

#[test]
fn a_page_file_stands_for_its_textures() {
    let (sandbox, specs) = install(18, STORED);
    for (at, source) in [
        "Set/Built/Set_b.gtp",
        &format!("Data/Big.pak/{INSIDE}/Set_b.gtp"),
        "Set/Built/Set_Mips.gtp",
    ]
    .into_iter()
    .enumerate()
    {
        sandbox
            .vtex(&format!("extract {source} -o out{at}"))
            .clean();
        sandbox.assert_extracted(&format!("out{at}"), &specs[1..], 3);
    }
    sandbox.remove("Set/Built/Set.gts");
    sandbox
        .vtex("extract Set/Built/Set_b.gtp")
        .fails("no tile set that lists");
}

#[test]
fn a_missing_part_is_named_and_fails_only_its_textures() {
    let (sandbox, specs) = install(18, STORED);
    sandbox.remove("Data/Big_1.pak");
    sandbox
        .vtex("extract Data -o out")
        .fails("Texture \"a\": vtex cannot read Data/Big_1.pak");
    sandbox.assert_extracted("out", &specs[1..], 3);
    sandbox.vtex("extract Data b -o out").clean();
    sandbox.vtex("info Data").clean().says("MISSING");
    sandbox.remove("Data/Big.pak");
    sandbox
        .vtex("info Data/Big_2.pak")
        .fails("Data/Big.pak is missing");
}

#[test]
fn the_highest_priority_wins_and_the_other_set_is_named() {
    let (sandbox, _) = install(18, STORED);
    let patched = [texture("a", 128, 128).seeded(7)];
    sandbox.set("Patch", &patched, "");
    let add_patch = |name: &str| {
        let mut pak = Pak::new(&sandbox.path("Data/A_1.pak"), 18, 1);
        pak.priority = 30;
        pak.add(
            &format!("{INSIDE}/{name}"),
            &sandbox.read("Patch/Built/Patch.gts"),
            STORED,
            0,
        );
        pak.add(
            &format!("{INSIDE}/Patch.gtp"),
            &sandbox.read("Patch/Built/Patch.gtp"),
            STORED,
            0,
        )
        .finish();
    };
    add_patch("Patch.gts");
    let advice = format!(
        "from Data/A_1.pak/{INSIDE}/Patch.gts. To get the one that this hides, \
        give Data/Big.pak/{INSIDE}/Set.gts as the SOURCE"
    );
    sandbox.vtex("extract Data a -o beside").ok().says(&advice);
    sandbox.assert_extracted("beside", &patched, 1);

    add_patch("Set.gts");
    sandbox.vtex("extract Data -o hiding").clean();
    sandbox.assert_extracted("hiding", &patched, 1);
}

#[test]
fn a_joined_set_finds_page_files_in_folders_and_archives() {
    let (sandbox, specs) = install(18, STORED);
    sandbox.write("Data/Joined.gts", sandbox.read("Set/Built/Set.gts"));
    sandbox.write(
        "Data/Public/Mod/Set_a.gtp",
        sandbox.read("Set/Built/Set_a.gtp"),
    );
    sandbox.edit_gts("Data/Joined.gts", |gts| {
        name_page_file(gts, 0, "public\\MOD\\Set_a.gtp");
        name_page_file(gts, 1, &format!("{INSIDE}/Set_b.gtp"));
        name_page_file(gts, 2, &format!("{INSIDE}/Set_Mips.gtp"));
    });
    sandbox
        .vtex("extract Data -o out")
        .ok()
        .says("from Data/Joined.gts");
    sandbox.assert_extracted("out", &specs, 3);
    sandbox
        .vtex("extract Data/Public/Mod/Set_a.gtp -o one")
        .clean()
        .says("1 texture");
}

#[test]
fn an_entry_past_4_gib_is_read() {
    let sandbox = Sandbox::new();
    let specs = [texture("a", 128, 128)];
    sandbox.set("Set", &specs, "");
    let mut pak = Pak::new(&sandbox.path("Far.pak"), 18, 1);
    for hole in ["1.bin", "2.bin"] {
        pak.add_raw(hole, &[], [3 << 30, 0], STORED, 0);
    }
    pak.add("Set.gts", &sandbox.read("Set/Built/Set.gts"), STORED, 0)
        .add("Set.gtp", &sandbox.read("Set/Built/Set.gtp"), STORED, 0)
        .finish();
    sandbox.vtex("extract Far.pak -o out").clean();
    sandbox.assert_extracted("out", &specs, 2);
}
