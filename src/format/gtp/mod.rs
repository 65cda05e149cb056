//! The page file, `.gtp`.

mod page;

use binrw::binrw;
pub use page::{PageBuilder, PageSpan};

use super::read::{ReadAt, Record, record_sizes};
use super::{Codec, FormatError, Guid, require};
use crate::limits;

/// The start of page 0.
#[binrw]
#[brw(magic = b"GRAP")]
pub struct Header {
    pub version: u32,
    pub guid: Guid,
}

impl Header {
    pub const VERSION: u32 = 4;

    pub fn parse(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        file.expect_magic(b"GRAP", "a page file (.gtp)")?;
        file.record("the header", 0)
    }
}

#[binrw]
#[derive(Debug, Clone, Copy)]
pub struct ChunkHeader {
    pub codec: Codec,
    pub parameter_block: u32,
    pub size: u32,
}

record_sizes!(Header = 24, ChunkHeader = 12);

/// Everything in a `.gtp`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gtp {
    /// 4 in every known file.
    pub version: u32,
    /// The GUID that the tile set has for this file.
    pub guid: Guid,
    /// The pages, in order.
    pub pages: Vec<Page>,
}

/// The unit in which the game reads a page file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// The chunks, in order.
    pub chunks: Vec<Chunk>,
}

/// One stored tile.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chunk {
    /// How the payload stands for the tile.
    pub codec: Codec,
    /// The id of the tile set's parameter block that says more.
    pub parameter_block: u32,
    /// The tile, still compressed.
    pub payload: Vec<u8>,
}

impl Gtp {
    /// Parses a whole page file. Only its tile set knows `page_size`.
    pub fn parse(bytes: &[u8], page_size: u32) -> Result<Self, FormatError> {
        let Header { version, guid } = Header::parse(bytes)?;
        check_page_size(page_size)?;
        require!(
            bytes.len().is_multiple_of(page_size as usize),
            "it is not a whole number of {page_size}-byte pages"
        );
        let mut pages = Vec::new();
        for index in 0..bytes.len() / page_size as usize {
            pages.push(Page::parse(bytes, PageSpan::new(index as u32, page_size))?);
        }
        Ok(Self {
            version,
            guid,
            pages,
        })
    }

    /// The bytes of the file, with each page's chunks packed in order.
    pub fn to_bytes(&self, page_size: u32) -> Result<Vec<u8>, FormatError> {
        check_page_size(page_size)?;
        let mut out = Vec::new();
        for (index, page) in (0..).zip(&self.pages) {
            let mut builder = PageBuilder::new(PageSpan::new(index, page_size), Vec::new());
            for chunk in &page.chunks {
                builder.push(chunk.codec, chunk.parameter_block, &chunk.payload)?;
            }
            let (list, body) = builder.finish();
            out.extend(list);
            out.extend(body);
        }
        let header = Header {
            version: self.version,
            guid: self.guid,
        };
        header.write_over_start(&mut out)?;
        Ok(out)
    }
}

impl Page {
    fn parse(file: &[u8], span: PageSpan) -> Result<Self, FormatError> {
        let mut chunks = Vec::new();
        for found in span.chunks(file)? {
            chunks.push(Chunk {
                codec: found.header.codec,
                parameter_block: found.header.parameter_block,
                payload: file.bytes("a chunk", found.payload_offset, found.header.size.into())?,
            });
        }
        Ok(Self { chunks })
    }
}

pub fn check_page_size(page_size: u32) -> Result<(), FormatError> {
    let least = PageBuilder::smallest_page(1);
    require!(
        u64::from(page_size) >= least,
        "a page of {page_size} bytes cannot hold a tile"
    );
    Ok(limits::PAGE_BYTES.check(page_size)?)
}
