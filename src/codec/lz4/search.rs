//! Finds, for each position, the match that reaches furthest.
//!
//! Positions are `u16` and the tables have 2¹⁶ entries, so the hot loops need no bounds checks.

use wide::{i16x16, u8x16};

use crate::codec::table;

/// The most input that is searched at once.
pub const WINDOW: usize = POSITIONS - 4 * BLOCK;
pub const POSITIONS: usize = 1 << 16;
const BLOCK: usize = 16;
/// Room before the input, so that a compare may start a block early.
const LEAD: usize = BLOCK;
const COLUMN_BITS: u32 = 12;
const SEAM_BITS: u32 = 13;
/// How many earlier places with the same four bytes are tried.
const DEPTH: usize = 16;
/// Four bytes that the block before had too are most likely everywhere, so a long walk would learn
/// little.
const COMMON_DEPTH: usize = 4;
/// A block's last byte, and the next one's alpha and colour endpoints. Where alpha is flat this is
/// the usual best match, yet each four bytes of it are too common for the chains to find it.
const SEAM: std::ops::Range<usize> = 15..28;

/// A match's end in the high half and its distance in the low, so that the greater reaches further.
#[derive(Clone, Copy, Default)]
pub struct Reach(u32);

impl Reach {
    #[inline(always)]
    fn further(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    pub fn end(self) -> u32 {
        self.0 >> 16
    }

    #[inline(always)]
    pub fn distance(self) -> u16 {
        self.0 as u16
    }
}

/// How many bytes are equal before two positions, and from them on.
#[derive(Clone, Copy)]
struct Likeness {
    back: usize,
    forward: usize,
}

pub struct Searcher {
    input: Box<PaddedWindow>,
    /// By column of the block and hash of four bytes: where they last were.
    latest: Box<[u16; BLOCK << COLUMN_BITS]>,
    /// By position: the last earlier one in its column with the same hash, or 0.
    earlier: Box<[u16; POSITIONS]>,
    /// By block: a bit for each column that has an earlier position.
    repeats: Box<[u16; POSITIONS / BLOCK + 1]>,
    reach: Box<[Reach; POSITIONS]>,
}

type PaddedWindow = [u8; LEAD + POSITIONS + 2 * BLOCK];

impl Default for Searcher {
    fn default() -> Self {
        Self {
            input: table(),
            latest: table(),
            earlier: table(),
            repeats: table(),
            reach: table(),
        }
    }
}

impl Searcher {
    /// For each position of `window`, the furthest-reaching match that starts there or before.
    pub fn search(&mut self, window: &[u8]) -> &[Reach; POSITIONS] {
        let length = window.len();
        self.input[LEAD..][..length].copy_from_slice(window);
        // What the last window left must not sway this one.
        self.input[LEAD + length..][..4 * BLOCK].fill(0);
        self.reach[..length + 2 * BLOCK].fill(Reach::default());

        self.link_columns(length / BLOCK);
        self.try_seams(length);
        self.walk_chains(length);

        let mut furthest = Reach::default();
        for reach in &mut self.reach[..length] {
            furthest = furthest.further(*reach);
            *reach = furthest;
        }
        &self.reach
    }

    fn link_columns(&mut self, blocks: usize) {
        self.latest.fill(0);
        let (earlier, _) = self.earlier.as_chunks_mut::<BLOCK>();
        for (block, earlier) in earlier[..blocks].iter_mut().enumerate() {
            let start = (block * BLOCK) as u16;
            let bytes: [u8; BLOCK + 4] = load(&self.input, usize::from(start) + LEAD);
            for column in 0..BLOCK {
                let word = u32::from_le_bytes(std::array::from_fn(|at| bytes[column + at]));
                let hash = (word.wrapping_mul(0x9E37_79B1) >> (32 - COLUMN_BITS)) as usize;
                let latest = &mut self.latest[column << COLUMN_BITS | hash];
                earlier[column] = std::mem::replace(latest, start + column as u16);
            }
        }
        // In a loop of its own, as a wide load would stall on the narrow stores just before it.
        for (earlier, repeats) in earlier[..blocks].iter().zip(&mut *self.repeats) {
            let is_first = i16x16::from(earlier.map(u16::cast_signed)).simd_eq(i16x16::ZERO);
            *repeats = !is_first.to_bitmask() as u16;
        }
        self.repeats[blocks..][..2].fill(0);
    }

    fn try_seams(&mut self, length: usize) {
        self.latest[..1 << SEAM_BITS].fill(0);
        for at in (SEAM.start..length.saturating_sub(2 * BLOCK)).step_by(BLOCK) {
            let at = at as u16;
            let candidate = std::mem::replace(&mut self.latest[seam_hash(&self.input, at)], at);
            let mut likeness = compare(&self.input, at, candidate);
            // Without a branch, as half of all blocks have no candidate.
            likeness.forward = if candidate == 0 { 0 } else { likeness.forward };
            note(&mut self.reach, at, candidate, likeness);
        }
    }

    fn walk_chains(&mut self, length: usize) {
        let mut next = BLOCK;
        while next + BLOCK < length {
            let in_this_block = u32::from(self.repeats[next / BLOCK]);
            let in_next_block = u32::from(self.repeats[next / BLOCK + 1]);
            let ahead = (in_this_block | in_next_block << BLOCK) >> (next % BLOCK);
            if ahead == 0 {
                next += BLOCK;
                continue;
            }
            let at = next + ahead.trailing_zeros() as usize;
            let end = self.walk_chain(at as u16, length);
            // A match that goes further must hold the first byte that this one lacks.
            next = (at + 1).max(end.saturating_sub(3));
        }
    }

    /// Notes the matches around `at`, and returns where the furthest ends.
    #[inline(always)]
    fn walk_chain(&mut self, at: u16, length: usize) -> usize {
        let mut candidate = self.earlier[usize::from(at)];
        let is_common = usize::from(at - candidate) == BLOCK;
        let depth = if is_common { COMMON_DEPTH } else { DEPTH };
        let mut furthest = 0;
        for _ in 0..depth {
            let mut likeness = compare(&self.input, at, candidate);
            let may_go_on = (likeness.back | likeness.forward) & BLOCK != 0;
            if may_go_on {
                likeness = compare_fully(&self.input, at.into(), candidate.into(), length);
            }
            note(&mut self.reach, at, candidate, likeness);
            furthest = furthest.max(likeness.forward);
            candidate = self.earlier[usize::from(candidate)];
            if candidate == 0 {
                break;
            }
        }
        usize::from(at) + furthest
    }
}

#[inline(always)]
fn seam_hash(input: &PaddedWindow, at: u16) -> usize {
    let word = |skip: usize| u64::from_le_bytes(load(input, usize::from(at) + LEAD + skip));
    let first = word(0).wrapping_mul(0x9E37_79B1_85EB_CA87);
    let last = word(SEAM.len() - 8).wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    (first.wrapping_add(last) >> (64 - SEAM_BITS)) as usize
}

#[inline(always)]
fn note(reach: &mut [Reach; POSITIONS], at: u16, candidate: u16, likeness: Likeness) {
    let start = at - likeness.back.min(candidate.into()) as u16;
    let end = u32::from(at) + likeness.forward as u32;
    let known = &mut reach[usize::from(start)];
    *known = known.further(Reach(end << 16 | u32::from(at - candidate)));
}

#[inline(always)]
fn load<const N: usize>(input: &PaddedWindow, index: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&input[index..index + N]);
    bytes
}

/// A bit for each of 16 bytes that differ. `a` and `b` index `input`, so they include the lead.
#[inline(always)]
fn differences(input: &PaddedWindow, a: usize, b: usize) -> u16 {
    let a = u8x16::from(load::<BLOCK>(input, a));
    let b = u8x16::from(load::<BLOCK>(input, b));
    !a.simd_eq(b).to_bitmask() as u16
}

#[inline(always)]
fn equal_before(input: &PaddedWindow, at: usize, candidate: usize) -> usize {
    differences(input, at, candidate).leading_zeros() as usize
}

#[inline(always)]
fn equal_from(input: &PaddedWindow, at: usize, candidate: usize) -> usize {
    differences(input, at + LEAD, candidate + LEAD).trailing_zeros() as usize
}

/// Looks at most a block each way.
#[inline(always)]
fn compare(input: &PaddedWindow, at: u16, candidate: u16) -> Likeness {
    Likeness {
        back: equal_before(input, at.into(), candidate.into()),
        forward: equal_from(input, at.into(), candidate.into()),
    }
}

/// Looks as far as the input goes.
fn compare_fully(input: &PaddedWindow, at: usize, candidate: usize, length: usize) -> Likeness {
    Likeness {
        back: run_length(candidate, |run| {
            equal_before(input, at - run, candidate - run)
        }),
        forward: run_length(length - at, |run| {
            equal_from(input, at + run, candidate + run)
        }),
    }
}

/// Adds up blocks of equal bytes, to at most `most`. `equal_after` is given the length so far.
#[inline(always)]
fn run_length(most: usize, equal_after: impl Fn(usize) -> usize) -> usize {
    let mut run = 0;
    while run < most {
        let more = equal_after(run);
        if more < BLOCK {
            return most.min(run + more);
        }
        run += BLOCK;
    }
    most
}
