//! What programs put into a DDS header against its rules.

use crate::format::{FormatError, require};

const HEADER_SIZE_AT: usize = 4;
const HEIGHT_AT: usize = 12;
const WIDTH_AT: usize = 16;
const WRITER_AT: usize = 32;
const RECODING_AT: usize = 44;
pub const PIXEL_FORMAT_AT: usize = 76;
const PIXEL_FLAGS_AT: usize = 80;
const FOUR_CC_AT: usize = 84;
const PIXEL_BITS_AT: usize = 88;
const DIMENSION_AT: usize = 132;
const ALPHA_MODE_AT: usize = 144;

const HAS_FOUR_CC: u32 = 0x4;
/// Alpha alone, RGB, or grey.
const HAS_MASKS: u32 = 0x2 | 0x40 | 0x2_0000;
const TEXTURE_2D: u32 = 3;
const LAST_DIMENSION: u32 = 4;
const ALPHA_MODE_BITS: u32 = 0x7;
const LAST_ALPHA_MODE: u32 = 4;

/// GIMP can store other things than colours in BC3, and marks that in the spare fields.
pub fn check_is_not_recoded(header: &[u8]) -> Result<(), FormatError> {
    let recoding = match &header[RECODING_AT..][..4] {
        b"YCG1" => "YCoCg",
        b"YCG2" => "YCoCg scaled",
        b"AEXP" => "Alpha Exponent",
        _ => return Ok(()),
    };
    require!(
        !header[WRITER_AT..].starts_with(b"GIMP-DDS"),
        "GIMP saved it as {recoding}, which would have wrong colours in the game. Export it again \
        with the compression BC3 / DXT5, or as PNG."
    );
    Ok(())
}

/// For the fields that change nothing, which `ddsfile` minds and LSLib does not.
pub fn set_odd_fields_right(header: &mut [u8], file_bytes: u64) {
    let (words, _) = header.as_chunks_mut::<4>();
    let get = |at: usize| {
        words
            .get(at / 4)
            .map_or(0, |word| u32::from_le_bytes(*word))
    };

    let mut flags = get(PIXEL_FLAGS_AT);
    let pixels = u64::from(get(WIDTH_AT)) * u64::from(get(HEIGHT_AT));
    let masked_bytes = pixels.saturating_mul((get(PIXEL_BITS_AT) / 8).into());
    let may_be_masked = flags & HAS_MASKS != 0 && (1..file_bytes).contains(&masked_bytes);
    if get(FOUR_CC_AT).to_le_bytes().starts_with(b"DX") && !may_be_masked {
        flags |= HAS_FOUR_CC;
    }
    let dimension = Some(get(DIMENSION_AT)).filter(|&number| number <= LAST_DIMENSION);
    let alpha_mode =
        Some(get(ALPHA_MODE_AT) & ALPHA_MODE_BITS).filter(|&mode| mode <= LAST_ALPHA_MODE);

    for (at, value) in [
        (HEADER_SIZE_AT, 124),
        (PIXEL_FORMAT_AT, 32),
        (PIXEL_FLAGS_AT, flags),
        (DIMENSION_AT, dimension.unwrap_or(TEXTURE_2D)),
        (ALPHA_MODE_AT, alpha_mode.unwrap_or(0)),
    ] {
        if let Some(word) = words.get_mut(at / 4) {
            *word = value.to_le_bytes();
        }
    }
}
