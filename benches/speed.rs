//! Every command against its baseline, as ratios of medians from one run.
//!
//!     cargo bench --bench speed [-- FOLDER]
//!
//! FOLDER has a `VTexConfig.xml` of textures with three BC3 layers. Without it, a workload of four 4096² and
//! eight 2048² textures is drawn. Needs `cp` from GNU coreutils, and about 12 GB of disk.

#![allow(
    clippy::unwrap_used,
    clippy::print_stdout,
    clippy::print_stderr,
    dead_code
)]

#[path = "../tests/suite/support/dds.rs"]
mod dds;
#[path = "../tests/suite/support/reference_fastlz.rs"]
mod reference_fastlz;
mod support;

use std::fs;
use std::hint::black_box;
use std::path::Path;

use rayon::prelude::*;
use support::*;
use vtex::format::BlockFormat;
use vtex::internals::{Method, SLACK, decode_block, decompress, encode_block};

type Row = [String; 5];

/// How a job is to compare with its baseline.
enum Target {
    FasterBy(f64),
    AtMost(f64),
}

fn row(job: &str, ours: Sample, baseline: (&str, f64), target: Target, more: &str) -> Row {
    let (result, target, is_met) = match target {
        Target::FasterBy(times) => (
            format!("{:.1}× faster", baseline.1 / ours.seconds),
            format!("{times}× faster"),
            baseline.1 / ours.seconds >= times,
        ),
        Target::AtMost(times) => (
            format!("{:.2}× as long", ours.seconds / baseline.1),
            format!("at most {times}×"),
            ours.seconds / baseline.1 <= times,
        ),
    };
    let memory = if ours.peak_mib > 0.0 {
        format!(", {:.0} MiB", ours.peak_mib)
    } else {
        String::new()
    };
    let target = format!("{target}{}", if is_met { "" } else { ": MISSED" });
    [
        job.to_owned(),
        format!("{:.2} s{memory}", ours.seconds),
        format!("{}: {:.2} s", baseline.0, baseline.1),
        format!("{result}{more}"),
        target,
    ]
}

fn pages(folder: &Path, set: &str) -> u64 {
    folder.join(set).join("Set.gtp").metadata().unwrap().len() >> 20
}

/// The pages that chunks of these sizes would fill with no room wasted.
fn ideal_pages(sizes: impl Iterator<Item = usize>) -> f64 {
    sizes.map(|size| size + 16).sum::<usize>() as f64 / f64::from(1 << 20)
}

/// Leaves the workload in `sources`, and returns each texture's name and width.
fn prepare(folder: &Path, given: Option<&String>) -> Vec<(String, u32)> {
    match given {
        None => pictures::draw_textures(
            folder,
            "sources",
            &[[4096; 4], [2048; 4], [2048; 4]].concat(),
        ),
        Some(given) => {
            let config = std::path::absolute(given).unwrap().join("VTexConfig.xml");
            measure(
                folder,
                &[
                    VTEX,
                    "merge",
                    config.to_str().unwrap(),
                    "-o",
                    "given/Set.gts",
                ],
                0,
            );
            vtex(folder, "extract given -o sources");
        }
    }
    vtex(folder, "build sources -o lz4 --compression best");
    let set = vtex::TileSet::open(folder.join("lz4/Set.gts")).unwrap();
    set.textures()
        .iter()
        .map(|texture| (texture.name.clone(), texture.area.width))
        .collect()
}

fn compression(folder: &Path) -> Vec<Row> {
    vtex(folder, "build sources -o raw --compression none");
    vtex(folder, "build sources -o lz77 --compression lz77");
    let tiles = payloads(&folder.join("raw/Set.gtp"));
    let streams: Vec<_> = tiles
        .iter()
        .map(|tile| reference_fastlz::compress(2, tile))
        .collect();
    settle();

    let lslib_pages = std::cell::Cell::new(0.0);
    let lslib = || {
        let mut out = vec![0; 2 * tiles[0].len()];
        let smaller = |tile: &Vec<u8>| {
            lzzzz::lz4_hc::compress(tile, &mut out, 12)
                .unwrap()
                .min(reference_fastlz::compress(2, tile).len())
        };
        timed(|| lslib_pages.set(ideal_pages(tiles.iter().map(smaller))))
    };
    let [lslib, best] = medians(
        folder,
        3,
        [&lslib, &|| {
            vtex(folder, "build sources -o out --compression best")
        }],
    );

    let decode_all = |decode: fn(&[u8], &mut [u8]) -> usize| {
        let mut out = vec![0; tiles[0].len() + SLACK];
        timed(|| {
            streams
                .iter()
                .for_each(|stream| assert_eq!(decode(stream, black_box(&mut out)), tiles[0].len()))
        })
    };
    let [c_encoder, lz77, c_decoder, decoder] = medians(
        folder,
        5,
        [
            &|| {
                timed(|| {
                    tiles
                        .iter()
                        .for_each(|tile| drop(black_box(reference_fastlz::compress(2, tile))))
                })
            },
            &|| vtex(folder, "build sources -o out --compression lz77"),
            &|| decode_all(reference_fastlz::decompress),
            &|| decode_all(|stream, out| decompress(Method::FastLz, stream, out).unwrap()),
        ],
    );
    let sizes =
        |set: &str, theirs: f64| format!("; {} pages against {theirs:.1}", pages(folder, set));
    vec![
        row(
            "`build`",
            best,
            ("LZ4 HC 12 and FastLZ, one thread", lslib.seconds),
            Target::FasterBy(9.0),
            &sizes("lz4", lslib_pages.get()),
        ),
        row(
            "`build`, LZ77",
            lz77,
            ("C FastLZ, one thread", c_encoder.seconds),
            Target::FasterBy(1.0),
            &sizes("lz77", ideal_pages(streams.iter().map(Vec::len))),
        ),
        row(
            "FastLZ decoder, one thread",
            decoder,
            ("C decoder", c_decoder.seconds),
            Target::FasterBy(1.5),
            "",
        ),
    ]
}

fn against_a_copy(folder: &Path, textures: &[(String, u32)]) -> Vec<Row> {
    let (replaced, side) = textures
        .iter()
        .min_by_key(|(_, side)| side.abs_diff(2048))
        .unwrap();
    pictures::draw_textures(folder, "patch", &[*side]);
    write_config(
        &folder.join("patch.xml"),
        "patch",
        "dds",
        [(replaced.clone(), "t0".to_owned())].into_iter(),
    );
    vtex(folder, "merge lz4 patch.xml -o patched/Set.gts");
    settle();

    let jobs = [
        (
            "`build --fast`",
            "build sources -o out --compression best --fast",
            5.0,
        ),
        ("`extract` from LZ4", "extract lz4 -o out", 2.5),
        ("`merge` of the set alone", "merge lz4 -o out/Set.gts", 3.0),
        (
            "`merge` with one texture replaced",
            "merge lz4 patch.xml -o out/Set.gts",
            3.0,
        ),
        ("`diff`, one texture changed", "diff lz4 patched", 2.0),
        ("`verify`", "verify lz4", 2.0),
    ];
    let against_copy = |(job, command, most): (&str, &str, f64)| {
        let [copy, ours] = medians(
            folder,
            9,
            [
                &|| {
                    measure(
                        folder,
                        &["cp", "-r", "--reflink=never", "sources", "out"],
                        0,
                    )
                },
                &|| vtex_with_status(folder, command, command.starts_with("diff").into()),
            ],
        );
        row(
            job,
            ours,
            ("the copy", copy.seconds),
            Target::AtMost(most),
            "",
        )
    };
    jobs.map(against_copy).into()
}

fn from_png(folder: &Path) -> Row {
    vtex(folder, "extract lz4 --format png -o png");
    // Pixels that were BC3 once are easy to encode again, so they get some grain.
    let mut random = fastrand::Rng::with_seed(1);
    let mut blocks: Vec<[[u8; 4]; 16]> = Vec::new();
    for path in fs::read_dir(folder.join("png"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "png")
    {
        let mut picture = image::open(&path).unwrap().into_rgba8();
        let ground = picture.pixels().step_by(997).fold(
            std::collections::HashMap::<_, u32>::new(),
            |mut counts, pixel| {
                *counts.entry(*pixel).or_default() += 1;
                counts
            },
        );
        let ground = ground
            .into_iter()
            .max_by_key(|&(pixel, count)| (count, pixel.0))
            .unwrap()
            .0;
        picture
            .pixels_mut()
            .filter(|pixel| **pixel != ground)
            .for_each(|pixel| pixel[1] = pixel[1].saturating_add(random.u8(..3)));
        picture.save(&path).unwrap();
        let corners = (0..picture.height())
            .step_by(4)
            .flat_map(|y| (0..picture.width()).step_by(4).map(move |x| (x, y)));
        blocks.extend(corners.map(|(x, y)| {
            std::array::from_fn(|at| picture[(x + at as u32 % 4, y + at as u32 / 4)].0)
        }));
    }
    settle();

    let encoded = |texels| {
        let mut block = [0; 16];
        encode_block(BlockFormat::Bc3, texels, &mut block);
        block
    };
    // Mips add a third.
    let with_mips = || blocks.par_iter().chain(blocks.par_iter().step_by(3));
    let [encoder, default, ours] = medians(
        folder,
        3,
        [
            &|| timed(|| with_mips().for_each(|texels| _ = black_box(encoded(texels)))),
            &|| vtex(folder, "build sources -o out --compression best"),
            &|| vtex(folder, "build png -o out --compression best"),
        ],
    );
    let squared_error = |texels| {
        let decoded = decode_block(BlockFormat::Bc3, &encoded(texels));
        decoded
            .as_flattened()
            .iter()
            .zip(texels.as_flattened())
            .map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2))
            .sum::<u64>()
    };
    let mean =
        blocks.par_iter().map(squared_error).sum::<u64>() as f64 / (64 * blocks.len()) as f64;
    let baseline = (
        "1.5 × the BC3 encoder, plus `build`",
        1.5 * encoder.seconds + default.seconds,
    );
    row(
        "`build` from PNG",
        ours,
        baseline,
        Target::AtMost(1.0),
        &format!("; PSNR {:.1} dB", 10.0 * (255.0 * 255.0 / mean).log10()),
    )
}

fn growth(folder: &Path, textures: &[(String, u32)]) -> Vec<Row> {
    fs::create_dir(folder.join("many")).unwrap();
    let copies: Vec<_> = (0..10u8)
        .flat_map(|copy| textures.iter().map(move |(name, _)| (copy, name)))
        .collect();
    for (&(copy, name), layer) in copies
        .iter()
        .flat_map(|copy| (0..3).map(move |layer| (copy, layer)))
    {
        // Other indices in every block: no tile repeats between copies, and each compresses as well as before.
        let mut file = fs::read(folder.join(format!("sources/{name}_{layer}.dds"))).unwrap();
        file[128..]
            .chunks_mut(16)
            .for_each(|block| block[15] ^= copy);
        fs::write(folder.join(format!("many/{copy}{name}_{layer}.dds")), file).unwrap();
    }
    write_config(
        &folder.join("ten.xml"),
        "many",
        "dds",
        copies
            .iter()
            .map(|(copy, name)| (format!("{copy}{name}"), format!("{copy}{name}"))),
    );
    settle();
    let [once, ten] = medians(
        folder,
        3,
        [
            &|| vtex(folder, "build sources -o out --compression best"),
            &|| vtex(folder, "build ten.xml"),
        ],
    );
    fs::remove_dir_all(folder.join("many")).unwrap();

    fs::create_dir(folder.join("many")).unwrap();
    let write = |stem: &str, side: u32, seed: u64| {
        (0..3).for_each(|layer| {
            fs::write(
                folder.join(format!("many/{stem}_{layer}.dds")),
                dds::bc3(side, side, 3 * seed + layer),
            )
            .unwrap()
        })
    };
    (0..2000).for_each(|index| write(&index.to_string(), 128, index));
    write("huge", 16384, 1);
    for count in [200, 2000] {
        write_config(
            &folder.join(format!("{count}.xml")),
            "many",
            "dds",
            (0..count).map(|index: u32| (index.to_string(), index.to_string())),
        );
    }
    write_config(
        &folder.join("huge.xml"),
        "many",
        "dds",
        [("huge".to_owned(), "huge".to_owned())].into_iter(),
    );
    settle();
    let [few, many] = medians(
        folder,
        5,
        [&|| vtex(folder, "build 200.xml"), &|| {
            vtex(folder, "build 2000.xml")
        }],
    );
    let [built, extracted] =
        ["build huge.xml -o huge", "extract huge -o out"].map(|command| vtex(folder, command));
    vtex(folder, "extract huge --layer 0 --format png -o huge-png");
    let converted = vtex(folder, "build huge-png");
    println!(
        "\nPeak memory for one 16384² texture: build {:.0} MiB, extract {:.0} MiB, build from PNG {:.0} MiB.",
        built.peak_mib, extracted.peak_mib, converted.peak_mib
    );
    vec![
        row(
            "`build` of ten times the workload",
            ten,
            ("the workload", once.seconds),
            Target::AtMost(11.0),
            &format!("; {:.2}× the memory", ten.peak_mib / once.peak_mib),
        ),
        row(
            "`build` of 2,000 textures of 128²",
            many,
            ("200 of them", few.seconds),
            Target::AtMost(11.0),
            "",
        ),
    ]
}

fn main() {
    let (arguments, scratch) = (arguments(), scratch());
    let folder = scratch.path();
    let textures = prepare(folder, arguments.first());
    let stages: [(&str, &dyn Fn() -> Vec<Row>); 4] = [
        ("compression", &|| compression(folder)),
        ("against a copy", &|| against_a_copy(folder, &textures)),
        ("from PNG", &|| vec![from_png(folder)]),
        ("growth", &|| growth(folder, &textures)),
    ];
    let rows = stages.iter().flat_map(|(name, stage)| {
        eprintln!("measuring: {name}");
        stage()
    });
    print_table(
        ["Job", "vtex", "Baseline", "Result", "Target"],
        rows.collect::<Vec<_>>(),
    );
    println!("\n{} threads.", rayon::current_num_threads());
}
