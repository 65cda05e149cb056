//! Which picture gives what, where the names of several say that they are of one texture.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::endings::{FIRST_TILE, NameParts, Role};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::storage::paths;
use crate::texture::channels::{Channel, Wire};
use crate::texture::{PictureFile, Reading, project_name};
use crate::tileset::Layer;
use crate::words::{listed, quoted, shown};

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

pub struct GroupedTexture {
    pub name: String,
    /// By layer.
    pub pictures: Vec<GroupedPicture>,
    /// Whether any is named as other programs name their exports.
    pub is_export: bool,
}

#[derive(Clone)]
pub struct GroupedPicture {
    /// One of the game's three.
    pub layer: LayerIndex,
    pub path: PathBuf,
    pub reading: Reading,
    /// Whether its name or the user has said which kind of normal map it is.
    pub has_known_normals: bool,
    /// None if it is the whole layer.
    pub wires: Vec<Wire>,
}

impl GroupedTexture {
    /// The pictures of each layer that has any.
    pub fn layers(&self) -> impl Iterator<Item = &[GroupedPicture]> {
        self.pictures.chunk_by(|a, b| a.layer == b.layer)
    }
}

struct Candidate {
    path: PathBuf,
    texture: String,
    layer: LayerIndex,
    role: Role,
    rank: usize,
    udim_tile: Option<u32>,
    is_export: bool,
}

/// A channel of a layer, or with `None` all of it.
type Place = (LayerIndex, Option<Channel>);

impl Candidate {
    /// Fails with the reason why its name gives it no place.
    fn of(path: &Path) -> Result<Self, String> {
        if let Some(project) = project_name(path) {
            return Err(format!("It is {project}. Export it as PNG."));
        }
        if !PictureFile::is_named_so(path) {
            return Err("It is not a DDS, PNG, TGA, TIFF or JPEG file.".to_owned());
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let Some(parts) = NameParts::of(stem.trim_end()) else {
            return Err(
                "Its name does not end in _BM, _NM or _PM, or in the name of a map, such as \
                 _Roughness."
                    .to_owned(),
            );
        };
        let layer = match parts.role {
            Role::Placeless(kind) => {
                return Err(format!(
                    "It is {kind}, for which the game's virtual textures have no place."
                ));
            }
            role => role.layer().unwrap_or_default(),
        };
        let folder_name = || paths::file_name(&paths::absolute(paths::parent(path)));
        Ok(Self {
            path: path.to_owned(),
            texture: if parts.texture.is_empty() {
                folder_name()
            } else {
                parts.texture.to_owned()
            },
            layer,
            role: parts.role,
            rank: parts.rank,
            udim_tile: parts.udim_tile,
            is_export: parts.plain_layer().is_none(),
        })
    }

    fn places(&self) -> Vec<Place> {
        match self.role.wires() {
            [] => vec![(self.layer, None)],
            wires => wires
                .iter()
                .map(|wire| (self.layer, Some(wire.to)))
                .collect(),
        }
    }

    /// The best of those for `place`.
    fn best_for(place: Place, all: &[Self]) -> Vec<&Self> {
        let mut rivals: Vec<&Self> = all
            .iter()
            .filter(|other| other.places().contains(&place))
            .collect();
        let best_rank = rivals.iter().map(|rival| rival.rank).min();
        rivals.retain(|rival| Some(rival.rank) == best_rank);
        rivals
    }

    /// What is left to it by `all` those of its texture, or why nothing is.
    fn placed_among(&self, all: &[Self]) -> Result<GroupedPicture, String> {
        let places = self.places();
        let is_won = |place: Place| match Self::best_for(place, all)[..] {
            [best] => best.path == self.path,
            _ => false,
        };
        if !places.iter().copied().any(is_won) {
            let best = Self::best_for(places[0], all);
            let files = listed(best.iter().map(|rival| shown(&rival.path)));
            let layer = Layer::GAME_NAMES[self.layer];
            let texture = quoted(&self.texture);
            return Err(match (&best[..], self.role.wires()) {
                ([_], _) => format!("It is not needed, since {files} gives the same."),
                (_, []) => {
                    format!("{files} could each be the {layer} layer of {texture}. Keep one.")
                }
                _ => format!(
                    "{files} give the same part of the {layer} layer of {texture}. Keep one."
                ),
            });
        }
        let normals = match self.role {
            Role::OrdinaryNormal(kind) => Some(kind),
            _ => None,
        };
        let wires = self.role.wires().iter().copied();
        Ok(GroupedPicture {
            layer: self.layer,
            path: self.path.clone(),
            reading: Reading {
                normals,
                ..Reading::default()
            },
            has_known_normals: normals.is_some(),
            wires: wires
                .filter(|wire| is_won((self.layer, Some(wire.to))))
                .collect(),
        })
    }
}

pub fn sorted(files: Vec<PathBuf>) -> (Vec<GroupedTexture>, Vec<Unplaced>) {
    let mut unplaced = Vec::new();
    let mut by_texture = BTreeMap::<String, Vec<Candidate>>::new();
    for path in files {
        match Candidate::of(&path) {
            Ok(candidate) => by_texture
                .entry(folded(&candidate.texture))
                .or_default()
                .push(candidate),
            Err(reason) => unplaced.push(Unplaced { path, reason }),
        }
    }
    let textures = by_texture
        .into_values()
        .filter_map(|candidates| texture_of(candidates, &mut unplaced));
    (textures.collect(), unplaced)
}

fn texture_of(
    mut candidates: Vec<Candidate>,
    unplaced: &mut Vec<Unplaced>,
) -> Option<GroupedTexture> {
    let name = candidates.first()?.texture.clone();
    if candidates
        .iter()
        .any(|candidate| candidate.udim_tile > Some(FIRST_TILE))
    {
        let tiles = candidates.extract_if(.., |candidate| candidate.udim_tile.is_some());
        unplaced.extend(tiles.map(|tile| {
            Unplaced {
                path: tile.path,
                reason: "It is one of several UDIM tiles, and a texture of the game is one \
                         picture. Export each tile as a texture with a name of its own."
                    .to_owned(),
            }
        }));
    }
    candidates.sort_by_key(|candidate| (candidate.layer, candidate.rank));

    let mut texture = GroupedTexture {
        name,
        pictures: Vec::new(),
        is_export: false,
    };
    for candidate in &candidates {
        match candidate.placed_among(&candidates) {
            Ok(picture) => {
                texture.pictures.push(picture);
                texture.is_export |= candidate.is_export;
            }
            Err(reason) => unplaced.push(Unplaced {
                path: candidate.path.clone(),
                reason,
            }),
        }
    }
    (!texture.pictures.is_empty()).then_some(texture)
}
