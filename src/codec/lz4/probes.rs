//! Where matches are looked for.
//!
//! A probe is a run of bytes at a fixed place in each block, and finds the last earlier block that
//! has the same bytes there. Unlike a walk along hash chains, that is the same work for every
//! block, so it runs in vectors and has no branches to mispredict.
//!
//! Places count from the block's start. Its alpha is at 0..8 and its colour at 8..16, so the colour
//! of the block before is at -8..0. The longer probes are those that saved most on real art.

use std::ops::Range;

/// The bytes that probes can see of a block.
pub const FRAME: Range<i16> = -8..16;
pub const FRAME_WORDS: usize = 6;

/// Every four bytes that have some colour, and a colour's ends with its first indices.
pub const FOR_ALL: [Probe; 13] = [
    probe(-8..-3),
    probe(-8..-4),
    probe(-7..-3),
    probe(-6..-2),
    probe(-5..-1),
    probe(-4..0),
    probe(-3..1),
    probe(-2..2),
    probe(-1..3),
    probe(4..8),
    probe(5..9),
    probe(6..10),
    probe(7..11),
];

/// Where a block's alpha differs from that before it.
pub const FOR_NEW_ALPHA: [Probe; 6] = [
    probe(0..4),
    probe(1..5),
    probe(2..6),
    probe(3..7),
    probe(3..13),
    probe(7..13),
];

/// Alpha that repeats matches anyway. What counts is how much colour matches on either side of it.
pub const FOR_REPEATED_ALPHA: [Probe; 5] = [
    probe(-7..9),
    probe(-2..11),
    probe(-2..9),
    probe(-1..9),
    probe(-1..12),
];

#[derive(Clone, Copy)]
pub struct Probe {
    pub start: i16,
    /// The bits that it has of each little-endian word of the frame.
    pub masks: [u32; FRAME_WORDS],
}

const fn probe(bytes: Range<i16>) -> Probe {
    let mut masks = [0; FRAME_WORDS];
    let mut byte = bytes.start;
    while byte < bytes.end {
        let in_frame = (byte - FRAME.start) as usize;
        masks[in_frame / 4] |= 0xFF << (8 * (in_frame % 4));
        byte += 1;
    }
    Probe {
        start: bytes.start,
        masks,
    }
}
