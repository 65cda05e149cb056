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

/// Decodes a text file. The bytes are trusted over an XML declaration, which editors leave as it
/// was.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_code_page(bytes).unwrap_or(WINDOWS_1252),
    };
    // A byte-order mark overrides the guess.
    let (text, _, _) = encoding.decode(bytes);
    // Some tools write two marks, or end with DOS's end-of-file mark.
    let text = text.trim_start_matches('\u{FEFF}');
    text.trim_end_matches(['\0', '\x1A']).to_owned()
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
