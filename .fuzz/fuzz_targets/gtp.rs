//! A page file of two pages. Whatever parses must write back to the same model.

#![no_main]

use vtex::format::Gtp;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let page_size = bytes.len() as u32 / 2;
    if let Ok(gtp) = Gtp::parse(&bytes[..2 * page_size as usize], page_size) {
        assert!(Gtp::parse(&gtp.to_bytes(page_size).unwrap(), page_size).unwrap() == gtp);
    }
});
