//! From a chunk's address to its tile's blocks.

use super::{TileSet, TileShape};
use crate::codec::{self, bc};
use crate::format::gtp::{ChunkHeader, PageSpan};
use crate::format::parameters::{Encoding, Parameters};
use crate::format::read::ReadAt;
use crate::format::{BlockFormat, ChunkAddress, FormatError, require};
use crate::storage::{Blob, Reader};
use crate::{Error, Result};

/// A chunk as it is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StoredChunk<'a> {
    pub encoding: Encoding,
    pub payload: &'a [u8],
}

/// A decoded tile: its blocks with their borders, and then any embedded mip.
#[derive(Default)]
pub struct TileBuffer {
    bytes: Vec<u8>,
    /// How many of `bytes` are in use.
    length: usize,
    /// How many of those come before the embedded mip.
    tile_bytes: usize,
}

impl TileBuffer {
    pub fn all(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub fn tile(&self) -> &[u8] {
        &self.bytes[..self.tile_bytes]
    }

    pub fn embedded_mip(&self) -> Option<&[u8]> {
        Some(&self.all()[self.tile_bytes..]).filter(|mip| !mip.is_empty())
    }
}

impl StoredChunk<'_> {
    /// The colour of a uniform chunk.
    pub fn color(self) -> Result<bc::Rgba, FormatError> {
        match *self.payload {
            [r, g, b, a] => Ok([r, g, b, a]),
            [r, g] => Ok([r, g, 0, u8::MAX]),
            _ => Err(FormatError::invalid(format!(
                "it is one colour of {} bytes, not of 2 or 4",
                self.payload.len()
            ))),
        }
    }

    fn decode(
        self,
        shape: TileShape,
        format: BlockFormat,
        out: &mut TileBuffer,
    ) -> Result<(), FormatError> {
        require!(
            !self.payload.is_empty(),
            "it is empty, as LSLib writes it when FastBuild is on with Best compression. Build \
            the set again from its pictures"
        );
        let tile_bytes = shape.tile_bytes(format);
        let with_mip = tile_bytes + shape.embedded_mip_bytes(format);
        out.bytes.resize(with_mip + codec::SLACK, 0);
        let length = match self.encoding {
            Encoding::Blocks(method) => codec::decompress(method, self.payload, &mut out.bytes)?,
            Encoding::Uniform => {
                let block = bc::uniform(format, self.color()?);
                for slot in out.bytes.chunks_exact_mut(block.len()) {
                    slot.copy_from_slice(&block);
                }
                with_mip
            }
        };
        require!(
            length == tile_bytes || length == with_mip,
            "it decodes to {length} bytes, not to {tile_bytes} or, with a mip, {with_mip}"
        );
        out.length = length;
        out.tile_bytes = tile_bytes;
        Ok(())
    }
}

struct OpenPageFile {
    index: u16,
    reader: Reader,
}

/// Reads a set's chunks on one thread. It keeps the last page file open.
pub struct ChunkReader<'a> {
    set: &'a TileSet,
    open: Option<OpenPageFile>,
    payload: Vec<u8>,
}

impl<'a> ChunkReader<'a> {
    pub fn new(set: &'a TileSet) -> Self {
        Self {
            set,
            open: None,
            payload: Vec::new(),
        }
    }

    pub fn read(&mut self, address: ChunkAddress, format: BlockFormat) -> Result<StoredChunk<'_>> {
        let set = self.set;
        let page_file = set.page_file(address)?;
        let open = match self.open.take() {
            Some(open) if open.index == address.page_file => open,
            _ => OpenPageFile {
                index: address.page_file,
                reader: page_file.open(set)?,
            },
        };
        let fetched = self.fetch(&open.reader, address, format);
        self.open = Some(open);
        let header = fetched.map_err(|cause| set.chunk_error(address, cause))?;

        let parameters = set.index.parameters(header.parameter_block)?;
        let encoding = set.encoding(header, parameters, format);
        Ok(StoredChunk {
            encoding: encoding.map_err(|cause| set.chunk_error(address, cause))?,
            payload: &self.payload,
        })
    }

    fn fetch(
        &mut self,
        file: &Reader,
        address: ChunkAddress,
        format: BlockFormat,
    ) -> Result<ChunkHeader, FormatError> {
        let page = PageSpan::new(address.page.into(), self.set.header.page_size);
        let chunk = page.chunk(file, address.chunk)?;
        let size = chunk.header.size as usize;
        let most = 4 * self.set.shape.tile_bytes(format) + 64;
        require!(size <= most, "it is {size} bytes, far more than a tile");
        self.payload.resize(size, 0);
        file.read_into("a chunk", chunk.payload_offset, &mut self.payload)?;
        Ok(chunk.header)
    }

    pub fn decode(
        &mut self,
        address: ChunkAddress,
        format: BlockFormat,
        out: &mut TileBuffer,
    ) -> Result<StoredChunk<'_>> {
        let set = self.set;
        let chunk = self.read(address, format)?;
        let decoded = chunk.decode(set.shape, format, out);
        decoded.map_err(|cause| set.chunk_error(address, cause))?;
        Ok(chunk)
    }
}

impl TileSet {
    /// How a chunk is encoded, given that it is to hold `format` blocks.
    fn encoding(
        &self,
        header: ChunkHeader,
        parameters: Option<Parameters>,
        format: BlockFormat,
    ) -> Result<Encoding, FormatError> {
        let id = header.parameter_block;
        let Some(parameters) = parameters else {
            return Err(FormatError::invalid(format!(
                "its parameter block, {id}, is not in the set"
            )));
        };
        require!(
            self.index.codec(id) == Some(header.codec),
            "it has codec {}, unlike its parameter block, {id}",
            header.codec
        );
        let found = parameters.format.unwrap_or(format);
        require!(
            found == format,
            "it holds {found} blocks in a {format} layer"
        );
        Ok(parameters.encoding)
    }

    /// Says which chunk of which file `cause` is about.
    fn chunk_error(&self, address: ChunkAddress, cause: FormatError) -> Error {
        let blob = self.page_file(address).and_then(|file| file.blob(self));
        let path = blob.map_or(self.path(), Blob::path);
        let ChunkAddress { page, chunk, .. } = address;
        match cause {
            FormatError::Io(cause) => Error::read(path, cause),
            cause => Error::format(
                path,
                FormatError::invalid(format!("page {page}, chunk {chunk}: {cause}")),
            ),
        }
    }
}
