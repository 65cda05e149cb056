//! Blocks that get the same probes, laid out word by word so that they are hashed in vectors.

use super::probes::{FRAME_WORDS, Probe};
use super::{BLOCK, POSITIONS};
use crate::codec::table;

pub const MAX_BLOCKS: usize = POSITIONS / BLOCK;
pub const HASH_BITS: u32 = 14;

/// One value for each block of a group.
pub type PerBlock<T> = Box<[T; MAX_BLOCKS]>;
/// By hash: the start of the last block that had it.
///
/// Starts are whole blocks, so their low bits are free to say in which round they were noted. That
/// spares clearing the table for each.
pub struct Latest {
    starts: Box<[u16; 1 << HASH_BITS]>,
    round: u16,
}

impl Default for Latest {
    fn default() -> Self {
        Self {
            starts: table(),
            round: 0,
        }
    }
}

impl Latest {
    #[inline(always)]
    pub fn forget_all(&mut self) {
        self.round += 1;
        if self.round == BLOCK as u16 {
            self.starts.fill(0);
            self.round = 1;
        }
    }

    /// Notes `start`, and returns what was there, which is yet to be [checked](Self::checked).
    #[inline(always)]
    pub fn swap(&mut self, slot: usize, start: u16) -> u16 {
        std::mem::replace(&mut self.starts[slot], start | self.round)
    }

    /// The start that was found, or 0 if it is of an earlier round.
    #[inline(always)]
    pub fn checked(&self, found: u16) -> u16 {
        let start = found ^ self.round;
        if start.is_multiple_of(BLOCK as u16) {
            start
        } else {
            0
        }
    }
}

pub struct Group {
    pub count: usize,
    /// Ascending, and never 0.
    pub starts: PerBlock<u16>,
    words: [PerBlock<u32>; FRAME_WORDS],
}

impl Default for Group {
    fn default() -> Self {
        Self {
            count: 0,
            starts: table(),
            words: std::array::from_fn(|_| table()),
        }
    }
}

impl Group {
    #[inline(always)]
    pub fn push(&mut self, start: u16, frame: &[u8; 4 * FRAME_WORDS]) {
        let index = self.count % MAX_BLOCKS;
        let (frame_words, _) = frame.as_chunks();
        self.starts[index] = start;
        for (words, word) in self.words.iter_mut().zip(frame_words) {
            words[index] = u32::from_le_bytes(*word);
        }
        self.count += 1;
    }

    /// Gives each block the start of the last one with the same hash of `probe`'s bytes, or 0.
    #[inline(always)]
    pub fn pair(
        &self,
        probe: Probe,
        hashes: &mut PerBlock<u32>,
        latest: &mut Latest,
        earlier: &mut PerBlock<u16>,
    ) {
        let hashes = &mut hashes[..self.count];
        hashes.fill(0);
        for (words, mask) in self.words.iter().zip(probe.masks) {
            if mask != 0 {
                for (hash, word) in hashes.iter_mut().zip(words.iter()) {
                    *hash = hash.wrapping_add(word & mask).wrapping_mul(0x9E37_79B1);
                }
            }
        }
        latest.forget_all();
        for ((earlier, hash), &start) in earlier.iter_mut().zip(&*hashes).zip(&*self.starts) {
            let slot = (hash >> (u32::BITS - HASH_BITS)) as usize;
            *earlier = latest.swap(slot, start);
        }
        for earlier in &mut earlier[..self.count] {
            *earlier = latest.checked(*earlier);
        }
    }
}
