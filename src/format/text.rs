//! Text as people save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub fn utf16_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|unit| u16::from_le_bytes(*unit))
}

pub fn utf16_until_nul(bytes: &[u8]) -> String {
    let units = utf16_units(bytes).take_while(|&unit| unit != 0);
    char::decode_utf16(units)
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// The bytes are trusted over an XML declaration, which editors leave as it was.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_code_page(bytes).unwrap_or(WINDOWS_1252),
    }
}

/// Decodes a text file.
pub fn decode(bytes: &[u8]) -> String {
    let (text, _, _) = encoding_of(bytes).decode(bytes);
    // Some tools write two marks, or end with DOS's end-of-file mark.
    let text = text.trim_start_matches('\u{FEFF}');
    text.trim_end_matches(['\0', '\x1A']).to_owned()
}

/// `text` in the encoding of the file `old`, with its byte-order mark. What a code page lacks is
/// spelt as XML spells it.
pub fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let mark_bytes = Encoding::for_bom(old).map_or(0, |(_, length)| length);
    let mut bytes = old[..mark_bytes].to_vec();
    match encoding_of(old) {
        encoding if encoding == UTF_16LE => {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes))
        }
        encoding if encoding == UTF_16BE => {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
        }
        encoding => {
            let (encoded, _, _) = encoding.encode(text);
            bytes.extend_from_slice(&encoded);
        }
    }
    bytes
}

fn declared_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let (_, from_declaration) = start.split_once("<?xml")?;
    let (declaration, _) = from_declaration.split_once("?>")?;
    let (_, after_key) = declaration.split_once("encoding")?;
    let label = after_key.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// Turns byte offsets into line numbers, in less than linear time each.
pub struct Lines {
    ends: Vec<usize>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Self { ends }
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: usize) -> u32 {
        self.ends.partition_point(|&end| end < offset) as u32 + 1
    }
}
