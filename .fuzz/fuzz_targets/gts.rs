//! Whatever parses must write back to the same model.

#![no_main]

use vtex::format::Gts;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(gts) = Gts::parse(bytes) {
        let again = Gts::parse(&gts.to_bytes().unwrap()).unwrap();
        assert!(
            again.levels == gts.levels
                && again.metadata == gts.metadata
                && again.flat_tiles == gts.flat_tiles
        );
    }
});
