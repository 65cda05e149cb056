//! What an attribute holds.

use std::borrow::Cow;
use std::fmt;

use crate::format::read::until_nul;

/// An attribute's value. It displays as an `.lsx` file spells it.
#[derive(Debug, Clone, PartialEq)]
pub enum Value<'a> {
    Bool(bool),
    Signed(i64),
    Unsigned(u64),
    /// A number, a vector or a matrix.
    Floats(Vec<f32>),
    /// UTF-8, up to a NUL.
    Text(&'a [u8]),
    /// The handle of a text in a `.loca` file: UTF-8, up to a NUL.
    Translated {
        version: u16,
        handle: &'a [u8],
    },
    Guid([u8; 16]),
    /// Any other type, or a known one of the wrong length.
    Raw {
        type_id: u8,
        bytes: &'a [u8],
    },
}

impl<'a> Value<'a> {
    pub fn parse(type_id: u8, bytes: &'a [u8]) -> Self {
        Self::parse_known(type_id, bytes).unwrap_or(Self::Raw { type_id, bytes })
    }

    fn parse_known(type_id: u8, bytes: &'a [u8]) -> Option<Self> {
        const MAX_FLOATS: usize = 16;
        Some(match type_id {
            1 => Self::Unsigned(u8::from_le_bytes(exactly(bytes)?).into()),
            2 => Self::Signed(i16::from_le_bytes(exactly(bytes)?).into()),
            3 => Self::Unsigned(u16::from_le_bytes(exactly(bytes)?).into()),
            4 => Self::Signed(i32::from_le_bytes(exactly(bytes)?).into()),
            5 => Self::Unsigned(u32::from_le_bytes(exactly(bytes)?).into()),
            6 | 11..=18 => {
                let (floats, rest) = bytes.as_chunks();
                if !rest.is_empty() || floats.len() > MAX_FLOATS {
                    return None;
                }
                Self::Floats(floats.iter().copied().map(f32::from_le_bytes).collect())
            }
            19 => Self::Bool(exactly(bytes)? != [0]),
            20..=23 | 29 | 30 => Self::Text(bytes),
            24 => Self::Unsigned(u64::from_le_bytes(exactly(bytes)?)),
            26 | 32 => Self::Signed(i64::from_le_bytes(exactly(bytes)?)),
            27 => Self::Signed(i8::from_le_bytes(exactly(bytes)?).into()),
            28 => {
                let (version, rest) = bytes.split_first_chunk()?;
                let (length, handle) = rest.split_first_chunk()?;
                Self::Translated {
                    version: u16::from_le_bytes(*version),
                    handle: handle.get(..u32::from_le_bytes(*length) as usize)?,
                }
            }
            31 => Self::Guid(exactly(bytes)?),
            _ => return None,
        })
    }

    /// The value as text, made of at most `most_bytes` of it. Values can be huge, and can overlap.
    pub fn to_short_text(&self, most_bytes: usize) -> Cow<'a, str> {
        match *self {
            Self::Text(text) | Self::Translated { handle: text, .. } => {
                until_nul(&text[..text.len().min(most_bytes)])
            }
            _ => self.to_string().into(),
        }
    }
}

fn exactly<const N: usize>(bytes: &[u8]) -> Option<[u8; N]> {
    bytes.try_into().ok()
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(true) => f.write_str("True"),
            Self::Bool(false) => f.write_str("False"),
            Self::Signed(number) => write!(f, "{number}"),
            Self::Unsigned(number) => write!(f, "{number}"),
            Self::Floats(numbers) => {
                let numbers: Vec<_> = numbers.iter().map(f32::to_string).collect();
                f.write_str(&numbers.join(" "))
            }
            Self::Text(text) => f.write_str(&until_nul(text)),
            Self::Translated { version, handle } => write!(f, "{};{version}", until_nul(handle)),
            Self::Guid(bytes) => write_guid(f, bytes),
            Self::Raw { type_id, bytes } => write!(f, "{} bytes of type {type_id}", bytes.len()),
        }
    }
}

/// A u32 and then six u16, each little-endian.
fn write_guid(f: &mut fmt::Formatter<'_>, bytes: &[u8; 16]) -> fmt::Result {
    let words: [u16; 8] =
        std::array::from_fn(|at| u16::from_le_bytes([bytes[2 * at], bytes[2 * at + 1]]));
    let [low, high, b, c, d, e0, e1, e2] = words;
    write!(f, "{high:04x}{low:04x}-{b:04x}-{c:04x}-{d:04x}-")?;
    write!(f, "{e0:04x}{e1:04x}{e2:04x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_typed_by_their_id_and_length() {
        let guid = b"\x76\x0b\x18\x71\x52\x57\x97\x4a\x1f\xb7\x1a\x91\x19\x69\x58\x7f";
        let cases: [(u8, &[u8], &str); 7] = [
            (27, b"\xFF", "-1"),
            (19, b"\x01", "True"),
            (11, b"\0\0\x80\x3F\0\0\0\xBF", "1 -0.5"),
            (22, b"name\0", "name"),
            (28, b"\x02\0\x03\0\0\0h1\0", "h1;2"),
            (31, guid, "71180b76-5752-4a97-b71f-911a69197f58"),
            (4, b"\x01\x02", "2 bytes of type 4"),
        ];
        for (type_id, bytes, expected) in cases {
            assert_eq!(Value::parse(type_id, bytes).to_string(), expected);
        }
    }
}
