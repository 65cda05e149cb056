//! The page file, `.gtp`.

mod page;
mod page_size;

use binrw::binrw;
pub use page::{PageBuilder, PageSpan};
use serde::{Serialize, Serializer};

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
#[derive(Debug, Clone, Copy, Serialize)]
pub struct ChunkHeader {
    pub codec: Codec,
    pub parameter_block: u32,
    pub size: u32,
}

record_sizes!(Header = 24, ChunkHeader = 12);

/// Everything in a `.gtp`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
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
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Page {
    /// The chunks, in order.
    pub chunks: Vec<Chunk>,
}

/// One stored tile. It is serialized with its payload's `size` in place of the payload.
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

impl Serialize for Chunk {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let header = ChunkHeader {
            codec: self.codec,
            parameter_block: self.parameter_block,
            size: self.payload.len() as u32,
        };
        header.serialize(serializer)
    }
}

/// A [`Gtp`] without its payloads, of which there can be 40 GB.
#[derive(Debug, Serialize)]
pub struct Outline {
    pub version: u32,
    pub guid: Guid,
    pub page_size: u32,
    pub pages: Vec<PageOutline>,
}

#[derive(Debug, Serialize)]
pub struct PageOutline {
    pub chunks: Vec<ChunkHeader>,
}

impl Outline {
    /// Without the `page_size` that its tile set gives, that is worked out.
    pub fn read(
        file: &(impl ReadAt + ?Sized),
        page_size: Option<u32>,
    ) -> Result<Self, FormatError> {
        let Header { version, guid } = Header::parse(file)?;
        let page_size = page_size.map_or_else(|| page_size::of(file), Ok)?;
        let mut pages = Vec::new();
        for span in spans(file, page_size)? {
            let chunks = span.chunks(file)?.into_iter().map(|chunk| chunk.header);
            pages.push(PageOutline {
                chunks: chunks.collect(),
            });
        }
        Ok(Self {
            version,
            guid,
            page_size,
            pages,
        })
    }
}

fn spans(
    file: &(impl ReadAt + ?Sized),
    page_size: u32,
) -> Result<impl Iterator<Item = PageSpan>, FormatError> {
    check_page_size(page_size)?;
    let count = file.size() / u64::from(page_size);
    let end = count * u64::from(page_size);
    require!(
        end == file.size(),
        "it is not a whole number of {page_size}-byte pages: page {count}, at {end}, is cut off"
    );

    Ok((0..=u32::MAX)
        .take(count as usize)
        .map(move |index| PageSpan::new(index, page_size)))
}

impl Gtp {
    /// The size of a page file's pages, which it does not state, going by where its second starts.
    pub fn page_size_of(bytes: &[u8]) -> Result<u32, FormatError> {
        Header::parse(bytes)?;
        page_size::of(bytes)
    }

    /// Parses a whole page file. Its tile set has `page_size`, or else see
    /// [`page_size_of`](Self::page_size_of).
    pub fn parse(bytes: &[u8], page_size: u32) -> Result<Self, FormatError> {
        let Header { version, guid } = Header::parse(bytes)?;
        let pages = spans(bytes, page_size)?.map(|span| Page::parse(bytes, span));
        let pages = pages.collect::<Result<_, _>>()?;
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
