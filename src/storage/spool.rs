//! Bytes that a run needs again later, and that may be too many for memory.

use std::env;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use super::Reader;
use crate::format::read::zeroed;
use crate::{Error, Result};

/// So few bytes are not worth a file.
const MAX_MEMORY_BYTES: u64 = 2 << 20;

/// A fixed number of bytes, in a temporary file that has no name, and so outlives no run.
///
/// Where the temporary folder is missing or full, memory does instead.
pub struct Spool {
    size: u64,
    place: Place,
}

enum Place {
    Memory(Vec<u8>),
    File(File),
}

impl Spool {
    pub fn new(size: u64) -> Result<Self> {
        let file = (size > MAX_MEMORY_BYTES).then(tempfile::tempfile);
        match file {
            Some(Ok(file)) => Ok(Self {
                size,
                place: Place::File(file),
            }),
            _ => Self::in_memory(size),
        }
    }

    pub fn in_memory(size: u64) -> Result<Self> {
        let place = Place::Memory(zeroed(size).map_err(failure)?);
        Ok(Self { size, place })
    }

    /// About the most memory that one of this size takes, in bytes.
    pub fn memory(size: u64) -> u64 {
        if size > MAX_MEMORY_BYTES { 0 } else { size }
    }

    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        if let Place::File(file) = &mut self.place {
            let sought = file.seek(SeekFrom::Start(offset));
            if sought.and_then(|_| file.write_all(bytes)).is_ok() {
                return Ok(());
            }
            self.place = Place::Memory(read_back(file, self.size).map_err(failure)?);
        }
        if let Place::Memory(memory) = &mut self.place {
            memory[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        }
        Ok(())
    }

    /// Fills `bytes` from a part that has been written.
    pub fn read_at(&mut self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        let read = match &mut self.place {
            Place::Memory(memory) => (&memory[offset as usize..]).read_exact(bytes),
            Place::File(file) => file
                .seek(SeekFrom::Start(offset))
                .and_then(|_| file.read_exact(bytes)),
        };
        read.map_err(failure)
    }

    /// For when all of it has been written.
    pub fn into_reader(self) -> Reader {
        match self.place {
            Place::Memory(bytes) => Reader::Memory(Arc::new(bytes)),
            Place::File(file) => Reader::File {
                file: Arc::new(file),
                range: 0..self.size,
            },
        }
    }
}

fn read_back(file: &mut File, size: u64) -> io::Result<Vec<u8>> {
    let mut memory = zeroed(size)?;
    file.rewind()?;
    io::copy(file, &mut &mut memory[..])?;
    Ok(memory)
}

fn failure(cause: io::Error) -> Error {
    Error::write(&env::temp_dir(), cause)
}
