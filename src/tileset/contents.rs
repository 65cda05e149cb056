//! What the metadata says a set holds: its layers and its textures.

use super::{Index, TileSet};
use crate::Result;
use crate::format::gts::records::Header;
use crate::format::metadata::{self, Element};
use crate::format::read::ReadAt;
use crate::format::text::utf16_until_nul;
use crate::format::xml::Xml;
use crate::format::{BlockFormat, DataType, FormatError, require};
use crate::geometry::{Pixels, Rect, Tiles};
use crate::limits;
use crate::names::folded;
use crate::storage::{Reader, StoredFile};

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
        let types = [
            DataType::R8G8B8A8_SRGB,
            DataType::X8Y8Z8W8,
            DataType::X8Y8Z8W8,
        ];
        Self::GAME_NAMES
            .iter()
            .zip(types)
            .map(|(name, data_type)| Self::bc3(name, data_type))
            .collect()
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        folded(&self.name) == folded(name)
    }

    pub(crate) fn is_normal_map(&self) -> bool {
        self.is_called("Normal") || self.data_type.is_tangent_normal()
    }

    /// Whether two lists of layers mean the same, block formats aside.
    pub(crate) fn agree(ours: &[Self], theirs: &[Self]) -> bool {
        ours.len() == theirs.len()
            && ours
                .iter()
                .zip(theirs)
                .all(|(a, b)| a.is_called(&b.name) && a.data_type == b.data_type)
    }

    /// The layers as messages list them.
    pub(crate) fn describe(layers: &[Self]) -> String {
        let described = layers
            .iter()
            .map(|layer| format!("{} ({}, {})", layer.name, layer.data_type, layer.format));
        described.collect::<Vec<_>>().join(", ")
    }
}

/// A texture ("GTex"), and its place in the atlas.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    /// The name that the game's assets use: usually 32 hex digits.
    pub name: String,
    /// Where it is on level 0.
    pub area: Rect<Pixels>,
}

impl Texture {
    /// Fails unless the texture has a place that can be read.
    pub(crate) fn check_place(&self, set: &TileSet) -> Result<(), FormatError> {
        let (Rect { x, y, .. }, size) = (self.area, self.area.size());
        limits::TEXTURE_SIDE.check(size.longer_side())?;
        require!(
            self.area.blocks_at(0).is_some(),
            "it is {size} at {x},{y}, which is not whole blocks"
        );
        let tiles = self.area.touched::<Tiles>(set.shape.inner_pixels());
        require!(
            set.index.atlas().whole().intersection(tiles) == Some(tiles),
            "it is {size} at {x},{y}, which is outside the atlas"
        );
        Ok(())
    }
}

/// The textures of a set, at a fraction of the cost of opening it.
pub fn list_textures(stored: &StoredFile) -> Result<Vec<Texture>> {
    stored
        .blob
        .parse(|file| read_textures(file, &Header::parse(file)?))
}

fn read_elements(
    file: &Reader,
    header: &Header,
    path: &[&[u8; 4]],
) -> Result<Option<Vec<Element>>, FormatError> {
    const USED: [&[u8; 4]; 9] = [
        b"TXTR", b"NAME", b"WDTH", b"HGHT", b"XXXX", b"YYYY", b"LAYR", b"INDX", b"TYPE",
    ];
    let span = metadata::find(file, header.metadata_span(), path)?;
    span.map(|span| metadata::read_some(file, span, &|tag| USED.contains(&&tag.0)))
        .transpose()
}

/// The text at `path`, cut off after `most` bytes.
pub fn read_text(
    file: &Reader,
    header: &Header,
    path: &[&[u8; 4]],
    most: u64,
) -> Result<String, FormatError> {
    let Some(span) = metadata::find(file, header.metadata_span(), path)? else {
        return Ok(String::new());
    };
    Ok(utf16_until_nul(&file.bytes(
        "the metadata",
        span.start,
        most.min(span.end - span.start),
    )?))
}

pub fn read_textures(file: &Reader, header: &Header) -> Result<Vec<Texture>, FormatError> {
    let elements = read_elements(file, header, &[b"META", b"ATLS", b"TXTS"])?.ok_or_else(|| {
        FormatError::invalid("its metadata has no list of textures (META/ATLS/TXTS)")
    })?;
    limits::TEXTURES.check(elements.len())?;
    let texture = |(index, element): (usize, &Element)| {
        let number = |tag| u32::try_from(element.child(tag)?.int()?).ok();
        let area = || {
            Some(Rect::new(
                number(b"XXXX")?,
                number(b"YYYY")?,
                number(b"WDTH")?,
                number(b"HGHT")?,
            ))
        };
        let (name, area) = (element.child(b"NAME").and_then(Element::text).zip(area()))
            .ok_or_else(|| {
                FormatError::invalid(format!(
                    "texture {index} in its metadata lacks a name, a place or a size"
                ))
            })?;
        limits::NAME_CHARS.check(name.chars().count())?;
        Ok(Texture { name, area })
    };
    elements
        .iter()
        .filter(|element| element.tag.0 == *b"TXTR")
        .enumerate()
        .map(texture)
        .collect()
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
}

pub fn read_layers(
    file: &Reader,
    header: &Header,
    index: &Index,
) -> Result<Vec<Layer>, FormatError> {
    let records = header.read_layers(file)?;
    let mut listed = vec![Description::default(); records.len()];
    for (position, element) in read_elements(file, header, &[b"META", b"LINF"])?
        .iter()
        .flatten()
        .enumerate()
    {
        let text = |tag| element.child(tag).and_then(Element::text);
        if let Some(slot) = listed.get_mut(
            element
                .child(b"INDX")
                .and_then(Element::int)
                .map_or(position, |at| at as usize),
        ) {
            *slot = Description::new(text(b"NAME").as_deref(), text(b"TYPE").as_deref());
        }
    }
    let is_complete = listed
        .iter()
        .all(|layer| layer.name.is_some() && layer.format.is_some());
    let in_project = if is_complete {
        Vec::new()
    } else {
        project_layers(file, header)?
    };

    let mut layers: Vec<Layer> = Vec::new();
    for (at, (record, listed)) in records.iter().zip(listed).enumerate() {
        let project = in_project.get(at).cloned().unwrap_or_default();
        let usual_name =
            (records.len() == Layer::GAME_NAMES.len()).then(|| Layer::GAME_NAMES[at].to_owned());
        let numbered = (at..).map(|number| format!("Layer{number}"));
        let mut names = [listed.name, project.name, usual_name]
            .into_iter()
            .flatten()
            .chain(numbered);
        let of_its_blocks = || {
            index
                .all_parameters()
                .filter(|found| found.data_type == Some(record.data_type))
                .find_map(|found| found.format)
        };
        layers.push(Layer {
            name: names
                .find(|name| !layers.iter().any(|layer| layer.is_called(name)))
                .unwrap_or_default(),
            data_type: record.data_type,
            format: listed
                .format
                .or(project.format)
                .or_else(of_its_blocks)
                .unwrap_or(BlockFormat::Bc3),
        });
    }
    Ok(layers)
}

/// The layers in the project's XML. That can be megabytes long, but they are usually at its start.
fn project_layers(file: &Reader, header: &Header) -> Result<Vec<Description>, FormatError> {
    const END: &str = "</LayerConfig>";
    for most in [1 << 16, u64::MAX] {
        let project = read_text(file, header, &[b"META", b"PROJ"], most)?;
        let Some(section) = project
            .find("<LayerConfig")
            .zip(project.find(END))
            .and_then(|(start, end)| project.get(start..end + END.len()))
        else {
            continue;
        };
        let Ok(xml) = Xml::new(section) else { break };
        let Ok(document) = xml.parse() else { break };
        let layers = document
            .descendants()
            .filter(|node| node.has_tag_name("LayerDescription"));
        return Ok(layers
            .map(|node| {
                Description::new(node.attribute("Name"), node.attribute("CompressionFormat"))
            })
            .collect());
    }
    Ok(Vec::new())
}
