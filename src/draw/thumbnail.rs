//! Layers as people expect to see them.

use crate::Result;
use crate::geometry::{Mip, Pixels, Size};
use crate::texture::normals::computed_z;
use crate::texture::{FullChain, Mips, Picture};
use crate::tileset::Layer;

/// `size`, scaled so that its longer side is `side`.
pub fn fitted(size: Size<Pixels>, side: u32) -> Size<Pixels> {
    let longer_side = u64::from(size.longer_side().max(1));
    let scale = |length: u32| (u64::from(length) * u64::from(side) / longer_side).max(1) as u32;
    Size::new(scale(size.width), scale(size.height))
}

/// The coarsest mip that is at least `side` pixels long, or else the first, made fit to look at.
pub fn thumbnail(mips: &dyn Mips, layer: &Layer, side: u32) -> Result<Picture> {
    let size = mips.size();
    let is_large_enough = |&mip: &Mip| size.halved(mip).longer_side() >= side;
    let mip = (0..size.full_mip_count())
        .rfind(is_large_enough)
        .unwrap_or(0);
    let mut picture = if mip < mips.count() {
        Picture::decode(mips, mip)?
    } else {
        Picture::decode(
            &FullChain::new(Box::new(mips), layer.data_type.into(), &())?,
            mip,
        )?
    };
    // Alpha is data, so nothing is drawn as transparent.
    let normal = |x, y| [x, y, computed_z(x, y), u8::MAX];
    if layer.has_x_in_alpha() {
        picture.map(|[_, y, _, x]| normal(x, y));
    } else if layer.is_normal_map() {
        picture.map(|[x, y, ..]| normal(x, y));
    } else {
        picture.map(|[r, g, b, _]| [r, g, b, u8::MAX]);
    }
    Ok(picture)
}
