//! A source picture: DDS, and also TIFF, PNG and TGA, up to its last mip.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Only TGA goes by its extension.
    let path = std::env::temp_dir().join(format!("vtex-fuzz-{}.tga", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let _ = vtex::internals::load_picture(&path, 64 * 64);
});
