//! Names are only text.

use vtex::format::Value;

use crate::support::larian::{Pak, STORED, lsf_bank};
use crate::support::sets::{TEXTURES, field, name_page_file, texture};
use crate::support::*;

const NAMES: [&str; 16] = [
    "../../escaped",
    "..\\..\\escaped",
    "/tmp/escaped",
    "C:\\escaped",
    "\\\\host\\share\\x",
    "CON",
    "nul.txt",
    "Same",
    "same",
    "dot.",
    " spaced ",
    "a\u{1b}[31m\u{7}\n\u{9b}",
    "<&\"'>",
    "",
    "Mips",
    "*",
];

fn hostile_set(sandbox: &Sandbox) -> String {
    let specs: Vec<_> = (0..=NAMES.len() as u64)
        .map(|at| {
            texture(&format!("t{at}"), 128, 128)
                .shrunk([1, 0, 0])
                .seeded(at)
        })
        .collect();
    let set = sandbox.set("Set", &specs, "");
    sandbox.edit_gts(&set, |gts| {
        for (at, name) in NAMES
            .map(str::to_owned)
            .into_iter()
            .chain(["long".repeat(200)])
            .enumerate()
        {
            *field(gts, TEXTURES, at, "NAME") = Value::Text(name);
        }
        *field(gts, "META/LINF", 2, "NAME") = Value::Text("<\u{1b}]0;x\u{7}>".into());
    });
    set
}

/// Asserts that Windows could hold all of `names` in one folder.
fn assert_portable(names: &[String], count: usize) {
    let folded: std::collections::HashSet<_> =
        names.iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(folded.len(), count, "{names:?}");
    for name in folded {
        let is_device = ["con", "nul"].contains(&name.split('.').next().unwrap());
        assert!(
            name.len() < 256
                && !is_device
                && !name.contains(|c: char| c.is_control() || "<>:\"/\\|?*".contains(c)),
            "{name:?}"
        );
    }
}

#[test]
fn any_gtex_name_gets_a_safe_file_and_the_config_maps_it_back() {
    let sandbox = Sandbox::new();
    let set = hostile_set(&sandbox);
    let before = sandbox.files("");
    sandbox.vtex(&format!("extract {set} -o a/b/out")).ok();
    assert_portable(&sandbox.names("a/b/out"), NAMES.len() + 2);
    assert_eq!(sandbox.files("").len(), before.len() + NAMES.len() + 2);

    sandbox.replace(
        "a/b/out/VTexConfig.xml",
        "<TileSetConfig>",
        "<TileSetConfig><OneFilePerGTex>true</OneFilePerGTex>",
    );
    sandbox.vtex("build a/b/out/VTexConfig.xml").ok();
    assert_portable(&sandbox.names("a/b/out/Built"), NAMES.len() + 3);
    sandbox
        .vtex(&format!("diff {set} a/b/out/Built"))
        .clean()
        .says("Equal: 17 textures");
}

#[test]
fn names_that_differ_in_case_stay_apart_over_several_runs() {
    let sandbox = Sandbox::new();
    for (set, name, seed) in [("A", "Same", 1), ("B", "same", 2)] {
        let set = sandbox.set(set, &[texture(name, 128, 128).seeded(seed)], "");
        (0..2).for_each(|_| drop(sandbox.vtex(&format!("extract {set} -o out")).ok()));
    }
    assert_portable(&sandbox.names("out"), 7);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = Sandbox::new();
    let set = hostile_set(&sandbox);
    sandbox.write(
        "Set/Built/bank.lsf",
        lsf_bank(&[("../\u{1b}[2J\u{202e}", "Same")], 0, 7, true, STORED),
    );
    sandbox.set("Other", &[texture("a", 128, 128)], "");
    sandbox.edit_gts(&set, |gts| {
        *sets::value(sets::children(gts, "META"), "PROJ") = Value::Text("\u{1b}[2J\r".into())
    });
    let commands = [
        "info {} --metadata --pages --project",
        "info {} --json",
        "find {} *",
        "find {} * --json",
        "diff {} Other/Built",
        "diff {} Other/Built --json",
        "merge {} {} -o m/All.gts",
        "merge {} Other/Built -o m/All.gts",
        "extract {} --names readable -o out",
        "extract {} a[31 -o out",
        "verify {} m",
    ];
    for command in commands {
        let run = sandbox.vtex(&command.replace("{}", &set));
        assert!(
            !format!("{}{}", run.out, run.err)
                .contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'),
            "{run:?}"
        );
    }
    assert_portable(&sandbox.names("out"), NAMES.len() + 2);
    assert_eq!(
        sandbox.vtex(&format!("info {set} --json")).json()["tile_sets"][0]["textures"][11]["name"],
        NAMES[11]
    );
}

#[test]
fn a_page_file_name_cannot_lead_outside_the_source() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    std::fs::rename(
        sandbox.path("Set/Built/Set.gtp"),
        sandbox.path("Set/Outside.gtp"),
    )
    .unwrap();
    let absolute = sandbox.path("Set/Outside.gtp").display().to_string();
    for name in [
        "../Outside.gtp",
        "..\\Outside.gtp",
        "x/../../Outside.gtp",
        &absolute,
        "C:Outside.gtp",
        "\\\\?\\Outside.gtp",
    ] {
        sandbox.edit_gts(&set, |gts| name_page_file(gts, 0, name));
        sandbox
            .vtex(&format!("extract {set} -o out"))
            .fails("outside the SOURCE");
    }
    // Within the folder that was given it is followed, but a rebuild does not remove it.
    sandbox.edit_gts(&set, |gts| name_page_file(gts, 0, "../Outside.gtp"));
    sandbox.vtex("extract Set -o out").clean();
    sandbox.vtex("build Set").clean();
    assert!(sandbox.path("Set/Outside.gtp").exists());
}

#[test]
fn a_sets_name_cannot_lead_outside_the_output() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    Pak::new(&sandbox.path("a.pak"), 18, 1)
        .add("x/aux.gts", &sandbox.read(&set), STORED, 0)
        .add("x/Set.gtp", &sandbox.read("Set/Built/Set.gtp"), STORED, 0)
        .finish();
    sandbox.vtex("extract a.pak -o out").clean();
    sandbox.vtex("build out").clean().says("out/Built/aux~");
    sandbox
        .vtex("extract a.pak --mod ../Mod -o out")
        .fails("cannot name a mod's folder");
    sandbox.replace("Set/VTexConfig.xml", "Name=\"Set\"", "Name=\"../Set\"");
    sandbox
        .vtex("build Set")
        .fails("line 2: The Name \"../Set\" cannot name a file");
}

#[test]
fn a_planted_journal_removes_nothing_but_page_files_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.config("Set", &[texture("a", 128, 128)], "");
    for victim in ["../Other.gtp", "painting.png"] {
        sandbox.write(&format!("Set/Built/{victim}"), "precious");
        ["new", "old"]
            .iter()
            .for_each(|folder| sandbox.write(&format!("Set/Built/.vtex-staging/{folder}/x"), ""));
        let journal = serde_json::json!({"replaced": [], "added": [], "index": "Set.gts", "obsolete": [victim]});
        sandbox.write("Set/Built/.vtex-staging/journal.json", journal.to_string());
        sandbox.vtex("build Set").clean();
        assert_eq!(sandbox.text(&format!("Set/Built/{victim}")), "precious");
    }
}
