//! From a chunk's address to its tile's blocks.

use std::io;
use std::sync::OnceLock;

use super::index::cached;
use super::{TileSet, TileShape};
use crate::codec::{self, bc};
use crate::error::InFile;
use crate::format::gtp::{self, ChunkHeader, PageSpan};
use crate::format::parameters::Encoding;
use crate::format::read::ReadAt;
use crate::format::{BlockFormat, ChunkAddress, FormatError, Guid, PageFileRecord, require};
use crate::storage::{Blob, Reader};
use crate::{Error, Result};

/// A page file that a set lists. It is looked for when it is first needed.
#[derive(Debug)]
pub struct PageFile {
    pub name: String,
    pub page_count: u32,
    pub guid: Guid,
    blob: OnceLock<Blob>,
    is_checked: OnceLock<()>,
}

impl PageFile {
    pub(super) fn new(record: &PageFileRecord) -> Self {
        let PageFileRecord {
            page_count, guid, ..
        } = *record;
        Self {
            name: record.name(),
            page_count,
            guid,
            blob: OnceLock::new(),
            is_checked: OnceLock::new(),
        }
    }

    pub fn blob(&self, set: &TileSet) -> Result<&Blob> {
        let advise = |error| match error {
            Error::Read { path, .. } => Error::read(
                &path,
                io::Error::new(
                    io::ErrorKind::NotFound,
                    "it does not exist; a set needs its page files beside it",
                ),
            ),
            other => other,
        };
        cached(&self.blob, || {
            Ok(set.file.sibling(&self.name).map_err(advise)?.blob)
        })
    }

    /// Opens the file, and fails unless it is the one that the set was built with.
    pub fn open(&self, set: &TileSet) -> Result<Reader> {
        let blob = self.blob(set)?;
        let file = blob.open()?;
        let check = || {
            let found = gtp::Header::parse(&file)?.guid;
            require!(
                found == self.guid,
                "it is from another build than its .gts (GUID {found}, not {}); build the set again",
                self.guid
            );
            Ok::<_, FormatError>(())
        };
        cached(&self.is_checked, || check().in_file(blob.path()))?;
        Ok(file)
    }
}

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
    length: usize,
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

    pub fn decode(
        self,
        shape: TileShape,
        format: BlockFormat,
        out: &mut TileBuffer,
    ) -> Result<(), FormatError> {
        require!(
            !self.payload.is_empty(),
            "it is empty, as LSLib writes it when FastBuild is on with Best compression; build the set again from its sources"
        );
        let tile = shape.tile_bytes(format);
        let with_mip = tile + shape.embedded_mip_bytes(format);
        out.bytes.resize(with_mip + codec::SLACK, 0);
        let length = match self.encoding {
            Encoding::Blocks(method) => codec::decompress(method, self.payload, &mut out.bytes)?,
            Encoding::Uniform => {
                let block = bc::uniform(format, self.color()?);
                out.bytes
                    .chunks_exact_mut(block.len())
                    .for_each(|out| out.copy_from_slice(&block));
                with_mip
            }
        };
        require!(
            length == tile || length == with_mip,
            "it decodes to {length} bytes, not to {tile} or, with a mip, {with_mip}"
        );
        (out.length, out.tile_bytes) = (length, tile);
        Ok(())
    }
}

/// Reads a set's chunks on one thread. It keeps the last page file open.
pub struct ChunkReader<'a> {
    set: &'a TileSet,
    open: Option<(u16, Reader)>,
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
        let (set, page_file) = (self.set, self.set.page_file(address)?);
        let file = match self
            .open
            .take()
            .filter(|(open, _)| *open == address.page_file)
        {
            Some(open) => &self.open.insert(open).1,
            None => {
                &self
                    .open
                    .insert((address.page_file, page_file.open(set)?))
                    .1
            }
        };
        let mut fetch = || {
            let (header, offset) = PageSpan::new(address.page.into(), set.header.page_size)
                .chunk(file, address.chunk)?;
            let most = 4 * set.shape.tile_bytes(format) + 64;
            require!(
                header.size as usize <= most,
                "it is {} bytes, far more than a tile",
                header.size
            );
            self.payload.resize(header.size as usize, 0);
            file.read_into("a chunk", offset, &mut self.payload)
                .map(|()| header)
        };
        let header = fetch().map_err(|cause| set.chunk_error(address, cause))?;
        Ok(StoredChunk {
            encoding: set.encoding(address, header, format)?,
            payload: &self.payload,
        })
    }

    pub fn decode(
        &mut self,
        address: ChunkAddress,
        format: BlockFormat,
        out: &mut TileBuffer,
    ) -> Result<StoredChunk<'_>> {
        let set = self.set;
        let chunk = self.read(address, format)?;
        chunk
            .decode(set.shape, format, out)
            .map_err(|cause| set.chunk_error(address, cause))?;
        Ok(chunk)
    }
}

impl TileSet {
    pub(crate) fn page_file(&self, address: ChunkAddress) -> Result<&PageFile> {
        let ChunkAddress {
            page_file, page, ..
        } = address;
        let found = self
            .page_files
            .get(usize::from(page_file))
            .filter(|file| u32::from(page) < file.page_count);
        let missing = || {
            FormatError::invalid(format!(
                "a tile is in page {page} of page file {page_file}, which the set does not list"
            ))
        };
        found.ok_or_else(missing).in_file(self.path())
    }

    /// How a chunk is encoded, given that it is to hold `format` blocks.
    pub(crate) fn encoding(
        &self,
        address: ChunkAddress,
        header: ChunkHeader,
        format: BlockFormat,
    ) -> Result<Encoding> {
        let ChunkHeader {
            codec,
            parameter_block: id,
            ..
        } = header;
        let parameters = self.index.parameters(id)?;
        let check = || {
            let parameters = parameters.ok_or_else(|| {
                FormatError::invalid(format!("its parameter block, {id}, is not in the set"))
            })?;
            require!(
                self.index.codec(id) == Some(codec),
                "it has codec {codec}, unlike its parameter block, {id}"
            );
            let found = parameters.format.unwrap_or(format);
            require!(
                found == format,
                "it holds {found} blocks in a {format} layer"
            );
            Ok(parameters.encoding)
        };
        check().map_err(|cause| self.chunk_error(address, cause))
    }

    /// Says which chunk of which file `cause` is about.
    pub(crate) fn chunk_error(&self, address: ChunkAddress, cause: FormatError) -> Error {
        let path = self
            .page_file(address)
            .and_then(|file| file.blob(self))
            .map_or(self.path(), Blob::path)
            .to_owned();
        match cause {
            FormatError::Io(cause) => Error::Read { path, cause },
            cause => Error::Format {
                path,
                cause: FormatError::invalid(format!(
                    "page {}, chunk {}: {cause}",
                    address.page, address.chunk
                )),
            },
        }
    }
}
