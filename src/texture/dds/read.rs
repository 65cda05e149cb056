//! Reads a DDS file's mips.

use std::path::PathBuf;

use rayon::prelude::*;

use super::DdsInfo;
use super::pixels::PixelLayout;
use crate::codec::bc::{self, Rgba};
use crate::error::InFile;
use crate::format::BlockFormat::{self, Bc3};
use crate::format::FormatError;
use crate::format::read::ReadAt;
use crate::geometry::{Mip, Pixels, Size};
use crate::storage::{Blob, Reader};
use crate::texture::light::Light;
use crate::texture::samples::{narrowed, straightened, straightened_bytes};
use crate::texture::{BlockImage, MipChain, Mips, Picture, WindowMut};
use crate::{Result, limits};

/// A file this small is read at once, so that thousands of them are not open together.
const SMALL_FILE_BYTES: u64 = 1 << 19;

/// How many blocks one thread converts at a time.
const RUN_BLOCKS: usize = 1024;

impl DdsInfo {
    /// The file's mips as BC3. Those that are BC3 already are read only when they are needed.
    pub fn load(self, blob: &Blob, light: Light) -> Result<Box<dyn Mips>> {
        let mut file = blob.open()?;
        let path = blob.path().to_owned();
        if !self.is_bc3() {
            return Ok(Box::new(self.converted(&file, light).in_file(&path)?));
        }
        if file.size() <= SMALL_FILE_BYTES {
            file = Reader::Memory(blob.read_all(limits::PICTURE_FILE_BYTES)?.into());
        }
        let info = self;
        Ok(Box::new(Bc3File { info, file, path }))
    }

    fn converted(self, file: &Reader, light: Light) -> Result<MipChain, FormatError> {
        let mut images = Vec::new();
        // Whether the mark is believed depends on the pixels, and the mips must all agree.
        let mips = if self.needs_straightening {
            1
        } else {
            self.mips
        };
        for mip in 0..mips {
            match self.layout {
                PixelLayout::Blocks(format) if !self.needs_straightening => {
                    let size = self.size.halved(mip);
                    images.push(transcoded(format, size, &self.bytes(file, mip)?));
                }
                // Missing mips are better made from these pixels than from their blocks.
                _ if mip + 1 == mips => {
                    images.extend(self.decode(file, mip)?.into_mips(Bc3, light));
                }
                _ => images.push(self.decode(file, mip)?.encode(Bc3)),
            }
        }
        Ok(MipChain {
            format: Bc3,
            size: self.size,
            images,
        })
    }

    fn bytes(self, file: &Reader, mip: Mip) -> Result<Vec<u8>, FormatError> {
        let length = self.layout.byte_count(self.size.halved(mip));
        file.bytes("a mip", self.offset(mip), length)
    }

    pub fn decode(self, file: &Reader, mip: Mip) -> Result<Picture, FormatError> {
        let size = self.size.halved(mip);
        limits::PICTURE_PIXELS.check(size.area())?;
        let bytes = self.bytes(file, mip)?;
        let picture = match self.layout {
            PixelLayout::Blocks(format) => {
                let blocks = bytes.chunks(format.block_bytes());
                Picture::from_blocks(size, blocks.map(|block| bc::decode(format, block)))
            }
            PixelLayout::SignedBlocks(format) => {
                let blocks = bytes.chunks(format.block_bytes());
                Picture::from_blocks(size, blocks.map(|block| bc::decode_channels(block, true)))
            }
            PixelLayout::Plain(plain) => Picture::from_fn(size, |x, y| {
                let at = (y as usize * size.width as usize + x as usize) * plain.pixel_bytes();
                let pixel = plain.decode(&bytes[at..][..plain.pixel_bytes()]);
                if self.needs_straightening {
                    narrowed(straightened(pixel))
                } else {
                    narrowed(pixel)
                }
            }),
        };
        let mut picture = picture.map_err(FormatError::invalid)?;
        let is_blocks = matches!(self.layout, PixelLayout::Blocks(_));
        if is_blocks && self.needs_straightening && can_be_premultiplied(&picture) {
            picture.map(straightened_bytes);
        }
        Ok(picture)
    }
}

/// Some tools write DXT2 and DXT4 without multiplying. Then much colour is brighter than its
/// alpha, by more than compression explains, and dividing would burn it out.
fn can_be_premultiplied(picture: &Picture) -> bool {
    let is_too_bright =
        |&&[red, green, blue, alpha]: &&Rgba| red.max(green).max(blue) > alpha.saturating_add(48);
    picture.pixels().iter().filter(is_too_bright).count() <= picture.pixels().len() / 16
}

fn transcoded(format: BlockFormat, size: Size<Pixels>, blocks: &[u8]) -> BlockImage {
    let mut image = BlockImage::zeroed(size.blocks(), Bc3);
    let runs = blocks.par_chunks(RUN_BLOCKS * format.block_bytes());
    let outs = image.bytes.par_chunks_mut(RUN_BLOCKS * Bc3.block_bytes());
    outs.zip(runs)
        .for_each(|(out, run)| out.copy_from_slice(&bc::to_bc3(format, run)));
    image
}

struct Bc3File {
    info: DdsInfo,
    file: Reader,
    path: PathBuf,
}

impl Mips for Bc3File {
    fn format(&self) -> BlockFormat {
        Bc3
    }

    fn size(&self) -> Size<Pixels> {
        self.info.size
    }

    fn count(&self) -> Mip {
        self.info.mips
    }

    fn read(&self, mip: Mip, out: WindowMut<'_>) -> Result<()> {
        let whole = self.area(mip);
        let block_bytes = Bc3.block_bytes();
        let first_block = whole.size().index_of(out.area.corner());
        let mut offset = self.info.offset(mip) + (first_block * block_bytes) as u64;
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
