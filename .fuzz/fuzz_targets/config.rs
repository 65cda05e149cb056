//! A sound config or mappings file must still be sound after vtex has added to it.

#![no_main]

use vtex::internals::{add_to_config, add_to_mappings, loads_in_full};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(config) = add_to_config(bytes, "a") {
        assert!(
            add_to_config(config.as_bytes(), "<\u{1}").is_some(),
            "{config}"
        );
    }
    if let Ok(mappings) = add_to_mappings(bytes, "a") {
        assert!(loads_in_full(mappings.as_bytes()), "{mappings}");
        add_to_mappings(mappings.as_bytes(), "b").unwrap();
    }
});
