//! Where each part of a layer comes from, for a table.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::endings::{ALBEDO, NORMAL};
use super::sorting::GroupedTexture;
use crate::geometry::LayerIndex;
use crate::texture::channels::{Channel, Wire};
use crate::texture::normals::Normals;
use crate::tileset::Layer;

/// One part of a texture, and what gives it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The texture's name.
    pub texture: String,
    /// Such as `Physical`.
    pub layer_name: String,
    /// Such as `roughness`.
    pub part: String,
    /// The picture that gives it, if one does.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub path: Option<PathBuf>,
    /// How that is read, or what stands in for it.
    pub remark: Option<String>,
}

/// The parts of one of the game's layers, each with its channel and its neutral value.
fn parts_of(layer: LayerIndex) -> &'static [(&'static str, Channel, &'static str)] {
    match layer {
        ALBEDO => &[
            ("colour", Channel::Red, "grey"),
            ("opacity", Channel::Alpha, "opaque"),
        ],
        NORMAL => &[("relief", Channel::Alpha, "flat")],
        _ => &[
            ("metal", Channel::Red, "no metal"),
            ("roughness", Channel::Green, "middling roughness"),
            ("occlusion", Channel::Blue, "no occlusion"),
        ],
    }
}

impl Placement {
    /// Those of one of the game's layers, which has the whole picture `source` under its `maps`.
    pub(crate) fn of_layer(
        texture: &str,
        layer: LayerIndex,
        source: Option<(&Path, Option<Normals>)>,
        maps: &[(&Path, Wire)],
        has_original: bool,
    ) -> Vec<Self> {
        let placement = |&(part, channel, neutral): &(&str, Channel, &str)| {
            let map = maps.iter().find(|(_, wire)| wire.to == channel);
            let (path, remark) = match (map, source) {
                (Some(&(path, wire)), _) => (Some(path), wire.is_inverted.then_some("inverted")),
                (None, Some((path, Some(Normals::DirectX)))) => {
                    (Some(path), Some("as a DirectX map"))
                }
                (None, Some((path, Some(Normals::OpenGl)))) => {
                    (Some(path), Some("as an OpenGL map"))
                }
                (None, Some((path, None))) => (Some(path), None),
                (None, None) => (
                    None,
                    Some(if has_original {
                        "the original's"
                    } else {
                        neutral
                    }),
                ),
            };
            Self {
                texture: texture.to_owned(),
                layer_name: Layer::GAME_NAMES[layer].to_owned(),
                part: part.to_owned(),
                path: path.map(Path::to_owned),
                remark: remark.map(str::to_owned),
            }
        };
        parts_of(layer).iter().map(placement).collect()
    }
}

impl GroupedTexture {
    /// As its [`assignment`](Self::assignment) has them.
    pub fn placements(&self) -> Vec<Placement> {
        let mut placements = Vec::new();
        for pictures in self.layers() {
            let source = pictures.iter().find(|picture| picture.wires.is_empty());
            let source = source.map(|picture| (&*picture.path, picture.reading.normals));
            let maps = pictures
                .iter()
                .flat_map(|picture| picture.wires.iter().map(|&wire| (&*picture.path, wire)));
            let maps: Vec<_> = maps.collect();
            placements.extend(Placement::of_layer(
                &self.name,
                pictures[0].layer,
                source,
                &maps,
                false,
            ));
        }
        placements
    }
}
