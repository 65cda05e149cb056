//! A set's layers. Their names and formats are scattered over its metadata.

use std::path::Path;

use super::{Index, PROJECT};
use crate::codec::bc::Rgba;
use crate::error::refuse;
use crate::format::gts::Outline;
use crate::format::metadata::{self, Element, Span};
use crate::format::xml::Xml;
use crate::format::{BlockFormat, DataType, FormatError};
use crate::geometry::LayerIndex;
use crate::names::{folded, hint};
use crate::storage::Reader;
use crate::texture::channels::{Channel, Wire};
use crate::texture::{Ground, PictureFile, Reading};
use crate::words::{quoted, shown};
use crate::{Result, limits};

/// One of the images that every texture of a set can have.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layer {
    /// Such as `Albedo`. No two layers of a set have the same.
    pub name: String,
    /// What its channels mean.
    pub data_type: DataType,
    /// The format of its blocks.
    pub format: BlockFormat,
}

impl Layer {
    pub(crate) const GAME_NAMES: [&str; 3] = ["Albedo", "Normal", "Physical"];

    pub(crate) fn bc3(name: &str, data_type: DataType) -> Self {
        Self {
            name: name.to_owned(),
            data_type,
            format: BlockFormat::Bc3,
        }
    }

    /// The three layers of Baldur's Gate 3.
    pub(crate) fn of_the_game() -> Vec<Self> {
        let [albedo, normal, physical] = Self::GAME_NAMES;
        vec![
            Self::bc3(albedo, DataType::R8G8B8A8_SRGB),
            Self::bc3(normal, DataType::X8Y8Z8W8),
            Self::bc3(physical, DataType::X8Y8Z8W8),
        ]
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        folded(&self.name) == folded(name)
    }

    pub(crate) fn is_normal_map(&self) -> bool {
        self.is_called("Normal") || self.data_type.is_tangent_normal()
    }

    /// Whether it is a normal map in the game's layout.
    pub(crate) fn has_x_in_alpha(&self) -> bool {
        let is_plain_bc3 = self.format == BlockFormat::Bc3 && !self.data_type.is_tangent_normal();
        self.is_called("Normal") && is_plain_bc3
    }

    /// Opaque grey, a flat surface, or no metal, middling roughness and no occlusion.
    pub(crate) fn neutral(&self) -> Rgba {
        if self.has_x_in_alpha() {
            [0, 128, 255, 128]
        } else if self.is_called("Physical") {
            [0, 128, 255, 255]
        } else {
            [128, 128, 128, 255]
        }
    }

    /// Has `file` and its `maps` read as this layer. Unless `is_source`, it is only the first map.
    pub(crate) fn prepare(
        &self,
        file: &mut PictureFile,
        is_source: bool,
        mut maps: Vec<(PictureFile, Wire)>,
    ) {
        file.use_for(self.format);
        if self.has_x_in_alpha() && is_source {
            file.use_as_normal_map();
        }
        if self.data_type.is_srgb() {
            file.use_as_colour();
            let of_colours = maps
                .iter_mut()
                .filter(|(_, wire)| wire.to != Channel::Alpha);
            of_colours.for_each(|(map, _)| map.use_as_colour());
        }
        file.lay(
            maps,
            if is_source {
                Ground::Own
            } else {
                Ground::Original(self.neutral())
            },
        );
    }

    /// What of `reading` applies to it.
    pub(crate) fn heeded(&self, reading: Reading) -> Reading {
        Reading {
            normals: reading.normals.filter(|_| self.has_x_in_alpha()),
            ..reading
        }
    }

    /// Whether two lists of layers mean the same, block formats aside.
    pub(crate) fn agree(ours: &[Self], theirs: &[Self]) -> bool {
        let mut pairs = ours.iter().zip(theirs);
        ours.len() == theirs.len()
            && pairs.all(|(a, b)| a.is_called(&b.name) && a.data_type == b.data_type)
    }

    /// Those of `layers` that `wanted` give by index or by name, or with none, all. `owner` has them.
    pub(crate) fn choose(
        layers: &[Self],
        wanted: &[String],
        owner: &Path,
    ) -> Result<Vec<LayerIndex>> {
        let find = |wanted: &String| {
            let by_index = wanted
                .trim()
                .parse()
                .ok()
                .filter(|&index| index < layers.len());
            let by_name = layers
                .iter()
                .position(|layer| layer.is_called(wanted.trim()));
            let Some(index) = by_index.or(by_name) else {
                let names: Vec<_> = layers.iter().map(|layer| layer.name.as_str()).collect();
                refuse!(
                    "{} has no layer {}. Its layers are numbered from 0 to {}. {}",
                    shown(owner),
                    quoted(wanted),
                    layers.len().saturating_sub(1),
                    hint(wanted, &names)
                );
            };
            Ok(index)
        };
        if wanted.is_empty() {
            return Ok((0..layers.len()).collect());
        }
        wanted.iter().map(find).collect()
    }

    /// The layers as messages list them.
    pub(crate) fn describe(layers: &[Self]) -> String {
        let describe =
            |layer: &Self| format!("{} ({}, {})", layer.name, layer.data_type, layer.format);
        layers.iter().map(describe).collect::<Vec<_>>().join(", ")
    }
}

/// What one part of the metadata says of a layer.
#[derive(Default, Clone)]
struct Description {
    name: Option<String>,
    format: Option<BlockFormat>,
}

impl Description {
    fn new(name: Option<&str>, format: Option<&str>) -> Self {
        let is_usable =
            |name: &&str| !name.is_empty() && limits::NAME_CHARS.check(name.len()).is_ok();
        Self {
            name: name.map(str::trim).filter(is_usable).map(str::to_owned),
            format: format.and_then(BlockFormat::from_name),
        }
    }

    fn is_complete(&self) -> bool {
        self.name.is_some() && self.format.is_some()
    }
}

pub fn read(file: &Reader, outline: &Outline, index: &Index) -> Result<Vec<Layer>, FormatError> {
    let count = outline.layers.len();
    let metadata = outline.header.metadata_span();
    let in_list = listed_layers(file, metadata.clone(), count)?;
    let in_project = if in_list.iter().all(Description::is_complete) {
        Vec::new()
    } else {
        project_layers(file, metadata)?
    };

    let mut layers: Vec<Layer> = Vec::new();
    for (at, (record, listed)) in outline.layers.iter().zip(in_list).enumerate() {
        let project = in_project.get(at).cloned().unwrap_or_default();
        let usual_name =
            (count == Layer::GAME_NAMES.len()).then(|| Layer::GAME_NAMES[at].to_owned());
        let given_names = [listed.name, project.name, usual_name]
            .into_iter()
            .flatten();
        let mut names = given_names.chain((at..).map(|number| format!("Layer{number}")));
        let is_free = |name: &String| !layers.iter().any(|layer| layer.is_called(name));
        let format = listed.format.or(project.format);
        let format = format.or_else(|| format_of_blocks(index, record.data_type));
        layers.push(Layer {
            name: names.find(is_free).unwrap_or_default(),
            data_type: record.data_type,
            format: format.unwrap_or(BlockFormat::Bc3),
        });
    }
    Ok(layers)
}

fn format_of_blocks(index: &Index, data_type: DataType) -> Option<BlockFormat> {
    let mut of_type = index
        .all_parameters()
        .filter(|found| found.data_type == Some(data_type));
    of_type.find_map(|found| found.format)
}

/// One for each of the `count` layers, from `META/LINF`.
fn listed_layers(
    file: &Reader,
    metadata: Span,
    count: usize,
) -> Result<Vec<Description>, FormatError> {
    let mut descriptions = vec![Description::default(); count];
    let Some(list) = metadata::find(file, metadata, &[b"META", b"LINF"])? else {
        return Ok(descriptions);
    };
    let is_used = |metadata::Tag(tag)| [b"LAYR", b"INDX", b"NAME", b"TYPE"].contains(&&tag);
    for (position, element) in metadata::read_some(file, list, &is_used)?
        .iter()
        .enumerate()
    {
        let stated = element.child(b"INDX").and_then(Element::int);
        let index = stated.map_or(position, |index| index as usize);
        if let Some(description) = descriptions.get_mut(index) {
            let name = element.child(b"NAME").and_then(Element::text);
            let format = element.child(b"TYPE").and_then(Element::text);
            *description = Description::new(name.as_deref(), format.as_deref());
        }
    }
    Ok(descriptions)
}

/// The layers in the project's XML. That can be megabytes long, but they are usually at its start.
fn project_layers(file: &Reader, metadata: Span) -> Result<Vec<Description>, FormatError> {
    for most_bytes in [1 << 16, u64::MAX] {
        let project = metadata::read_text(file, metadata.clone(), PROJECT, most_bytes)?;
        if let Some(section) = layer_config(&project) {
            return Ok(parse_layer_config(section).unwrap_or_default());
        }
    }
    Ok(Vec::new())
}

fn layer_config(project: &str) -> Option<&str> {
    const END: &str = "</LayerConfig>";
    project.get(project.find("<LayerConfig")?..project.find(END)? + END.len())
}

fn parse_layer_config(section: &str) -> Option<Vec<Description>> {
    let xml = Xml::new(section).ok()?;
    let document = xml.parse().ok()?;
    let nodes = document
        .descendants()
        .filter(|node| node.has_tag_name("LayerDescription"));
    let descriptions = nodes
        .map(|node| Description::new(node.attribute("Name"), node.attribute("CompressionFormat")));
    Some(descriptions.collect())
}
