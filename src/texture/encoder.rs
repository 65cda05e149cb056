//! From bands of pixels to mips of blocks. Each band is halved and encoded while it is at hand.
//!
//! The blocks go to a spool, not straight into tiles: the first row of tiles has the picture's last
//! rows as its border, and many files start at the bottom.

use std::ops::Range;
use std::{env, thread};

use super::Mips;
use super::band::{Band, UsualBands};
use super::light::Light;
use super::original::{Original, Painting};
use super::packed::{MipLayout, PackedMips};
use crate::format::BlockFormat;
use crate::geometry::{BLOCK_SIDE, Mip, Pixels, Point, Size};
use crate::parallel::{self, ordered_map};
use crate::storage::Spool;
use crate::{Error, Observer, Result};

/// On this many mips, a usual band is whole rows of blocks. The rest are small, and are held whole.
const BAND_MIPS: Mip = (Band::HEIGHT / BLOCK_SIDE).ilog2() + 1;
/// One thread decodes a file, and it cannot keep more than these busy.
const MAX_WORKERS: usize = 3;
/// Fewer pixels are not worth a thread.
const PIXELS_PER_WORKER: u64 = 1 << 18;
/// About what a pixel of a band takes, with its half and their blocks.
const BYTES_PER_PIXEL: u64 = 8;

pub struct MipEncoder {
    layout: MipLayout,
    light: Light,
    spool: Spool,
}

/// Whole rows of one mip.
struct BlockRows {
    mip: Mip,
    /// In pixels.
    top: u32,
    bytes: Vec<u8>,
}

struct EncodedBand {
    pixel_count: u64,
    blocks: Vec<BlockRows>,
    /// Its pixels on the next mip.
    rest: Option<Painting>,
}

impl MipEncoder {
    pub fn new(layout: MipLayout, light: Light) -> Result<Self> {
        Ok(Self {
            layout,
            light,
            spool: Spool::new(layout.byte_count())?,
        })
    }

    /// For a caller that will hold the result in memory anyway.
    pub fn in_memory(layout: MipLayout, light: Light) -> Result<Self> {
        Ok(Self {
            layout,
            light,
            spool: Spool::in_memory(layout.byte_count())?,
        })
    }

    /// A copy of `mips` that does not keep their file open.
    pub fn copy_of(mips: &dyn Mips) -> Result<PackedMips> {
        let layout = MipLayout {
            format: mips.format(),
            size: mips.size(),
            count: mips.count(),
        };
        let mut copy = Self::new(layout, Light::Linear)?;
        copy.copy(mips)?;
        Ok(copy.finish())
    }

    /// About the most memory that it takes for a file that gives `band_height` rows at once.
    pub fn memory(layout: MipLayout, band_height: u32) -> u64 {
        let rows = band_height + MAX_WORKERS as u32 * Band::HEIGHT;
        let at_hand = Size::<Pixels>::new(layout.size.width, rows.min(layout.size.height));
        BYTES_PER_PIXEL * at_hand.area() + Spool::memory(layout.byte_count())
    }

    /// Takes finished blocks: whole rows of `mip`, from the row of pixels `top` on.
    pub fn write(&mut self, mip: Mip, top: u32, blocks: &[u8]) -> Result<()> {
        let offset = self.layout.offset(mip, Point::new(0, top / BLOCK_SIDE));
        self.spool.write_at(offset, blocks)
    }

    /// Makes `mips` from the pixels of the first of them. Each of those pixels is a step.
    pub fn encode(
        &mut self,
        bands: impl Iterator<Item = Result<Band>> + Send,
        mips: Range<Mip>,
        observer: &dyn Observer,
    ) -> Result<()> {
        self.encode_over(None, bands, mips, observer)
    }

    /// The same, with the blocks of `original` wherever the pixels are its own.
    pub fn encode_over(
        &mut self,
        original: Option<&Original<'_>>,
        bands: impl Iterator<Item = Result<Band>> + Send,
        mips: Range<Mip>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let in_bands = mips.start..mips.end.min(mips.start + BAND_MIPS);
        let held_whole = in_bands.end..mips.end;
        let blank = || Band::of_size(self.layout.size.halved(held_whole.start));
        let mut rest = Painting {
            band: blank()?,
            reach: original.map(|_| blank()).transpose()?,
        };
        let workers = worker_count(self.layout.size.halved(mips.start));
        let encoder = BandEncoder {
            format: self.layout.format,
            light: self.light,
            original,
        };
        let encode = |(): &mut (), band: Result<Band>| {
            encoder.encode(encoder.painting_of(band?)?, in_bands.clone())
        };
        thread::scope(|scope| {
            for encoded in ordered_map(scope, UsualBands::new(bands), workers, workers, encode) {
                let encoded = encoded?;
                self.write_all(&encoded.blocks)?;
                if let Some(painting) = &encoded.rest {
                    rest.copy_from(painting);
                }
                observer.step(encoded.pixel_count)?;
            }
            Ok::<(), Error>(())
        })?;
        self.write_all(&encoder.encode(rest, held_whole)?.blocks)
    }

    /// Takes all the mips that `source` has, as they are.
    pub fn copy(&mut self, source: &dyn Mips) -> Result<()> {
        let mut buffer = Vec::new();
        for mip in 0..source.count() {
            for band in source.bands(mip) {
                let blocks = source.read_to(mip, band, &mut buffer)?;
                self.write(mip, band.y * BLOCK_SIDE, blocks)?;
            }
        }
        Ok(())
    }
    fn write_all(&mut self, blocks: &[BlockRows]) -> Result<()> {
        let mut all = blocks.iter();
        all.try_for_each(|rows| self.write(rows.mip, rows.top, &rows.bytes))
    }

    pub fn finish(self) -> PackedMips {
        PackedMips {
            layout: self.layout,
            file: self.spool.into_reader(),
            start: 0,
            path: env::temp_dir(),
        }
    }
}

fn worker_count(size: Size<Pixels>) -> usize {
    let worthwhile = (size.area() / PIXELS_PER_WORKER).clamp(1, MAX_WORKERS as u64);
    parallel::threads().min(worthwhile as usize)
}

struct BandEncoder<'a> {
    format: BlockFormat,
    light: Light,
    original: Option<&'a Original<'a>>,
}

impl BandEncoder<'_> {
    fn painting_of(&self, band: Band) -> Result<Painting> {
        let reach = self.original.map(|original| original.reach_of(&band));
        Ok(Painting {
            reach: reach.transpose()?,
            band,
        })
    }

    fn encode(&self, painting: Painting, mips: Range<Mip>) -> Result<EncodedBand> {
        let pixel_count = painting.band.rows.size().area();
        let mut blocks = Vec::new();
        let mut rest = Some(painting);
        for mip in mips {
            let Some(painting) = rest else { break };
            let Painting { band, reach } = &painting;
            let bytes = match self.original.zip(reach.as_ref()) {
                Some((original, reach)) => original.repaint(mip, band, reach)?,
                None => band.rows.encode(self.format),
            };
            blocks.push(BlockRows {
                mip,
                top: band.top,
                bytes,
            });
            rest = painting.halved(self.light);
        }
        Ok(EncodedBand {
            pixel_count,
            blocks,
            rest,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::BlockFormat::Bc3;
    use crate::texture::MipChain;
    use crate::texture::Picture;

    /// The plain way: each mip is halved and encoded whole.
    fn whole_mips(mut picture: Picture) -> Vec<Vec<u8>> {
        let mut mips = vec![picture.encode(Bc3)];
        while picture.size().area() > 1 {
            picture =
                picture.halved_by(|upper, lower, out| Light::Srgb.halve_rows(upper, lower, out));
            mips.push(picture.encode(Bc3));
        }
        mips
    }

    #[test]
    fn bands_of_any_height_and_order_give_the_mips_of_the_whole_picture() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let size = Size::new(random.u32(1..80), random.u32(1..200));
            let mut all = Band::blank(size, size.whole()).unwrap();
            random.fill(all.rows.pixels_mut().as_flattened_mut());
            let cut = |area| {
                let mut band = Band::blank(size, area).unwrap();
                band.copy_from(&all);
                Ok(band)
            };
            let mut bands: Vec<_> = size.whole().bands(random.u32(1..90)).map(cut).collect();
            random.shuffle(&mut bands);

            let layout = MipLayout::full(Bc3, size);
            let mut encoder = MipEncoder::new(layout, Light::Srgb).unwrap();
            encoder
                .encode(bands.into_iter(), 0..layout.count, &())
                .unwrap();
            let chain = MipChain::read_from(&encoder.finish(), Light::Srgb).unwrap();
            assert!(chain.mips().eq(&whole_mips(all.rows)), "{size}");
        }
    }
}
