//! Whatever parses must write back to bytes that then stay the same.

#![no_main]

use vtex::internals::rewrite_metadata;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(written) = rewrite_metadata(bytes) {
        assert!(rewrite_metadata(&written).unwrap() == written);
    }
});
