//! The game's tile sets, grown from a set of one 2048² texture.

use std::cmp::Reverse;
use std::fs;
use std::ops::Range;
use std::path::Path;

use vtex::format::{Element, GridEntry, Gtp, Gts, TilePosition, Value};

use crate::larian::{Pak, STORED};
use crate::support::*;

const SETS: usize = 16;
pub const TEXTURES_PER_SET: usize = 810;
pub const TEXTURES: usize = SETS * TEXTURES_PER_SET;
/// The one texture that has real, distinct tiles.
pub const REAL: usize = 9 * TEXTURES_PER_SET + 400;

const LEVELS: usize = 10;
const PARAMETER_BLOCKS: usize = 3100;
const INDEX_BYTES: usize = 80_000_000;
const PARTS: usize = 20;
const PAGE_BYTES: u32 = 1 << 20;
/// The listed size of each page file but the real one. Only its first three chunks are on disk.
const PAGES: u32 = 6;

/// It starts with the number of its set.
pub fn gtex(texture: usize) -> String {
    let hash = twox_hash::XxHash3_128::oneshot(&texture.to_le_bytes());
    format!("{:x}{:031x}", texture / TEXTURES_PER_SET, hash >> 4)
}

fn textures_of(set: usize) -> Range<usize> {
    set * TEXTURES_PER_SET..(set + 1) * TEXTURES_PER_SET
}

/// A texture's corner and side, in tiles.
struct Place {
    x: u32,
    y: u32,
    side: u32,
}

impl Place {
    /// One in eight is 2048², and the rest 1024², which gives the game's tile count.
    fn of(texture: usize, level: usize) -> Self {
        let within = (texture % TEXTURES_PER_SET) as u32;
        let side = if within.is_multiple_of(8) { 16 } else { 8 };
        Self {
            x: (within % 64 * 16) >> level,
            y: (within / 64 * 16) >> level,
            side: (side >> level).max(1),
        }
    }
}

/// Each tile of each layer, in a grid's order.
fn tiles(width: u32, height: u32) -> impl Iterator<Item = [u32; 3]> {
    (0..3 * width * height).map(move |index| [index / 3 % width, index / 3 / width, index % 3])
}

fn entry_index([x, y, layer]: [u32; 3], width: u32) -> usize {
    (layer + 3 * (x + y * width)) as usize
}

fn children(element: &mut Element) -> &mut Vec<Element> {
    let Value::Children(children) = &mut element.value else {
        panic!("not a parent")
    };
    children
}

fn list_textures(gts: &mut Gts, set: usize) {
    let atlas = &mut children(&mut gts.metadata[0])[0];
    let list = children(&mut children(atlas)[0]);
    *list = vec![list[0].clone(); TEXTURES_PER_SET];
    for (texture, element) in textures_of(set).zip(list) {
        let Place { x, y, side } = Place::of(texture, 0);
        let numbers = [side, side, x, y].map(|tiles| Value::Int(128 * tiles as i32));
        let values = [Value::Text(gtex(texture))].into_iter().chain(numbers);
        for (field, value) in children(element).iter_mut().zip(values) {
            field.value = value;
        }
    }
}

fn list_page_files(gts: &mut Gts, set: usize) {
    gts.page_files = vec![gts.page_files[0].clone(); TEXTURES_PER_SET];
    for (texture, file) in textures_of(set).zip(&mut gts.page_files) {
        let name = format!("Set_{set:x}_{}.gtp\0", gtex(texture));
        let name: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        file.name_bytes[..name.len()].copy_from_slice(&name);
        if texture != REAL {
            file.page_count = PAGES;
        }
    }
}

/// The coarser levels are there already.
fn fill_level(gts: &mut Gts, single: &Gts, set: usize, level: usize) {
    let width = 1024 >> level;
    let height = 512 >> level;
    let fallback = |[x, y, layer]: [u32; 3]| match gts.levels.get(level + 1) {
        Some(above) => above.entries[entry_index([x / 2, y / 2, layer], width / 2)].as_fallback(),
        None => GridEntry::NOTHING,
    };
    let mut entries: Vec<_> = tiles(width, height).map(fallback).collect();
    for texture in textures_of(set) {
        let place = Place::of(texture, level);
        for tile @ [x, y, layer] in tiles(place.side, place.side) {
            let mut flat = single.flat_tiles[0];
            if texture != REAL {
                flat.address.chunk = (x + y + layer) as u16 % 3;
            } else if let Some(grid) = single.levels.get(level) {
                let GridEntry(index) = grid.entries[entry_index(tile, grid.width)];
                flat = single.flat_tiles[index as usize];
            }
            flat.address.page_file = (texture % TEXTURES_PER_SET) as u16;
            flat.first_position = gts.flat_tiles.len() as u32;

            let x = place.x + x;
            let y = place.y + y;
            let entry = &mut entries[entry_index([x, y, layer], width)];
            if entry.stored().is_none() {
                *entry = GridEntry(flat.first_position);
                gts.flat_tiles.push(flat);
                gts.tile_positions
                    .push(TilePosition(layer | (level as u32) << 4 | y << 8 | x << 20));
            }
        }
    }
    let grid = &mut gts.levels[level];
    grid.width = width;
    grid.height = height;
    grid.entries = entries;
}

fn index(single: &Gts, set: usize) -> Vec<u8> {
    let mut gts = single.clone();
    list_textures(&mut gts, set);
    list_page_files(&mut gts, set);
    for number in gts.parameter_blocks.len()..PARAMETER_BLOCKS {
        let mut block = single.parameter_blocks[0].clone();
        block.id = (1000 + set * PARAMETER_BLOCKS + number) as u32;
        gts.parameter_blocks.push(block);
    }
    gts.flat_tiles.clear();
    gts.tile_positions.clear();
    gts.levels = vec![single.levels[0].clone(); LEVELS];
    for level in (0..LEVELS).rev() {
        fill_level(&mut gts, single, set, level);
    }
    gts.thumbnails = vec![0x55; INDEX_BYTES - gts.to_bytes().unwrap().len()];
    gts.to_bytes().unwrap()
}

/// The start of a page file with only the three largest chunks of the first page of `real`.
fn stub_of(real: &[u8]) -> Vec<u8> {
    const HEADERS_BYTES: usize = 100;
    let mut gtp = Gtp::parse(real, PAGE_BYTES).unwrap();
    gtp.pages.truncate(1);
    let chunks = &mut gtp.pages[0].chunks;
    chunks.sort_by_key(|chunk| Reverse(chunk.payload.len()));
    chunks.truncate(3);
    let payload_bytes: usize = chunks.iter().map(|chunk| chunk.payload.len()).sum();
    gtp.to_bytes(PAGE_BYTES).unwrap()[..HEADERS_BYTES + payload_bytes].to_vec()
}

/// Writes the set `single`, and `Data/VirtualTextures.pak`.
pub fn write(folder: &Path) {
    pictures::draw_textures(folder, "sources", &[2048]);
    let textures = std::iter::once((gtex(REAL), "t0".to_owned()));
    write_config(&folder.join("single.xml"), "sources", "dds", textures);
    vtex(folder, "build single.xml --compression lz77 -o single");
    let single = Gts::parse(&fs::read(folder.join("single/Set.gts")).unwrap()).unwrap();
    let real = fs::read(folder.join("single/Set.gtp")).unwrap();
    let stub = stub_of(&real);

    let mut pak = Pak::new(&folder.join("Data/VirtualTextures.pak"), 18, PARTS);
    for set in 0..SETS {
        let stem = format!("Generated/Public/VirtualTextures/Set_{set:x}");
        pak.add(&format!("{stem}.gts"), &index(&single, set), STORED, set);
        for texture in textures_of(set) {
            let name = format!("{stem}_{}.gtp", gtex(texture));
            let part = texture % PARTS;
            if texture == REAL {
                pak.add(&name, &real, STORED, part);
            } else {
                pak.add_raw(
                    &name,
                    &stub,
                    [u64::from(PAGES * PAGE_BYTES), 0],
                    STORED,
                    part,
                );
            }
        }
    }
    pak.finish();
}
