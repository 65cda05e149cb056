//! The texts that players see, by their handles: `.loca`, and the XML that it is made from.

use std::io::Cursor;

use binrw::{BinRead, binrw};

use super::read::{ReadAt, Record, record_sizes, until_nul};
use super::xml::Xml;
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
            let pieces = element.descendants().filter(roxmltree::Node::is_text);
            let text: String = pieces.filter_map(|piece| piece.text()).collect();
            take(handle, text.as_bytes());
        }
    }
    Ok(())
}
