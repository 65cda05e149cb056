//! Whole commands on damaged files: they may fail, but only in an orderly way.

use crate::limits::capped;
use crate::support::larian::{LZ4, Pak, STORED, ZLIB, lsf_bank};
use crate::support::sets::texture;
use crate::support::*;

/// Set `VTEX_MUTATIONS` for a longer run.
fn rounds() -> u64 {
    std::env::var("VTEX_MUTATIONS").map_or(40, |rounds| rounds.parse().unwrap())
}

pub fn mutate(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    const EDGES: [u32; 12] = [
        0,
        1,
        2,
        3,
        4,
        8,
        64,
        0x100,
        0xFFFF,
        0x7FFF_FFFF,
        0x8000_0000,
        u32::MAX,
    ];
    for _ in 0..random.usize(1..4) {
        // Headers, and the lists at the ends of files, are where a change does most.
        let length = bytes.len() - 4;
        let reach = bytes.len().min([200, 2000, usize::MAX][random.usize(..3)]) - 4;
        let at = if random.u8(..4) == 0 {
            length - random.usize(..reach)
        } else {
            random.usize(..reach)
        };
        match random.u8(..12) {
            0 => return bytes.truncate(at),
            1..=4 => bytes[at] ^= 1 << random.u8(..8),
            5 => bytes[at] = random.u8(..),
            _ => bytes[at & !3..][..4]
                .copy_from_slice(&EDGES[random.usize(..EDGES.len())].to_le_bytes()),
        }
    }
}

/// Damages `file` in many ways, and runs `commands` on each.
fn survive(sandbox: &Sandbox, file: &str, commands: &[&str]) {
    let sound = sandbox.read(file);
    let mut failures = 0;
    for seed in 0..rounds() {
        let mut bytes = sound.clone();
        mutate(&mut bytes, &mut fastrand::Rng::with_seed(seed));
        sandbox.write(file, bytes);
        for command in commands {
            let run = capped(sandbox, command);
            assert!(
                (0..=2).contains(&run.status) && !run.err.contains("panicked"),
                "{file}, seed {seed}: {}",
                run.transcript()
            );
            assert!(
                run.status != 2 || run.err.contains("error: "),
                "{file}, seed {seed}: {}",
                run.transcript()
            );
            failures += u32::from(run.status != 0 || !run.err.is_empty());
        }
        let _ = std::fs::remove_dir_all(sandbox.path("out"));
    }
    sandbox.write(file, sound);
    assert!(failures > 0, "no damage to {file} was noticed");
}

const READERS: [&str; 7] = [
    "info in --pages --metadata",
    "extract in -o out/x",
    "extract in --format png --max-size 64 -o out/y",
    "verify in",
    "diff in Set/VTexConfig.xml --images out/z",
    "merge in -o out/All.gts",
    "preview in -o out/a.png",
];

fn built(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.config(
        "Set",
        &[
            texture("a", 256, 256).shrunk([1, 2, 0]),
            texture("b", 128, 128),
        ],
        settings,
    );
    sandbox.vtex("build Set -o in").ok();
    sandbox
}

#[test]
fn a_damaged_index() {
    survive(&built(""), "in/Set.gts", &READERS);
}

#[test]
fn a_damaged_page_file() {
    for settings in ["PageSize=131072", "PageSize=131072 Compression=LZ77"] {
        survive(
            &built(settings),
            "in/Set.gtp",
            &[
                "info in --pages",
                "extract in -o out/x",
                "verify in",
                "merge in -o out/All.gts",
            ],
        );
    }
}

#[test]
fn a_damaged_archive_or_bank() {
    let sandbox = built("");
    let mut pak = Pak::new(&sandbox.path("pak/a.pak"), 18, 1);
    pak.add("Set.gts", &sandbox.read("in/Set.gts"), ZLIB, 0)
        .add("Set.gtp", &sandbox.read("in/Set.gtp"), LZ4, 0)
        .finish();
    survive(
        &sandbox,
        "pak/a.pak",
        &["extract pak/a.pak -o out", "verify pak"],
    );
    for (is_linked, method) in [(true, STORED), (false, STORED), (true, LZ4)] {
        sandbox.write(
            "in/bank.lsf",
            lsf_bank(&[("Cloak", "a")], 2, 6, is_linked, method),
        );
        survive(&sandbox, "in/bank.lsf", &["find in cloak"]);
    }
}

#[test]
fn a_damaged_config_or_picture() {
    let sandbox = built("TileBorder=8");
    for file in ["Set/VTexConfig.xml", "Set/Source/b_0.dds"] {
        survive(&sandbox, file, &["build Set/VTexConfig.xml --fast -o out"]);
    }
    for format in ["png", "tga"] {
        sandbox
            .vtex(&format!(
                "extract in b --layer 0 --format {format} -o {format}"
            ))
            .clean();
        survive(
            &sandbox,
            &format!("{format}/b_0.{format}"),
            &[&format!("build {format} --fast -o out")],
        );
    }
}
