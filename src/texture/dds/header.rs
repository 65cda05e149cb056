//! Reads a DDS header, and checks it against the file's size.

use std::io::Cursor;

use binrw::BinRead;
use ddsfile::{AlphaMode, Caps2, D3D10ResourceDimension, Dds, FourCC, MiscFlag};

use super::MAGIC;
use super::masks::MaskedFormat;
use super::oddities::{PIXEL_FORMAT_AT, check_is_not_recoded, set_odd_fields_right};
use super::pixels::PixelLayout;
use crate::format::BlockFormat::{self, Bc3, Bc5};
use crate::format::read::ReadAt;
use crate::format::{FormatError, require};
use crate::geometry::{Mip, Pixels, Size};
use crate::limits;

const CLASSIC_HEADER_BYTES: u64 = 128;
const EXTENDED_HEADER_BYTES: u64 = 148;
const MIP_COUNT_AT: u64 = 28;

/// LSLib never looks at mips with a side shorter than this, so files that lack them are in use.
const SHORTEST_NEEDED_SIDE: u32 = 64;

#[derive(Debug, Clone, Copy)]
pub struct DdsInfo {
    pub size: Size<Pixels>,
    /// Those that are whole.
    pub mips: Mip,
    pub(super) layout: PixelLayout,
    /// Whether its colour must be divided by alpha.
    pub(super) needs_straightening: bool,
    is_premultiplied: bool,
    header_bytes: u64,
}

impl DdsInfo {
    pub fn parse(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        file.expect_magic(MAGIC, "a DDS file")?;
        file.check("the header", 0, CLASSIC_HEADER_BYTES)?;
        let mut start = file.bytes("the header", 0, file.size().min(EXTENDED_HEADER_BYTES))?;
        check_is_not_recoded(&start)?;
        set_odd_fields_right(&mut start, file.size());
        let dds = Dds::read(&start[..]).map_err(|error| {
            FormatError::invalid(format!(
                "its DDS header is cut off or damaged ({error}). Save it again."
            ))
        })?;
        check_is_one_picture(&dds)?;
        let size = Size::new(dds.header.width, dds.header.height);
        limits::TEXTURE_SIDE.check(size.longer_side())?;
        require!(size.area() > 0, "it has no pixels");

        let mut info = Self::of_first_mip(&dds, &start[PIXEL_FORMAT_AT..], size)?;
        info.count_mips(file, dds.header.mip_map_count.is_some())?;
        info.check_pitch(dds.header.pitch, file.size())?;
        if !info.is_bc3() {
            limits::PICTURE_PIXELS.check(size.area())?;
        }
        Ok(info)
    }

    fn of_first_mip(
        dds: &Dds,
        pixel_format: &[u8],
        size: Size<Pixels>,
    ) -> Result<Self, FormatError> {
        let mut header_bytes = CLASSIC_HEADER_BYTES;
        let mut is_premultiplied = false;
        let layout = if let Some(extended) = &dds.header10 {
            header_bytes = EXTENDED_HEADER_BYTES;
            is_premultiplied = extended.alpha_mode == AlphaMode::PreMultiplied;
            PixelLayout::from_dxgi(extended.dxgi_format)?
        } else if let Some(FourCC(code)) = dds.header.spf.fourcc {
            is_premultiplied = matches!(code, FourCC::DXT2 | FourCC::DXT4);
            PixelLayout::from_four_cc(code)?
        } else {
            PixelLayout::Plain(MaskedFormat::read(&mut Cursor::new(pixel_format))?.layout()?)
        };
        // LSLib takes such a file, and blocks that it takes are never changed.
        let is_extended_bc3 = dds.header10.is_some() && layout == PixelLayout::Blocks(Bc3);
        Ok(Self {
            size,
            mips: 1,
            layout,
            needs_straightening: is_premultiplied && !is_extended_bc3,
            is_premultiplied,
            header_bytes,
        })
    }

    fn count_mips(
        &mut self,
        file: &(impl ReadAt + ?Sized),
        is_count_flagged: bool,
    ) -> Result<(), FormatError> {
        let stated = file.u32("the header", MIP_COUNT_AT)?;
        let mut stated = stated.clamp(1, self.size.full_mip_count());
        // Some tools write a count without its flag, and others leave junk there.
        if !is_count_flagged && self.offset(stated) > file.size() {
            stated = 1;
        }
        let is_whole = |mip: &Mip| self.offset(mip + 1) <= file.size();
        let whole = (0..stated).take_while(is_whole).count() as Mip;
        let lacks_only_tail = self.size.halved(whole).shorter_side() < SHORTEST_NEEDED_SIDE;
        require!(
            whole == stated || whole > 0 && lacks_only_tail,
            "the file is cut off: it has {} of the {} bytes that its header calls for. Save it \
            again.",
            file.size(),
            self.offset(stated)
        );
        self.mips = whole;
        Ok(())
    }

    /// Many headers have a wrong pitch, so it is believed only if the file has room for it.
    fn check_pitch(&self, pitch: Option<u32>, file_size: u64) -> Result<(), FormatError> {
        let (PixelLayout::Plain(_), Some(pitch)) = (self.layout, pitch) else {
            return Ok(());
        };
        let padded_bytes = u64::from(pitch) * u64::from(self.size.height);
        let padding = padded_bytes.saturating_sub(self.layout.byte_count(self.size));
        require!(
            padding == 0 || self.offset(self.mips) + padding > file_size,
            "its rows are padded, which vtex does not read. Save it as BC3 (DXT5) or PNG."
        );
        Ok(())
    }

    pub(super) fn offset(&self, mip: Mip) -> u64 {
        let finer = (0..mip).map(|finer| self.layout.byte_count(self.size.halved(finer)));
        self.header_bytes + finer.sum::<u64>()
    }

    pub fn format_name(&self) -> &'static str {
        match self.layout {
            PixelLayout::Blocks(format) | PixelLayout::SignedBlocks(format) => format.name(),
            PixelLayout::Plain(_) => "uncompressed DDS",
        }
    }

    /// Whether its blocks can go into a set as they are.
    pub fn is_bc3(&self) -> bool {
        self.is_in(Bc3)
    }

    /// That in which its mips can be had as they are.
    pub fn format(&self) -> Option<BlockFormat> {
        match self.layout {
            PixelLayout::Blocks(format) => Some(format),
            PixelLayout::Plain(_) => Some(BlockFormat::Uncompressed),
            PixelLayout::SignedBlocks(_) => None,
        }
    }

    /// Whether it has blocks of `format`, which can be taken as they are.
    pub fn is_in(&self, format: BlockFormat) -> bool {
        self.format() == Some(format) && !self.needs_straightening
    }

    pub fn has_blocks(&self) -> bool {
        matches!(self.layout, PixelLayout::Blocks(_))
    }

    pub fn is_premultiplied_bc3(&self) -> bool {
        self.is_bc3() && self.is_premultiplied
    }

    pub fn is_bc5(&self) -> bool {
        matches!(
            self.layout,
            PixelLayout::Blocks(Bc5) | PixelLayout::SignedBlocks(Bc5)
        )
    }
}

fn check_is_one_picture(dds: &Dds) -> Result<(), FormatError> {
    let mut is_cube = dds.header.caps2.contains(Caps2::CUBEMAP);
    let mut is_deep = dds.header.caps2.contains(Caps2::VOLUME);
    let mut is_array = false;
    if let Some(extended) = &dds.header10 {
        is_cube |= extended.misc_flag.contains(MiscFlag::TEXTURECUBE);
        is_deep |= extended.resource_dimension == D3D10ResourceDimension::Texture3D;
        is_array = extended.array_size > 1;
    }
    require!(
        !is_cube,
        "it is a cube map. Save one face as a plain 2D texture."
    );
    require!(
        !is_array,
        "it is a texture array. Save one slice as a plain 2D texture."
    );
    require!(
        !is_deep || dds.header.depth <= Some(1),
        "it is a volume texture. Save one slice as a plain 2D texture."
    );
    Ok(())
}
