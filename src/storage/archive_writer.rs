//! Writes a `.pak` and its parts, a file at a time.

use std::path::{Path, PathBuf};
use std::thread;

use super::comparing::is_found_in;
use super::{Archive, Blob, Output, Reader, StagedFile, part_path, paths};
use crate::error::InFile;
use crate::format::pak::write::{self, ALIGNMENT, HEADER_BYTES, PADDING};
use crate::format::pak::{Entry, Packing};
use crate::format::read::ReadAt;
use crate::names::has_extension;
use crate::parallel::{heavy_workers, ordered_map};
use crate::{Error, Observer, Result};

pub const MAX_PART_BYTES: u64 = 4 << 30;

/// The game reads these in place.
const STORED_EXTENSIONS: [&str; 5] = ["gts", "gtp", "wem", "bnk", "bk2"];
/// A file is compressed whole, in memory. Larger ones are stored, which bounds that.
const MAX_COMPRESSED_BYTES: u64 = 24 << 20;
const COPY_STEP_BYTES: u64 = 1 << 19;

/// A file of an archive that is to be written.
#[derive(Debug, Clone)]
pub struct Member {
    pub name: String,
    /// The file that it is, or that it was made from.
    pub path: PathBuf,
    pub content: Blob,
    pub size: u64,
}

impl Member {
    pub fn of_file(name: String, path: &Path) -> Result<Self> {
        let metadata = path.metadata().map_err(|error| Error::read(path, error))?;
        Ok(Self {
            name,
            path: path.to_owned(),
            content: Blob::loose(path),
            size: metadata.len(),
        })
    }

    pub fn made(name: String, from: &Path, bytes: Vec<u8>) -> Self {
        Self {
            path: from.to_owned(),
            size: bytes.len() as u64,
            content: Blob::in_memory(&name, bytes),
            name,
        }
    }
}

/// The files of a whole archive.
#[derive(Debug)]
pub struct ArchiveFiles {
    /// The main part first.
    pub parts: Vec<PathBuf>,
    pub bytes: u64,
}

/// Writes `members`, in their order, as the archive that is to become `target`.
pub fn write_archive(
    members: &[Member],
    target: &Path,
    max_part_bytes: u64,
    output: &Output,
    observer: &dyn Observer,
) -> Result<ArchiveFiles> {
    observer.start("Packing", members.iter().map(|member| member.size).sum());
    let mut parts = NewParts {
        target,
        output,
        observer,
        files: Vec::new(),
        buffer: Vec::new(),
    };
    let sizes = lay_out(members, target, max_part_bytes, &mut parts, observer)?;
    let staged_main = output.staged_path(&paths::file_name(target));
    Ok(ArchiveFiles {
        parts: (0..sizes.len())
            .map(|number| part_path(&staged_main, number))
            .collect(),
        bytes: sizes.iter().sum(),
    })
}

/// For each of `archives`, its files if they have the very bytes that writing `members` would give.
pub fn are_written(
    members: &[Member],
    archives: &[&Path],
    max_part_bytes: u64,
    observer: &dyn Observer,
) -> Result<Vec<Option<ArchiveFiles>>> {
    observer.start(
        "Comparing the archive",
        members.iter().map(|member| member.size).sum(),
    );
    let files: Vec<_> = archives
        .iter()
        .map(|main| Archive::files_of(main))
        .collect();
    let open = |parts: &Vec<PathBuf>| {
        parts
            .iter()
            .map(|part| Blob::loose(part).open().ok())
            .collect()
    };
    let mut old = OldParts(files.iter().map(open).collect());
    let sizes = lay_out(members, Path::new(""), max_part_bytes, &mut old, observer)?;
    let whole = |(parts, readers): (Vec<PathBuf>, Option<Vec<Reader>>)| {
        let has_no_more = readers?.iter().map(Reader::size).eq(sizes.iter().copied());
        has_no_more.then(|| ArchiveFiles {
            parts,
            bytes: sizes.iter().sum(),
        })
    };
    Ok(files.into_iter().zip(old.0).map(whole).collect())
}

/// A file's bytes as the archive is to have them.
struct Content {
    bytes: Reader,
    packing: Packing,
    full_size: u64,
}

impl Content {
    fn of(member: &Member) -> Result<Self> {
        let file = member.content.open()?;
        let full_size = file.size();
        let mut content = Self {
            bytes: file,
            packing: Packing::None,
            full_size,
        };
        let stays = STORED_EXTENSIONS
            .iter()
            .any(|extension| has_extension(&member.name, extension));
        if !stays && full_size <= MAX_COMPRESSED_BYTES {
            let full = content
                .bytes
                .bytes("the file", 0, full_size)
                .in_file(&member.path)?;
            let block = lz4_flex::block::compress(&full);
            if block.len() < full.len() {
                content.bytes = Reader::Memory(block.into());
                content.packing = Packing::Lz4Block;
            }
        }
        Ok(content)
    }
}

/// Where an archive's bytes go.
trait Parts {
    /// `source` is what errors call `bytes`.
    fn put(&mut self, part: usize, offset: u64, bytes: &Reader, source: &Path) -> Result<()>;

    fn wants_more(&self) -> bool {
        true
    }
}

struct NewParts<'a> {
    target: &'a Path,
    output: &'a Output,
    observer: &'a dyn Observer,
    files: Vec<StagedFile>,
    buffer: Vec<u8>,
}

impl Parts for NewParts<'_> {
    fn put(&mut self, part: usize, offset: u64, bytes: &Reader, source: &Path) -> Result<()> {
        while self.files.len() <= part {
            self.files.push(
                self.output
                    .stage(&part_path(self.target, self.files.len()))?,
            );
        }
        for start in (0..bytes.size()).step_by(COPY_STEP_BYTES as usize) {
            self.buffer
                .resize(COPY_STEP_BYTES.min(bytes.size() - start) as usize, 0);
            bytes
                .read_into("the file", start, &mut self.buffer)
                .in_file(source)?;
            self.files[part].write_at(offset + start, &self.buffer)?;
            self.observer.step(0)?;
        }
        Ok(())
    }
}

/// The parts of each archive that has had the same bytes so far.
struct OldParts(Vec<Option<Vec<Reader>>>);

impl Parts for OldParts {
    fn put(&mut self, part: usize, offset: u64, bytes: &Reader, source: &Path) -> Result<()> {
        for archive in &mut self.0 {
            archive.take_if(|parts| parts.len() <= part);
        }
        let places: Vec<_> = self
            .0
            .iter()
            .flatten()
            .map(|parts| (&parts[part], offset))
            .collect();
        let verdicts = is_found_in(bytes, &places).in_file(source)?;
        for (archive, is_same) in self
            .0
            .iter_mut()
            .filter(|archive| archive.is_some())
            .zip(verdicts)
        {
            archive.take_if(|_| !is_same);
        }
        Ok(())
    }

    fn wants_more(&self) -> bool {
        self.0.iter().any(Option::is_some)
    }
}

/// Gives `parts` all the bytes of the archive. Returns the size of each part.
fn lay_out(
    members: &[Member],
    target: &Path,
    max_part_bytes: u64,
    parts: &mut dyn Parts,
    observer: &dyn Observer,
) -> Result<Vec<u64>> {
    let in_memory = |bytes: Vec<u8>| Reader::Memory(bytes.into());
    let mut sizes = vec![HEADER_BYTES];
    let mut entries = Vec::new();
    let workers = heavy_workers(2 * MAX_COMPRESSED_BYTES);
    thread::scope(|scope| {
        let prepare = |(): &mut (), member| Content::of(member);
        for (member, content) in members.iter().zip(ordered_map(
            scope,
            members.iter(),
            workers,
            workers,
            prepare,
        )) {
            let Content {
                bytes,
                packing,
                full_size,
            } = content?;
            let stored_size = bytes.size();
            let padded_size = stored_size.next_multiple_of(ALIGNMENT);
            if sizes[sizes.len() - 1] + padded_size > max_part_bytes {
                sizes.push(0);
            }
            let part = sizes.len() - 1;
            let offset = sizes[part];
            sizes[part] += padded_size;
            entries.push(Entry {
                name: member.name.clone(),
                part: part as u32,
                offset,
                stored_size,
                size: full_size,
                packing,
            });

            let padding = in_memory(vec![PADDING; (padded_size - stored_size) as usize]);
            parts.put(part, offset, &bytes, &member.path)?;
            parts.put(part, offset + stored_size, &padding, target)?;
            observer.step(full_size)?;
            if !parts.wants_more() {
                break;
            }
        }
        Ok::<(), Error>(())
    })?;

    let list_offset = sizes[0];
    let list = write::list(&entries, lz4_flex::block::compress).in_file(target)?;
    let header = write::header(list_offset, &list, sizes.len() as u16).in_file(target)?;
    sizes[0] += list.len() as u64;
    parts.put(0, list_offset, &in_memory(list), target)?;
    parts.put(0, 0, &in_memory(header), target)?;
    Ok(sizes)
}
