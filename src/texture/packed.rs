//! Mips that lie one after another, row by row, as in a DDS file.

use std::path::PathBuf;

use super::{Mips, WindowMut, byte_count};
use crate::Result;
use crate::error::InFile;
use crate::format::BlockFormat;
use crate::format::read::ReadAt;
use crate::geometry::{Blocks, Mip, Pixels, Point, Size};
use crate::storage::Reader;

#[derive(Debug, Clone, Copy)]
pub struct MipLayout {
    pub format: BlockFormat,
    /// That of mip 0.
    pub size: Size<Pixels>,
    pub count: Mip,
}

impl MipLayout {
    /// Of all mips down to 1×1.
    pub fn full(format: BlockFormat, size: Size<Pixels>) -> Self {
        let count = size.full_mip_count();
        Self {
            format,
            size,
            count,
        }
    }

    fn blocks(self, mip: Mip) -> Size<Blocks> {
        self.size.halved(mip).blocks()
    }

    /// Where a block is, in bytes from the first.
    pub fn offset(self, mip: Mip, block: Point<Blocks>) -> u64 {
        let finer = (0..mip).map(|finer| byte_count(self.blocks(finer), self.format));
        let within = self.blocks(mip).index_of(block) * self.format.block_bytes();
        (finer.sum::<usize>() + within) as u64
    }

    pub fn byte_count(self) -> u64 {
        self.offset(self.count, Point::new(0, 0))
    }
}

/// Its blocks are read only when they are needed.
pub struct PackedMips {
    pub layout: MipLayout,
    pub file: Reader,
    /// Where the first block is in the file.
    pub start: u64,
    /// What errors call the file.
    pub path: PathBuf,
}

impl Mips for PackedMips {
    fn format(&self) -> BlockFormat {
        self.layout.format
    }

    fn size(&self) -> Size<Pixels> {
        self.layout.size
    }

    fn count(&self) -> Mip {
        self.layout.count
    }

    fn read(&self, mip: Mip, out: WindowMut<'_>) -> Result<()> {
        let whole = self.area(mip);
        let block_bytes = self.format().block_bytes();
        let mut offset = self.start + self.layout.offset(mip, out.area.corner());
        // Whole rows follow each other in the file, so they take one read.
        let run_bytes = if out.area.width == whole.width {
            out.bytes.len()
        } else {
            out.area.width as usize * block_bytes
        };
        for run in out.bytes.chunks_mut(run_bytes) {
            let read = self.file.read_into("a mip", offset, run);
            read.in_file(&self.path)?;
            offset += u64::from(whole.width) * block_bytes as u64;
        }
        Ok(())
    }
}
