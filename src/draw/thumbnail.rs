//! Layers as people expect to see them.

use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{Pixels, Size};
use crate::texture::{FullChain, Mips, Picture};
use crate::tileset::Layer;

/// `size`, scaled so that its longer side is `side`.
pub fn fitted(size: Size<Pixels>, side: u32) -> Size<Pixels> {
    let scale = |length: u32| {
        (u64::from(length) * u64::from(side) / u64::from(size.longer_side().max(1))).max(1) as u32
    };
    Size::new(scale(size.width), scale(size.height))
}

/// The coarsest mip that has at least `side` pixels on its longer side, or the first, made fit to look at.
pub fn thumbnail(mips: Box<dyn Mips + '_>, layer: &Layer, side: u32) -> Result<Picture> {
    let size = mips.size();
    let mip = (0..size.full_mip_count())
        .rfind(|&mip| size.halved(mip).longer_side() >= side)
        .unwrap_or(0);
    let mut picture = match mip < mips.count() {
        true => Picture::decode(&*mips, mip)?,
        false => Picture::decode(&FullChain::streaming(mips, layer.data_type.into())?, mip)?,
    };
    // The game keeps a normal's X in alpha. Other alpha is data too, so nothing is drawn as transparent.
    let x_channel = if layer.format == BlockFormat::Bc3 && !layer.data_type.is_tangent_normal() {
        3
    } else {
        0
    };
    let is_normal_map = layer.is_normal_map();
    for pixel in picture.pixels_mut() {
        let [r, g, b, _] = *pixel;
        *pixel = if is_normal_map {
            [pixel[x_channel], g, normal_z(pixel[x_channel], g), u8::MAX]
        } else {
            [r, g, b, u8::MAX]
        };
    }
    Ok(picture)
}

fn normal_z(x: u8, y: u8) -> u8 {
    let [x, y] = [x, y].map(|value| f32::from(value) / 127.5 - 1.0);
    ((1.0 - x * x - y * y).max(0.0).sqrt() * 127.5 + 127.5).round() as u8
}
