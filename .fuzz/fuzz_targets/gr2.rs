//! A mesh file.

#![no_main]

use std::ops::Range;

const CHECKSUM: Range<usize> = 40..44;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    // With no checksum, the damage gets to the records.
    if let Some(checksum) = bytes.get_mut(CHECKSUM) {
        checksum.fill(0);
    }
    let _ = vtex::internals::meshes(&bytes);
});
