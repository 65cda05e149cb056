//! Halves of blocks that are all one value.

use std::sync::LazyLock;

/// The alpha half of BC3, or a channel of BC4 or BC5.
pub fn channel(value: u8) -> [u8; 8] {
    [value, value, 0, 0, 0, 0, 0, 0]
}

pub fn color_half(first: u16, second: u16, indices: u32) -> [u8; 8] {
    (u64::from(first) | u64::from(second) << 16 | u64::from(indices) << 32).to_le_bytes()
}

/// The colour half with both endpoints at the nearest 5:6:5 colour.
pub fn rounded_color(rgb: [u8; 3]) -> [u8; 8] {
    let [r, g, b] = rgb.map(u16::from);
    let color = ((r * 31 + 127) / 255) << 11 | ((g * 63 + 127) / 255) << 5 | ((b * 31 + 127) / 255);
    color_half(color, color, 0)
}

/// The colour half that mixes two endpoints to get within one step of `rgb`.
///
/// The general encoder is up to four steps off, which tilts a flat normal map.
pub fn closest_color(rgb: [u8; 3]) -> [u8; 8] {
    static FIVE_BITS: LazyLock<[[u16; 2]; 256]> = LazyLock::new(|| endpoints_by_value(5));
    static SIX_BITS: LazyLock<[[u16; 2]; 256]> = LazyLock::new(|| endpoints_by_value(6));
    let [r, g, b] = rgb.map(usize::from);
    let [near, far] =
        [0, 1].map(|end| FIVE_BITS[r][end] << 11 | SIX_BITS[g][end] << 5 | FIVE_BITS[b][end]);
    // The greater endpoint goes first, so that the half means the same to a BC1 decoder.
    if near >= far {
        color_half(near, far, 0xAAAA_AAAA)
    } else {
        color_half(far, near, 0xFFFF_FFFF)
    }
}

/// For each value, the endpoints whose two-to-one mix is closest to it.
fn endpoints_by_value(bits: u32) -> [[u16; 2]; 256] {
    let most = (1 << bits) - 1;
    std::array::from_fn(|value| {
        // Neighbouring endpoints reach every third of a step, and leave decoders the least to disagree on.
        let thirds = (value as u16 * 3 * most + 127) / 255;
        let near = (thirds + 1) / 3;
        [near, thirds - 2 * near]
    })
}
