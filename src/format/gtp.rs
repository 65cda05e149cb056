//! The page file, `.gtp`.

use binrw::binrw;

use super::read::{ReadAt, Record, check_range};
use super::{Codec, FormatError, Guid, require};
use crate::limits;

/// The start of page 0.
#[binrw]
#[brw(magic = b"GRAP")]
pub struct Header {
    pub version: u32,
    pub guid: Guid,
}

impl Record for Header {
    const SIZE: u64 = 24;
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

impl Record for ChunkHeader {
    const SIZE: u64 = 12;
}

/// Where one page is in its file.
#[derive(Debug, Clone, Copy)]
pub struct PageSpan {
    start: u64,
    size: u64,
    /// Where the chunk count is, from the page's start.
    table: u64,
}

impl PageSpan {
    pub fn new(index: u32, page_size: u32) -> Self {
        let size = u64::from(page_size);
        Self {
            start: u64::from(index) * size,
            size,
            table: if index == 0 { Header::SIZE } else { 0 },
        }
    }

    pub fn start(self) -> u64 {
        self.start
    }

    fn chunk_count(self, file: &(impl ReadAt + ?Sized)) -> Result<u32, FormatError> {
        let count = file.u32("a page", self.start + self.table)?;
        check_range(
            "a page's list of chunks",
            self.table,
            4 + 4 * u64::from(count),
            self.size,
        )?;
        limits::CHUNKS.check(count)?;
        Ok(count)
    }

    /// The header of the chunk at `offset` in the page, and where its payload is in the file.
    fn chunk_at(
        self,
        file: &(impl ReadAt + ?Sized),
        offset: u32,
    ) -> Result<(ChunkHeader, u64), FormatError> {
        let offset = u64::from(offset);
        check_range("a chunk", offset, ChunkHeader::SIZE, self.size)?;
        let header: ChunkHeader = file.record("a chunk", self.start + offset)?;
        check_range(
            "a chunk",
            offset,
            ChunkHeader::SIZE + u64::from(header.size),
            self.size,
        )?;
        Ok((header, self.start + offset + ChunkHeader::SIZE))
    }

    /// The header of one chunk, and where its payload is in the file.
    pub fn chunk(
        self,
        file: &(impl ReadAt + ?Sized),
        index: u16,
    ) -> Result<(ChunkHeader, u64), FormatError> {
        let count = self.chunk_count(file)?;
        require!(u32::from(index) < count, "the page has only {count} chunks");
        self.chunk_at(
            file,
            file.u32("a page", self.start + self.table + 4 + 4 * u64::from(index))?,
        )
    }

    /// The headers of all chunks, and where their payloads are in the file.
    pub fn chunks(
        self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<(ChunkHeader, u64)>, FormatError> {
        let offsets: Vec<u32> = file.records(
            "a page",
            self.start + self.table + 4,
            self.chunk_count(file)?.into(),
        )?;
        let chunks = offsets
            .into_iter()
            .map(|offset| self.chunk_at(file, offset))
            .collect::<Result<Vec<_>, _>>()?;
        // Otherwise one page could stand for thousands of times its size.
        require!(
            self.used_bytes(&chunks) <= self.size,
            "the page's chunks overlap"
        );
        Ok(chunks)
    }

    pub fn used_bytes(self, chunks: &[(ChunkHeader, u64)]) -> u64 {
        self.table
            + 4
            + chunks
                .iter()
                .map(|(header, _)| PageBuilder::cost(header.size as usize))
                .sum::<u64>()
    }
}

/// A page that is being filled. Its list of chunks comes first and grows, so it is laid out last.
pub struct PageBuilder {
    span: PageSpan,
    starts: Vec<u32>,
    body: Vec<u8>,
}

impl PageBuilder {
    /// `buffer` is memory to reuse.
    pub fn new(span: PageSpan, mut buffer: Vec<u8>) -> Self {
        buffer.clear();
        buffer.reserve_exact(span.size as usize);
        Self {
            span,
            starts: Vec::new(),
            body: buffer,
        }
    }

    /// The bytes of a page that a payload takes, with its header and its offset.
    pub fn cost(payload: usize) -> u64 {
        4 + ChunkHeader::SIZE + payload as u64
    }

    /// The smallest page that holds a payload, even as page 0.
    pub fn smallest_page(payload: usize) -> u64 {
        Header::SIZE + 4 + Self::cost(payload)
    }

    fn body_offset(&self) -> u64 {
        self.span.table + 4 + 4 * self.starts.len() as u64
    }

    pub fn span(&self) -> PageSpan {
        self.span
    }

    pub fn room(&self) -> u64 {
        let is_full = self.starts.len() as u64 == limits::CHUNKS.most;
        if is_full {
            0
        } else {
            self.span
                .size
                .saturating_sub(self.body_offset() + self.body.len() as u64)
        }
    }

    /// Adds a chunk and returns its index.
    pub fn push(
        &mut self,
        codec: Codec,
        parameter_block: u32,
        payload: &[u8],
    ) -> Result<u16, FormatError> {
        require!(
            Self::cost(payload.len()) <= self.room(),
            "a chunk of {} bytes does not fit its page",
            payload.len()
        );
        self.starts.push(self.body.len() as u32);
        ChunkHeader {
            codec,
            parameter_block,
            size: payload.len() as u32,
        }
        .append_to(&mut self.body)?;
        self.body.extend_from_slice(payload);
        Ok((self.starts.len() - 1) as u16)
    }

    /// The page's bytes in two parts. In page 0, the file's header is left as zeros.
    pub fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        let body_offset = self.body_offset();
        let mut list = vec![0; self.span.table as usize];
        list.extend((self.starts.len() as u32).to_le_bytes());
        list.extend(
            self.starts
                .iter()
                .flat_map(|start| (start + body_offset as u32).to_le_bytes()),
        );
        self.body
            .resize(self.span.size.saturating_sub(body_offset) as usize, 0);
        (list, self.body)
    }
}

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
        let chunk = |(header, payload): (ChunkHeader, u64)| {
            let payload = bytes.bytes("a chunk", payload, header.size.into())?;
            Ok(Chunk {
                codec: header.codec,
                parameter_block: header.parameter_block,
                payload,
            })
        };
        let page = |index| {
            let chunks = PageSpan::new(index as u32, page_size).chunks(bytes)?;
            Ok(Page {
                chunks: chunks
                    .into_iter()
                    .map(chunk)
                    .collect::<Result<_, FormatError>>()?,
            })
        };
        let pages = (0..bytes.len() / page_size as usize)
            .map(page)
            .collect::<Result<_, FormatError>>()?;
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
        Header {
            version: self.version,
            guid: self.guid,
        }
        .append_to(&mut out)?;
        for (index, page) in (0..).zip(&self.pages) {
            let span = PageSpan::new(index, page_size);
            let mut builder = PageBuilder::new(span, Vec::new());
            for chunk in &page.chunks {
                builder.push(chunk.codec, chunk.parameter_block, &chunk.payload)?;
            }
            let (list, body) = builder.finish();
            out.extend(list[span.table as usize..].iter().chain(&body));
        }
        Ok(out)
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
