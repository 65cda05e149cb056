//! Sorts pictures into textures, layers and channels by their names.

mod endings;
mod placement;
mod sorting;

use std::path::{Path, PathBuf};

use endings::{NORMAL, PHYSICAL};
pub use endings::{NameParts, split_ending};
pub use placement::Placement;
pub use sorting::{GroupedPicture, GroupedTexture, Unplaced};

use super::{AssignedLayer, AssignedMap, Assignment};
use crate::names::folded;
use crate::storage::paths;

use crate::texture::normals::Normals;
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::warning::{NormalFlaw, PictureWarning};
use crate::words::shown;
use crate::{Observer, Result};

pub struct Grouping {
    pub textures: Vec<GroupedTexture>,
    pub unplaced: Vec<Unplaced>,
}

impl GroupedTexture {
    /// For a config whose pictures are under `folder`.
    pub fn assignment(&self, folder: &Path) -> Assignment {
        let assigned = |pictures: &[GroupedPicture]| {
            let mut layer = AssignedLayer {
                name: Layer::GAME_NAMES[pictures[0].layer].to_owned(),
                ..AssignedLayer::default()
            };
            for picture in pictures {
                let source =
                    paths::slashed(picture.path.strip_prefix(folder).unwrap_or(&picture.path));
                let map = |&wire| AssignedMap {
                    source: source.clone(),
                    wire,
                    copy_of: None,
                };
                layer.maps.extend(picture.wires.iter().map(map));
                if picture.wires.is_empty() {
                    layer.source = Some(source);
                    layer.reading = picture.reading;
                }
            }
            layer
        };
        Assignment {
            plain: None,
            texture: self.name.clone(),
            layers: self.layers().map(assigned).collect(),
        }
    }
}

impl Grouping {
    pub fn of(files: Vec<PathBuf>) -> Self {
        let (textures, unplaced) = sorting::sorted(files);
        Self { textures, unplaced }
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

    /// Those whose names do not say their kind, each with its texture's name.
    fn normal_maps(&mut self) -> impl Iterator<Item = (&str, &mut GroupedPicture)> {
        self.textures.iter_mut().filter_map(|texture| {
            let is_open = |picture: &&mut GroupedPicture| {
                picture.layer == NORMAL && !picture.has_known_normals
            };
            Some((
                texture.name.as_str(),
                texture.pictures.iter_mut().find(is_open)?,
            ))
        })
    }

    pub fn set_normals(&mut self, normals: Normals) {
        for (_, picture) in self.normal_maps() {
            picture.reading.normals = Some(normals);
            picture.has_known_normals = true;
        }
    }

    pub fn warn_of_packed_maps(&self, observer: &dyn Observer) {
        let pictures = self.textures.iter().flat_map(|texture| &texture.pictures);
        let whole =
            pictures.filter(|picture| picture.layer == PHYSICAL && picture.wires.is_empty());
        let packed = whole.filter(|picture| looks_packed(&picture.path).unwrap_or(false));
        observer.tell_of(
            packed.map(|picture| picture.path.clone()),
            PictureWarning::LooksPacked,
        );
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
    Ok(file.normal_flaw(None)? == Some(NormalFlaw::Ordinary))
}

/// A map of occlusion, roughness and metal is bright in red nearly all over, and dark in blue wherever
/// there is no metal. As the game's, that would be all metal, which no light reaches.
fn looks_packed(path: &Path) -> Result<bool> {
    let is_skin = folded(&paths::file_name(path)).contains("hmvy");
    let file = PictureFile::probe(path, Reading::default())?;
    Ok(!is_skin
        && file.share_of(|&[red, _, blue, _]| red > 160 && blue < 40)? > 0.25
        && file.share_of(|&[red, ..]| red < 40)? < 0.05)
}
