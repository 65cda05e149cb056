//! Three bytes of size, and a BitKnit stream.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&[low, middle, high], stream)) = bytes.split_first_chunk() {
        let size = u32::from_le_bytes([low, middle, high % 4, 0]);
        let _ = vtex::internals::decompress_bitknit(stream, size.into());
    }
});
