//! Texts, as `.loca` and as XML.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vtex::internals::read_loca(bytes, |_, _| {});
    let _ = vtex::internals::read_loca_xml(bytes, |_, _| {});
});
