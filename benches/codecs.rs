//! The hot stages on one core, against the encoders that were not chosen.
//!
//!     cargo bench --bench codecs [-- FOLDER]
//!
//! FOLDER has pictures that `vtex init` can group. Without it, one texture is drawn.

#![allow(clippy::unwrap_used, clippy::print_stdout, dead_code)]

#[path = "../tests/suite/support/reference_fastlz.rs"]
mod reference_fastlz;
mod support;

use std::cell::{Cell, RefCell};
use std::fs;
use std::path::Path;

use support::*;
use texpresso::{Algorithm, Params};
use vtex::format::BlockFormat;
use vtex::internals::{Compressor, Encoders, Texels, decode_block, encode_block};

fn tile_compressors(folder: &Path) {
    vtex(folder, "build sources -o raw --compression none");
    let (tiles, encoders) = (
        payloads(&folder.join("raw/Set.gtp")),
        RefCell::new(Encoders::default()),
    );
    let ours = |compressor: Compressor, tile: &[u8], out: &mut Vec<u8>| {
        compressor.compress(&mut encoders.borrow_mut(), tile, out)
    };
    let hc = |level: i32, tile: &[u8], out: &mut Vec<u8>| {
        _ = lzzzz::lz4_hc::compress_to_vec(tile, out, level).unwrap()
    };
    type Compress<'a> = &'a dyn Fn(&[u8], &mut Vec<u8>);
    let compressors: [(&str, Compress<'_>); 8] = [
        ("vtex LZ4", &|tile, out| {
            ours(Compressor::Lz4Small, tile, out)
        }),
        ("liblz4 HC 3", &|tile, out| hc(3, tile, out)),
        ("liblz4 HC 6", &|tile, out| hc(6, tile, out)),
        ("liblz4 HC 8", &|tile, out| hc(8, tile, out)),
        ("liblz4 HC 12", &|tile, out| hc(12, tile, out)),
        ("lz4_flex (`--fast`)", &|tile, out| {
            ours(Compressor::Lz4Fast, tile, out)
        }),
        ("vtex FastLZ", &|tile, out| {
            ours(Compressor::FastLz, tile, out)
        }),
        ("C FastLZ 2", &|tile, out| {
            *out = reference_fastlz::compress(2, tile)
        }),
    ];
    let tiles: Vec<_> = tiles.iter().step_by(tiles.len().div_ceil(1000)).collect();
    let (raw, sizes) = (
        tiles.iter().map(|tile| tile.len()).sum::<usize>() as f64,
        [const { Cell::new(0) }; 8],
    );
    let jobs: [_; 8] = std::array::from_fn(|at| {
        let (tiles, size, compress) = (&tiles, &sizes[at], compressors[at].1);
        move || {
            let mut out = Vec::new();
            let compressed_size = |tile: &&Vec<u8>| {
                out.clear();
                compress(tile, &mut out);
                out.len()
            };
            timed(|| size.set(tiles.iter().map(compressed_size).sum()))
        }
    });
    let times = medians(folder, 5, jobs.each_ref().map(|job| job as Job<'_>));
    let row = |at: usize| {
        [
            compressors[at].0.to_owned(),
            format!("{:.4}", sizes[at].get() as f64 / raw),
            format!("{:.0}", raw / 1e6 / times[at].seconds),
        ]
    };
    print_table(["Encoder", "Size", "MB/s"], (0..compressors.len()).map(row));
}

/// Each picture at half size: pixels straight from BC3 would flatter every encoder.
fn halved_blocks(folder: &Path) -> Vec<Texels> {
    vtex(folder, "extract raw --format png -o png");
    let mut blocks = Vec::new();
    for picture in fs::read_dir(folder.join("png"))
        .unwrap()
        .filter_map(|entry| image::open(entry.unwrap().path()).ok())
    {
        let picture = picture.into_rgba8();
        let mean = |x: u32, y: u32, channel: usize| {
            (0..4)
                .map(|at| u32::from(picture[(x + at % 2, y + at / 2)][channel]))
                .sum::<u32>()
                .div_ceil(4) as u8
        };
        let corners = (0..picture.height().min(2048)).step_by(8).flat_map(|y| {
            (0..picture.width().min(2048))
                .step_by(8)
                .map(move |x| (x, y))
        });
        blocks.extend(corners.map(|(x, y)| {
            std::array::from_fn(|at| {
                std::array::from_fn(|channel| {
                    mean(x + at as u32 % 4 * 2, y + at as u32 / 4 * 2, channel)
                })
            })
        }));
    }
    blocks
}

fn block_encoders(folder: &Path) {
    let blocks = halved_blocks(folder);
    let texpresso = |algorithm, texels: &Texels, out: &mut [u8]| {
        texpresso::Format::Bc3.compress_block_masked(
            *texels,
            0xFFFF,
            Params {
                algorithm,
                weights: [1.0; 3],
                weigh_colour_by_alpha: false,
            },
            out,
        );
    };
    type Encode<'a> = &'a dyn Fn(&Texels, &mut [u8]);
    let encoders: [(&str, Encode<'_>); 3] = [
        (
            "block_compression, with vtex's flat blocks",
            &|texels, out| encode_block(BlockFormat::Bc3, texels, out),
        ),
        ("texpresso, range fit", &|texels, out| {
            texpresso(Algorithm::RangeFit, texels, out)
        }),
        ("texpresso, cluster fit", &|texels, out| {
            texpresso(Algorithm::ClusterFit, texels, out)
        }),
    ];
    let row = |(name, encode): (&str, Encode<'_>)| {
        let mut encoded = vec![[0; 16]; blocks.len()];
        let time = timed(|| {
            blocks
                .iter()
                .zip(&mut encoded)
                .for_each(|(texels, out)| encode(texels, out))
        });
        let decoded = encoded
            .iter()
            .flat_map(|block| decode_block(BlockFormat::Bc3, block))
            .flatten();
        let errors = decoded
            .zip(blocks.as_flattened().as_flattened())
            .map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
        let pixels = 16.0 * blocks.len() as f64;
        let psnr = 10.0 * (255.0 * 255.0 * 4.0 * pixels / errors.sum::<f64>()).log10();
        [
            name.to_owned(),
            format!("{psnr:.2}"),
            format!("{:.1}", pixels / 1e6 / time.seconds),
        ]
    };
    print_table(["BC3 encoder", "PSNR, dB", "Mpx/s"], encoders.map(row));
}

fn main() {
    let (arguments, scratch) = (arguments(), scratch());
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
    tile_compressors(folder);
    block_encoders(folder);
}
