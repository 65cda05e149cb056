//! Texts, as `.loca` and as XML.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vtex::internals::read_loca(bytes, |_, _| {});
    let _ = vtex::internals::read_loca_xml(bytes, |_, _| {});
    if let Ok(loca) = vtex::internals::compile_loca(&String::from_utf8_lossy(bytes)) {
        assert!(vtex::internals::read_loca(&loca, |_, _| {}).is_ok());
    }
});
