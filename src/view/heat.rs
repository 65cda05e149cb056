//! How much two layers differ. Only their finest pixels are compared, and a pixel of a smaller mip
//! has the largest difference of those that it covers, so that a thin stroke stays in sight.

use crate::Result;
use crate::geometry::{Mip, Pixels, Point, Rect, Size};
use crate::texture::{Mips, Picture};
use crate::tileset::Layer;

/// How many rows of pixels are compared at a time.
const BAND_HEIGHT: u32 = 128;

pub struct Heat<'a> {
    /// Each with the mip that has the size of the smaller.
    sides: [(&'a dyn Mips, Mip); 2],
    pub size: Size<Pixels>,
    has_red: bool,
}

impl<'a> Heat<'a> {
    /// `None` if they differ in shape.
    pub fn between(one: &'a dyn Mips, other: &'a dyn Mips, layer: &Layer) -> Option<Self> {
        let size = std::cmp::min_by_key(one.size(), other.size(), |size| size.area());
        let side = |mips: &'a dyn Mips| {
            Some((
                mips,
                (0..mips.count()).find(|&mip| mips.size().halved(mip) == size)?,
            ))
        };
        Some(Self {
            sides: [side(one)?, side(other)?],
            size,
            has_red: !layer.has_x_in_alpha(),
        })
    }

    /// The difference in each channel, for `area` of `mip`.
    pub fn picture(&self, mip: Mip, area: Rect<Pixels>) -> Result<Picture> {
        let mut heat = Picture::new(area.size())?;
        let covered = Rect::new(
            area.x << mip,
            area.y << mip,
            area.width << mip,
            area.height << mip,
        );
        let covered = covered.intersection(self.size.whole());
        for band in covered
            .into_iter()
            .flat_map(|covered| covered.bands(BAND_HEIGHT))
        {
            let [one, other] = self
                .sides
                .map(|(mips, first)| Picture::decode_area(mips, first, band));
            let (one, other) = (one?, other?);
            let pairs = band.points().zip(one.pixels().iter().zip(other.pixels()));
            for (point, (one, other)) in pairs.filter(|(_, (one, other))| one != other) {
                let place = Point::new((point.x >> mip) - area.x, (point.y >> mip) - area.y);
                let most = &mut heat.pixels_mut()[area.size().index_of(place)];
                for channel in usize::from(!self.has_red)..most.len() {
                    most[channel] = most[channel].max(one[channel].abs_diff(other[channel]));
                }
            }
        }
        Ok(heat)
    }
}
