//! Sorts pictures into textures and layers by their names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{AssignedLayer, Assignment};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::storage::paths;
use crate::texture::light::Light;
use crate::texture::normals::Normals;
use crate::texture::{PictureFile, Reading, flaw_of, project_name};
use crate::tileset::Layer;
use crate::warning::{NormalFlaw, PictureWarning};
use crate::words::{listed, quoted, shown};
use crate::{Observer, Result};

/// For each of the game's layers, how its pictures' names end. A blank stands for any separator,
/// or for none.
const ENDINGS: [&[&str]; 3] = [
    &[
        "0",
        "BM",
        "BMA",
        "CLEA",
        "CTLO",
        "Albedo",
        "Base Color",
        "Base Colour",
        "Base Map",
    ],
    &["1", "NM", "Normal", "Normal Map"],
    &["2", "PM", "HMVY", "Physical", "Physical Map"],
];
const NORMAL_LAYER: LayerIndex = 1;
const SEPARATORS: [char; 4] = [' ', '_', '-', '.'];

/// A file that is not in the config.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Unplaced {
    /// The file.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// Why not, and what to do.
    pub reason: String,
}

#[derive(Default)]
pub struct Grouping {
    pub textures: Vec<GroupedTexture>,
    pub unplaced: Vec<Unplaced>,
}

pub struct GroupedTexture {
    pub name: String,
    pub pictures: Vec<GroupedPicture>,
}

impl GroupedTexture {
    /// For a config whose pictures are under `folder`.
    pub fn assignment(&self, folder: &Path) -> Assignment {
        let assigned = |picture: &GroupedPicture| AssignedLayer {
            name: Layer::GAME_NAMES[picture.layer].to_owned(),
            picture: paths::slashed(picture.path.strip_prefix(folder).unwrap_or(&picture.path)),
            reading: picture.reading,
            ..AssignedLayer::default()
        };
        Assignment {
            texture: self.name.clone(),
            layers: self.pictures.iter().map(assigned).collect(),
        }
    }
}

pub struct GroupedPicture {
    /// One of the game's three.
    pub layer: LayerIndex,
    pub path: PathBuf,
    pub reading: Reading,
}

/// The pictures whose names say that they are of one texture.
struct Candidates {
    texture: String,
    by_layer: [Vec<PathBuf>; 3],
}

impl Grouping {
    pub fn of(files: Vec<PathBuf>) -> Self {
        let mut grouping = Self::default();
        let mut textures = BTreeMap::new();
        for path in files {
            match classify(&path) {
                Ok((texture, layer)) => {
                    let candidates = textures.entry(folded(&texture)).or_insert(Candidates {
                        texture,
                        by_layer: Default::default(),
                    });
                    candidates.by_layer[layer].push(path);
                }
                Err(reason) => grouping.unplaced.push(Unplaced { path, reason }),
            }
        }
        for candidates in textures.into_values() {
            grouping.place(candidates);
        }
        grouping
    }

    fn place(&mut self, candidates: Candidates) {
        let name = candidates.texture;
        let mut pictures = Vec::new();
        for (layer, files) in candidates.by_layer.into_iter().enumerate() {
            if let [path] = &files[..] {
                pictures.push(GroupedPicture {
                    layer,
                    path: path.clone(),
                    reading: Reading::default(),
                });
                continue;
            }
            let reason = format!(
                "{} could each be the {} layer of {}. Keep one.",
                listed(files.iter().map(|file| shown(file))),
                Layer::GAME_NAMES[layer],
                quoted(&name)
            );
            for path in files {
                let reason = reason.clone();
                self.unplaced.push(Unplaced { path, reason });
            }
        }
        if !pictures.is_empty() {
            self.textures.push(GroupedTexture { name, pictures });
        }
    }

    /// Why there is no texture.
    pub fn first_obstacle(&self) -> String {
        let first_picture = self
            .unplaced
            .iter()
            .find(|file| PictureFile::is_named_so(&file.path));
        match first_picture.or(self.unplaced.first()) {
            Some(first) => format!("The first file is {}. {}", shown(&first.path), first.reason),
            None => "It has no files.".to_owned(),
        }
    }

    /// Each with its texture's name.
    fn normal_maps(&mut self) -> impl Iterator<Item = (&str, &mut GroupedPicture)> {
        self.textures.iter_mut().filter_map(|texture| {
            let picture = texture
                .pictures
                .iter_mut()
                .find(|picture| picture.layer == NORMAL_LAYER)?;
            Some((texture.name.as_str(), picture))
        })
    }

    pub fn set_normals(&mut self, normals: Normals) {
        for (_, picture) in self.normal_maps() {
            picture.reading.normals = Some(normals);
        }
    }

    /// Has the normal maps that look ordinary converted, and says what that assumes.
    ///
    /// `earlier` gives the reading that a texture's map had, whose kind the user may have chosen.
    pub fn guess_normals(
        &mut self,
        earlier: impl Fn(&str) -> Option<Reading>,
        observer: &dyn Observer,
    ) {
        let mut converted = Vec::new();
        for (texture, picture) in self.normal_maps() {
            // What cannot be read is told of by the build.
            if !is_ordinary_normal_map(&picture.path).unwrap_or(false) {
                continue;
            }
            picture.reading.normals = earlier(texture).and_then(|reading| reading.normals);
            if picture.reading.normals.is_none() {
                picture.reading.normals = Some(Normals::DirectX);
                converted.push(picture.path.clone());
            }
        }
        observer.tell_of(converted, PictureWarning::AssumedDirectX);
    }
}
pub fn is_ordinary_normal_map(path: &Path) -> Result<bool> {
    let file = PictureFile::probe(path, Reading::default())?;
    let mips = file.load(Light::Linear, &())?;
    Ok(flaw_of(&file, &*mips)? == Some(NormalFlaw::Ordinary))
}

/// The texture and the layer that a file's name stands for, or why there are none.
fn classify(path: &Path) -> Result<(String, LayerIndex), String> {
    if let Some(project) = project_name(path) {
        return Err(format!("It is {project}. Export it as PNG."));
    }
    if !PictureFile::is_named_so(path) {
        return Err("It is not a DDS, PNG, TGA, TIFF or JPEG file.".to_owned());
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let Some((texture, layer)) = split_ending(stem.trim_end()) else {
        return Err("Its name does not end in _BM, _NM or _PM.".to_owned());
    };
    if texture.is_empty() {
        let folder = paths::absolute(paths::or_here(paths::parent(path)));
        return Ok((paths::file_name(&folder), layer));
    }
    Ok((texture.to_owned(), layer))
}

/// What comes before a known ending, which may be nothing, and the ending's layer.
pub fn split_ending(stem: &str) -> Option<(&str, LayerIndex)> {
    for (layer, endings) in ENDINGS.iter().enumerate() {
        for ending in *endings {
            let Some(before) = without_ending(stem, ending) else {
                continue;
            };
            let texture = before.strip_suffix(SEPARATORS);
            // Numbers are LSLib's endings. In any other form they count versions or frames.
            let is_number = ending.parse::<u8>().is_ok();
            if is_number && (!before.ends_with('_') || before.len() == 1) {
                continue;
            }
            if texture.is_some() || before.is_empty() {
                let texture = texture.unwrap_or_default();
                return Some((texture.trim_end_matches([' ', '-']).trim(), layer));
            }
        }
    }
    None
}

fn without_ending<'a>(stem: &'a str, ending: &str) -> Option<&'a str> {
    let mut rest = stem;
    for (index, word) in ending.rsplit(' ').enumerate() {
        if index > 0 {
            rest = rest.strip_suffix(SEPARATORS).unwrap_or(rest);
        }
        let (before, last) = rest.split_at_checked(rest.len().checked_sub(word.len())?)?;
        if !last.eq_ignore_ascii_case(word) {
            return None;
        }
        rest = before;
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endings_are_known_in_all_their_usual_forms() {
        for (stem, expected) in [
            ("Cape_BMA", Some(("Cape", 0))),
            ("Drake_ctlo", Some(("Drake", 0))),
            ("Hilt NM", Some(("Hilt", 1))),
            ("Hilt - PM", Some(("Hilt", 2))),
            ("Hilt.v2-BaseColor", Some(("Hilt.v2", 0))),
            ("Hilt_Base_Color", Some(("Hilt", 0))),
            ("Hilt.NormalMap", Some(("Hilt", 1))),
            ("Hilt Physical Map", Some(("Hilt", 2))),
            ("a__2", Some(("a_", 2))),
            ("BaseMap", Some(("", 0))),
            ("_BM", Some(("", 0))),
            ("Abnormal", None),
            ("sketch 2", None),
            ("1", None),
            ("é", None),
        ] {
            assert_eq!(split_ending(stem), expected, "{stem}");
        }
    }
}
