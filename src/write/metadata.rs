//! The metadata tree of a new set, with LSLib's elements and constants.

use super::plan::Plan;
use crate::format::{Element, Guid, Value};
use crate::geometry::{Pixels, Rect};
use crate::tileset::Layer;

/// LSLib's own constant. A real date would make each build differ.
const DATE: &str = "02-08-2023 07:49:30.7662814 PM +02:00";

fn parent(tag: &[u8; 4], children: impl IntoIterator<Item = Element>) -> Element {
    Element::new(tag, Value::Children(children.into_iter().collect()))
}

fn text(tag: &[u8; 4], text: &str) -> Element {
    Element::new(tag, Value::Text(text.to_owned()))
}

fn int(tag: &[u8; 4], number: u32) -> Element {
    Element::new(tag, Value::Int(number.cast_signed()))
}

pub fn tree(plan: &Plan<'_>) -> Element {
    let placed = plan.textures.iter().zip(&plan.areas);
    let textures = placed.map(|(content, &area)| texture(&content.name, area, plan.layers));
    let layers = (0..)
        .zip(plan.layers)
        .map(|(index, found)| layer(index, found));
    let sections = [
        parent(b"ATLS", [parent(b"TXTS", textures)]),
        text(b"PROJ", ""),
        parent(b"LINF", layers),
        info(&plan.settings.builder_name()),
    ];
    parent(b"META", sections)
}

fn texture(name: &str, area: Rect<Pixels>, layers: &[Layer]) -> Element {
    let is_srgb = layers.iter().map(|layer| layer.data_type.is_srgb().into());
    let fields = [
        text(b"NAME", name),
        int(b"WDTH", area.width),
        int(b"HGHT", area.height),
        int(b"XXXX", area.x),
        int(b"YYYY", area.y),
        text(b"ADDR", "None"),
        Element::new(b"SRGB", Value::Ints(is_srgb.collect())),
        Element::new(b"THMB", Value::Guids(vec![Guid::default(); layers.len()])),
    ];
    parent(b"TXTR", fields)
}

fn layer(index: u32, layer: &Layer) -> Element {
    let fields = [
        int(b"INDX", index),
        text(b"TYPE", layer.format.name()),
        text(b"NAME", &layer.name),
    ];
    parent(b"LAYR", fields)
}

fn info(builder: &str) -> Element {
    let compatible_with = [int(b"MAJR", 5), int(b"MINR", 0)];
    let built_with = [int(b"MAJR", 5), int(b"MINR", 1), text(b"BINF", builder)];
    let versions = [
        parent(b"CMPW", compatible_with),
        parent(b"BLDV", built_with),
    ];
    let fields = [
        parent(b"COMP", versions),
        text(b"DATE", DATE),
        text(b"BLKS", "4096"),
        text(b"TILE", "Software"),
        text(b"BDPR", "default"),
        int(b"LTMP", 0),
    ];
    parent(b"INFO", fields)
}
