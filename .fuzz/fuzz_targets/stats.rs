//! A file such as `Armor.txt`.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = vtex::internals::count_stats(text);
});
