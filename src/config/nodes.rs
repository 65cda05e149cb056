//! XML nodes as people write them: in any letter case, and with spaces around values.

use roxmltree::Node;

use crate::format::xml;

/// Holds a texture's exact name where `Name` cannot: XML has no way to write most control characters, and
/// spaces at the ends would be trimmed.
pub const ENCODED_NAME: &str = "EncodedName";

pub fn is_called(node: Node<'_, '_>, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

pub fn elements<'a, 'input>(parent: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    parent.children().filter(Node::is_element)
}

pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|found| found.name().eq_ignore_ascii_case(name))
        .map(|found| found.value().trim())
}

/// The text in an element, less any comments.
pub fn content(node: Node<'_, '_>) -> String {
    node.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .collect::<String>()
        .trim()
        .to_owned()
}

/// The exact name of a `<Texture>`.
pub fn texture_name(node: Node<'_, '_>) -> Option<String> {
    let encoded = attribute(node, ENCODED_NAME).and_then(decode_name);
    encoded.or_else(|| {
        attribute(node, "Name")
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
    })
}

/// The name as the hex digits of its UTF-8, if it needs that.
pub fn encode_name(name: &str) -> Option<String> {
    let is_plain = !name.is_empty() && name.trim() == name && name.chars().all(xml::can_hold);
    (!is_plain).then(|| name.bytes().map(|byte| format!("{byte:02x}")).collect())
}

fn decode_name(hex: &str) -> Option<String> {
    let bytes = (0..hex.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok());
    String::from_utf8(bytes.collect::<Option<_>>()?)
        .ok()
        .filter(|name| !name.contains('\0'))
}
