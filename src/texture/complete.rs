//! Mip chains made whole.

use super::light::Light;
use super::{BlockImage, Mips, Picture, WindowMut};
use crate::Result;
use crate::codec::bc;
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Rect, Size};

/// The mips that a source has, untouched, and then the rest down to 1×1, computed from its last.
pub struct FullChain<'a> {
    exact: Box<dyn Mips + 'a>,
    first_resident: Mip,
    resident: Vec<BlockImage>,
}

impl<'a> FullChain<'a> {
    /// Mips from `first_resident` on are held in memory, for callers that read them again and again.
    pub fn new(exact: Box<dyn Mips + 'a>, first_resident: Mip, light: Light) -> Result<Self> {
        let (last, full) = (exact.count() - 1, exact.size().full_mip_count());
        let first_resident = first_resident.min(last + 1);
        let mut resident = (first_resident..=last)
            .map(|mip| exact.image(mip))
            .collect::<Result<Vec<_>>>()?;
        if last + 1 < full && exact.format() == BlockFormat::Bc6h {
            resident.extend(hdr_mips_after(
                &exact.image(last)?,
                exact.size().halved(last),
            ));
        } else if last + 1 < full {
            resident.extend(
                Picture::decode_halved(&*exact, last, light)?.into_mips(exact.format(), light),
            );
        }
        Ok(Self {
            exact,
            first_resident,
            resident,
        })
    }

    /// With only the computed mips in memory.
    pub fn streaming(exact: Box<dyn Mips + 'a>, light: Light) -> Result<Self> {
        Self::new(exact, Mip::MAX, light)
    }
}

impl Mips for FullChain<'_> {
    fn format(&self) -> BlockFormat {
        self.exact.format()
    }

    fn size(&self) -> Size<Pixels> {
        self.exact.size()
    }

    fn count(&self) -> Mip {
        self.first_resident + self.resident.len() as Mip
    }

    fn read(&self, mip: Mip, mut out: WindowMut<'_>) -> Result<()> {
        let Some(at) = mip.checked_sub(self.first_resident) else {
            return self.exact.read(mip, out);
        };
        out.copy_from(self.resident[at as usize].window());
        Ok(())
    }

    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        if mip < self.exact.count() {
            self.exact.bands(mip)
        } else {
            self.area(mip).bands(super::BAND_ROWS).collect()
        }
    }
}

/// BC6H would be clipped by 8-bit pictures, so its mips are averaged as floats, each from the one before.
fn hdr_mips_after(image: &BlockImage, size: Size<Pixels>) -> Vec<BlockImage> {
    let mut mips: Vec<BlockImage> = Vec::new();
    for mip in 1..size.full_mip_count() {
        let (finer, finer_size) = (mips.last().unwrap_or(image), size.halved(mip - 1));
        let texel = |x: u32, y: u32| {
            let (x, y) = (x.min(finer_size.width - 1), y.min(finer_size.height - 1));
            let block = (y / BLOCK_SIDE * finer.size.width + x / BLOCK_SIDE) as usize;
            bc::decode_hdr(&finer.bytes.as_chunks::<16>().0[block])
                [(y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE) as usize]
        };
        let mut next = BlockImage::zeroed(size.halved(mip).blocks(), BlockFormat::Bc6h);
        for (block, out) in next.size.whole().points().zip(next.bytes.chunks_mut(16)) {
            let texels = std::array::from_fn(|at| {
                let (x, y) = (
                    2 * (block.x * BLOCK_SIDE + at as u32 % 4),
                    2 * (block.y * BLOCK_SIDE + at as u32 / 4),
                );
                let four = [
                    texel(x, y),
                    texel(x + 1, y),
                    texel(x, y + 1),
                    texel(x + 1, y + 1),
                ];
                std::array::from_fn(|channel| {
                    four.iter().map(|texel| texel[channel]).sum::<f32>() / 4.0
                })
            });
            bc::encode_hdr(&texels, out);
        }
        mips.push(next);
    }
    mips
}
