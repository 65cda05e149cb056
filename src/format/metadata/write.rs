//! From elements to bytes.

use super::{
    ALIGNMENT, CHILDREN, Element, ElementHeader, GUIDS, INT, INTS, LONG_LENGTH, TEXT, Tag, Value,
};
use crate::format::read::Record;
use crate::format::{FormatError, Guid};

/// Appends `elements` to `out`, whose length must be a multiple of [`ALIGNMENT`].
pub fn append(out: &mut Vec<u8>, elements: &[Element]) -> Result<(), FormatError> {
    for element in elements {
        let (kind, value) = kind_and_bytes(&element.value)?;
        let high_length = (value.len() >> 16) as u32;
        let Tag(tag) = element.tag;
        let header = ElementHeader {
            tag,
            kind,
            flags: element.flags | if high_length > 0 { LONG_LENGTH } else { 0 },
            length: value.len() as u16,
        };
        header.append_to(out)?;
        if header.flags & LONG_LENGTH != 0 {
            high_length.append_to(out)?;
        }
        out.extend(value);
        out.resize(out.len().next_multiple_of(ALIGNMENT), 0);
    }
    Ok(())
}

fn kind_and_bytes(value: &Value) -> Result<(u8, Vec<u8>), FormatError> {
    Ok(match value {
        Value::Children(elements) => {
            let mut bytes = Vec::new();
            append(&mut bytes, elements)?;
            (CHILDREN, bytes)
        }
        Value::Text(text) => {
            let units = text.encode_utf16().chain([0]);
            (TEXT, units.flat_map(u16::to_le_bytes).collect())
        }
        Value::Int(number) => (INT, number.to_le_bytes().into()),
        Value::Ints(numbers) => (INTS, numbers.iter().flat_map(|n| n.to_le_bytes()).collect()),
        Value::Guids(guids) => (GUIDS, guids.iter().flat_map(|&Guid(bytes)| bytes).collect()),
        Value::Raw { kind, bytes } => (*kind, bytes.clone()),
    })
}
