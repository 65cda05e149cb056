//! Our LZ4 encoder and our FastLZ codec, against the reference C libraries.

use proptest::prelude::*;
use vtex::internals::{Compressor, Encoders, Method, SLACK, decompress};

use crate::round_trip::seeded;
use crate::support::{dds, reference_fastlz};

fn compressed(compressor: Compressor, encoders: &mut Encoders, input: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    compressor.compress(encoders, input, &mut out);
    assert!(
        out.len() <= compressor.bound(input.len()),
        "{compressor:?} grew {} bytes to {}",
        input.len(),
        out.len()
    );
    out
}

/// Checks both directions, and returns the sizes from our LZ4 and our FastLZ.
pub fn check_against_references(encoders: &mut Encoders, input: &[u8]) -> [usize; 2] {
    let lz4 = compressed(Compressor::Lz4Small, encoders, input);
    // liblz4 enforces the rules for a block's end when the output fits exactly.
    let mut out = vec![0; input.len()];
    assert_eq!(lzzzz::lz4::decompress(&lz4, &mut out).unwrap(), input.len());
    assert!(out == input);

    let fastlz = compressed(Compressor::FastLz, encoders, input);
    assert_eq!(reference_fastlz::decompress(&fastlz, &mut out), input.len());
    assert!(out == input);

    for level in [1, 2].into_iter().filter(|_| input.len() >= 16) {
        let mut out = vec![0; input.len() + SLACK];
        assert_eq!(
            decompress(
                Method::FastLz,
                &reference_fastlz::compress(level, input),
                &mut out
            )
            .unwrap(),
            input.len()
        );
        assert!(out[..input.len()] == *input, "level {level}");
    }
    [lz4.len(), fastlz.len()]
}

/// Runs of noise, of few values and of copies, at distances on and off the 16-byte grid.
fn inputs() -> impl Strategy<Value = Vec<u8>> {
    (
        any::<u64>(),
        prop_oneof![1..100usize, 100..30_000usize, 60_000..200_000usize],
    )
        .prop_map(|(seed, length)| {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut bytes = vec![0u8];
            while bytes.len() < length {
                let longest = [8, 40, 600, 70_000][random.usize(..7) / 2];
                let farthest = [16, 300, 9000, 80_000][random.usize(..4)];
                let kind = random.u8(..5);
                let distance = random.usize(1..=farthest);
                for _ in 0..random.usize(1..longest) {
                    let distance = if kind == 4 {
                        distance
                    } else {
                        distance.next_multiple_of(16)
                    };
                    bytes.push(match bytes.len().checked_sub(distance) {
                        Some(from) if kind >= 2 => bytes[from],
                        _ => random.u8(..) & if kind == 0 { 0xFF } else { 1 },
                    });
                }
            }
            bytes.truncate(length);
            bytes
        })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_references_agree_on_any_input(input in inputs()) {
        check_against_references(&mut Encoders::default(), &input);
    }

    #[test]
    fn output_does_not_depend_on_what_was_compressed_before(earlier in inputs(), input in inputs()) {
        for compressor in [Compressor::Lz4Small, Compressor::FastLz] {
            let mut used = Encoders::default();
            compressed(compressor, &mut used, &earlier);
            prop_assert!(compressed(compressor, &mut used, &input) == compressed(compressor, &mut Encoders::default(), &input));
        }
    }
}

#[test]
fn flat_and_random_inputs_of_awkward_lengths_survive() {
    let mut encoders = Encoders::default();
    let mut random = fastrand::Rng::with_seed(1);
    for length in (1..70)
        .chain(65_460..65_490)
        .chain([65_536, 130_944, 300_000])
    {
        check_against_references(&mut encoders, &vec![0; length]);
        check_against_references(
            &mut encoders,
            &std::iter::repeat_with(|| random.u8(..))
                .take(length)
                .collect::<Vec<_>>(),
        );
    }
}

#[test]
fn tiles_come_out_as_small_as_from_the_references() {
    let sample =
        include_bytes!("../../samples/Heraldry/Public/Heraldry/Assets/Textures/Banner_NM.dds");
    for file in [&sample[..], &dds::bc3(512, 512, 1)] {
        assert_no_larger(file[128..].chunks_exact(25_920));
    }
}

/// Our LZ4 may be at most 2% over HC 6, and our FastLZ not at all over the reference.
pub fn assert_no_larger<'a>(tiles: impl Iterator<Item = &'a [u8]>) {
    let mut encoders = Encoders::default();
    let mut sizes = [0; 4];
    for tile in tiles {
        let [lz4, fastlz] = check_against_references(&mut encoders, tile);
        let hc = lzzzz::lz4_hc::compress_to_vec(tile, &mut Vec::new(), 6).unwrap();
        sizes
            .iter_mut()
            .zip([lz4, hc, fastlz, reference_fastlz::compress(2, tile).len()])
            .for_each(|(sum, size)| *sum += size);
    }
    assert!(
        sizes[0] > 0 && sizes[0] * 100 <= sizes[1] * 102 && sizes[2] <= sizes[3],
        "{sizes:?}"
    );
}

#[test]
fn damaged_fastlz_is_refused() {
    let streams: [&[u8]; 5] = [
        &[],
        &[0x40, 1],
        &[5, 1, 2],
        &[0, 1, 0x20, 9],
        &[0x20, 1, 0xE0, 255, 255, 0, 0],
    ];
    for stream in streams {
        assert!(
            decompress(Method::FastLz, stream, &mut [0; 100 + SLACK]).is_err(),
            "{stream:?}"
        );
    }
}
