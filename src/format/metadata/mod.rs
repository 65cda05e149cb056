//! The metadata tree of a `.gts`.

mod read;
mod write;

use std::fmt;
use std::ops::Range;

use binrw::binrw;
pub use read::{find, read, read_some, read_text};
use serde::ser::{Serialize, SerializeStruct, Serializer};
pub use write::append;

use super::read::record_sizes;
use super::text::utf16_until_nul;

/// Elements start on multiples of this, counted from the start of the file.
pub const ALIGNMENT: usize = 4;
/// The flag of an element whose header is followed by a u32 with the higher bits of its length.
const LONG_LENGTH: u8 = 1;

// The kinds of value.
const CHILDREN: u8 = 1;
const TEXT: u8 = 2;
const INT: u8 = 3;
const INTS: u8 = 8;
const GUIDS: u8 = 13;

/// Byte offsets in the file.
pub type Span = Range<u64>;

/// The tags that lead from the top of the tree to an element.
pub type TagPath<'a> = &'a [&'a [u8; 4]];

/// Four characters that say what an element is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tag(pub [u8; 4]);

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.escape_ascii())
    }
}

impl Serialize for Tag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A node of the metadata tree.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// What it is.
    pub tag: Tag,
    /// Bit 0 asks for the long form of the length, even where the short one would do.
    pub flags: u8,
    /// What it holds.
    pub value: Value,
}

/// What an [`Element`] holds.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// More elements.
    Children(Vec<Element>),
    /// Text.
    Text(String),
    /// A number.
    Int(i32),
    /// Several numbers.
    Ints(Vec<i32>),
    /// Several GUIDs.
    Guids(Vec<super::Guid>),
    /// Any other kind, or a known kind in a form that would not be written back the same.
    Raw {
        /// The kind's number in the file.
        kind: u8,
        /// The value as it was.
        bytes: Vec<u8>,
    },
}

impl Value {
    fn kind_name(&self) -> &'static str {
        match self {
            Self::Children(_) => "children",
            Self::Text(_) => "text",
            Self::Int(_) => "int",
            Self::Ints(_) => "ints",
            Self::Guids(_) => "guids",
            Self::Raw { .. } => "raw",
        }
    }
}

impl Serialize for Element {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Element", 3)?;
        fields.serialize_field("tag", &self.tag)?;
        fields.serialize_field("kind", self.value.kind_name())?;
        fields.serialize_field("value", &self.value)?;
        fields.end()
    }
}

impl Element {
    pub(crate) fn new(tag: &[u8; 4], value: Value) -> Self {
        // LSLib gives every parent the long form.
        let flags = if matches!(value, Value::Children(_)) {
            LONG_LENGTH
        } else {
            0
        };
        Self {
            tag: Tag(*tag),
            flags,
            value,
        }
    }

    /// The elements under this one, if any.
    pub fn children(&self) -> &[Element] {
        if let Value::Children(children) = &self.value {
            children
        } else {
            &[]
        }
    }

    /// The first child with `tag`.
    pub fn child(&self, tag: &[u8; 4]) -> Option<&Element> {
        self.children().iter().find(|child| child.tag == Tag(*tag))
    }

    /// The text that this element holds, up to its first NUL.
    pub fn text(&self) -> Option<String> {
        match &self.value {
            Value::Text(text) => Some(text.clone()),
            Value::Raw { kind: TEXT, bytes } => Some(utf16_until_nul(bytes)),
            _ => None,
        }
    }

    /// The number that this element holds.
    pub fn int(&self) -> Option<i32> {
        if let Value::Int(number) = self.value {
            Some(number)
        } else {
            None
        }
    }
}

#[binrw]
struct ElementHeader {
    tag: [u8; 4],
    kind: u8,
    flags: u8,
    /// The low 16 bits of the value's size in bytes.
    length: u16,
}

record_sizes!(ElementHeader = 8);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::FormatError;

    fn written(elements: &[Element]) -> Vec<u8> {
        let mut bytes = Vec::new();
        append(&mut bytes, elements).unwrap();
        bytes
    }

    #[test]
    fn an_element_is_laid_out_as_the_format_says() {
        let tree = Element::new(
            b"META",
            Value::Children(vec![Element::new(b"NAME", Value::Text("ab".into()))]),
        );
        assert_eq!(
            written(&[tree]),
            b"META\x01\x01\x10\0\0\0\0\0NAME\x02\0\x06\0a\0b\0\0\0\0\0"
        );
    }

    #[test]
    fn unknown_kinds_and_odd_text_are_kept() {
        let elements = vec![
            Element::new(
                b"WHAT",
                Value::Raw {
                    kind: 6,
                    bytes: vec![1, 2, 3],
                },
            ),
            Element::new(
                b"JUNK",
                Value::Raw {
                    kind: TEXT,
                    bytes: b"a\0\0\0z\0\0\0".to_vec(),
                },
            ),
            Element {
                flags: LONG_LENGTH,
                ..Element::new(b"LONG", Value::Text("x".repeat(70_000)))
            },
        ];
        let bytes = written(&elements);
        assert_eq!(read(&bytes[..], 0..bytes.len() as u64).unwrap(), elements);
        assert_eq!(elements[1].text().as_deref(), Some("a"));
    }

    #[test]
    fn a_child_may_not_leave_its_parent() {
        let bytes = b"META\x01\0\x08\0NAME\x03\0\x04\0\0\0\0\0";
        assert!(matches!(
            read(&bytes[..], 0..20),
            Err(FormatError::OutOfBounds { .. })
        ));
    }
}
