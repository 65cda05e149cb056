//! A mesh file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vtex::internals::meshes(bytes);
});
