//! The tile compressors on one core, against those that were not chosen, and the BitKnit decoder.
//!
//!     cargo bench --bench codecs [-- FOLDER]
//!
//! FOLDER has pictures that `vtex init` can group. Without it, one texture is drawn.

#![allow(clippy::unwrap_used, clippy::print_stdout, dead_code)]

#[path = "../tests/suite/support/bitknit.rs"]
mod bitknit;
#[path = "../tests/suite/support/meshes.rs"]
mod meshes;
#[path = "../tests/suite/support/reference_fastlz.rs"]
mod reference_fastlz;
mod support;

use std::cell::{Cell, RefCell};
use std::fs;
use std::path::Path;

use support::*;
use vtex::internals::{Compressor, Encoders, decompress_bitknit};

/// About this many tiles are compressed, taken from all over the set.
const TILES: usize = 1000;

#[derive(Clone, Copy)]
enum Encoder {
    Ours(Compressor),
    Lz4Hc(i32),
    CFastLz,
}

const ENCODERS: [(&str, Encoder); 8] = [
    ("vtex LZ4", Encoder::Ours(Compressor::Lz4Small)),
    ("liblz4 HC 3", Encoder::Lz4Hc(3)),
    ("liblz4 HC 6", Encoder::Lz4Hc(6)),
    ("liblz4 HC 8", Encoder::Lz4Hc(8)),
    ("liblz4 HC 12", Encoder::Lz4Hc(12)),
    ("lz4_flex (`--fast`)", Encoder::Ours(Compressor::Lz4Fast)),
    ("vtex FastLZ", Encoder::Ours(Compressor::FastLz)),
    ("C FastLZ 2", Encoder::CFastLz),
];

impl Encoder {
    fn compressed_size(self, tiles: &[&Vec<u8>], ours: &mut Encoders) -> usize {
        let mut out = Vec::new();
        let mut total = 0;
        for tile in tiles {
            out.clear();
            match self {
                Self::Ours(compressor) => compressor.compress(ours, tile, &mut out),
                Self::Lz4Hc(level) => {
                    _ = lzzzz::lz4_hc::compress_to_vec(tile, &mut out, level).unwrap()
                }
                Self::CFastLz => out = reference_fastlz::compress(2, tile),
            }
            total += out.len();
        }
        total
    }
}

fn compare(folder: &Path) {
    vtex(folder, "build sources -o raw --compression none");
    let all_tiles = payloads(&folder.join("raw/Set.gtp"));
    let tiles: Vec<_> = all_tiles
        .iter()
        .step_by(all_tiles.len().div_ceil(TILES))
        .collect();
    let raw_bytes = tiles.iter().map(|tile| tile.len()).sum::<usize>() as f64;

    let ours = RefCell::new(Encoders::default());
    let sizes = ENCODERS.map(|_| Cell::new(0));
    let run = |at: usize| {
        let (_, encoder) = ENCODERS[at];
        timed(|| sizes[at].set(encoder.compressed_size(&tiles, &mut ours.borrow_mut())))
    };
    let jobs: [_; 8] = std::array::from_fn(|at| move || run(at));
    let times = medians(folder, 5, jobs.each_ref().map(|job| job as Job<'_>));
    let row = |(at, (name, _)): (usize, (&str, Encoder))| {
        [
            name.to_owned(),
            format!("{:.4}", sizes[at].get() as f64 / raw_bytes),
            format!("{:.0}", raw_bytes / 1e6 / times[at].seconds),
        ]
    };
    print_table(
        ["Encoder", "Size", "MB/s"],
        ENCODERS.into_iter().enumerate().map(row),
    );
}

/// The mesh is a rumpled sheet, whose numbers are as irregular as a real one's.
fn unpack_a_mesh(folder: &Path) {
    const TIMES: usize = 20;
    let rumpled = |x: f32, y: f32| {
        let depth = 0.05 * (40.0 * x * y).sin() + 0.002 * (999.0 * x + 777.0 * y).sin();
        ([x + depth, depth - y, depth], [x + depth / 3.0, y])
    };
    let mesh = meshes::gr2(
        &[meshes::Shape::named("a").with_sheet(200, 200, rumpled)],
        None,
    );
    let stream = bitknit::compress(&mesh);
    let unpack = || {
        timed(|| {
            (0..TIMES).for_each(|_| {
                assert!(decompress_bitknit(&stream, mesh.len() as u64).unwrap() == mesh)
            })
        })
    };
    let [time] = medians(folder, 5, [&unpack as Job<'_>]);
    let share = stream.len() as f64 / mesh.len() as f64;
    let speed = (TIMES * mesh.len()) as f64 / 1e6 / time.seconds;
    print_table(
        ["Decoder", "Size", "MB/s"],
        [[
            "BitKnit 2".to_owned(),
            format!("{share:.4}"),
            format!("{speed:.0}"),
        ]],
    );
}

fn main() {
    let arguments = arguments();
    let scratch = scratch();
    let folder = scratch.path();
    if let Some(given) = arguments.first() {
        fs::create_dir(folder.join("sources")).unwrap();
        for entry in fs::read_dir(given).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.join("sources").join(entry.file_name())).unwrap();
        }
        vtex(folder, "init sources --name Set");
    } else {
        pictures::draw_textures(folder, "sources", &[2048]);
    }
    compare(folder);
    unpack_a_mesh(folder);
}
