//! Packs chunks into pages, and pages into files.

use std::collections::HashSet;
use std::path::Path;

use super::target::{Target, TargetFile};
use crate::error::{InFile, refuse};
use crate::format::gtp::{self, PageBuilder, PageSpan};
use crate::format::page_hash::{self, PageHash};
use crate::format::read::Record;
use crate::format::{ChunkAddress, Codec, PageFileRecord};
use crate::names::folded;

use crate::{Result, limits};

/// LSLib's reader overflows past this.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The memory for pages that stay open to take smaller chunks later.
const BACKFILL_BYTES: u32 = 16 << 20;

pub struct PageWriter<'a> {
    target: &'a dyn Target,
    page_size: u32,
    most_open_pages: usize,
    most_pages: usize,
    /// What the next file is named after.
    stem: String,
    taken_names: HashSet<String>,
    file: Option<OpenFile<'a>>,
    finished: Vec<PageFileRecord>,
}

struct OpenFile<'a> {
    name: String,
    bytes: Box<dyn TargetFile + 'a>,
    open_pages: Vec<OpenPage>,
    /// One for each page so far. That of an open page is not known yet.
    hashes: Vec<PageHash>,
    /// The memory of the page that was closed last.
    spare_buffer: Vec<u8>,
}

struct OpenPage {
    number: u16,
    builder: PageBuilder,
}

/// An index into [`OpenFile::open_pages`].
type Slot = usize;

impl<'a> PageWriter<'a> {
    pub fn new(
        target: &'a dyn Target,
        page_size: u32,
        backfill: bool,
        max_file_bytes: u64,
    ) -> Self {
        let most_open_pages = if backfill {
            (BACKFILL_BYTES / page_size).clamp(2, 16)
        } else {
            1
        };
        let most_pages = (max_file_bytes / u64::from(page_size)).min(u16::MAX.into());
        Self {
            target,
            page_size,
            most_open_pages: most_open_pages as usize,
            most_pages: most_pages as usize,
            stem: String::new(),
            taken_names: HashSet::new(),
            file: None,
            finished: Vec::new(),
        }
    }

    /// Further chunks go to `STEM.gtp`, and when that is full to `STEM_1.gtp` and so on.
    pub fn switch_to(&mut self, stem: String) -> Result<()> {
        self.stem = stem;
        self.finish_file()
    }

    pub fn add(
        &mut self,
        codec: Codec,
        parameter_block: u32,
        payload: &[u8],
    ) -> Result<ChunkAddress> {
        let cost = PageBuilder::cost(payload.len());
        if let Some(file) = &self.file
            && file.hashes.len() == self.most_pages
            && file.tightest_page(cost).is_none()
        {
            self.finish_file()?;
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => self.start_file()?,
        };
        let file = self.file.insert(file);
        let slot = match file.tightest_page(cost) {
            Some(slot) => slot,
            None => file.start_page(self.page_size, self.most_open_pages)?,
        };
        let page = &mut file.open_pages[slot];
        let chunk = page.builder.push(codec, parameter_block, payload);
        Ok(ChunkAddress {
            page_file: self.finished.len() as u16,
            page: page.number,
            chunk: chunk.in_file(Path::new(&file.name))?,
        })
    }

    pub fn finish(mut self) -> Result<Vec<PageFileRecord>> {
        self.finish_file()?;
        Ok(self.finished)
    }

    fn start_file(&mut self) -> Result<OpenFile<'a>> {
        if let Err(error) = limits::PAGE_FILES.check(self.finished.len() + 1) {
            refuse!("This set cannot be written: {error}. Turn OneFilePerGTex off.");
        }
        let mut name = format!("{}.gtp", self.stem);
        let mut number = 0;
        while !self.taken_names.insert(folded(&name)) {
            number += 1;
            name = format!("{}_{number}.gtp", self.stem);
        }
        Ok(OpenFile {
            bytes: self.target.create(&name)?,
            name,
            open_pages: Vec::new(),
            hashes: Vec::new(),
            spare_buffer: Vec::new(),
        })
    }

    fn finish_file(&mut self) -> Result<()> {
        if let Some(file) = self.file.take() {
            let record = file.finish(self.finished.len() as u16)?;
            self.finished.push(record);
        }
        Ok(())
    }
}

impl OpenFile<'_> {
    /// The open page with the least room that still has `cost` bytes.
    fn tightest_page(&self, cost: u64) -> Option<Slot> {
        let room = |slot: &Slot| self.open_pages[*slot].builder.room();
        let slots = 0..self.open_pages.len();
        slots.filter(|slot| room(slot) >= cost).min_by_key(room)
    }

    fn start_page(&mut self, page_size: u32, most_open_pages: usize) -> Result<Slot> {
        if self.open_pages.len() == most_open_pages
            && let Some(fullest) = self.tightest_page(0)
        {
            self.close_page(fullest)?;
        }
        let number = self.hashes.len() as u16;
        let span = PageSpan::new(number.into(), page_size);
        let builder = PageBuilder::new(span, std::mem::take(&mut self.spare_buffer));
        self.hashes.push(PageHash::default());
        self.open_pages.push(OpenPage { number, builder });
        Ok(self.open_pages.len() - 1)
    }

    fn close_page(&mut self, slot: Slot) -> Result<()> {
        let page = self.open_pages.remove(slot);
        let start = page.builder.span().start();
        let (list, body) = page.builder.finish();
        self.hashes[usize::from(page.number)] = PageHash::of(&[&list, &body]);
        self.bytes.write_at(start, &list)?;
        self.bytes.write_at(start + list.len() as u64, &body)?;
        self.spare_buffer = body;
        Ok(())
    }

    fn finish(mut self, file_number: u16) -> Result<PageFileRecord> {
        while !self.open_pages.is_empty() {
            self.close_page(0)?;
        }
        let path = Path::new(&self.name);
        let header = gtp::Header {
            version: gtp::Header::VERSION,
            guid: page_hash::guid_for(&self.hashes, file_number),
        };
        let mut bytes = Vec::new();
        header.append_to(&mut bytes).in_file(path)?;
        self.bytes.write_at(0, &bytes)?;
        PageFileRecord::new(&self.name, self.hashes.len() as u32, header.guid).in_file(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::Gtp;
    use crate::write::target::MemoryFiles;

    /// Where chunks of these sizes go, in files of at most two 100-byte pages.
    fn packed(backfill: bool, sizes: &[usize]) -> Vec<(String, u16)> {
        let output = MemoryFiles::default();
        let mut writer = PageWriter::new(&output, 100, backfill, 200);
        writer.switch_to("Set".into()).unwrap();
        let addresses: Vec<_> = sizes
            .iter()
            .map(|&size| writer.add(Codec::BC, 7, &vec![size as u8; size]).unwrap())
            .collect();
        let files = writer.finish().unwrap();
        let locate = |(address, &size): (&ChunkAddress, &usize)| {
            let name = files[usize::from(address.page_file)].name();
            let file = Gtp::parse(&output.lock().unwrap()[&name], 100).unwrap();
            assert_eq!(
                file.pages[usize::from(address.page)].chunks[usize::from(address.chunk)].payload,
                vec![size as u8; size]
            );
            (name, address.page)
        };
        addresses.iter().zip(sizes).map(locate).collect()
    }

    #[test]
    fn a_small_chunk_fills_an_earlier_page_only_when_backfilling() {
        assert_eq!(packed(true, &[35, 40, 5])[2], ("Set.gtp".into(), 0));
        assert_eq!(packed(false, &[35, 40, 5])[2], ("Set.gtp".into(), 1));
    }

    #[test]
    fn a_full_file_goes_on_in_numbered_ones() {
        let names: Vec<_> = packed(true, &[50; 5])
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        assert_eq!(
            names,
            ["Set.gtp", "Set.gtp", "Set_1.gtp", "Set_1.gtp", "Set_2.gtp"]
        );
    }
}
