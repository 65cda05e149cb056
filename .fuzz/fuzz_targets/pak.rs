//! An archive's list, and each entry in it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vtex::internals::unpack_archive(bytes);
});
