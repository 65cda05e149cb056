//! Mip chains made whole.

use super::encoder::MipEncoder;
use super::light::Light;
use super::packed::{MipLayout, PackedMips};
use super::{BAND_ROWS, Band, BlockImage, Mips, WindowMut};
use crate::codec::bc;
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Blocks, Mip, Pixels, Point, Rect, Size};
use crate::{Observer, Result};

/// The mips that a source has, untouched, and then the rest down to 1×1, computed from its last.
pub struct FullChain<'a> {
    exact: Box<dyn Mips + 'a>,
    computed: Option<PackedMips>,
    /// The last mips, once more.
    resident: Vec<BlockImage>,
}

impl<'a> FullChain<'a> {
    /// Each pixel of the first computed mip is a step.
    pub fn new(exact: Box<dyn Mips + 'a>, light: Light, observer: &dyn Observer) -> Result<Self> {
        let is_whole = exact.count() >= exact.size().full_mip_count();
        let computed = (!is_whole).then(|| missing_mips(&*exact, light, observer));
        Ok(Self {
            computed: computed.transpose()?,
            exact,
            resident: Vec::new(),
        })
    }

    /// Holds the mips from `first` on in memory, for callers that read them often.
    pub fn hold_from(&mut self, first: Mip) -> Result<()> {
        let images = (first..self.count()).map(|mip| self.image(mip));
        self.resident = images.collect::<Result<_>>()?;
        Ok(())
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
        self.size().full_mip_count()
    }

    fn read(&self, mip: Mip, mut out: WindowMut<'_>) -> Result<()> {
        let first_resident = self.count() - self.resident.len() as Mip;
        if let Some(at) = mip.checked_sub(first_resident) {
            out.copy_from(self.resident[at as usize].window());
            return Ok(());
        }
        match self
            .computed
            .as_ref()
            .zip(mip.checked_sub(self.exact.count()))
        {
            Some((computed, mip)) => computed.read(mip, out),
            None => self.exact.read(mip, out),
        }
    }

    fn bands(&self, mip: Mip) -> Vec<Rect<Blocks>> {
        if mip < self.exact.count() {
            self.exact.bands(mip)
        } else {
            self.area(mip).bands(BAND_ROWS).collect()
        }
    }
}

fn missing_mips(exact: &dyn Mips, light: Light, observer: &dyn Observer) -> Result<PackedMips> {
    let last = exact.count() - 1;
    let layout = MipLayout::full(exact.format(), exact.size().halved(last + 1));
    let mut encoder = MipEncoder::new(layout, light)?;
    if exact.format() == BlockFormat::Bc6h {
        let mut image = exact.image(last)?;
        for mip in 0..layout.count {
            image = halved_hdr(&image, exact.size().halved(last + mip));
            encoder.write(mip, 0, &image.bytes)?;
        }
    } else {
        let halved = |area| {
            let band = Band::decode(exact, last, area);
            band.map(|band| band.halved(light)).transpose()
        };
        let bands = exact.bands(last).into_iter().filter_map(halved);
        encoder.encode(bands, 0..layout.count, observer)?;
    }
    Ok(encoder.finish())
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
