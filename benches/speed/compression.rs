//! `build` against the compressors that LSLib uses.

use std::cell::Cell;
use std::hint::black_box;

use vtex::internals::{Method, SLACK, decompress};

use crate::support::*;
use crate::{BUILD, Row, Workload, reference_fastlz};

const PAGE_BYTES: u64 = 1 << 20;
/// What a page needs for each chunk beside its payload.
const CHUNK_OVERHEAD: usize = 16;

pub fn rows(workload: &Workload) -> Vec<Row> {
    workload.vtex("build sources -o raw --compression none");
    workload.vtex("build sources -o lz77 --compression lz77");
    let tiles = payloads(&workload.folder.join("raw/Set.gtp"));
    settle();
    let mut rows = vec![against_lslib(workload, &tiles)];
    rows.extend(against_c_fastlz(workload, &tiles));
    rows
}

fn against_lslib(workload: &Workload, tiles: &[Vec<u8>]) -> Row {
    let their_pages = Cell::new(0.0);
    let lslib = || {
        let mut out = vec![0; 2 * tiles[0].len()];
        let smaller = |tile: &Vec<u8>| {
            let lz4 = lzzzz::lz4_hc::compress(tile, &mut out, 12).unwrap();
            lz4.min(reference_fastlz::compress(2, tile).len())
        };
        timed(|| their_pages.set(ideal_pages(tiles.iter().map(smaller))))
    };
    let [lslib, ours] = medians(&workload.folder, 3, [&lslib, &|| workload.vtex(BUILD)]);
    let row = Row::new("`build`", ours, "LZ4 HC 12 and FastLZ, one thread", lslib);
    row.with(pages_against(workload, "lz4", their_pages.get()))
}

fn against_c_fastlz(workload: &Workload, tiles: &[Vec<u8>]) -> [Row; 2] {
    let compressed = || tiles.iter().map(|tile| reference_fastlz::compress(2, tile));
    let streams: Vec<_> = compressed().collect();
    let decode_all = |decode: fn(&[u8], &mut [u8]) -> usize| {
        let mut out = vec![0; tiles[0].len() + SLACK];
        timed(|| {
            for stream in &streams {
                assert_eq!(decode(stream, black_box(&mut out)), tiles[0].len());
            }
        })
    };
    let jobs: [Job<'_>; 4] = [
        &|| timed(|| compressed().for_each(|stream| drop(black_box(stream)))),
        &|| workload.vtex("build sources -o out --compression lz77"),
        &|| decode_all(reference_fastlz::decompress),
        &|| decode_all(|stream, out| decompress(Method::FastLz, stream, out).unwrap()),
    ];
    let [c_encoder, build, c_decoder, decoder] = medians(&workload.folder, 5, jobs);
    let pages = pages_against(workload, "lz77", ideal_pages(streams.iter().map(Vec::len)));
    [
        Row::new("`build`, LZ77", build, "C FastLZ, one thread", c_encoder).with(pages),
        Row::new(
            "FastLZ decoder, one thread",
            decoder,
            "C decoder",
            c_decoder,
        ),
    ]
}

/// The pages that chunks of these sizes would fill with no room wasted.
fn ideal_pages(sizes: impl Iterator<Item = usize>) -> f64 {
    let bytes: usize = sizes.map(|size| size + CHUNK_OVERHEAD).sum();
    bytes as f64 / PAGE_BYTES as f64
}

fn pages_against(workload: &Workload, set: &str, theirs: f64) -> String {
    let page_file = workload.folder.join(set).join("Set.gtp");
    let ours = page_file.metadata().unwrap().len() / PAGE_BYTES;
    format!("{ours} pages against {theirs:.1}")
}
