//! What vtex remembers, or finds done already, saves time and changes no result.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use crate::support::game::{TEXTURES, gtex};
use crate::support::larian::{Pak, STORED};
use crate::support::painter::*;
use crate::support::resources::*;
use crate::support::*;

const INSTALLED: &str = "User/Mods/MyMod.pak";

fn times(sandbox: &Sandbox) -> BTreeMap<String, SystemTime> {
    let timed = |name: String| {
        (
            name.clone(),
            sandbox.path(&name).metadata().unwrap().modified().unwrap(),
        )
    };
    sandbox.names("").into_iter().map(timed).collect()
}

fn memos(sandbox: &Sandbox) -> Vec<PathBuf> {
    files_under(sandbox.cache())
        .keys()
        .map(|name| sandbox.cache().join(name))
        .collect()
}

#[test]
fn packing_again_touches_no_file_and_mends_any_that_differs() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    sandbox.vtex("pack MyMod --install").clean();
    let sound = sandbox.read(ARCHIVE);
    sandbox.names("").iter().for_each(|name| sandbox.age(name));
    let before = times(&sandbox);
    sandbox
        .vtex("pack MyMod --install")
        .clean()
        .says("Installed it as");
    assert_eq!(times(&sandbox), before);

    // The spare bytes of the header, the middle of a page, and a byte too many.
    let changes: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes[30] ^= 1,
        |bytes| bytes[500_000] ^= 1,
        |bytes| bytes.push(0),
    ];
    for change in changes {
        for (damaged, other) in [(ARCHIVE, INSTALLED), (INSTALLED, ARCHIVE)] {
            sandbox.edit(damaged, change);
            sandbox.date(damaged, before[damaged]);
            let time = times(&sandbox)[other];
            sandbox.vtex("pack MyMod --install").clean();
            assert!(sandbox.read(damaged) == sound);
            assert_eq!(times(&sandbox)[other], time);
        }
    }
}

#[test]
fn status_says_the_same_of_pictures_with_and_without_the_cache() {
    let sandbox = Sandbox::with_grass("");
    let albedo = picture("Grass_BM.png");
    let changes: [&dyn Fn(); 4] = [
        &|| {},
        &|| sandbox.paint(&albedo, 1),
        &|| sandbox.repaint(&albedo, |_, _, [r, g, b, _]| [r, g, b, 255]),
        &|| sandbox.repaint(&picture("Grass_NM.png"), |_, _, _| [128, 128, 255, 255]),
    ];
    for change in changes {
        change();
        sandbox.date(&albedo, SystemTime::UNIX_EPOCH);
        for _ in 0..2 {
            let mut forgetful = sandbox.command(&["status", "MyMod"]);
            let without = forgetful
                .env("VTEX_CACHE", sandbox.path("none"))
                .output()
                .unwrap();
            assert_eq!(sandbox.vtex("status MyMod").out.as_bytes(), without.stdout);
            let first = sandbox.vtex("pack MyMod").ok();
            assert_eq!(sandbox.vtex("pack MyMod").ok().err, first.err);
        }
    }
}

/// Gives the sword one of two textures whose names are as long as each other.
fn sword_bank(random: &mut fastrand::Rng) -> Vec<u8> {
    let texture = TEXTURES[6 + random.usize(..2)];
    lsf(&[region("MaterialBank", [material("Old_Steel_Mat", texture)])])
}

fn change_the_install(sandbox: &Sandbox, random: &mut fastrand::Rng) {
    const BANK: &str = "Public/HonourX/Content/[PAK]_Steel/_merged.lsf";
    let file = [
        "BG3/Data/Patch.pak",
        "User/Mods/Other.pak",
        &format!("BG3/Data/{BANK}"),
    ][random.usize(..3)]
    .to_owned();
    match random.u8(..8) {
        0 => drop(fs::remove_file(sandbox.path(&file))),
        1 if sandbox.path(&file).exists() => {
            sandbox.edit(&file, |bytes| bytes.truncate(bytes.len() / 2))
        }
        2 => {
            for memo in memos(sandbox) {
                let mut bytes = fs::read(&memo).unwrap();
                let place = random.usize(..bytes.len());
                bytes[place] ^= 1;
                fs::write(memo, bytes).unwrap();
            }
        }
        _ if file.ends_with(".pak") => {
            Pak::new(&sandbox.path(&file), 18, 1)
                .add(BANK, &sword_bank(random), STORED, 0)
                .finish();
        }
        _ => sandbox.write(&file, sword_bank(random)),
    }
    // So neither its date, its size nor an archive's list of files tells of the change.
    if sandbox.path(&file).exists() {
        sandbox.date(&file, SystemTime::UNIX_EPOCH);
    }
}

#[test]
fn remembered_names_are_never_stale_whatever_happens_to_the_install() {
    let mut answers = std::collections::HashSet::new();
    for seed in 0..4 {
        let sandbox = Sandbox::with_game();
        let mut random = fastrand::Rng::with_seed(seed);
        for step in 0..12 {
            change_the_install(&sandbox, &mut random);
            let search = [
                "find",
                ["game", "mods"][random.usize(..2)],
                "épée",
                "--json",
            ];
            // A folder in a file can be neither read nor made.
            let expected = sandbox
                .command(&search)
                .env("VTEX_CACHE", sandbox.path(game::EXTENDER))
                .output()
                .unwrap();
            std::thread::scope(|scope| {
                for _ in 0..2 {
                    scope.spawn(|| {
                        assert_eq!(
                            sandbox.command(&search).output().unwrap(),
                            expected,
                            "{seed}, {step}"
                        )
                    });
                }
            });
            assert_eq!(
                sandbox.command(&search).output().unwrap(),
                expected,
                "{seed}, {step}"
            );
            answers.insert(String::from_utf8_lossy(&expected.stdout).contains(&gtex("Old_Steel")));
        }
        assert!((1..=6).contains(&files_under(&sandbox.cache().join("names")).len()));
    }
    assert_eq!(answers.len(), 2);
}
