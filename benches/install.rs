//! vtex on an install shaped like the game's.
//!
//!     cargo bench --bench install
//!
//! The archives are sparse: 80 GB long, but under 3 GB on disk. Extracting a whole set writes 5 GB.
//! Linux only, as it uses `ulimit`, and GNU `dd` to drop files from the page cache.

#![allow(clippy::unwrap_used, clippy::print_stdout, clippy::panic, dead_code)]

#[path = "../tests/suite/support/larian.rs"]
mod larian;
mod support;

use std::fs;
use std::path::Path;

use larian::{LZ4, Pak, STORED, lsf_bank};
use support::*;
use vtex::format::{Element, GridEntry, Gtp, Gts, TilePosition, Value};

const SETS: usize = 16;
const TEXTURES: usize = 810;
const PARAMETER_BLOCKS: usize = 3100;
const INDEX_BYTES: usize = 80_000_000;
const PARTS: usize = 20;
const BANKS: usize = 2000;
const PAGE: u32 = 1 << 20;
/// The listed size of each page file but the real one. Only its first three chunks are on disk.
const PAGES: u32 = 6;
/// The set and the texture that have real, distinct tiles.
const REAL: (usize, usize) = (9, 400);

fn gtex(set: usize, texture: usize) -> String {
    format!(
        "{set:x}{:031x}",
        twox_hash::XxHash3_128::oneshot(&[set, texture].map(usize::to_le_bytes).concat()) >> 4
    )
}

/// A texture's corner and side in tiles. One in eight is 2048², and the rest 1024², which gives the
/// game's tile count.
fn place(texture: usize) -> (u32, u32, u32) {
    (
        texture as u32 % 64 * 16,
        texture as u32 / 64 * 16,
        if texture.is_multiple_of(8) { 16 } else { 8 },
    )
}

fn children(element: &mut Element) -> &mut Vec<Element> {
    let Value::Children(children) = &mut element.value else {
        panic!("not a parent")
    };
    children
}

/// The index of one set, grown from `single`, a set of one 2048² texture.
fn index(single: &Gts, set: usize) -> Gts {
    let mut gts = single.clone();
    let list = children(&mut children(&mut children(&mut gts.metadata[0])[0])[0]);
    *list = vec![list[0].clone(); TEXTURES];
    for (texture, element) in list.iter_mut().enumerate() {
        let (x, y, side) = place(texture);
        let values = [Value::Text(gtex(set, texture))]
            .into_iter()
            .chain([side, side, x, y].map(|tiles| Value::Int(128 * tiles as i32)));
        children(element)
            .iter_mut()
            .zip(values)
            .for_each(|(field, value)| field.value = value);
    }

    gts.page_files = vec![single.page_files[0].clone(); TEXTURES];
    for (texture, file) in gts.page_files.iter_mut().enumerate() {
        let name: Vec<u8> = format!("Set_{set:x}_{}.gtp\0", gtex(set, texture))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        file.name_bytes[..name.len()].copy_from_slice(&name);
        file.page_count = if (set, texture) == REAL {
            file.page_count
        } else {
            PAGES
        };
    }
    while gts.parameter_blocks.len() < PARAMETER_BLOCKS {
        gts.parameter_blocks
            .push(single.parameter_blocks[0].clone());
        gts.parameter_blocks.last_mut().unwrap().id =
            (1000 + set * PARAMETER_BLOCKS + gts.parameter_blocks.len()) as u32;
    }

    (gts.flat_tiles, gts.tile_positions, gts.levels) =
        (Vec::new(), Vec::new(), vec![single.levels[0].clone(); 10]);
    for level in (0..10).rev() {
        let width = 1024 >> level;
        let height = 512 >> level;
        let at = |x: u32, y: u32, layer: u32, width: u32| (layer + 3 * (x + y * width)) as usize;
        let above = |index: u32| {
            gts.levels
                .get(level + 1)
                .map_or(GridEntry::NOTHING, |above| {
                    above.entries[at(
                        index / 3 % width / 2,
                        index / 3 / width / 2,
                        index % 3,
                        width / 2,
                    )]
                    .as_fallback()
                })
        };
        let mut entries: Vec<_> = (0..3 * width * height).map(above).collect();
        for texture in 0..TEXTURES {
            let (left, top, side) = place(texture);
            let side = (side >> level).max(1);
            for (x, y, layer) in
                (0..3 * side * side).map(|index| (index / 3 % side, index / 3 / side, index % 3))
            {
                let real = single
                    .levels
                    .get(level)
                    .filter(|_| (set, texture) == REAL)
                    .map(|grid| grid.entries[at(x, y, layer, grid.width)].0);
                let mut flat = single.flat_tiles[real.unwrap_or(0) as usize];
                (flat.address.page_file, flat.first_position) =
                    (texture as u16, gts.flat_tiles.len() as u32);
                flat.address.chunk = if real.is_some() || (set, texture) == REAL {
                    flat.address.chunk
                } else {
                    (x + y + layer) as u16 % 3
                };
                let x = x + (left >> level);
                let y = y + (top >> level);
                if entries[at(x, y, layer, width)].stored().is_none() {
                    entries[at(x, y, layer, width)] = GridEntry(flat.first_position);
                    gts.flat_tiles.push(flat);
                    gts.tile_positions
                        .push(TilePosition(layer | (level as u32) << 4 | y << 8 | x << 20));
                }
            }
        }
        (
            gts.levels[level].width,
            gts.levels[level].height,
            gts.levels[level].entries,
        ) = (width, height, entries);
    }
    gts.thumbnails = vec![0x55; INDEX_BYTES - gts.to_bytes().unwrap().len()];
    gts
}

fn install(folder: &Path) {
    pictures::draw_textures(folder, "sources", &[2048]);
    write_config(
        &folder.join("single.xml"),
        "sources",
        "dds",
        [(gtex(REAL.0, REAL.1), "t0".to_owned())].into_iter(),
    );
    vtex(folder, "build single.xml --compression lz77 -o single");
    let [gts, real] = ["gts", "gtp"]
        .map(|extension| fs::read(folder.join(format!("single/Set.{extension}"))).unwrap());
    let single = Gts::parse(&gts).unwrap();
    let mut few = Gtp::parse(&real, PAGE).unwrap();
    few.pages.truncate(1);
    few.pages[0]
        .chunks
        .sort_by_key(|chunk| std::cmp::Reverse(chunk.payload.len()));
    few.pages[0].chunks.truncate(3);
    let few = &few.to_bytes(PAGE).unwrap()[..100
        + few.pages[0]
            .chunks
            .iter()
            .map(|chunk| chunk.payload.len())
            .sum::<usize>()];

    let mut pak = Pak::new(&folder.join("Data/VirtualTextures.pak"), 18, PARTS);
    for set in 0..SETS {
        let name = format!("Generated/Public/VirtualTextures/Set_{set:x}");
        pak.add(
            &format!("{name}.gts"),
            &index(&single, set).to_bytes().unwrap(),
            STORED,
            set,
        );
        for texture in 0..TEXTURES {
            let (bytes, size) = if (set, texture) == REAL {
                (&real[..], real.len() as u64)
            } else {
                (few, u64::from(PAGES * PAGE))
            };
            pak.add_raw(
                &format!("{name}_{}.gtp", gtex(set, texture)),
                bytes,
                [size, 0],
                STORED,
                texture % PARTS,
            );
        }
    }
    pak.finish();

    let mut pak = Pak::new(&folder.join("Data/Shared.pak"), 18, 1);
    for bank in 0..BANKS {
        let names: Vec<_> = (bank..SETS * TEXTURES)
            .step_by(BANKS)
            .map(|at| {
                (
                    format!("HUM_F_Thing_{at}"),
                    gtex(at / TEXTURES, at % TEXTURES),
                )
            })
            .collect();
        let names: Vec<_> = names
            .iter()
            .map(|(readable, gtex)| (&readable[..], &gtex[..]))
            .collect();
        pak.add(
            &format!("Public/Shared/Content/{bank}/_merged.lsf"),
            &lsf_bank(&names, 300, 7, true, LZ4),
            LZ4,
            0,
        );
    }
    pak.finish();
    settle();
}

fn main() {
    let _ = arguments();
    let scratch = scratch();
    let folder = scratch.path();
    let name = gtex(REAL.0, REAL.1);
    install(folder);
    let [from_single, from_install] = ["single", "Data"].map(|source| {
        vtex(folder, &format!("extract {source} {name} -o from-{source}"));
        fs::read(folder.join(format!("from-{source}/{name}_1.dds"))).unwrap()
    });
    assert!(from_single[..5_500_000] == from_install[..5_500_000]);

    let [single, by_gtex, by_readable, warm] = medians(
        folder,
        15,
        [
            &|| vtex(folder, &format!("extract single {name} -o out")),
            &|| vtex(folder, &format!("extract Data {name} -o out")),
            &|| {
                vtex(
                    folder,
                    &format!(
                        "extract Data hum_f_thing_{} -o out",
                        REAL.0 * TEXTURES + REAL.1
                    ),
                )
            },
            &|| vtex(folder, "find Data thing_12"),
        ],
    );
    let cold = || {
        measure(
            folder,
            &[
                "sh",
                "-c",
                "for pak in Data/*; do dd if=$pak iflag=nocache count=0 status=none; done",
            ],
            0,
        );
        vtex(folder, "find Data thing_12")
    };
    let [cold] = medians(folder, 5, [&cold]);
    let set = "Data/VirtualTextures.pak/Generated/Public/VirtualTextures/Set_3.gts";
    let listed = vtex(folder, &format!("info {set}"));
    let whole = measure(
        folder,
        &[
            "sh",
            "-c",
            &format!("ulimit -n 64; exec \"$0\" extract {set} -o out"),
            VTEX,
        ],
        0,
    );
    assert_eq!(
        fs::read_dir(folder.join("out")).unwrap().count(),
        3 * TEXTURES + 1
    );

    let rows = [
        ("`extract` one 2048² texture from a set of its own", single),
        (
            &format!(
                "The same from the install, by GTex name: {:.2}× as long",
                by_gtex.seconds / single.seconds
            ),
            by_gtex,
        ),
        ("The same, by readable name", by_readable),
        ("`find`, warm", warm),
        ("`find`, cold", cold),
        ("`info` of one set", listed),
        ("`extract` a whole set, under `ulimit -n 64`", whole),
    ];
    print_table(
        ["Job", "Time", "Peak memory"],
        rows.map(|(job, sample)| {
            [
                job.to_owned(),
                format!("{:.3} s", sample.seconds),
                format!("{:.0} MiB", sample.peak_mib),
            ]
        }),
    );
}
