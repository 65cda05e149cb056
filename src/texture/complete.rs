//! Mip chains made whole.

use super::light::Light;
use super::{BlockImage, Mips, Picture, WindowMut};
use crate::Result;
use crate::codec::bc;
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Point, Rect, Size};

/// The mips that a source has, untouched, and then the rest down to 1×1, computed from its last.
pub struct FullChain<'a> {
    exact: Box<dyn Mips + 'a>,
    first_resident: Mip,
    resident: Vec<BlockImage>,
}

impl<'a> FullChain<'a> {
    /// Mips from `first_resident` on are held in memory, for callers that read them often.
    pub fn new(exact: Box<dyn Mips + 'a>, first_resident: Mip, light: Light) -> Result<Self> {
        let first_resident = first_resident.min(exact.count());
        let mut resident = Vec::new();
        for mip in first_resident..exact.count() {
            resident.push(exact.image(mip)?);
        }
        resident.extend(missing_mips(&*exact, light)?);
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

fn missing_mips(exact: &dyn Mips, light: Light) -> Result<Vec<BlockImage>> {
    let last = exact.count() - 1;
    let mut size = exact.size().halved(last);
    if size.area() == 1 {
        return Ok(Vec::new());
    }
    if exact.format() != BlockFormat::Bc6h {
        let next = Picture::decode_halved(exact, last, light)?;
        return Ok(next.into_mips(exact.format(), light));
    }
    let mut mips = Vec::new();
    let mut image = exact.image(last)?;
    while size.area() > 1 {
        image = halved_hdr(&image, size);
        size = size.halved(1);
        mips.push(image.clone());
    }
    Ok(mips)
}

/// BC6H would be clipped by 8-bit pictures, so it is averaged as floats.
fn halved_hdr(image: &BlockImage, size: Size<Pixels>) -> BlockImage {
    let format = BlockFormat::Bc6h;
    let mut half = BlockImage::zeroed(size.halved(1).blocks(), format);
    let outs = half.bytes.chunks_mut(format.block_bytes());
    for (block, out) in half.size.whole().points().zip(outs) {
        let texels = std::array::from_fn(|at| {
            let x = block.x * BLOCK_SIDE + at as u32 % BLOCK_SIDE;
            let y = block.y * BLOCK_SIDE + at as u32 / BLOCK_SIDE;
            let mut mean = [0.0; 3];
            for point in Rect::new(2 * x, 2 * y, 2, 2).points() {
                for (sum, value) in mean.iter_mut().zip(hdr_pixel(image, size, point)) {
                    *sum += value;
                }
            }
            mean.map(|sum| sum / 4.0)
        });
        bc::encode_hdr(&texels, out);
    }
    half
}

/// The pixel at `point`, or past the edge the nearest one.
fn hdr_pixel(image: &BlockImage, size: Size<Pixels>, point: Point<Pixels>) -> [f32; 3] {
    let x = point.x.min(size.width - 1);
    let y = point.y.min(size.height - 1);
    let (blocks, _) = image.bytes.as_chunks::<16>();
    let block = image
        .size
        .index_of(Point::new(x / BLOCK_SIDE, y / BLOCK_SIDE));
    let within = y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE;
    bc::decode_hdr(&blocks[block])[within as usize]
}
