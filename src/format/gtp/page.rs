//! One page: finding its chunks, and filling a new one.

use super::{ChunkHeader, Header};
use crate::format::read::{ReadAt, Record, check_range};
use crate::format::{Codec, FormatError, require};
use crate::limits;

/// The size of a page's count of chunks, and of each offset after it.
const WORD: u64 = 4;
const LIST: &str = "a page's list of chunks";

/// Where one page is in its file.
#[derive(Debug, Clone, Copy)]
pub struct PageSpan {
    start: u64,
    size: u64,
    /// Where the list of chunks is, from the page's start.
    list: u64,
}

#[derive(Debug, Clone, Copy)]
pub struct FoundChunk {
    pub header: ChunkHeader,
    /// From the start of the file.
    pub payload_offset: u64,
}

impl PageSpan {
    pub fn new(index: u32, page_size: u32) -> Self {
        Self {
            start: u64::from(index) * u64::from(page_size),
            size: page_size.into(),
            list: if index == 0 { Header::SIZE } else { 0 },
        }
    }

    pub fn start(self) -> u64 {
        self.start
    }

    fn end(self) -> u64 {
        self.start + self.size
    }

    /// Whether it starts with a list, and a chunk after that.
    pub(super) fn starts_like_a_page(self, file: &(impl ReadAt + ?Sized)) -> bool {
        match (self.chunk_count(file), self.chunk(file, 0)) {
            (Ok(count), Ok(first)) => {
                let list_end = self.offsets_start() + WORD * u64::from(count);
                first.payload_offset >= list_end + ChunkHeader::SIZE
            }
            _ => false,
        }
    }

    /// Where the chunks' offsets are in the file.
    fn offsets_start(self) -> u64 {
        self.start + self.list + WORD
    }

    fn chunk_count(self, file: &(impl ReadAt + ?Sized)) -> Result<u32, FormatError> {
        let count = file.u32("a page", self.start + self.list)?;
        let list_bytes = WORD + WORD * u64::from(count);
        let list = self.start + self.list;
        check_range(LIST, list, list_bytes, self.end())?;
        limits::CHUNKS
            .check(count)
            .map_err(|error| error.in_table(LIST, list))?;
        Ok(count)
    }

    /// `offset` is from the page's start.
    fn chunk_at(
        self,
        file: &(impl ReadAt + ?Sized),
        offset: u32,
    ) -> Result<FoundChunk, FormatError> {
        let offset = self.start + u64::from(offset);
        check_range("a chunk", offset, ChunkHeader::SIZE, self.end())?;
        let header: ChunkHeader = file.record("a chunk", offset)?;
        let chunk_bytes = ChunkHeader::SIZE + u64::from(header.size);
        check_range("a chunk", offset, chunk_bytes, self.end())?;
        Ok(FoundChunk {
            header,
            payload_offset: offset + ChunkHeader::SIZE,
        })
    }

    pub fn chunk(
        self,
        file: &(impl ReadAt + ?Sized),
        index: u16,
    ) -> Result<FoundChunk, FormatError> {
        let count = self.chunk_count(file)?;
        require!(u32::from(index) < count, "the page has only {count} chunks");
        let offset = file.u32("a page", self.offsets_start() + WORD * u64::from(index))?;
        self.chunk_at(file, offset)
    }

    pub fn chunks(self, file: &(impl ReadAt + ?Sized)) -> Result<Vec<FoundChunk>, FormatError> {
        let count = self.chunk_count(file)?;
        let mut chunks = Vec::new();
        for offset in file.records("a page", self.offsets_start(), count.into())? {
            chunks.push(self.chunk_at(file, offset)?);
        }
        // Otherwise one page could stand for thousands of times its size.
        require!(
            self.used_bytes(&chunks) <= self.size,
            "the page's chunks overlap, in the page at {}",
            self.start
        );
        Ok(chunks)
    }

    pub fn used_bytes(self, chunks: &[FoundChunk]) -> u64 {
        let costs = chunks
            .iter()
            .map(|chunk| PageBuilder::cost(chunk.header.size as usize));
        self.list + WORD + costs.sum::<u64>()
    }
}

/// A page that is being filled. Its list of chunks comes first and grows, so it is laid out last.
pub struct PageBuilder {
    span: PageSpan,
    /// Where each chunk is in `body`.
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
    pub fn cost(payload_bytes: usize) -> u64 {
        WORD + ChunkHeader::SIZE + payload_bytes as u64
    }

    /// The smallest page that holds a payload, even as page 0.
    pub fn smallest_page(payload_bytes: usize) -> u64 {
        Header::SIZE + WORD + Self::cost(payload_bytes)
    }

    fn body_offset(&self) -> u64 {
        self.span.list + WORD + WORD * self.starts.len() as u64
    }

    pub fn span(&self) -> PageSpan {
        self.span
    }

    /// In bytes.
    pub fn room(&self) -> u64 {
        if self.starts.len() as u64 == limits::CHUNKS.most {
            return 0;
        }
        let used = self.body_offset() + self.body.len() as u64;
        self.span.size.saturating_sub(used)
    }

    /// Adds a chunk and returns its index.
    pub fn push(
        &mut self,
        codec: Codec,
        parameter_block: u32,
        payload: &[u8],
    ) -> Result<u16, FormatError> {
        let size = payload.len();
        let fits = Self::cost(size) <= self.room();
        require!(fits, "a chunk of {size} bytes does not fit its page");
        let index = self.starts.len() as u16;
        self.starts.push(self.body.len() as u32);
        let header = ChunkHeader {
            codec,
            parameter_block,
            size: size as u32,
        };
        header.append_to(&mut self.body)?;
        self.body.extend_from_slice(payload);
        Ok(index)
    }

    /// The page's bytes: its list, and the rest. In page 0, the file's header is left as zeros.
    pub fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        let body_offset = self.body_offset();
        let mut list = vec![0; self.span.list as usize];
        list.extend((self.starts.len() as u32).to_le_bytes());
        for start in self.starts {
            list.extend((start + body_offset as u32).to_le_bytes());
        }
        self.body
            .resize(self.span.size.saturating_sub(body_offset) as usize, 0);
        (list, self.body)
    }
}
