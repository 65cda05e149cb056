//! Files beside a picture that are named much like it, such as `a_BM copy.png`. Nothing reads them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{ModPicture, ModTexture};
use crate::config::grouping::NameParts;
use crate::names::folded;
use crate::storage::paths;
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;

#[derive(Default)]
pub struct Strays {
    /// By the [key](paths::key) of the picture's path, less its extension.
    by_picture: HashMap<String, Vec<PathBuf>>,
}

impl Strays {
    pub fn among(textures: &[ModTexture]) -> Self {
        let layers = textures.iter().flat_map(|texture| &texture.pictures);
        let pictures: Vec<ModPicture> = layers.flat_map(ModPicture::parts).collect();
        let mut strays = Self::default();
        let unused = unused_beside(&pictures);
        if unused.is_empty() {
            return strays;
        }
        // Two configs may spell one folder differently.
        let files = pictures.iter().flat_map(|picture| picture.files());
        let used: HashSet<String> = files.map(|path| paths::key(path)).collect();
        let stems: HashSet<String> = pictures
            .iter()
            .map(|picture| stem_key(&picture.path))
            .collect();
        for path in unused {
            let key = paths::key(&path);
            let mut starts = starts_of(&key, folded(&paths::file_name(&path)).len());
            if let Some(stem) = starts.find(|start| stems.contains(*start))
                && !used.contains(&key)
                && !is_another_map(&path, stem)
            {
                strays
                    .by_picture
                    .entry(stem.to_owned())
                    .or_default()
                    .push(path);
            }
        }
        strays
    }

    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.by_picture.values().flatten()
    }

    /// `picture` is one of a layer's [parts](ModPicture::parts).
    pub fn of(&self, picture: &ModPicture) -> &[PathBuf] {
        self.by_picture
            .get(&stem_key(&picture.path))
            .map_or(&[], Vec::as_slice)
    }

    /// Those that probably hold the painting which `picture` was to have, the newest first.
    pub fn paintings_for(&self, picture: &ModPicture, layer: &Layer) -> Vec<PathBuf> {
        let mut strays = self.of(picture).to_vec();
        let is_newer = |stray: &PathBuf| paths::modified(stray) > paths::modified(&picture.path);
        if !strays.iter().all(is_newer) && !picture.is_unpainted(layer) {
            strays.retain(is_newer);
        }
        strays.retain(|stray| is_another_painting(stray, picture, layer));
        strays.sort_by_key(|stray| std::cmp::Reverse(paths::modified(stray)));
        strays
    }
}

pub fn is_another_painting(stray: &Path, picture: &ModPicture, layer: &Layer) -> bool {
    !have_equal_pixels(stray, &picture.path) && !is_unpainted(stray, picture, layer)
}

fn unused_beside(pictures: &[ModPicture]) -> Vec<PathBuf> {
    let used: HashSet<&Path> = pictures.iter().map(|picture| &*picture.path).collect();
    let folders: BTreeSet<&Path> = used.iter().map(|path| paths::parent(path)).collect();
    let neighbours = folders.into_iter().flat_map(paths::entries_of);
    neighbours
        .filter(|path| !used.contains(&**path) && PictureFile::is_named_so(path) && path.is_file())
        .collect()
}

/// As `a_Normal_OpenGL` is, beside `a_Normal`.
fn is_another_map(file: &Path, picture_key: &str) -> bool {
    let texture_in = |key: &str| {
        let stem = Path::new(key).file_name()?.to_str()?;
        Some(NameParts::of(stem)?.texture.to_owned())
    };
    let key = stem_key(file);
    key != picture_key
        && texture_in(&key).is_some_and(|texture| Some(texture) == texture_in(picture_key))
}

fn stem_key(picture: &Path) -> String {
    paths::key(&picture.with_extension(""))
}

/// The starts of `key` that end in its last `name_bytes`, the longest first. `a10` is no `a1`.
fn starts_of(key: &str, name_bytes: usize) -> impl Iterator<Item = &str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let ends = (key.len().saturating_sub(name_bytes) + 1..key.len()).rev();
    let halves = ends.filter_map(|end| key.split_at_checked(end));
    let whole = halves
        .filter(move |(start, rest)| !(start.ends_with(is_digit) && rest.starts_with(is_digit)));
    whole.map(|(start, _)| start)
}

/// `false` if either cannot be read.
pub fn have_equal_pixels(a: &Path, b: &Path) -> bool {
    let open = |path| PictureFile::probe(path, Reading::default());
    let compared = open(a).and_then(|a| a.has_pixels_of(&open(b)?));
    compared.unwrap_or(false)
}

/// Whether `file` shows the original of `picture`, either as that is read or as it is.
pub fn is_unpainted(file: &Path, picture: &ModPicture, layer: &Layer) -> bool {
    let mut readings = vec![picture.reading, Reading::default()];
    readings.dedup();
    let read_so = |reading| ModPicture {
        path: file.to_owned(),
        reading,
        ..picture.clone()
    };
    readings
        .into_iter()
        .any(|reading| read_so(reading).is_unpainted(layer))
}
