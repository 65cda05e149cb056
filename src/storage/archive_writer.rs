//! Writes a `.pak` and its parts, a file at a time.

use std::path::{Path, PathBuf};
use std::thread;

use super::{Blob, Output, Reader, StagedFile, paths};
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
const COPY_STEP_BYTES: u64 = 1 << 20;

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

/// An archive whose files wait in an [`Output`].
#[derive(Debug)]
pub struct StagedArchive {
    /// The main part first.
    pub parts: Vec<PathBuf>,
    pub bytes: u64,
}

/// The path of a part, of which the main archive is number 0.
pub fn part_path(main: &Path, number: usize) -> PathBuf {
    let stem = main.file_stem().unwrap_or_default().to_string_lossy();
    match number {
        0 => main.to_owned(),
        _ => main.with_file_name(format!("{stem}_{number}.pak")),
    }
}

/// Writes `members`, in their order, as the archive that is to become `target`.
pub fn write_archive(
    members: &[Member],
    target: &Path,
    max_part_bytes: u64,
    output: &Output,
    observer: &dyn Observer,
) -> Result<StagedArchive> {
    observer.start("Packing", members.iter().map(|member| member.size).sum());
    let main = Part {
        file: output.stage(target)?,
        end: HEADER_BYTES,
    };
    let mut writer = ArchiveWriter {
        target,
        max_part_bytes,
        output,
        observer,
        parts: vec![main],
        entries: Vec::new(),
        buffer: Vec::new(),
    };
    let workers = heavy_workers(2 * MAX_COMPRESSED_BYTES);
    thread::scope(|scope| {
        let prepare = |(): &mut (), member| Content::of(member);
        let contents = ordered_map(scope, members.iter(), workers, workers, prepare);
        let mut pairs = members.iter().zip(contents);
        pairs.try_for_each(|(member, content)| writer.append(member, &content?))
    })?;
    writer.finish()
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

struct Part {
    file: StagedFile,
    end: u64,
}

impl Part {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_at(self.end, bytes)?;
        self.end += bytes.len() as u64;
        Ok(())
    }
}

struct ArchiveWriter<'a> {
    target: &'a Path,
    max_part_bytes: u64,
    output: &'a Output,
    observer: &'a dyn Observer,
    parts: Vec<Part>,
    entries: Vec<Entry>,
    buffer: Vec<u8>,
}

impl ArchiveWriter<'_> {
    fn append(&mut self, member: &Member, content: &Content) -> Result<()> {
        let stored_size = content.bytes.size();
        let padded_size = stored_size.next_multiple_of(ALIGNMENT);
        let number = self.part_with_room(padded_size)?;
        let part = &mut self.parts[number];
        self.entries.push(Entry {
            name: member.name.clone(),
            part: number as u32,
            offset: part.end,
            stored_size,
            size: content.full_size,
            packing: content.packing,
        });
        for offset in (0..stored_size).step_by(COPY_STEP_BYTES as usize) {
            let length = COPY_STEP_BYTES.min(stored_size - offset);
            self.buffer.resize(length as usize, 0);
            let read = content
                .bytes
                .read_into("the file", offset, &mut self.buffer);
            read.in_file(&member.path)?;
            part.append(&self.buffer)?;
            self.observer.step(length)?;
        }
        part.append(&[PADDING; ALIGNMENT as usize][..(padded_size - stored_size) as usize])?;
        self.observer.step(content.full_size - stored_size)
    }

    fn part_with_room(&mut self, bytes: u64) -> Result<usize> {
        let last = self.parts.len() - 1;
        if self.parts[last].end + bytes <= self.max_part_bytes {
            return Ok(last);
        }
        let file = self.output.stage(&part_path(self.target, last + 1))?;
        self.parts.push(Part { file, end: 0 });
        Ok(last + 1)
    }

    fn finish(mut self) -> Result<StagedArchive> {
        let count = self.parts.len();
        let main = &mut self.parts[0];
        let list = write::list(&self.entries, lz4_flex::block::compress).in_file(self.target)?;
        let header = write::header(main.end, &list, count as u16).in_file(self.target)?;
        main.append(&list)?;
        main.file.write_at(0, &header)?;

        let staged_main = self.output.staged_path(&paths::file_name(self.target));
        Ok(StagedArchive {
            parts: (0..count)
                .map(|number| part_path(&staged_main, number))
                .collect(),
            bytes: self.parts.iter().map(|part| part.end).sum(),
        })
    }
}
