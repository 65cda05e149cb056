//! XML nodes as people write them: in any letter case, at any depth, with spaces around values.

use roxmltree::Node;

use crate::format::xml;

pub const TEXTURE: &str = "Texture";
pub const PLAIN_LIST: &str = "PlainTextures";
pub const PLAIN_VERSION: &str = "1";
pub const PLAIN_TEXTURE: &str = "PlainTexture";
pub const LAYER: &str = "Layer";
pub const CHANNEL: &str = "Channel";
pub const ORIGINAL: &str = "Original";
pub const COPY_OF: &str = "CopyOf";

/// Holds a texture's exact name where `Name` cannot: XML has no way to write most control
/// characters, and spaces at the ends would be trimmed.
pub const ENCODED_NAME: &str = "EncodedName";

pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub fn is_called(node: Node<'_, '_>, name: &str) -> bool {
    tag(node).eq_ignore_ascii_case(name)
}

pub fn elements<'a, 'input>(parent: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    parent.children().filter(Node::is_element)
}

/// Every `<Texture>`, wherever it is, as LSLib finds them.
pub fn textures<'a, 'input>(root: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    root.descendants().filter(|&node| is_called(node, TEXTURE))
}

/// The elements called `name` at any depth under `parent`, but for those of another texture.
pub fn find_all<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Vec<Node<'a, 'input>> {
    let mut found = Vec::new();
    for child in elements(parent).filter(|&child| !is_called(child, TEXTURE)) {
        if is_called(child, name) {
            found.push(child);
        }
        found.extend(find_all(child, name));
    }
    found
}

pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut attributes = node.attributes();
    let found = attributes.find(|found| found.name().eq_ignore_ascii_case(name))?;
    Some(found.value().trim())
}

/// The text in an element, less any comments.
pub fn content(node: Node<'_, '_>) -> String {
    let texts = node.descendants().filter(Node::is_text);
    let text: String = texts.filter_map(|text| text.text()).collect();
    text.trim().to_owned()
}

/// The exact name of a `<Texture>`.
pub fn texture_name(node: Node<'_, '_>) -> Option<String> {
    let encoded = attribute(node, ENCODED_NAME).and_then(decode_name);
    let plain = attribute(node, "Name").filter(|name| !name.is_empty());
    encoded.or_else(|| plain.map(str::to_owned))
}

/// The name as the hex digits of its UTF-8, if it needs that.
pub fn encode_name(name: &str) -> Option<String> {
    let is_plain = !name.is_empty() && name.trim() == name && name.chars().all(xml::can_hold);
    (!is_plain).then(|| name.bytes().map(|byte| format!("{byte:02x}")).collect())
}

fn decode_name(hex: &str) -> Option<String> {
    let mut bytes = Vec::new();
    for at in (0..hex.len()).step_by(2) {
        bytes.push(u8::from_str_radix(hex.get(at..at + 2)?, 16).ok()?);
    }
    let name = String::from_utf8(bytes).ok()?;
    (!name.contains('\0')).then_some(name)
}
