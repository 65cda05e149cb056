//! Writes configs. An existing one is changed in its text, so that the user's comments and layout stay.

use std::collections::HashMap;
use std::ops::Range;

use roxmltree::Node;

use super::nodes::{ENCODED_NAME, attribute, elements, encode_name, is_called, texture_name};
use crate::format::FormatError;
use crate::format::xml::{self, Xml, escaped};
use crate::names::{folded, safe_stem};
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
    let layers: String = layers
        .iter()
        .map(|layer| {
            format!(
                "    <Layer Name=\"{}\" Type=\"{}\" />\n",
                escaped(&layer.name),
                layer.data_type
            )
        })
        .collect();
    let others = settings.changes().filter(|(key, _)| *key != "Compression");
    let settings: String = [("Compression", settings.compression.to_string())]
        .into_iter()
        .chain(others)
        .map(|(key, value)| format!("    <{key}>{value}</{key}>\n"))
        .collect();
    let [name, source_textures, virtual_textures] =
        [name, source_textures, virtual_textures].map(escaped);
    format!(
        r#"{DECLARATION}
<TileSet Version="2" Name="{name}">
  <Paths>
    <SourceTextures>{source_textures}</SourceTextures>
    <VirtualTextures>{virtual_textures}</VirtualTextures>
  </Paths>
  <Layers>
{layers}  </Layers>
  <Textures>
  </Textures>
  <TileSetConfig>
{settings}  </TileSetConfig>
</TileSet>
"#
    )
}

/// The pictures that a texture's layers are to have.
#[derive(Debug)]
pub struct Assignment {
    pub texture: String,
    /// A layer's name, and its `Source`.
    pub sources: Vec<(String, String)>,
}

/// `text` with `assignments` made, to be saved as UTF-8. Textures and layers are added where they are missing.
pub fn assign(text: &str, assignments: &[Assignment]) -> Result<String, FormatError> {
    let xml = Xml::new(text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    let list = elements(document.root_element()).find(|&node| is_called(node, "Textures"));
    let list = list.ok_or_else(|| FormatError::invalid("there is no <Textures>"))?;
    let known: HashMap<_, _> = elements(list)
        .filter_map(|node| Some((texture_name(node)?, node)))
        .collect();

    let mut editor = Editor::new(text);
    editor
        .changes
        .extend(xml::declaration(text).map(|range| (range, DECLARATION.to_owned())));
    let layer_line = |(layer, source): &(String, String)| {
        format!(
            "<Layer Name=\"{}\" Source=\"{}\" />",
            escaped(layer),
            escaped(source)
        )
    };
    let mut new_lines = Vec::new();
    for Assignment { texture, sources } in assignments
        .iter()
        .filter(|assignment| !assignment.sources.is_empty())
    {
        let Some(&node) = known.get(texture) else {
            new_lines.push(match encode_name(texture) {
                Some(encoded) => format!(
                    "<Texture Name=\"{}\" {ENCODED_NAME}=\"{encoded}\">",
                    escaped(&safe_stem(texture))
                ),
                None => format!("<Texture Name=\"{}\">", escaped(texture)),
            });
            new_lines.extend(
                sources
                    .iter()
                    .map(|source| format!("{}{}", editor.indent, layer_line(source))),
            );
            new_lines.push("</Texture>".to_owned());
            continue;
        };
        let mut new_layers = Vec::new();
        for source in sources {
            match elements(node)
                .find(|&layer| attribute(layer, "Name").map(folded) == Some(folded(&source.0)))
            {
                Some(layer) => editor.changes.push((layer.range(), layer_line(source))),
                None => new_layers.push(layer_line(source)),
            }
        }
        editor.append(node, &new_layers);
    }
    editor.append(list, &new_lines);
    Ok(editor.finish())
}

struct Editor<'a> {
    text: &'a str,
    newline: &'static str,
    indent: &'static str,
    changes: Vec<(Range<usize>, String)>,
}

impl<'a> Editor<'a> {
    fn new(text: &'a str) -> Self {
        let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
        Self {
            text,
            newline,
            indent: if text.contains("\n\t") { "\t" } else { "  " },
            changes: Vec::new(),
        }
    }

    /// Adds `lines` as the last children of `parent`.
    fn append(&mut self, parent: Node<'_, '_>, lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let (
            Range { start, end },
            Self {
                text,
                newline,
                indent,
                ..
            },
        ) = (parent.range(), &*self);
        let margin = &text[text[..start].trim_end_matches([' ', '\t']).len()..start];
        let children: String = lines
            .iter()
            .map(|line| format!("{newline}{margin}{indent}{line}"))
            .collect();
        let change = match text[..end].strip_suffix("/>") {
            Some(open) => (
                open.trim_end().len()..end,
                format!(
                    ">{children}{newline}{margin}</{}>",
                    parent.tag_name().name()
                ),
            ),
            None => {
                let closing = text[..end].rfind("</").unwrap_or(end);
                (
                    text[..closing].trim_end().len()..closing,
                    format!("{children}{newline}{margin}"),
                )
            }
        };
        self.changes.push(change);
    }

    fn finish(mut self) -> String {
        self.changes.sort_by_key(|(range, _)| range.start);
        let (mut out, mut copied) = (String::new(), 0);
        for (range, replacement) in self.changes {
            out.extend([
                &self.text[copied.min(range.start)..range.start],
                &replacement,
            ]);
            copied = range.end;
        }
        // Other parsers, LSLib's among them, take nothing before the declaration.
        (out + &self.text[copied..]).trim_start().to_owned()
    }
}
