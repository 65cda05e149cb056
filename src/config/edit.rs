//! Writes new configs, and adds to existing ones.

use std::collections::HashMap;

use roxmltree::Node;

use super::nodes::{self, ENCODED_NAME, LAYER, attribute, encode_name, find_all, texture_name};
use super::text_edit::TextEditor;
use crate::format::FormatError;
use crate::format::xml::{self, Xml, escaped};
use crate::names::{folded, safe_stem};
use crate::texture::Reading;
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

#[derive(Debug)]
pub struct AssignedLayer {
    pub name: String,
    /// From `SourceTextures`.
    pub picture: String,
    pub reading: Reading,
}

impl AssignedLayer {
    fn to_xml(&self) -> String {
        let mut xml = format!(
            "<Layer Name=\"{}\" Source=\"{}\" ",
            escaped(&self.name),
            escaped(&self.picture)
        );
        if self.reading.is_upside_down {
            xml += "Flip=\"true\" ";
        }
        if let Some(normals) = self.reading.normals {
            xml += &format!("Normals=\"{}\" ", normals.word());
        }
        xml + "/>"
    }
}

/// `text` with `assignments` made, to be saved as UTF-8. Missing textures and layers are added.
pub fn assign(text: &str, assignments: &[Assignment]) -> Result<String, FormatError> {
    let xml = Xml::new(text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    let root = document.root_element();
    let known: HashMap<String, Node<'_, '_>> = nodes::textures(root)
        .filter_map(|node| Some((texture_name(node)?, node)))
        .collect();

    let mut editor = TextEditor::new(text);
    if let Some(declaration) = xml::declaration(text) {
        editor.replace(declaration, DECLARATION.to_owned());
    }
    let mut new_lines = Vec::new();
    for assignment in assignments {
        match known.get(&assignment.texture) {
            Some(&texture) => assign_layers(&mut editor, texture, &assignment.layers),
            None if assignment.layers.is_empty() => {}
            None => new_lines.extend(texture_lines(assignment, editor.indent)),
        }
    }
    let list = find_all(root, "Textures").first().copied();
    editor.append(list.unwrap_or(root), &new_lines);
    Ok(editor.finish())
}

fn assign_layers(editor: &mut TextEditor<'_>, texture: Node<'_, '_>, layers: &[AssignedLayer]) {
    let present = find_all(texture, LAYER);
    let mut new_lines = Vec::new();
    for layer in layers {
        let name = Some(folded(&layer.name));
        let is_it = |node: &&Node<'_, '_>| attribute(**node, "Name").map(folded) == name;
        match present.iter().find(is_it) {
            Some(node) => editor.replace(node.range(), layer.to_xml()),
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
