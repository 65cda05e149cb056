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
/// How many earlier places with the same four bytes are tried.
const DEPTH: usize = 16;
/// Four bytes that the block before had too are most likely everywhere, so a long walk would learn little.
const COMMON_DEPTH: usize = 4;
/// A block's last byte, and the next one's alpha and colour endpoints. Where alpha is flat this is the usual
/// best match, yet each four bytes of it are too common for the chains to find it.
const SEAM: std::ops::Range<usize> = 15..28;

/// Where a match ends in the high half, and its distance in the low, so that the greater reaches further.
pub type Reach = u32;

pub struct Searcher {
    input: Box<Input>,
    /// By column of the block and hash of four bytes: where they last were.
    latest: Box<[u16; BLOCK << COLUMN_BITS]>,
    /// By position: the last earlier one in its column with the same hash, or 0.
    earlier: Box<[u16; POSITIONS]>,
    /// By block: a bit for each column that has an earlier position.
    repeats: Box<[u16; POSITIONS / BLOCK + 1]>,
    reach: Box<[Reach; POSITIONS]>,
}

type Input = [u8; LEAD + POSITIONS + 2 * BLOCK];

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
        self.reach[..length + 2 * BLOCK].fill(0);

        self.link_columns(length / BLOCK);
        self.try_seams(length);
        self.walk_chains(length);

        let mut furthest = 0;
        for reach in &mut self.reach[..length] {
            furthest = furthest.max(*reach);
            *reach = furthest;
        }
        &self.reach
    }

    fn link_columns(&mut self, blocks: usize) {
        self.latest.fill(0);
        let earlier = self.earlier.as_chunks_mut::<BLOCK>().0;
        for (block, earlier) in earlier[..blocks].iter_mut().enumerate() {
            let start = (block * BLOCK) as u16;
            let bytes: [u8; BLOCK + 4] = load(&self.input, usize::from(start) + LEAD);
            for column in 0..BLOCK {
                let word = u32::from_le_bytes(std::array::from_fn(|at| bytes[column + at]));
                let hash = (word.wrapping_mul(0x9E37_79B1) >> (32 - COLUMN_BITS)) as usize;
                earlier[column] = std::mem::replace(
                    &mut self.latest[column << COLUMN_BITS | hash],
                    start + column as u16,
                );
            }
        }
        // In a loop of its own, as a wide load would stall on the narrow stores just before it.
        for (earlier, repeats) in earlier[..blocks].iter().zip(&mut *self.repeats) {
            *repeats = !i16x16::from(earlier.map(u16::cast_signed))
                .simd_eq(i16x16::ZERO)
                .to_bitmask() as u16;
        }
        self.repeats[blocks..][..2].fill(0);
    }

    fn try_seams(&mut self, length: usize) {
        const BITS: u32 = 13;
        self.latest[..1 << BITS].fill(0);
        for at in (SEAM.start..length.saturating_sub(2 * BLOCK)).step_by(BLOCK) {
            let at = at as u16;
            let word =
                |skip: usize| u64::from_le_bytes(load(&self.input, usize::from(at) + LEAD + skip));
            let mixed = word(0)
                .wrapping_mul(0x9E37_79B1_85EB_CA87)
                .wrapping_add(word(SEAM.len() - 8).wrapping_mul(0xC2B2_AE3D_27D4_EB4F));
            let candidate =
                std::mem::replace(&mut self.latest[(mixed >> (64 - BITS)) as usize], at);
            let (back, forward) = compare(&self.input, at, candidate);
            // Without a branch, as half of all blocks have no candidate.
            let forward = if candidate == 0 { 0 } else { forward };
            let back = back.min(usize::from(candidate));
            note(&mut self.reach, at, candidate, back, forward);
        }
    }

    fn walk_chains(&mut self, length: usize) {
        let mut next = BLOCK;
        while next + BLOCK < length {
            let repeats = u32::from(self.repeats[next / BLOCK])
                | u32::from(self.repeats[next / BLOCK + 1]) << BLOCK;
            let ahead = repeats >> (next % BLOCK);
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
        let mut furthest = 0;
        for _ in 0..if usize::from(at - candidate) == BLOCK {
            COMMON_DEPTH
        } else {
            DEPTH
        } {
            let (mut back, mut forward) = compare(&self.input, at, candidate);
            if (back | forward) & BLOCK != 0 {
                (back, forward) = extend(&self.input, at.into(), candidate.into(), length);
            }
            note(
                &mut self.reach,
                at,
                candidate,
                back.min(candidate.into()),
                forward,
            );
            furthest = furthest.max(forward);
            candidate = self.earlier[usize::from(candidate)];
            if candidate == 0 {
                break;
            }
        }
        usize::from(at) + furthest
    }
}

#[inline(always)]
fn note(reach: &mut [Reach; POSITIONS], at: u16, candidate: u16, back: usize, forward: usize) {
    let reach = &mut reach[usize::from(at - back as u16)];
    *reach = (*reach).max((Reach::from(at) + forward as Reach) << 16 | Reach::from(at - candidate));
}

#[inline(always)]
fn load<const N: usize>(input: &Input, index: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&input[index..index + N]);
    bytes
}

/// A bit for each of 16 bytes that differ. `a` and `b` index `input`, so they include the lead.
#[inline(always)]
fn differences(input: &Input, a: usize, b: usize) -> u16 {
    !u8x16::from(load::<BLOCK>(input, a))
        .simd_eq(u8x16::from(load::<BLOCK>(input, b)))
        .to_bitmask() as u16
}

/// How many bytes are equal before two positions, and from them on: at most a block each way.
#[inline(always)]
fn compare(input: &Input, at: u16, candidate: u16) -> (usize, usize) {
    let (at, candidate) = (usize::from(at), usize::from(candidate));
    let back = differences(input, at, candidate).leading_zeros();
    (
        back as usize,
        differences(input, at + LEAD, candidate + LEAD).trailing_zeros() as usize,
    )
}

/// As [`compare`], as far as the input goes.
fn extend(input: &Input, at: usize, candidate: usize, length: usize) -> (usize, usize) {
    let run = |most: usize, equal: &dyn Fn(usize) -> u32| {
        let mut run = 0;
        while run < most {
            let more = equal(run) as usize;
            if more < BLOCK {
                return most.min(run + more);
            }
            run += BLOCK;
        }
        most
    };
    let back = run(candidate, &|run| {
        differences(input, at - run, candidate - run).leading_zeros()
    });
    (
        back,
        run(length - at, &|run| {
            differences(input, at + LEAD + run, candidate + LEAD + run).trailing_zeros()
        }),
    )
}
