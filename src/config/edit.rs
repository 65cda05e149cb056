//! Writes new configs, and changes existing ones.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::nodes::{
    self, COPY_OF, ENCODED_NAME, LAYER, ORIGINAL, attribute, encode_name, find_all, texture_name,
};
use crate::format::FormatError;
use crate::format::text_edit::{self, TextEditor};
use crate::format::xml::{self, escaped};
use crate::names::{folded, safe_stem};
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
}

#[derive(Debug, Default)]
pub struct AssignedLayer {
    pub name: String,
    /// From `SourceTextures`.
    pub picture: String,
    pub reading: Reading,
    /// From the root.
    pub original: Option<String>,
    pub copy_of: Option<PixelHash>,
}

impl AssignedLayer {
    /// All that vtex sets, but its name.
    fn attributes(&self) -> [(&'static str, Option<String>); 5] {
        let Reading {
            is_upside_down,
            normals,
        } = self.reading;
        [
            ("Source", Some(self.picture.clone())),
            ("Flip", is_upside_down.then(|| "true".to_owned())),
            ("Normals", normals.map(|kind| kind.word().to_owned())),
            (ORIGINAL, self.original.clone()),
            (COPY_OF, self.copy_of.map(|hash| hash.to_string())),
        ]
    }

    fn to_xml(&self) -> String {
        let mut xml = format!("<Layer Name=\"{}\" ", escaped(&self.name));
        for (name, value) in self.attributes() {
            if let Some(value) = value {
                xml += &format!("{name}=\"{}\" ", escaped(&value));
            }
        }
        xml + "/>"
    }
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
        for assignment in assignments {
            match known.get(&assignment.texture) {
                Some(&texture) => assign_layers(editor, texture, &assignment.layers),
                None if assignment.layers.is_empty() => {}
                None => new_lines.extend(texture_lines(assignment, editor.indent)),
            }
        }
        let list = find_all(root, "Textures").first().copied();
        editor.append(list.unwrap_or(root), &new_lines);
    })
}

/// `text` without the textures of those GTex names.
pub fn remove_textures(text: &str, names: &HashSet<&str>) -> Result<String, FormatError> {
    edited(text, |editor, root| {
        for node in nodes::textures(root) {
            if texture_name(node).is_some_and(|name| names.contains(name.as_str())) {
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
        let name = Some(folded(&layer.name));
        let is_it = |node: &&Node<'_, '_>| attribute(**node, "Name").map(folded) == name;
        match present.iter().find(is_it) {
            Some(&node) => {
                for (name, value) in layer.attributes() {
                    editor.set_attribute(node, name, value.as_deref());
                }
            }
            None => new_lines.push(layer.to_xml()),
        }
    }
    editor.append(texture, &new_lines);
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
    for layer in &assignment.layers {
        lines.push(format!("{indent}{}", layer.to_xml()));
    }
    lines.push("</Texture>".to_owned());
    lines
}
