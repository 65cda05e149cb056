//! Any stream is decoded or refused, and any input survives the encoder.

#![no_main]

use vtex::internals::{Compressor, Encoders, Method, SLACK, decompress};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = decompress(Method::FastLz, bytes, &mut vec![0; 2000 + SLACK]);
    if !bytes.is_empty() {
        let mut stream = Vec::new();
        let mut out = vec![0; bytes.len() + SLACK];
        Compressor::FastLz.compress(&mut Encoders::default(), bytes, &mut stream);
        let length = decompress(Method::FastLz, &stream, &mut out).unwrap();
        assert!(out[..length] == *bytes);
    }
});
