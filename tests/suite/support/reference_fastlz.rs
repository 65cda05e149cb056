//! The reference C FastLZ. The benchmarks use this too.

#![allow(unsafe_code)]

pub fn compress(level: i32, input: &[u8]) -> Vec<u8> {
    // The library compares a little past the end of its input.
    let padded = [input, &[0; 16]].concat();
    let mut out = vec![0u8; input.len() + input.len() / 16 + 66];
    // SAFETY: the output has the room that the library asks for: 5% more than the input, and at
    // least 66 bytes.
    let length = unsafe {
        fastlz_sys::fastlz_compress_level(
            level,
            padded.as_ptr().cast(),
            input.len() as i32,
            out.as_mut_ptr().cast(),
        )
    };
    out.truncate(length as usize);
    out
}

/// Only for streams that an encoder made: the library does not check its input.
pub fn decompress(input: &[u8], out: &mut [u8]) -> usize {
    // SAFETY: the library writes no more than the length that it is given.
    unsafe {
        fastlz_sys::fastlz_decompress(
            input.as_ptr().cast(),
            input.len() as i32,
            out.as_mut_ptr().cast(),
            out.len() as i32,
        ) as usize
    }
}
