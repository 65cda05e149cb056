//! The texts that players see, by their handles: `.loca`, and the XML that it is made from.

use std::io::Cursor;

use binrw::{BinRead, binrw};
use roxmltree::Node;

use super::read::{ReadAt, Record, record_sizes, until_nul};
use super::xml::{self, Flaw, Xml};
use super::{FormatError, text};
use crate::limits;

const HANDLE_BYTES: usize = 64;

#[binrw]
#[brw(magic = b"LOCA")]
struct Header {
    count: u32,
    texts_offset: u32,
}

/// What follows an entry's handle.
#[binrw]
struct EntryRecord {
    version: u16,
    /// With the NUL.
    text_bytes: u32,
}

record_sizes!(Header = 12, EntryRecord = 6);

/// Gives `take` each handle with its text, which is UTF-8 up to a NUL.
pub fn read(file: &[u8], mut take: impl FnMut(&str, &[u8])) -> Result<(), FormatError> {
    file.expect_magic(b"LOCA", "a file of texts (.loca)")?;
    let header: Header = file.record("the header", 0)?;
    limits::TEXTS.check(header.count)?;
    let entry_bytes = HANDLE_BYTES + EntryRecord::SIZE as usize;
    let list_bytes = u64::from(header.count) * entry_bytes as u64;
    file.check("the list of texts", Header::SIZE, list_bytes)?;

    let list = &file[Header::SIZE as usize..][..list_bytes as usize];
    let mut offset = u64::from(header.texts_offset);
    for entry in list.chunks_exact(entry_bytes) {
        let (handle, fields) = entry.split_at(HANDLE_BYTES);
        let length = EntryRecord::read_le(&mut Cursor::new(fields))?.text_bytes;
        file.check("a text", offset, length.into())?;
        take(
            &until_nul(handle),
            &file[offset as usize..][..length as usize],
        );
        offset += u64::from(length);
    }
    Ok(())
}

/// The same for the XML. Any other XML has no texts.
pub fn read_xml(file: &[u8], mut take: impl FnMut(&str, &[u8])) -> Result<(), FormatError> {
    let text = text::decode(file);
    if !text.contains("<contentList") {
        return Ok(());
    }
    let xml = Xml::new(&text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    for element in document.root_element().children() {
        if let Some(handle) = element.attribute("contentuid") {
            take(handle, text_in(element).as_bytes());
        }
    }
    Ok(())
}

fn text_in(element: Node<'_, '_>) -> String {
    let pieces = element.descendants().filter(Node::is_text);
    pieces.filter_map(|piece| piece.text()).collect()
}

/// The `.loca` of the XML `text`.
pub fn compile(text: &str) -> Result<Vec<u8>, Flaw> {
    xml::compile(text, "contentList", |root| {
        let contents = xml::elements_among(root, &["content"])?;
        let mut list = Vec::new();
        let mut texts = Vec::new();
        for &content in &contents {
            // Markup in a text is written with &lt; and &gt;.
            xml::elements_among(content, &[])?;
            let text = text_in(content) + "\0";
            let record = EntryRecord {
                version: version_of(content)?,
                text_bytes: text.len() as u32,
            };
            list.extend(handle_of(content)?);
            record.append_to(&mut list)?;
            texts.extend(text.bytes());
        }

        let header = Header {
            count: contents.len() as u32,
            texts_offset: Header::SIZE as u32 + list.len() as u32,
        };
        let mut file = Vec::new();
        header.append_to(&mut file)?;
        Ok([file, list, texts].concat())
    })
}

fn handle_of(content: Node<'_, '_>) -> Result<[u8; HANDLE_BYTES], Flaw> {
    let handle = xml::required(content, "contentuid")?;
    if !(1..HANDLE_BYTES).contains(&handle.len()) {
        let problem = format!(
            "A contentuid must have from 1 to {} letters.",
            HANDLE_BYTES - 1
        );
        return Err(Flaw::at(content, problem));
    }
    let mut padded = [0; HANDLE_BYTES];
    padded[..handle.len()].copy_from_slice(handle.as_bytes());
    Ok(padded)
}

fn version_of(content: Node<'_, '_>) -> Result<u16, Flaw> {
    let version = content
        .attribute("version")
        .map_or(Ok(1), |version| version.trim().parse());
    version.map_err(|_| Flaw::at(content, "A version must be a whole number from 0 to 65535."))
}

/// The same for any two `.loca` files with the same texts, in whatever order.
pub fn fingerprint(file: &[u8]) -> Result<u128, FormatError> {
    let mut sum = 0u128;
    read(file, |handle, text| {
        let entry = format!("{handle}\0{}", until_nul(text));
        sum = sum.wrapping_add(twox_hash::XxHash3_128::oneshot(entry.as_bytes()));
    })?;
    Ok(sum)
}
