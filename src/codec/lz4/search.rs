//! Finds matches: first the long ones, by whole blocks, and then with probes in what those leave.
//!
//! Whatever touches vectors is `inline(always)`, to be compiled with the instructions that were
//! picked at run time. All of them find the same matches.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x32};

use super::BLOCK;
use super::group::{Group, HASH_BITS, Latest, PerBlock};
use super::probes::{FOR_ALL, FOR_NEW_ALPHA, FOR_REPEATED_ALPHA, FRAME, Probe};
use super::reach::Reaches;
use super::window::{Likeness, Window};
use crate::codec::table;

/// The bytes of a block's alpha, or of its colour.
const HALF: usize = BLOCK / 2;
/// So many blocks' pairs are sifted at once, into the bits of a `u64`.
const SIFTED: usize = 64;
const MAX_PROBES: usize = FOR_ALL.len();
/// A probe touches so many of those before it, and one pair is one match to them all.
const OVERLAPPING: usize = 4;

#[derive(Default)]
pub struct Searcher {
    all: Group,
    with_new_alpha: Group,
    with_repeated_alpha: Group,
    matcher: Matcher,
}

struct Matcher {
    window: Window,
    reaches: Reaches,
    latest: Latest,
    hashes: PerBlock<u32>,
    /// What each probe paired each block with.
    pairs: [PerBlock<u16>; MAX_PROBES],
}

impl Default for Matcher {
    fn default() -> Self {
        Self {
            window: Window::default(),
            reaches: Reaches::default(),
            latest: Latest::default(),
            hashes: table(),
            pairs: std::array::from_fn(|_| table()),
        }
    }
}

impl Searcher {
    pub fn search(&mut self, level: Level, input: &[u8]) -> &Reaches {
        self.matcher.window.set(input);
        self.matcher.reaches.clear(input.len());
        dispatch!(level, simd => self.search_with(simd));
        &self.matcher.reaches
    }

    #[inline(always)]
    fn search_with<S: Simd>(&mut self, simd: S) {
        self.sort_blocks(simd);
        let groups = [
            (&self.all, &FOR_ALL[..]),
            (&self.with_new_alpha, &FOR_NEW_ALPHA),
            (&self.with_repeated_alpha, &FOR_REPEATED_ALPHA),
        ];
        for (group, probes) in groups {
            if group.count > 1 {
                self.matcher.try_probes(simd, group, probes);
            }
        }
        self.matcher.reaches.spread(simd);
    }

    /// Matches whole blocks, and puts those that no long match covers into their groups.
    #[inline(always)]
    fn sort_blocks<S: Simd>(&mut self, simd: S) {
        self.all.count = 0;
        self.with_new_alpha.count = 0;
        self.with_repeated_alpha.count = 0;
        self.matcher.latest.forget_all();
        let mut covered = 0..0;
        for block in 1..self.matcher.window.length() / BLOCK {
            let start = block * BLOCK;
            if start + BLOCK > covered.end
                && let Some(matched) = self.matcher.match_block(simd, start as u16)
                && matched.end > covered.end
            {
                covered = matched;
            }
            if covered.start + HALF <= start && start + BLOCK + HALF <= covered.end {
                continue;
            }

            let window = &self.matcher.window;
            let frame = window.bytes(start.wrapping_add_signed(FRAME.start.into()));
            self.all.push(start as u16, &frame);
            if window.bytes::<HALF>(start) == window.bytes(start - BLOCK) {
                self.with_repeated_alpha.push(start as u16, &frame);
            } else {
                self.with_new_alpha.push(start as u16, &frame);
            }
        }
    }
}

impl Matcher {
    /// Notes and returns the match with the last block that has the same hash.
    #[inline(always)]
    fn match_block<S: Simd>(&mut self, simd: S, start: u16) -> Option<Range<usize>> {
        let at = usize::from(start);
        let alpha = u64::from_le_bytes(self.window.bytes(at));
        let color = u64::from_le_bytes(self.window.bytes(at + HALF));
        let hash = alpha.wrapping_mul(0x9E37_79B1_85EB_CA87);
        let hash = hash.wrapping_add(color.wrapping_mul(0xC2B2_AE3D_27D4_EB4F));
        let slot = (hash >> (u64::BITS - HASH_BITS)) as usize;
        let found = self.latest.swap(slot, start);
        let earlier = self.latest.checked(found);
        if earlier == 0 {
            return None;
        }
        let likeness = self.window.compare(simd, start, earlier);
        self.reaches.note(start, earlier, likeness);
        Some(at - likeness.back..at + likeness.forward)
    }

    /// All probes are measured on one run of blocks before the next, while that is in the cache.
    #[inline(always)]
    fn try_probes<S: Simd>(&mut self, simd: S, group: &Group, probes: &[Probe]) {
        let length = group.count.next_multiple_of(SIFTED);
        for (&probe, pairs) in probes.iter().zip(&mut self.pairs) {
            pairs[group.count..length].fill(0);
            group.pair(probe, &mut self.hashes, &mut self.latest, pairs);
        }
        // Measuring one long match again from each of its blocks would take quadratic time.
        let mut measured_until = [0; MAX_PROBES];
        let (runs, _) = group.starts[..length].as_chunks::<SIFTED>();
        for (run, starts) in runs.iter().enumerate() {
            let mut recent = [&[0; SIFTED]; OVERLAPPING];
            for (index, probe) in probes.iter().enumerate() {
                let (pairs, _) = self.pairs[index].as_chunks();
                let pairs = &pairs[run];
                let mut untried = new_pairs(simd, pairs, recent);
                recent[index % OVERLAPPING] = pairs;
                while untried != 0 {
                    let block = untried.trailing_zeros() as usize;
                    untried &= untried - 1;
                    let at = starts[block].wrapping_add_signed(probe.start);
                    let earlier = pairs[block].wrapping_add_signed(probe.start);
                    let until = &mut measured_until[index];
                    let likeness = measure(simd, &self.window, [at, earlier], until);
                    self.reaches.note(at, earlier, likeness);
                }
            }
        }
    }
}

/// Before `measured_until`, a glance must do.
#[inline(always)]
fn measure<S: Simd>(
    simd: S,
    window: &Window,
    [at, earlier]: [u16; 2],
    measured_until: &mut usize,
) -> Likeness {
    let mut likeness = window.glance(simd, at, earlier);
    if likeness.may_go_on() && usize::from(at) >= *measured_until {
        likeness = window.compare(simd, at, earlier);
        *measured_until = usize::from(at) + likeness.forward.saturating_sub(BLOCK);
    }
    likeness
}

/// A bit for each block that has a pair which none of the `recent` probes gave it.
#[inline(always)]
fn new_pairs<S: Simd>(
    simd: S,
    pairs: &[u16; SIFTED],
    recent: [&[u16; SIFTED]; OVERLAPPING],
) -> u64 {
    const LANES: usize = 32;
    let mut needless = 0;
    for first in [0, LANES] {
        let ours = u16x32::from_slice(simd, &pairs[first..][..LANES]);
        let mut is_needless = ours.simd_eq(0);
        for theirs in recent {
            is_needless |= ours.simd_eq(u16x32::from_slice(simd, &theirs[first..][..LANES]));
        }
        needless |= is_needless.to_bitmask() << first;
    }
    !needless
}
