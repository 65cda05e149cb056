//! From bytes to elements.

use std::io::Cursor;

use binrw::BinRead;

use super::{
    ALIGNMENT, CHILDREN, Element, ElementHeader, GUIDS, INT, INTS, LONG_LENGTH, Span, TEXT, Tag,
    TagPath, Value,
};
use crate::format::read::{ReadAt, Record, check_range};
use crate::format::text::{utf16_units, utf16_until_nul};
use crate::format::{FormatError, Guid};
use crate::limits;

/// Reads the element at the start of `rest`, and moves `rest` past it. Returns where its value is.
fn take_element(
    file: &(impl ReadAt + ?Sized),
    rest: &mut Span,
) -> Result<(ElementHeader, Span), FormatError> {
    const WHAT: &str = "a metadata element";
    // Not `record`, which would allocate for each of a great many.
    let bytes: [u8; ElementHeader::SIZE as usize] = file.array(WHAT, rest.start)?;
    let header = ElementHeader::read_le(&mut Cursor::new(bytes))?;
    let mut start = rest.start + ElementHeader::SIZE;
    let mut length = u64::from(header.length);
    if header.flags & LONG_LENGTH != 0 {
        length |= u64::from(file.u32(WHAT, start)?) << 16;
        start += u32::SIZE;
    }
    check_range(WHAT, start, length, rest.end)?;
    rest.start = (start + length).next_multiple_of(ALIGNMENT as u64);
    Ok((header, start..start + length))
}

/// Where the value at `path` is, found without reading any other value.
pub fn find(
    file: &(impl ReadAt + ?Sized),
    mut span: Span,
    path: TagPath<'_>,
) -> Result<Option<Span>, FormatError> {
    let mut seen = 0;
    for &tag in path {
        span = loop {
            if span.is_empty() {
                return Ok(None);
            }
            seen += 1;
            limits::METADATA_ELEMENTS.check(seen)?;
            let (header, value) = take_element(file, &mut span)?;
            if header.tag == *tag {
                break value;
            }
        };
    }
    Ok(Some(span))
}

/// The text at `path`, cut off after `most_bytes`. Empty if there is none.
pub fn read_text(
    file: &(impl ReadAt + ?Sized),
    span: Span,
    path: TagPath<'_>,
    most_bytes: u64,
) -> Result<String, FormatError> {
    let Some(value) = find(file, span, path)? else {
        return Ok(String::new());
    };
    let length = most_bytes.min(value.end - value.start);
    let bytes = file.bytes("the metadata", value.start, length)?;
    Ok(utf16_until_nul(&bytes))
}

/// Parses the elements in `span`, with all that is under them.
pub fn read(file: &(impl ReadAt + ?Sized), span: Span) -> Result<Vec<Element>, FormatError> {
    read_some(file, span, &|_| true)
}

/// As [`read`], but passing over the elements that are not wanted.
pub fn read_some(
    file: &(impl ReadAt + ?Sized),
    span: Span,
    is_wanted: &dyn Fn(Tag) -> bool,
) -> Result<Vec<Element>, FormatError> {
    // Starting on a multiple of the alignment keeps the padding where it is in the file.
    let lead = span.start % ALIGNMENT as u64;
    let start = span.start - lead;
    let bytes = file.bytes("the metadata", start, span.end - start)?;
    let mut parser = Parser {
        bytes: &bytes,
        is_wanted,
        seen: 0,
    };
    let elements = parser.elements(lead..bytes.size(), 1);
    elements.map_err(|error| match error {
        FormatError::Limit(limit) => limit.in_table("the metadata", span.start).into(),
        other => other.in_part_at(start),
    })
}

struct Parser<'a> {
    bytes: &'a [u8],
    is_wanted: &'a dyn Fn(Tag) -> bool,
    seen: u64,
}

impl Parser<'_> {
    fn elements(&mut self, mut rest: Span, depth: u32) -> Result<Vec<Element>, FormatError> {
        limits::METADATA_DEPTH.check(depth)?;
        let mut elements = Vec::new();
        while !rest.is_empty() {
            self.seen += 1;
            limits::METADATA_ELEMENTS.check(self.seen)?;
            let (header, span) = take_element(self.bytes, &mut rest)?;
            let tag = Tag(header.tag);
            if !(self.is_wanted)(tag) {
                continue;
            }
            let value = match header.kind {
                CHILDREN => Value::Children(self.elements(span, depth + 1)?),
                kind => leaf(kind, &self.bytes[span.start as usize..span.end as usize]),
            };
            elements.push(Element {
                tag,
                flags: header.flags,
                value,
            });
        }
        Ok(elements)
    }
}

fn leaf(kind: u8, bytes: &[u8]) -> Value {
    let known = match kind {
        TEXT => exact_text(bytes).map(Value::Text),
        INT => bytes
            .try_into()
            .ok()
            .map(i32::from_le_bytes)
            .map(Value::Int),
        INTS => whole_items(bytes, i32::from_le_bytes).map(Value::Ints),
        GUIDS => whole_items(bytes, Guid).map(Value::Guids),
        _ => None,
    };
    known.unwrap_or_else(|| Value::Raw {
        kind,
        bytes: bytes.to_vec(),
    })
}

/// The text, if it would be written back as the same bytes.
fn exact_text(bytes: &[u8]) -> Option<String> {
    let body = bytes
        .strip_suffix(&[0, 0])
        .filter(|body| body.len().is_multiple_of(2))?;
    let text: Result<String, _> = char::decode_utf16(utf16_units(body)).collect();
    text.ok().filter(|text| !text.contains('\0'))
}

fn whole_items<T, const N: usize>(bytes: &[u8], parse: fn([u8; N]) -> T) -> Option<Vec<T>> {
    let (items, rest) = bytes.as_chunks();
    rest.is_empty()
        .then(|| items.iter().copied().map(parse).collect())
}
