//! A file's bytes, wherever they are.

use std::collections::VecDeque;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::SystemTime;

use crate::error::InFile;
use crate::format::FormatError;
use crate::format::pak::{Entry, Packing};
use crate::format::read::{ReadAt, check_range};
use crate::limits::{self, Limit};
use crate::parallel::lock;
use crate::{Error, Result, codec, format};

/// A file on disk, which is open only while something reads it. That keeps thousands of page files within the
/// system's limit, and lets Windows replace an input once it has been read.
#[derive(Debug)]
pub struct DiskFile {
    path: PathBuf,
    first_seen: OnceLock<(u64, Option<SystemTime>)>,
    handle: Mutex<Weak<File>>,
}

impl DiskFile {
    pub fn new(path: PathBuf) -> Arc<Self> {
        Arc::new(Self {
            path,
            first_seen: OnceLock::new(),
            handle: Mutex::default(),
        })
    }

    fn size_if_unchanged(&self, metadata: &Metadata) -> io::Result<u64> {
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let stamp = (metadata.len(), metadata.modified().ok());
        if *self.first_seen.get_or_init(|| stamp) != stamp {
            return Err(io::Error::other(
                "it changed while vtex was reading it; try again",
            ));
        }
        Ok(stamp.0)
    }

    pub fn size(&self) -> Result<u64> {
        fs::metadata(&self.path)
            .and_then(|found| self.size_if_unchanged(&found))
            .map_err(|e| Error::read(&self.path, e))
    }

    fn open(&self) -> Result<(Arc<File>, u64)> {
        let mut handle = lock(&self.handle);
        if let (Some(file), Some(&(size, _))) = (handle.upgrade(), self.first_seen.get()) {
            return Ok((file, size));
        }
        // Asking first also keeps a named pipe from blocking the open.
        let size = self.size()?;
        let file = Arc::new(File::open(&self.path).map_err(|e| Error::read(&self.path, e))?);
        *handle = Arc::downgrade(&file);
        Ok((file, size))
    }
}

/// The entries that were last unpacked, since a compressed page file is read a tile at a time.
#[derive(Debug, Default)]
pub struct Unpacked(Mutex<VecDeque<UnpackedEntry>>);

type UnpackedEntry = (Arc<Path>, Arc<Vec<u8>>);

impl Unpacked {
    const BUDGET: usize = 96 << 20;
    /// Smaller files are quick to unpack again, and banks are better unpacked side by side than under a lock.
    const WORTH_KEEPING: u64 = 1 << 19;

    fn get(
        &self,
        path: &Arc<Path>,
        size: u64,
        unpack: impl Fn() -> Result<Vec<u8>>,
    ) -> Result<Arc<Vec<u8>>> {
        if size < Self::WORTH_KEEPING {
            return unpack().map(Arc::new);
        }
        let mut recent = lock(&self.0);
        let known = recent
            .iter()
            .position(|(known, _)| known == path)
            .and_then(|at| recent.remove(at));
        // The last one always stays: a texture's tiles alternate between its own page file and a shared one.
        while recent.len() > 1
            && recent.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() > Self::BUDGET
        {
            recent.pop_back();
        }
        let bytes = match known {
            Some((_, bytes)) => bytes,
            None => Arc::new(unpack()?),
        };
        recent.push_front((Arc::clone(path), Arc::clone(&bytes)));
        Ok(bytes)
    }
}

/// A loose file or an archive's entry. Holding one keeps nothing open.
#[derive(Debug, Clone)]
pub struct Blob {
    path: Arc<Path>,
    file: Arc<DiskFile>,
    entry: Option<(Entry, Arc<Unpacked>)>,
}

impl Blob {
    pub fn loose(path: &Path) -> Self {
        Self {
            path: path.into(),
            file: DiskFile::new(path.to_owned()),
            entry: None,
        }
    }

    pub(super) fn archived(
        path: PathBuf,
        part: Arc<DiskFile>,
        entry: Entry,
        unpacked: Arc<Unpacked>,
    ) -> Self {
        Self {
            path: path.into(),
            file: part,
            entry: Some((entry, unpacked)),
        }
    }

    /// How a user names it: `ARCHIVE.pak/path/inside` for an entry.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file that holds it: itself, or a part of its archive.
    pub fn disk_path(&self) -> &Path {
        &self.file.path
    }

    pub fn is_compressed(&self) -> bool {
        self.entry
            .as_ref()
            .is_some_and(|(entry, _)| entry.packing != Packing::None)
    }

    /// The size of the file at [`disk_path`](Self::disk_path). Fails unless all of the blob is in it.
    pub fn disk_size(&self) -> Result<u64> {
        let size = self.file.size()?;
        self.range(size).map(|_| size)
    }

    fn range(&self, file_size: u64) -> Result<(u64, u64)> {
        let Some((entry, _)) = &self.entry else {
            return Ok((0, file_size));
        };
        check_range(
            "a file in the archive",
            entry.offset,
            entry.stored_size,
            file_size,
        )
        .in_file(&self.file.path)?;
        Ok((entry.offset, entry.stored_size))
    }

    pub fn open(&self) -> Result<Reader> {
        let stored = || {
            let (file, file_size) = self.file.open()?;
            self.range(file_size)
                .map(|(start, size)| Reader::File { file, start, size })
        };
        let Some((entry, unpacked)) = self.entry.as_ref().filter(|_| self.is_compressed()) else {
            return stored();
        };
        let unpack = || {
            limits::unpacked_bytes(entry.stored_size)
                .check(entry.size.max(entry.stored_size))
                .in_file(&self.path)?;
            let stored = stored()?.bytes("the file", 0, entry.stored_size);
            stored
                .and_then(|stored| codec::unpack(entry.packing, stored, entry.size))
                .in_file(&self.path)
        };
        unpacked
            .get(&self.path, entry.size, unpack)
            .map(Reader::Memory)
    }

    /// Opens it for as long as `parse` takes, and names it in any error.
    pub fn parse<T>(&self, parse: impl FnOnce(&Reader) -> Result<T, FormatError>) -> Result<T> {
        parse(&self.open()?).in_file(&self.path)
    }

    pub fn read_all(&self, limit: Limit) -> Result<Vec<u8>> {
        if let Some((entry, _)) = &self.entry {
            limit.check(entry.size).in_file(&self.path)?;
        }
        self.parse(|file| {
            limit.check(file.size())?;
            file.bytes("the file", 0, file.size())
        })
    }
}

/// A text file, in whatever encoding it was saved.
pub fn read_text(blob: &Blob) -> Result<String> {
    Ok(format::text::decode(&blob.read_all(limits::TEXT_BYTES)?))
}

/// An open [`Blob`]. Any number of threads can read through one.
#[derive(Debug, Clone)]
pub enum Reader {
    File {
        file: Arc<File>,
        start: u64,
        size: u64,
    },
    Memory(Arc<Vec<u8>>),
}

impl ReadAt for Reader {
    fn size(&self) -> u64 {
        match self {
            Self::File { size, .. } => *size,
            Self::Memory(bytes) => bytes.size(),
        }
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match self {
            Self::File { file, start, .. } => read_exact_at(file, buffer, start + offset),
            Self::Memory(bytes) => bytes[..].fill(offset, buffer),
        }
    }
}

fn read_exact_at(file: &File, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    let read_at = std::os::unix::fs::FileExt::read_at;
    #[cfg(windows)]
    let read_at = std::os::windows::fs::FileExt::seek_read;
    while !buffer.is_empty() {
        match read_at(file, buffer, offset) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(read) => (buffer, offset) = (&mut buffer[read..], offset + read as u64),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
