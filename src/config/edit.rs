//! Writes new configs, and changes existing ones.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::Plain;
use super::nodes::{
    self, CHANNEL, COPY_OF, ENCODED_NAME, LAYER, ORIGINAL, PLAIN_LIST, PLAIN_TEXTURE,
    PLAIN_VERSION, attribute, encode_name, find_all, texture_name,
};
use crate::format::FormatError;
use crate::format::text_edit::{self, TextEditor};
use crate::format::xml::{self, escaped};
use crate::names::{folded, safe_stem};
use crate::texture::channels::Wire;
use crate::texture::{PixelHash, Reading};
use crate::tileset::Layer;
use crate::write::Settings;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="utf-8"?>"#;

/// A config with no textures yet. It has all four sections, since LSLib needs them.
pub fn new_text(
    name: &str,
    source_textures: &str,
    virtual_textures: &str,
    layers: &[Layer],
    settings: Settings,
) -> String {
    let mut layer_lines = String::new();
    for layer in layers {
        let name = escaped(&layer.name);
        layer_lines += &format!(
            "    <Layer Name=\"{name}\" Type=\"{}\" />\n",
            layer.data_type
        );
    }
    let mut setting_lines = format!("    <Compression>{}</Compression>\n", settings.compression);
    for (key, value) in settings.changes().filter(|&(key, _)| key != "Compression") {
        setting_lines += &format!("    <{key}>{value}</{key}>\n");
    }
    let name = escaped(name);
    let source_textures = escaped(source_textures);
    let virtual_textures = escaped(virtual_textures);
    format!(
        r#"{DECLARATION}
<TileSet Version="2" Name="{name}">
  <Paths>
    <SourceTextures>{source_textures}</SourceTextures>
    <VirtualTextures>{virtual_textures}</VirtualTextures>
  </Paths>
  <Layers>
{layer_lines}  </Layers>
  <Textures>
  </Textures>
  <TileSetConfig>
{setting_lines}  </TileSetConfig>
</TileSet>
"#
    )
}

/// The pictures that some of a texture's layers are to have.
#[derive(Debug, Default)]
pub struct Assignment {
    pub texture: String,
    pub layers: Vec<AssignedLayer>,
    /// What it is, if it is plain. It then has one layer, and is named by its ID.
    pub plain: Option<Plain>,
}

#[derive(Debug, Default)]
pub struct AssignedLayer {
    pub name: String,
    /// From `SourceTextures`.
    pub source: Option<String>,
    pub maps: Vec<AssignedMap>,
    pub reading: Reading,
    /// From the root.
    pub original: Option<String>,
    pub copy_of: Option<PixelHash>,
}

#[derive(Debug)]
pub struct AssignedMap {
    /// From `SourceTextures`.
    pub source: String,
    pub wire: Wire,
    pub copy_of: Option<PixelHash>,
}

/// All that vtex sets on an element, but its name.
type Attributes = Vec<(&'static str, Option<String>)>;

impl AssignedMap {
    fn attributes(&self) -> Attributes {
        let Wire {
            from,
            to,
            is_inverted,
        } = self.wire;
        let is_usual = from == Wire::of_grey(to).from;
        vec![
            ("Source", Some(self.source.clone())),
            ("From", (!is_usual).then(|| from.letter().to_owned())),
            ("Invert", is_inverted.then(|| "true".to_owned())),
            (COPY_OF, self.copy_of.map(|hash| hash.to_string())),
        ]
    }

    fn to_xml(&self) -> String {
        opening(CHANNEL, self.wire.to.letter(), self.attributes()) + " />"
    }
}

impl AssignedLayer {
    fn attributes(&self) -> Attributes {
        let Reading {
            is_upside_down,
            normals,
        } = self.reading;
        vec![
            ("Source", self.source.clone()),
            ("Flip", is_upside_down.then(|| "true".to_owned())),
            ("Normals", normals.map(|kind| kind.word().to_owned())),
            (ORIGINAL, self.original.clone()),
            (COPY_OF, self.copy_of.map(|hash| hash.to_string())),
        ]
    }

    fn lines(&self, indent: &str) -> Vec<String> {
        let opening = opening(LAYER, &self.name, self.attributes());
        if self.maps.is_empty() {
            return vec![opening + " />"];
        }
        let mut lines = vec![opening + ">"];
        lines.extend(
            self.maps
                .iter()
                .map(|map| format!("{indent}{}", map.to_xml())),
        );
        lines.push(format!("</{LAYER}>"));
        lines
    }
}

/// A tag, without its end.
fn opening(tag: &str, name: &str, attributes: Attributes) -> String {
    let mut xml = format!("<{tag} Name=\"{}\"", escaped(name));
    for (name, value) in attributes {
        if let Some(value) = value {
            xml += &format!(" {name}=\"{}\"", escaped(&value));
        }
    }
    xml
}

/// `text` with the changes that `change` asks for, to be saved as UTF-8.
fn edited(
    text: &str,
    change: impl FnOnce(&mut TextEditor<'_>, Node<'_, '_>),
) -> Result<String, FormatError> {
    text_edit::edited(text, |editor, root| {
        if let Some(declaration) = xml::declaration(text) {
            editor.replace(declaration, DECLARATION.to_owned());
        }
        change(editor, root);
    })
}

/// `text` with `assignments` made. Missing textures and layers are added.
pub fn assign(text: &str, assignments: &[Assignment]) -> Result<String, FormatError> {
    edited(text, |editor, root| {
        let known: HashMap<String, Node<'_, '_>> = nodes::textures(root)
            .filter_map(|node| Some((texture_name(node)?, node)))
            .collect();
        let mut new_lines = Vec::new();
        for assignment in assignments
            .iter()
            .filter(|assignment| assignment.plain.is_none())
        {
            match known.get(&assignment.texture) {
                Some(&texture) => assign_layers(editor, texture, &assignment.layers),
                None if assignment.layers.is_empty() => {}
                None => new_lines.extend(texture_lines(assignment, editor.indent)),
            }
        }
        let list = find_all(root, "Textures").first().copied();
        editor.append(list.unwrap_or(root), &new_lines);
        assign_plain(editor, root, assignments);
    })
}

fn assign_plain(editor: &mut TextEditor<'_>, root: Node<'_, '_>, assignments: &[Assignment]) {
    let known = find_all(root, PLAIN_TEXTURE);
    let mut lines = Vec::new();
    for (plain, layer) in assignments
        .iter()
        .filter_map(|found| found.plain.as_ref().zip(found.layers.first()))
    {
        if let Some(&node) = known
            .iter()
            .find(|&&node| attribute(node, "ID") == Some(&plain.resource.id))
        {
            set_all(editor, node, layer.attributes());
            assign_maps(editor, node, &layer.maps);
            continue;
        }
        let kind = vec![
            ("Parameter", Some(plain.parameter.clone())),
            ("Format", Some(plain.format.to_string())),
        ];
        let attributes = [layer.attributes(), kind, plain.resource.attributes()].concat();
        lines.push(opening(PLAIN_TEXTURE, &plain.resource.name, attributes) + " />");
    }
    if let Some(&list) = find_all(root, PLAIN_LIST).first() {
        editor.append(list, &lines);
    } else if !lines.is_empty() {
        let mut list = vec![format!("<{PLAIN_LIST} Version=\"{PLAIN_VERSION}\">")];
        list.extend(lines.iter().map(|line| format!("{}{line}", editor.indent)));
        list.push(format!("</{PLAIN_LIST}>"));
        editor.append(root, &list);
    }
}

/// `text` without the textures of those GTex names or IDs.
pub fn remove_textures(text: &str, names: &HashSet<&str>) -> Result<String, FormatError> {
    edited(text, |editor, root| {
        for node in nodes::textures(root) {
            if texture_name(node).is_some_and(|name| names.contains(name.as_str())) {
                editor.remove(node.range());
            }
        }
        for node in find_all(root, PLAIN_TEXTURE) {
            if attribute(node, "ID").is_some_and(|id| names.contains(id)) {
                editor.remove(node.range());
            }
        }
    })
}

/// Gives the set of the config `root` the name that `new_name` has for its own, if any.
pub fn rename_set<'a>(
    editor: &mut TextEditor<'_>,
    root: Node<'_, '_>,
    new_name: impl Fn(&str) -> Option<&'a str>,
) {
    if let Some(name) = attribute(root, "Name").and_then(new_name) {
        editor.set_attribute(root, "Name", Some(name));
    }
}
fn assign_layers(editor: &mut TextEditor<'_>, texture: Node<'_, '_>, layers: &[AssignedLayer]) {
    let present = find_all(texture, LAYER);
    let mut new_lines = Vec::new();
    for layer in layers {
        match present.iter().find(|&&node| is_named(node, &layer.name)) {
            Some(&node) => {
                set_all(editor, node, layer.attributes());
                assign_maps(editor, node, &layer.maps);
            }
            None => new_lines.extend(layer.lines(editor.indent)),
        }
    }
    editor.append(texture, &new_lines);
}

fn assign_maps(editor: &mut TextEditor<'_>, layer: Node<'_, '_>, maps: &[AssignedMap]) {
    let mut present = find_all(layer, CHANNEL);
    let mut new_lines = Vec::new();
    for map in maps {
        match present
            .iter()
            .position(|&node| is_named(node, map.wire.to.letter()))
        {
            Some(place) => set_all(editor, present.remove(place), map.attributes()),
            None => new_lines.push(map.to_xml()),
        }
    }
    present
        .iter()
        .for_each(|surplus| editor.remove(surplus.range()));
    editor.append(layer, &new_lines);
}

fn is_named(node: Node<'_, '_>, name: &str) -> bool {
    attribute(node, "Name").is_some_and(|own| folded(own) == folded(name))
}

fn set_all(editor: &mut TextEditor<'_>, node: Node<'_, '_>, attributes: Attributes) {
    for (name, value) in attributes {
        editor.set_attribute(node, name, value.as_deref());
    }
}

fn texture_lines(assignment: &Assignment, indent: &str) -> Vec<String> {
    let name = &assignment.texture;
    let mut lines = vec![match encode_name(name) {
        Some(encoded) => {
            let likeness = escaped(&safe_stem(name));
            format!("<Texture Name=\"{likeness}\" {ENCODED_NAME}=\"{encoded}\">")
        }
        None => format!("<Texture Name=\"{}\">", escaped(name)),
    }];
    let inner = assignment
        .layers
        .iter()
        .flat_map(|layer| layer.lines(indent));
    lines.extend(inner.map(|line| format!("{indent}{line}")));
    lines.push("</Texture>".to_owned());
    lines
}
