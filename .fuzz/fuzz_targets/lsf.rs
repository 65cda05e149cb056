//! A bank, as `.lsf` or `.lsx`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vtex::internals::bank_resources(bytes);
    let _ = vtex::internals::rewrite_lsf(bytes);
    if let Ok(lsf) = vtex::internals::compile_lsx(&String::from_utf8_lossy(bytes)) {
        assert!(vtex::internals::rewrite_lsf(&lsf).is_ok());
    }
});
