//! The metadata tree of a `.gts`.

use std::fmt;
use std::ops::Range;

use serde::{Serialize, Serializer};

use super::FormatError;
use super::read::{ReadAt, check_range};
use super::text::{utf16_units, utf16_until_nul};
use crate::limits;

/// Elements start on multiples of this, counted from the start of the file.
pub const ALIGNMENT: usize = 4;
const LONG_LENGTH: u8 = 1;

const CHILDREN: u8 = 1;
const TEXT: u8 = 2;
const INT: u8 = 3;
const INTS: u8 = 8;
const GUIDS: u8 = 13;

/// Byte offsets in the file.
pub type Span = Range<u64>;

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
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Element {
    /// What it is.
    pub tag: Tag,
    /// Bit 0 asks for the long form of the length, even where the short one would do.
    #[serde(skip)]
    pub flags: u8,
    /// What it holds.
    pub value: Value,
}

/// What an [`Element`] holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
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
        self.children().iter().find(|child| child.tag.0 == *tag)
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

/// An element's header, and where its value is.
struct Head {
    tag: Tag,
    kind: u8,
    flags: u8,
    value: Span,
}

impl Head {
    /// Reads the element at the start of `rest`, and moves `rest` past it.
    fn take(file: &(impl ReadAt + ?Sized), rest: &mut Span) -> Result<Self, FormatError> {
        const WHAT: &str = "a metadata element";
        let [a, b, c, d, kind, flags, low, high] = file.array(WHAT, rest.start)?;
        let (mut start, mut length) = (rest.start + 8, u64::from(u16::from_le_bytes([low, high])));
        if flags & LONG_LENGTH != 0 {
            length |= u64::from(file.u32(WHAT, start)?) << 16;
            start += 4;
        }
        check_range(WHAT, start, length, rest.end)?;
        rest.start = (start + length).next_multiple_of(ALIGNMENT as u64);
        Ok(Self {
            tag: Tag([a, b, c, d]),
            kind,
            flags,
            value: start..start + length,
        })
    }
}

/// Where the value at `path` is, found without reading any other value.
pub fn find(
    file: &(impl ReadAt + ?Sized),
    mut span: Span,
    path: &[&[u8; 4]],
) -> Result<Option<Span>, FormatError> {
    let mut seen = 0;
    for tag in path {
        span = loop {
            if span.is_empty() {
                return Ok(None);
            }
            seen += 1;
            limits::METADATA_ELEMENTS.check(seen)?;
            let head = Head::take(file, &mut span)?;
            if head.tag.0 == **tag {
                break head.value;
            }
        };
    }
    Ok(Some(span))
}

/// Parses the elements in `span`, with all that is under them.
pub fn read(file: &(impl ReadAt + ?Sized), span: Span) -> Result<Vec<Element>, FormatError> {
    read_some(file, span, &|_| true)
}

/// As [`read`], but passing over the elements that are not `wanted`.
pub fn read_some(
    file: &(impl ReadAt + ?Sized),
    span: Span,
    wanted: &impl Fn(Tag) -> bool,
) -> Result<Vec<Element>, FormatError> {
    // Keeping the offset's remainder keeps the padding where it is in the file.
    let lead = span.start % ALIGNMENT as u64;
    let bytes = file.bytes(
        "the metadata",
        span.start - lead,
        span.end - span.start + lead,
    )?;
    parse(&bytes, lead..bytes.len() as u64, wanted, 1, &mut 0)
}

fn parse(
    bytes: &[u8],
    mut rest: Span,
    wanted: &impl Fn(Tag) -> bool,
    depth: u32,
    count: &mut u64,
) -> Result<Vec<Element>, FormatError> {
    limits::METADATA_DEPTH.check(depth)?;
    let mut elements = Vec::new();
    while !rest.is_empty() {
        *count += 1;
        limits::METADATA_ELEMENTS.check(*count)?;
        let Head {
            tag,
            kind,
            flags,
            value,
        } = Head::take(bytes, &mut rest)?;
        let value = match kind {
            _ if !wanted(tag) => continue,
            CHILDREN => Value::Children(parse(bytes, value, wanted, depth + 1, count)?),
            _ => {
                let bytes = &bytes[value.start as usize..value.end as usize];
                parse_leaf(kind, bytes).unwrap_or_else(|| Value::Raw {
                    kind,
                    bytes: bytes.to_vec(),
                })
            }
        };
        elements.push(Element { tag, flags, value });
    }
    Ok(elements)
}

fn parse_leaf(kind: u8, bytes: &[u8]) -> Option<Value> {
    fn whole<const N: usize>(bytes: &[u8]) -> Option<impl Iterator<Item = [u8; N]>> {
        let (items, rest) = bytes.as_chunks();
        rest.is_empty().then(|| items.iter().copied())
    }
    match kind {
        TEXT if bytes.len().is_multiple_of(2) => {
            let mut text = String::with_capacity(bytes.len() / 2);
            for c in char::decode_utf16(utf16_units(bytes.strip_suffix(&[0, 0])?)) {
                text.push(c.ok().filter(|&c| c != '\0')?);
            }
            Some(Value::Text(text))
        }
        INT => Some(Value::Int(i32::from_le_bytes(bytes.try_into().ok()?))),
        INTS => Some(Value::Ints(whole(bytes)?.map(i32::from_le_bytes).collect())),
        GUIDS => Some(Value::Guids(whole(bytes)?.map(super::Guid).collect())),
        _ => None,
    }
}

/// Appends `elements` to `out`, whose length must be a multiple of [`ALIGNMENT`].
pub fn append(out: &mut Vec<u8>, elements: &[Element]) {
    for element in elements {
        let mut children = Vec::new();
        let (kind, value): (u8, Vec<u8>) = match &element.value {
            Value::Children(elements) => {
                append(&mut children, elements);
                (CHILDREN, children)
            }
            Value::Text(text) => (
                TEXT,
                text.encode_utf16()
                    .chain([0])
                    .flat_map(u16::to_le_bytes)
                    .collect(),
            ),
            Value::Int(number) => (INT, number.to_le_bytes().into()),
            Value::Ints(numbers) => (
                INTS,
                numbers
                    .iter()
                    .flat_map(|number| number.to_le_bytes())
                    .collect(),
            ),
            Value::Guids(guids) => (GUIDS, guids.iter().flat_map(|guid| guid.0).collect()),
            Value::Raw { kind, bytes } => (*kind, bytes.clone()),
        };
        let flags = element.flags
            | if value.len() > u16::MAX.into() {
                LONG_LENGTH
            } else {
                0
            };
        let length = (value.len() as u64).to_le_bytes();
        out.extend(element.tag.0);
        out.extend([kind, flags]);
        out.extend(&length[..if flags & LONG_LENGTH == 0 { 2 } else { 6 }]);
        out.extend(value);
        out.resize(out.len().next_multiple_of(ALIGNMENT), 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(elements: &[Element]) -> Vec<u8> {
        let mut bytes = Vec::new();
        append(&mut bytes, elements);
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
