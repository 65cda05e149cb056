//! build → extract → build gives the same bytes.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use vtex::format::{Gtp, Gts};

use crate::support::sets::{Spec, texture};
use crate::support::*;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 24,
        ..Config::default()
    }
}

/// Up to `most` textures called `t0` to `t7`, of any shape, with smaller and missing layers.
pub fn textures(most: usize) -> impl Strategy<Value = Vec<Spec>> {
    let shape = (
        0..4u32,
        0..4u32,
        prop::array::uniform3(prop::sample::select(&[0u32, 1, 1, 2, 4][..])),
        0..3usize,
        0..6u64,
    );
    prop::collection::btree_map(0..8u8, shape, 1..=most).prop_map(|shapes| {
        let spec = |(number, (width, height, shrink, full, seed)): (
            u8,
            (u32, u32, [u32; 3], usize, u64),
        )| {
            let mut shrink = shrink.map(|by| by.min(1 << width.min(height)));
            shrink[full] = 1;
            texture(&format!("t{number}"), 128 << width, 128 << height)
                .shrunk(shrink)
                .seeded(seed)
        };
        shapes.into_iter().rev().map(spec).collect()
    })
}

pub fn settings() -> impl Strategy<Value = String> {
    let choices: [&[&str]; 4] = [
        &[
            "",
            "Compression=LZ4",
            "Compression=LZ77",
            "Compression=Uncompressed",
            "FastBuild=true",
        ],
        &[
            "",
            "",
            "TileWidth=64 TileHeight=64",
            "TileHeight=32 TileBorder=16",
            "TileBorder=0",
            "PageSize=65536",
        ],
        &[
            "",
            "",
            "EmbedMips=false",
            "EmbedTopLevelMips=false",
            "ZeroBorders=true",
        ],
        &[
            "",
            "",
            "OneFilePerGTex=true",
            "BackfillPages=false",
            "DeduplicateTiles=false Validate=true",
        ],
    ];
    choices
        .map(prop::sample::select)
        .prop_map(|chosen| chosen.join(" "))
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_rebuilt_set_has_the_same_bytes_on_any_number_of_threads(textures in textures(6), settings in settings()) {
        let sandbox = Sandbox::new();
        sandbox.config("Set", &textures, &settings);
        sandbox.vtex("build Set/VTexConfig.xml -j 5").ok();
        sandbox.vtex("extract Set/Built/Set.gts -o again").clean();
        let levels = sandbox.gts("Set/Built/Set.gts").levels.len() as u32;
        let has_last_mip = !settings.contains("EmbedMips=false") && (levels > 1 || !settings.contains("EmbedTopLevelMips"));
        sandbox.assert_extracted("again", &textures, levels + u32::from(has_last_mip));

        sandbox.vtex("build again/VTexConfig.xml -j 1").ok();
        prop_assert_eq!(sandbox.files("again/Built"), sandbox.files("Set/Built"));
    }
}

/// The hashes pin the bytes, which must be the same on every system and processor.
#[test]
fn the_sample_makes_the_round_trip() {
    let sandbox = sample();
    let commands = [
        format!("build {SAMPLE_CONFIG}"),
        format!("extract {SAMPLE_SET} -o work"),
        "build work/VTexConfig.xml".to_owned(),
        format!("diff {SAMPLE_CONFIG} work/Built"),
    ];
    let runs = commands.map(|command| sandbox.vtex(&command).clean());
    assert_eq!(
        sandbox.files("work/Built"),
        sandbox.files("Heraldry/Public/Heraldry/Assets/VirtualTextures")
    );
    snapshot(
        "round_trip",
        &format!(
            "{}\n{}\n{:#?}",
            transcripts(&runs),
            sandbox.text("work/VTexConfig.xml"),
            sandbox.files("work")
        ),
    );
}

#[test]
fn both_files_parse_and_write_back_the_same() {
    let sandbox = Sandbox::new();
    let gts = sandbox.read(&sandbox.set("Set", &[texture("a", 512, 256)], "PageSize=65536"));
    assert!(Gts::parse(&gts).unwrap().to_bytes().unwrap() == gts);
    let gtp = sandbox.read("Set/Built/Set.gtp");
    assert!(Gtp::parse(&gtp, 65536).unwrap().to_bytes(65536).unwrap() == gtp);
}

#[test]
fn the_library_reads_a_layer_into_memory() {
    let sandbox = Sandbox::new();
    let spec = texture("a", 256, 256).shrunk([1, 2, 0]);
    let set =
        vtex::TileSet::open(sandbox.path(&sandbox.set("Set", std::slice::from_ref(&spec), "")))
            .unwrap();
    let normal = set.read_layer(&set.textures()[0], 1).unwrap().unwrap();
    assert_eq!(
        (normal.size(), normal.mips().len()),
        (vtex::Size::new(128, 128), 8)
    );
    assert!(normal.mips().next().unwrap() == dds::parse(&spec.source(1).unwrap()).mips[0]);
    assert_eq!(set.read_layer(&set.textures()[0], 2).unwrap(), None);
    assert!(set.read_layer(&set.textures()[0], 3).is_err());
}
