//! The two 8-byte halves of a BC3 block: two ends, and for each pixel its place between them.

/// The colour half, or the alpha half. BC1 is one colour half, and BC4 and BC5 are alpha halves.
pub type Half = [u8; 8];

/// The highest code of red, green and blue in a 5:6:5 colour.
pub const TOP_CODES: [u16; 3] = [31, 63, 31];

/// From one end of a colour half to the other, there are this many steps.
pub const COLOR_STEPS: u16 = 3;

/// Every pixel one step from the start, at two bits a pixel.
const ALL_AT_ONE: u32 = 0x5555_5555;

fn packed([red, green, blue]: [u16; 3]) -> u16 {
    red << 11 | green << 5 | blue
}

/// The colour half between two 5:6:5 colours. `places` has two bits for each pixel, the first
/// lowest, which count the steps from `start`.
#[inline]
pub fn color(start: u16, end: u16, places: u32) -> Half {
    // The greater end goes first, so that the half means the same to a BC1 decoder.
    let places = match start.cmp(&end) {
        std::cmp::Ordering::Greater => places,
        std::cmp::Ordering::Equal => 0,
        std::cmp::Ordering::Less => !places,
    };
    // The format numbers the places 0, 2, 3, 1.
    let high = places >> 1 & ALL_AT_ONE;
    let low = places & ALL_AT_ONE;
    let indices = (high ^ low) << 1 | high;
    let ends = u64::from(start.max(end)) | u64::from(start.min(end)) << 16;
    (ends | u64::from(indices) << 32).to_le_bytes()
}

/// The colour half with both ends at the nearest 5:6:5 colour.
pub fn rounded_color(rgb: [u8; 3]) -> Half {
    let code = |channel: usize| (u16::from(rgb[channel]) * TOP_CODES[channel] + 127) / 255;
    let nearest = packed(std::array::from_fn(code));
    color(nearest, nearest, 0)
}

/// The colour half that mixes its ends to get as near to `rgb` as BC3 can: within 1 of 255.
///
/// The nearest 5:6:5 colour is up to 4 off, which tilts a flat normal map.
#[inline]
pub fn closest_color(rgb: [u8; 3]) -> Half {
    // A pixel is always a whole number of thirds of a code.
    let third =
        |channel: usize| (u16::from(rgb[channel]) * COLOR_STEPS * TOP_CODES[channel] + 127) / 255;
    let thirds: [u16; 3] = std::array::from_fn(third);
    // Neighbouring codes reach every third, and leave decoders the least to disagree on.
    let near = thirds.map(|third| (third + 1) / 3);
    let far = std::array::from_fn(|channel| thirds[channel] - 2 * near[channel]);
    color(packed(near), packed(far), ALL_AT_ONE)
}

/// The alpha half with these ends. `indices` has three bits for each pixel, the first lowest.
#[inline]
pub fn alpha(first: u8, second: u8, indices: u64) -> Half {
    (u64::from(first) | u64::from(second) << 8 | indices << 16).to_le_bytes()
}

/// The alpha half that is all one value.
pub fn flat_alpha(value: u8) -> Half {
    alpha(value, value, 0)
}
