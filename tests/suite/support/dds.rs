//! DDS files, byte by byte.

pub const FOURCC: u32 = 0x4;

/// A header. `pixel_format` is its flags, FourCC, bits a pixel and four masks.
pub fn header(width: u32, height: u32, mips: u32, pixel_format: [u32; 7]) -> Vec<u8> {
    let mut words = [0; 32];
    words[..8].copy_from_slice(&[
        u32::from_le_bytes(*b"DDS "),
        124,
        0x2_1007,
        height,
        width,
        0,
        0,
        mips,
    ]);
    words[19] = 32;
    words[20..27].copy_from_slice(&pixel_format);
    words[27] = 0x40_1008;
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn classic(width: u32, height: u32, mips: u32, fourcc: &[u8; 4]) -> Vec<u8> {
    header(
        width,
        height,
        mips,
        [FOURCC, u32::from_le_bytes(*fourcc), 0, 0, 0, 0, 0],
    )
}

pub fn extended(width: u32, height: u32, mips: u32, dxgi: u32, array_size: u32) -> Vec<u8> {
    let more = [dxgi, 3, 0, array_size, 0]
        .into_iter()
        .flat_map(u32::to_le_bytes);
    classic(width, height, mips, b"DX10")
        .into_iter()
        .chain(more)
        .collect()
}

fn blocks_across(side: u32, mip: u32) -> usize {
    (side >> mip).max(1).div_ceil(4) as usize
}

/// BC3 with all mips: noise that compresses about as textures do, and a flat band for duplicate
/// tiles.
pub fn bc3(width: u32, height: u32, seed: u64) -> Vec<u8> {
    let mips = width.max(height).ilog2() + 1;
    let mut file = classic(width, height, mips, b"DXT5");
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    for mip in 0..mips {
        let columns = blocks_across(width, mip);
        let rows = blocks_across(height, mip);
        for block in 0..columns * rows {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            let is_flat = rows >= 8 && block / columns >= rows / 4;
            file.extend([128, 128, 0, 0, 0, 0, 0, 0]);
            file.extend(
                if is_flat && seed.is_multiple_of(3) {
                    0x1234_1234
                } else {
                    state & 0xFFFF_FFFF_0803_1061
                }
                .to_le_bytes(),
            );
        }
    }
    file
}

#[derive(Debug, PartialEq)]
pub struct Dds {
    pub width: u32,
    pub height: u32,
    /// The FourCC, or the DXGI format's number.
    pub format: String,
    pub mips: Vec<Vec<u8>>,
}

/// Parses a file of blocks, and asserts that it is exactly as long as its header says.
pub fn parse(file: &[u8]) -> Dds {
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap());
    let height = word(12);
    let width = word(16);
    let is_extended = &file[84..88] == b"DX10";
    let format = if is_extended {
        word(128).to_string()
    } else {
        String::from_utf8_lossy(&file[84..88]).into_owned()
    };
    let block = if ["DXT1", "71", "80"].contains(&format.as_str()) {
        8
    } else {
        16
    };
    let mut rest = &file[if is_extended { 148 } else { 128 }..];
    let mut take = |mip| {
        rest.split_off(..blocks_across(width, mip) * blocks_across(height, mip) * block)
            .unwrap()
            .to_vec()
    };
    let mips = (0..word(28).max(1)).map(&mut take).collect();
    assert!(rest.is_empty(), "{} bytes follow the last mip", rest.len());
    Dds {
        width,
        height,
        format,
        mips,
    }
}

/// The first pixel of a BC3 mip.
pub fn first_pixel(mip: &[u8]) -> [u8; 4] {
    let mut pixels = [0; 64];
    bcdec_rs::bc3(&mip[..16], &mut pixels, 16);
    [pixels[0], pixels[1], pixels[2], pixels[3]]
}

#[track_caller]
pub fn assert_near(found: [u8; 4], expected: [u8; 4], what: &str) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2),
        "{what}: {found:?} is not {expected:?}"
    );
}

/// `header`, and every mip of a square whose `pixel` is given for each place from 0 to 1.
pub fn of_pixels(
    header: Vec<u8>,
    format: vtex::format::BlockFormat,
    side: u32,
    pixel: impl Fn(f32, f32) -> [u8; 4],
) -> Vec<u8> {
    let mut blocks = Vec::new();
    for side in (0..=side.ilog2()).map(|mip| side >> mip) {
        let across = side.div_ceil(4);
        let place = |pixels: u32| (pixels.min(side - 1) as f32 + 0.5) / side as f32;
        blocks.extend((0..across * across).map(|block| {
            std::array::from_fn(|at| {
                pixel(
                    place(block % across * 4 + at as u32 % 4),
                    place(block / across * 4 + at as u32 / 4),
                )
            })
        }));
    }
    let mut bytes = vec![0; blocks.len() * format.block_bytes()];
    vtex::internals::encode_blocks(format, &blocks, &mut bytes);
    [header, bytes].concat()
}
