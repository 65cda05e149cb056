//! Reads a DDS file as BC3.

use std::path::PathBuf;

use ddsfile::{Caps2, D3D10ResourceDimension, Dds, MiscFlag};
use rayon::prelude::*;

use super::MAGIC;
use super::pixels::PixelLayout;
use crate::Result;
use crate::codec::bc;
use crate::error::InFile;
use crate::format::BlockFormat::{self, Bc3};
use crate::format::read::ReadAt;
use crate::format::{FormatError, require};
use crate::geometry::{Mip, Pixels, Size};
use crate::limits;
use crate::storage::{Blob, Reader};
use crate::texture::light::Light;
use crate::texture::{BlockImage, MipChain, Mips, Picture, WindowMut};

const CLASSIC_HEADER: u64 = 128;
const EXTENDED_HEADER: u64 = 148;
const MIP_COUNT_AT: u64 = 28;
/// A file this small is read at once, so that thousands of them are not open together.
const SMALL_FILE: u64 = 1 << 19;

/// A DDS file's header, checked against its size.
#[derive(Debug, Clone, Copy)]
pub struct DdsInfo {
    pub size: Size<Pixels>,
    pub mips: Mip,
    layout: PixelLayout,
    header_bytes: u64,
}

impl DdsInfo {
    pub fn parse(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        file.expect_magic(MAGIC, "a DDS file")?;
        file.check("the header", 0, CLASSIC_HEADER)?;
        let start = file.bytes("the header", 0, file.size().min(EXTENDED_HEADER))?;
        let Dds {
            header, header10, ..
        } = Dds::read(&start[..]).map_err(|error| {
            FormatError::invalid(format!(
                "its DDS header is cut off or damaged ({error}); save it again"
            ))
        })?;

        let extended = header10.as_ref();
        let is_cube = header.caps2.contains(Caps2::CUBEMAP)
            || extended.is_some_and(|h| h.misc_flag.contains(MiscFlag::TEXTURECUBE));
        require!(
            !is_cube,
            "it is a cube map; save one face as a plain 2D texture"
        );
        require!(
            extended.is_none_or(|h| h.array_size <= 1),
            "it is a texture array; save one slice as a plain 2D texture"
        );
        let is_deep = header.caps2.contains(Caps2::VOLUME)
            || extended.is_some_and(|h| h.resource_dimension == D3D10ResourceDimension::Texture3D);
        require!(
            !is_deep || header.depth <= Some(1),
            "it is a volume texture; save one slice as a plain 2D texture"
        );

        let size = Size::new(header.width, header.height);
        limits::TEXTURE_SIDE.check(size.longer_side())?;
        require!(size.area() > 0, "it has no pixels");
        let (layout, header_bytes) = match extended {
            Some(extended) => (
                PixelLayout::from_dxgi(extended.dxgi_format)?,
                EXTENDED_HEADER,
            ),
            None => (PixelLayout::from_classic(&header.spf)?, CLASSIC_HEADER),
        };
        let mut info = Self {
            size,
            mips: file
                .u32("the header", MIP_COUNT_AT)?
                .clamp(1, size.full_mip_count()),
            layout,
            header_bytes,
        };
        // Some tools write a count without its flag, and others leave junk there.
        if header.mip_map_count.is_none() && info.offset(info.mips) > file.size() {
            info.mips = 1;
        }
        let needed = info.offset(info.mips);
        require!(
            needed <= file.size(),
            "the file is cut off: it has {} of the {needed} bytes that its header calls for; save it again",
            file.size()
        );
        if !info.is_bc3() {
            limits::PICTURE_PIXELS.check(size.area())?;
        }
        Ok(info)
    }

    fn offset(&self, mip: Mip) -> u64 {
        self.header_bytes
            + (0..mip)
                .map(|finer| self.layout.byte_count(self.size.halved(finer)))
                .sum::<u64>()
    }

    pub fn is_bc3(&self) -> bool {
        self.layout == PixelLayout::Blocks(Bc3)
    }

    pub fn has_alpha(&self) -> bool {
        self.layout.has_alpha()
    }

    pub fn format_name(&self) -> &'static str {
        match self.layout {
            PixelLayout::Blocks(format) | PixelLayout::SignedBlocks(format) => format.name(),
            PixelLayout::Plain(_) => "uncompressed DDS",
        }
    }

    /// The file's mips as BC3. Those that are BC3 already are not touched, nor read before they are needed.
    pub fn load(self, blob: &Blob, light: Light) -> Result<Box<dyn Mips>> {
        let file = blob.open()?;
        if self.is_bc3() {
            let is_small = file.size() <= SMALL_FILE;
            let file = if is_small {
                Reader::Memory(blob.read_all(limits::PICTURE_FILE_BYTES)?.into())
            } else {
                file
            };
            return Ok(Box::new(Bc3File {
                info: self,
                file,
                path: blob.path().to_owned(),
            }));
        }
        let mut images = Vec::new();
        for mip in 0..self.mips {
            let size = self.size.halved(mip);
            let bytes = file
                .bytes("a mip", self.offset(mip), self.layout.byte_count(size))
                .in_file(blob.path())?;
            let picture = match self.layout {
                PixelLayout::Blocks(format) => {
                    images.push(transcoded(format, size, &bytes));
                    continue;
                }
                PixelLayout::SignedBlocks(format) => {
                    Picture::from_blocks(size, &bytes, format.block_bytes(), |block| {
                        bc::decode_channels(block, true)
                    })?
                }
                PixelLayout::Plain(plain) => Picture::from_fn(size, |x, y| {
                    let at = (y as usize * size.width as usize + x as usize) * plain.pixel_bytes();
                    plain.decode(&bytes[at..][..plain.pixel_bytes()])
                })?,
            };
            // Missing mips are better made from these pixels than from their blocks.
            images.extend(if mip + 1 == self.mips {
                picture.into_mips(Bc3, light)
            } else {
                vec![picture.encode(Bc3)]
            });
        }
        Ok(Box::new(MipChain {
            format: Bc3,
            size: self.size,
            images,
        }))
    }
}

fn transcoded(format: BlockFormat, size: Size<Pixels>, blocks: &[u8]) -> BlockImage {
    let bytes: Vec<_> = blocks
        .par_chunks(format.block_bytes())
        .with_min_len(1024)
        .map(|block| bc::to_bc3(format, block))
        .collect();
    BlockImage {
        size: size.blocks(),
        bytes: bytes.into_flattened(),
    }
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
        let (width, block) = (self.area(mip).width, Bc3.block_bytes());
        let pitch = width as usize * block;
        let start = self.info.offset(mip)
            + u64::from(out.area.y) * pitch as u64
            + u64::from(out.area.x) * block as u64;
        // Whole rows follow each other in the file, so they take one read.
        let run = if out.area.width == width {
            out.bytes.len()
        } else {
            out.area.width as usize * block
        };
        let mut runs = out.bytes.chunks_mut(run).zip((start..).step_by(pitch));
        runs.try_for_each(|(run, offset)| self.file.read_into("a mip", offset, run))
            .in_file(&self.path)
    }
}
