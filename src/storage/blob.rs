//! A file's bytes, wherever they are.

use std::fs::{self, File, Metadata};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::SystemTime;

use twox_hash::XxHash3_128;

use super::comparing;
use super::unpacked::UnpackedCache;
use crate::error::InFile;
use crate::format::FormatError;
use crate::format::pak::{Entry, Packing};
use crate::format::read::{ReadAt, check_range};
use crate::limits::{self, Limit};
use crate::parallel::lock;
use crate::{Error, Result, codec, format};

/// What tells that a file has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// `None` for a file that is missing.
    pub fn at(path: &Path) -> Option<Self> {
        path.metadata().ok().as_ref().map(Self::of)
    }

    pub fn of(file: &Metadata) -> Self {
        Self {
            size: file.len(),
            modified: file.modified().ok(),
        }
    }
}

/// A file on disk, which is open only while something reads it. That keeps thousands of page
/// files within the system's limit, and lets Windows replace an input once it has been read.
#[derive(Debug)]
pub struct DiskFile {
    path: PathBuf,
    first_seen: OnceLock<Stamp>,
    /// Of the bytes that it had then.
    hash: OnceLock<u128>,
    handle: Mutex<Weak<File>>,
}

impl DiskFile {
    pub fn new(path: PathBuf) -> Arc<Self> {
        Arc::new(Self {
            path,
            first_seen: OnceLock::new(),
            hash: OnceLock::new(),
            handle: Mutex::default(),
        })
    }

    fn size_if_unchanged(&self, metadata: &Metadata) -> io::Result<u64> {
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let stamp = Stamp::of(metadata);
        if *self.first_seen.get_or_init(|| stamp) != stamp {
            return Err(io::Error::other(
                "it changed while vtex was reading it. Try again",
            ));
        }
        Ok(stamp.size)
    }

    pub fn size(&self) -> Result<u64> {
        fs::metadata(&self.path)
            .and_then(|found| self.size_if_unchanged(&found))
            .map_err(|error| Error::read(&self.path, error))
    }

    /// The open file, and its size.
    fn open(&self) -> Result<(Arc<File>, u64)> {
        let mut handle = lock(&self.handle);
        if let Some(file) = handle.upgrade()
            && let Some(stamp) = self.first_seen.get()
        {
            return Ok((file, stamp.size));
        }
        // Asking first also keeps a named pipe from blocking the open.
        let size = self.size()?;
        let file = File::open(&self.path).map_err(|error| Error::read(&self.path, error))?;
        let file = Arc::new(file);
        *handle = Arc::downgrade(&file);
        Ok((file, size))
    }
}

/// A loose file, an archive's entry, or bytes that a program has. Holding one keeps nothing open.
#[derive(Debug, Clone)]
pub struct Blob {
    path: Arc<Path>,
    place: Place,
}

#[derive(Debug, Clone)]
enum Place {
    Loose(Arc<DiskFile>),
    Archived(Archived),
    Made(Reader),
}

#[derive(Debug, Clone)]
struct Archived {
    part: Arc<DiskFile>,
    entry: Entry,
    cache: Arc<UnpackedCache>,
}

impl Archived {
    /// Where it is in its part. `path` is what errors call it.
    fn range(&self, path: &Path, part_size: u64) -> Result<Range<u64>> {
        let Entry {
            offset,
            stored_size,
            packing,
            ..
        } = self.entry;
        if packing == Packing::Solid {
            return Err(FormatError::invalid(Packing::SOLID_ADVICE)).in_file(path);
        }
        check_range("a file in the archive", offset, stored_size, part_size)
            .in_file(&self.part.path)?;
        Ok(offset..offset + stored_size)
    }

    fn open_as_stored(&self, path: &Path) -> Result<Reader> {
        let (file, part_size) = self.part.open()?;
        let range = self.range(path, part_size)?;
        Ok(Reader::File { file, range })
    }

    fn unpack(&self, path: &Path) -> Result<Vec<u8>> {
        let file = self.open_as_stored(path)?;
        let Entry {
            size,
            stored_size,
            packing,
            ..
        } = self.entry;
        let unpack = || {
            limits::unpacked_bytes(stored_size).check(size.max(stored_size))?;
            codec::unpack(packing, file.bytes("the file", 0, stored_size)?, size)
        };
        unpack().in_file(path)
    }
}

impl Blob {
    pub fn loose(path: &Path) -> Self {
        Self {
            path: path.into(),
            place: Place::Loose(DiskFile::new(path.to_owned())),
        }
    }

    pub(super) fn archived(
        path: PathBuf,
        part: Arc<DiskFile>,
        entry: Entry,
        cache: Arc<UnpackedCache>,
    ) -> Self {
        Self {
            path: path.into(),
            place: Place::Archived(Archived { part, entry, cache }),
        }
    }

    /// `name` is what errors call it.
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        Self::made(name, Reader::Memory(Arc::new(bytes)))
    }

    /// The same for bytes that may be in a spool.
    pub fn made(name: &str, bytes: Reader) -> Self {
        Self {
            path: Path::new(name).into(),
            place: Place::Made(bytes),
        }
    }

    /// How a user names it: `ARCHIVE.pak/path/inside` for an entry.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file that holds it: itself, or a part of its archive.
    pub fn disk_path(&self) -> &Path {
        match &self.place {
            Place::Archived(archived) => &archived.part.path,
            Place::Loose(_) | Place::Made(_) => &self.path,
        }
    }

    pub fn packing(&self) -> Packing {
        match &self.place {
            Place::Archived(archived) => archived.entry.packing,
            Place::Loose(_) | Place::Made(_) => Packing::None,
        }
    }

    /// The size of the file at [`disk_path`](Self::disk_path). Fails unless the blob is all in it.
    pub fn disk_size(&self) -> Result<u64> {
        match &self.place {
            Place::Loose(file) => file.size(),
            Place::Archived(archived) => {
                let size = archived.part.size()?;
                archived.range(&self.path, size)?;
                Ok(size)
            }
            Place::Made(bytes) => Ok(bytes.size()),
        }
    }

    pub fn open(&self) -> Result<Reader> {
        match &self.place {
            Place::Loose(file) => {
                let (file, size) = file.open()?;
                Ok(Reader::File {
                    file,
                    range: 0..size,
                })
            }
            Place::Archived(archived) if self.packing() == Packing::None => {
                archived.open_as_stored(&self.path)
            }
            Place::Archived(archived) => {
                let unpack = || archived.unpack(&self.path);
                let bytes = archived
                    .cache
                    .get(&self.path, archived.entry.size, unpack)?;
                Ok(Reader::Memory(bytes))
            }
            Place::Made(bytes) => Ok(bytes.clone()),
        }
    }

    /// Opens it for as long as `parse` takes, and names it in any error.
    pub fn parse<T>(&self, parse: impl FnOnce(&Reader) -> Result<T, FormatError>) -> Result<T> {
        parse(&self.open()?).in_file(&self.path)
    }

    /// Of its bytes as they are stored. A loose file is read for it only once.
    pub fn content_hash(&self) -> Result<u128> {
        let hash = |file: Reader| comparing::hash_of(&file).in_file(&self.path);
        match &self.place {
            Place::Loose(file) => match file.hash.get() {
                Some(&known) => Ok(known),
                None => hash(self.open()?).map(|found| *file.hash.get_or_init(|| found)),
            },
            Place::Archived(archived) => {
                let Entry { size, packing, .. } = archived.entry;
                let form = XxHash3_128::oneshot(format!("{size} {packing:?}").as_bytes());
                Ok(form ^ hash(archived.open_as_stored(&self.path)?)?)
            }
            Place::Made(_) => hash(self.open()?),
        }
    }

    pub fn has_bytes_of(&self, other: &Self) -> Result<bool> {
        let ours = self.open()?;
        let theirs = other.open()?;
        if ours.size() != theirs.size() {
            return Ok(false);
        }
        let found = comparing::is_found_in(&ours, &[(&theirs, 0)]).in_file(&self.path)?;
        Ok(found == [true])
    }

    pub fn read_all(&self, limit: Limit) -> Result<Vec<u8>> {
        if let Place::Archived(archived) = &self.place {
            limit.check(archived.entry.size).in_file(&self.path)?;
            // What is read whole is read once, and would only crowd the cache.
            if self.packing() != Packing::None {
                return archived.unpack(&self.path);
            }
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
    File { file: Arc<File>, range: Range<u64> },
    Memory(Arc<Vec<u8>>),
}

impl ReadAt for Reader {
    fn size(&self) -> u64 {
        match self {
            Self::File { range, .. } => range.end - range.start,
            Self::Memory(bytes) => bytes.size(),
        }
    }

    fn copy_to(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match self {
            Self::File { file, range } => read_exact_at(file, buffer, range.start + offset),
            Self::Memory(bytes) => bytes[..].copy_to(offset, buffer),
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
            Ok(read) => {
                buffer = &mut buffer[read..];
                offset += read as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
