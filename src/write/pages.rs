//! Packs chunks into pages, and pages into files.

use std::collections::HashSet;

use twox_hash::XxHash3_128;

use crate::error::InFile;
use crate::format::gtp::{self, PageBuilder, PageSpan};
use crate::format::read::Record;
use crate::format::{ChunkAddress, Codec, Guid, PageFileRecord};
use crate::names::folded;
use crate::storage::{Output, StagedFile};
use crate::{Error, Result, limits};

/// LSLib's reader overflows past this.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The memory for pages that stay open to take smaller chunks later.
const BACKFILL_BYTES: u32 = 16 << 20;

pub struct PageWriter<'a> {
    output: &'a Output,
    page_size: u32,
    most_open_pages: usize,
    most_pages: u32,
    /// What the next file is named after.
    stem: String,
    taken_names: HashSet<String>,
    file: Option<OpenFile>,
    finished: Vec<PageFileRecord>,
    spare_buffer: Vec<u8>,
}

struct OpenFile {
    name: String,
    staged: StagedFile,
    page_count: u32,
    open_pages: Vec<(u16, PageBuilder)>,
    hash: XxHash3_128,
}

impl<'a> PageWriter<'a> {
    pub fn new(output: &'a Output, page_size: u32, backfill: bool, max_file_bytes: u64) -> Self {
        Self {
            output,
            page_size,
            most_open_pages: if backfill {
                (BACKFILL_BYTES / page_size).clamp(2, 16) as usize
            } else {
                1
            },
            most_pages: (max_file_bytes / u64::from(page_size)).min(u16::MAX.into()) as u32,
            stem: String::new(),
            taken_names: HashSet::new(),
            file: None,
            finished: Vec::new(),
            spare_buffer: Vec::new(),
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
        let is_full = |file: &OpenFile| {
            file.page_count == self.most_pages && file.tightest_page(cost).is_none()
        };
        if self.file.as_ref().is_some_and(is_full) {
            self.finish_file()?;
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => self.start_file()?,
        };
        let file = self.file.insert(file);
        let slot = match file.tightest_page(cost) {
            Some(slot) => slot,
            None => {
                if let Some(fullest) = file
                    .tightest_page(0)
                    .filter(|_| file.open_pages.len() == self.most_open_pages)
                {
                    self.spare_buffer = file.close_page(fullest)?;
                }
                let page = PageBuilder::new(
                    PageSpan::new(file.page_count, self.page_size),
                    std::mem::take(&mut self.spare_buffer),
                );
                file.open_pages.push((file.page_count as u16, page));
                file.page_count += 1;
                file.open_pages.len() - 1
            }
        };
        let (page, builder) = &mut file.open_pages[slot];
        let chunk = builder
            .push(codec, parameter_block, payload)
            .in_file(file.name.as_ref())?;
        Ok(ChunkAddress {
            page_file: self.finished.len() as u16,
            page: *page,
            chunk,
        })
    }

    pub fn finish(mut self) -> Result<Vec<PageFileRecord>> {
        self.finish_file().map(|()| self.finished)
    }

    fn start_file(&mut self) -> Result<OpenFile> {
        limits::PAGE_FILES
            .check(self.finished.len() + 1)
            .map_err(|error| Error::Refused(format!("{error}; turn OneFilePerGTex off")))?;
        let mut name = format!("{}.gtp", self.stem);
        for number in 1.. {
            if self.taken_names.insert(folded(&name)) {
                break;
            }
            name = format!("{}_{number}.gtp", self.stem);
        }
        let staged = self.output.stage(&self.output.folder().join(&name))?;
        // Seeded, so that two files of one set differ in GUID even if their pages are the same.
        Ok(OpenFile {
            name,
            staged,
            page_count: 0,
            open_pages: Vec::new(),
            hash: XxHash3_128::with_seed(self.finished.len() as u64),
        })
    }

    fn finish_file(&mut self) -> Result<()> {
        let Some(mut file) = self.file.take() else {
            return Ok(());
        };
        while !file.open_pages.is_empty() {
            self.spare_buffer = file.close_page(0)?;
        }
        let (guid, mut header) = (Guid(file.hash.finish_128().to_le_bytes()), Vec::new());
        gtp::Header {
            version: gtp::Header::VERSION,
            guid,
        }
        .append_to(&mut header)
        .in_file(file.name.as_ref())?;
        file.staged.write_at(0, &header)?;
        self.finished.push(
            PageFileRecord::new(&file.name, file.page_count, guid).in_file(file.name.as_ref())?,
        );
        Ok(())
    }
}

impl OpenFile {
    /// The open page with the least room that still has `cost` bytes.
    fn tightest_page(&self, cost: u64) -> Option<usize> {
        let rooms = self
            .open_pages
            .iter()
            .map(|(_, page)| page.room())
            .enumerate();
        rooms
            .filter(|&(_, room)| room >= cost)
            .min_by_key(|&(_, room)| room)
            .map(|(slot, _)| slot)
    }

    /// Writes a page out, and returns its memory.
    fn close_page(&mut self, slot: usize) -> Result<Vec<u8>> {
        let (_, page) = self.open_pages.remove(slot);
        let start = page.span().start();
        let (list, body) = page.finish();
        for (offset, part) in [(start, &list), (start + list.len() as u64, &body)] {
            self.hash.write(part);
            self.staged.write_at(offset, part)?;
        }
        Ok(body)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::Gtp;

    /// Where chunks of these sizes go, in files of at most two 100-byte pages.
    fn packed(backfill: bool, sizes: &[usize]) -> Vec<(String, u16)> {
        let folder = tempfile::tempdir().unwrap();
        let output = Output::open(folder.path(), &()).unwrap();
        let mut writer = PageWriter::new(&output, 100, backfill, 200);
        writer.switch_to("Set".into()).unwrap();
        let addresses: Vec<_> = sizes
            .iter()
            .map(|&size| writer.add(Codec::BC, 7, &vec![size as u8; size]).unwrap())
            .collect();
        let files = writer.finish().unwrap();
        let locate = |(address, &size): (&ChunkAddress, &usize)| {
            let name = files[usize::from(address.page_file)].name();
            let file = Gtp::parse(&std::fs::read(output.staged_path(&name)).unwrap(), 100).unwrap();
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
