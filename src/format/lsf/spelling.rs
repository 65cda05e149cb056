//! Values as an `.lsx` spells them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use roxmltree::Node;

use super::write::NewValue;
use crate::format::xml::{Flaw, required};
use crate::words::{printable, quoted};

/// A value's length has 26 bits.
const MAX_VALUE_BYTES: usize = (1 << 26) - 1;

/// How the last eight bytes of a GUID go into the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GuidOrder {
    /// In pairs, as the game has them.
    Swapped,
    AsWritten,
}

#[derive(Clone, Copy)]
enum Kind {
    /// Of that many bytes.
    Unsigned(usize),
    Signed(usize),
    Double,
    /// That many of them.
    Integers(usize),
    Floats(usize),
    Bool,
    Text,
    Base64,
    Translated,
    Guid,
    /// No published text has one, so there is nothing to check its bytes against.
    Unsupported,
}

/// Each with its number and its name.
const TYPES: [(u8, &str, Kind); 33] = [
    (1, "uint8", Kind::Unsigned(1)),
    (2, "int16", Kind::Signed(2)),
    (3, "uint16", Kind::Unsigned(2)),
    (4, "int32", Kind::Signed(4)),
    (5, "uint32", Kind::Unsigned(4)),
    (6, "float", Kind::Floats(1)),
    (7, "double", Kind::Double),
    (8, "ivec2", Kind::Integers(2)),
    (9, "ivec3", Kind::Integers(3)),
    (10, "ivec4", Kind::Integers(4)),
    (11, "fvec2", Kind::Floats(2)),
    (12, "fvec3", Kind::Floats(3)),
    (13, "fvec4", Kind::Floats(4)),
    (14, "mat2x2", Kind::Unsupported),
    (15, "mat3x3", Kind::Unsupported),
    (16, "mat3x4", Kind::Unsupported),
    (17, "mat4x3", Kind::Unsupported),
    (18, "mat4x4", Kind::Unsupported),
    (19, "bool", Kind::Bool),
    (20, "string", Kind::Text),
    (21, "path", Kind::Text),
    (22, "FixedString", Kind::Text),
    (23, "LSString", Kind::Text),
    (24, "uint64", Kind::Unsigned(8)),
    (25, "ScratchBuffer", Kind::Base64),
    (26, "old_int64", Kind::Signed(8)),
    (27, "int8", Kind::Signed(1)),
    (28, "TranslatedString", Kind::Translated),
    (29, "WString", Kind::Text),
    (30, "LSWString", Kind::Text),
    (31, "guid", Kind::Guid),
    (32, "int64", Kind::Signed(8)),
    (33, "TranslatedFSString", Kind::Unsupported),
];

/// What the element of an attribute says.
pub fn value_of(attribute: Node<'_, '_>, order: GuidOrder) -> Result<NewValue, Flaw> {
    let id = quoted(required(attribute, "id")?);
    let written = required(attribute, "type")?.trim();
    let is_meant =
        |&(number, name, _): &(u8, &str, Kind)| name == written || written.parse() == Ok(number);
    let Some((type_id, name, kind)) = TYPES.into_iter().find(is_meant) else {
        return Err(Flaw::at(
            attribute,
            format!("There is no type {}, which {id} has.", quoted(written)),
        ));
    };

    let text = match kind {
        Kind::Unsupported => {
            return Err(Flaw::at(
                attribute,
                format!("{id} is a {name}, which vtex does not compile."),
            ));
        }
        Kind::Translated => required(attribute, "version")?.to_owned(),
        Kind::Floats(_) if !attribute.has_attribute("value") => components_in(attribute)?,
        _ => required(attribute, "value")?.to_owned(),
    };
    let bytes = match kind {
        Kind::Unsigned(size) => unsigned(&text, size),
        Kind::Signed(size) => signed(&text, size),
        Kind::Double => or_zero(&text)
            .parse()
            .ok()
            .map(|number: f64| number.to_le_bytes().to_vec()),
        Kind::Integers(count) => vector(&text, count, |word| signed(word, 4)),
        Kind::Floats(1) => float(or_zero(&text)),
        Kind::Floats(count) => vector(&text, count, float),
        Kind::Bool => boolean(&text),
        Kind::Text => Some(text.bytes().chain([0]).collect()),
        Kind::Base64 => STANDARD
            .decode(text.split_whitespace().collect::<String>())
            .ok(),
        Kind::Translated => translated(required(attribute, "handle")?, &text),
        Kind::Guid => guid(&text, order),
        Kind::Unsupported => None,
    };
    let bytes = bytes
        .filter(|bytes| bytes.len() <= MAX_VALUE_BYTES)
        .ok_or_else(|| {
            let start: String = text.chars().take(60).collect();
            Flaw::at(
                attribute,
                format!(
                    "{id} has \"{}\", which does not fit its type, {name}.",
                    printable(&start)
                ),
            )
        })?;
    Ok(NewValue::new(type_id, bytes))
}

/// The numbers of a child such as `<float3 x y z>`.
fn components_in(attribute: Node<'_, '_>) -> Result<String, Flaw> {
    let Some(child) = attribute.first_element_child() else {
        return required(attribute, "value").map(str::to_owned);
    };
    let components = ["x", "y", "z", "w"]
        .into_iter()
        .map_while(|name| child.attribute(name));
    Ok(components.collect::<Vec<_>>().join(" "))
}

fn or_zero(text: &str) -> &str {
    match text.trim() {
        "" => "0",
        number => number,
    }
}

fn integer(text: &str) -> Option<i128> {
    match or_zero(text).strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok().map(i128::from),
        None => or_zero(text).parse().ok(),
    }
}

fn unsigned(text: &str, size: usize) -> Option<Vec<u8>> {
    let number = integer(text).filter(|number| number >> (8 * size) == 0)?;
    Some(number.to_le_bytes()[..size].to_vec())
}

fn signed(text: &str, size: usize) -> Option<Vec<u8>> {
    let number = integer(text).filter(|number| matches!(number >> (8 * size - 1), -1 | 0))?;
    Some(number.to_le_bytes()[..size].to_vec())
}

fn float(text: &str) -> Option<Vec<u8>> {
    Some(text.parse::<f32>().ok()?.to_le_bytes().to_vec())
}

fn vector(
    text: &str,
    count: usize,
    component: impl Fn(&str) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let components: Vec<_> = text
        .split_whitespace()
        .map(component)
        .collect::<Option<_>>()?;
    (components.len() == count).then(|| components.concat())
}

fn boolean(text: &str) -> Option<Vec<u8>> {
    match text.trim().to_ascii_lowercase().as_str() {
        "0" | "false" => Some(vec![0]),
        "1" | "true" => Some(vec![1]),
        _ => None,
    }
}

fn translated(handle: &str, version: &str) -> Option<Vec<u8>> {
    let length = (handle.len() as u32 + 1).to_le_bytes();
    Some([&unsigned(version, 2)?[..], &length, handle.as_bytes(), &[0]].concat())
}

fn guid(text: &str, order: GuidOrder) -> Option<Vec<u8>> {
    let mut bytes = uuid::Uuid::try_parse(text.trim()).ok()?.to_bytes_le();
    if order == GuidOrder::Swapped {
        bytes[8..].chunks_mut(2).for_each(<[u8]>::reverse);
    }
    Some(bytes.to_vec())
}
