//! A `.gtp` as a SOURCE, which stands for some of the textures of its set.

use std::path::Path;

use super::ListedSet;
use crate::Result;
use crate::error::refuse;
use crate::format::gts::records::Header;
use crate::game::layout;
use crate::names::folded;
use crate::storage::{TreeFile, paths};
use crate::tileset::{Extent, Texture, TileSet};
use crate::words::shown;

/// How many folders, from that of a `.gtp` upward, are searched for its `.gts`.
const SEARCHED_FOLDERS: usize = 6;

pub struct PageFileSource {
    pub set: TreeFile,
    /// The name by which the set lists the page file.
    pub name: String,
}

pub fn owner_on_disk(page_file: &Path) -> Result<PageFileSource> {
    let folders = paths::upward(paths::parent(page_file)).take(SEARCHED_FOLDERS);
    let files = folders.flat_map(|folder| paths::files_in(&folder));
    let sets = files.filter(|file| {
        paths::extension(file) == "gts" && !layout::is_joined_leftover(&paths::file_name(file))
    });
    PageFileSource::among(sets.map(|set| TreeFile::alone(&set)), page_file)
}

impl PageFileSource {
    /// The first of `sets` that lists `page_file`.
    pub fn among(sets: impl Iterator<Item = TreeFile>, page_file: &Path) -> Result<Self> {
        for set in sets {
            if let Some(name) = name_in(&set, page_file) {
                return Ok(Self { set, name });
            }
        }
        refuse!(
            "There is no tile set that lists {}. Its textures cannot be read without its .gts, so \
            put that beside it. `vtex info` and `vtex dump` describe it as it is.",
            shown(page_file)
        )
    }
}

fn name_in(set: &TreeFile, page_file: &Path) -> Option<String> {
    let records = set
        .blob
        .parse(|file| Header::parse(file)?.read_page_files(file));
    let file_name = folded(&paths::file_name(page_file));
    let leads_to_it = |name: &String| {
        set.sibling(name).is_ok_and(|found| {
            found.path() == page_file || paths::is_same_file(found.path(), page_file)
        })
    };
    let names = records.ok()?.into_iter().map(|record| record.name());
    let mut namesakes = names.filter(|name| folded(name).ends_with(&file_name));
    namesakes.find(leads_to_it)
}

/// What [`textures_in`] gives, if `name` is that of one of the set's page files. The extension
/// may be left out, and folders may come before it.
pub fn textures_named_by(set: &ListedSet, name: &str) -> Vec<Texture> {
    let name = folded(name.trim().rsplit(['/', '\\']).next().unwrap_or(name));
    let stem = name.strip_suffix(".gtp");
    // Opening one of the game's sets is slow, and they name their page files after themselves.
    let is_likely = stem.is_some() || name.starts_with(&(folded(set.file.stem()) + "_"));
    let file_name = format!("{}.gtp", stem.unwrap_or(&name));
    let lists_it = |set: &TileSet| {
        set.page_files
            .iter()
            .any(|file| folded(&file.name) == file_name)
    };
    match is_likely.then(|| set.open()) {
        Some(Ok(set)) if lists_it(&set) => textures_in(&set, &file_name),
        _ => Vec::new(),
    }
}

/// The texture that a page file is named after, or else all that have a tile in it.
pub fn textures_in(set: &TileSet, page_file: &str) -> Vec<Texture> {
    let page_file = folded(page_file);
    let is_namesake =
        |texture: &&Texture| page_file.ends_with(&folded(&format!("_{}.gtp", texture.name)));
    let namesakes = set.textures().iter().filter(is_namesake);
    if let Some(namesake) = namesakes.max_by_key(|texture| texture.name.len()) {
        return vec![namesake.clone()];
    }
    let mut listed = set.page_files.iter();
    let Some(index) = listed.position(|file| folded(&file.name) == page_file) else {
        return Vec::new();
    };
    let mut textures = set.textures().to_vec();
    textures.retain(|texture| has_tile_in(set, texture, index));
    textures
}

fn has_tile_in(set: &TileSet, texture: &Texture, page_file: usize) -> bool {
    for layer in 0..set.layers().len() {
        let Ok(Some(extent)) = Extent::estimate(set, texture, layer, false) else {
            continue;
        };
        for mip in 0..extent.level_count {
            let tiles = extent.tiles(set.shape, mip).points();
            let mut addresses = tiles.flat_map(|tile| extent.address(set, mip, tile));
            if addresses.any(|address| usize::from(address.page_file) == page_file) {
                return true;
            }
        }
    }
    false
}
