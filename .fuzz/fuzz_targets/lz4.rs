//! Any stream is decoded or refused, and any input survives the encoder.

#![no_main]

use std::cell::RefCell;

use vtex::internals::{Compressor, Encoders, Method, SLACK, decompress};

thread_local!(static WORKSPACE: RefCell<Encoders> = RefCell::default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = decompress(Method::Lz4, bytes, &mut vec![0; 2000 + SLACK]);
    let mut stream = Vec::new();
    let mut out = vec![0; bytes.len() + SLACK];
    WORKSPACE
        .with_borrow_mut(|encoders| Compressor::Lz4Small.compress(encoders, bytes, &mut stream));
    let length = decompress(Method::Lz4, &stream, &mut out).unwrap();
    assert!(out[..length] == *bytes && stream.len() <= Compressor::Lz4Small.bound(bytes.len()));
});
