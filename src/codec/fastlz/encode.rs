//! A greedy encoder of level 2.

use super::{FAR, LONG, MAX_LITERALS};
use crate::codec::{push_long_length, table};

const HASH_BITS: u32 = 14;
const MAX_DISTANCE: usize = FAR + u16::MAX as usize;
/// Some versions of the reference decoder refuse a match at the very end.
const LAST_LITERALS: usize = 5;
/// A far match takes 4 bytes, and 1 more to take up the literals again.
const MIN_FAR_LENGTH: usize = 5;
const LEVEL_2_MARK: u8 = 1 << 5;

pub struct Encoder {
    /// By hash of four bytes: where they last were.
    latest: Box<[u32; 1 << HASH_BITS]>,
}

impl Default for Encoder {
    fn default() -> Self {
        Self { latest: table() }
    }
}

impl Encoder {
    /// Appends `input` to `out` as one stream.
    pub fn compress(&mut self, input: &[u8], out: &mut Vec<u8>) {
        let searched = &input[..input.len().saturating_sub(LAST_LITERALS)];
        let first_control = out.len();
        self.latest.fill(0);

        let mut at = 1;
        let mut encoded = 0;
        while let Some(word) = word_at(searched, at) {
            let hash = word.wrapping_mul(0x9E37_79B1) >> (32 - HASH_BITS);
            let candidate = std::mem::replace(&mut self.latest[hash as usize], at as u32) as usize;
            let distance = at.wrapping_sub(candidate);
            if word_at(searched, candidate) != Some(word) || distance > MAX_DISTANCE {
                at += 1;
                continue;
            }
            let end = at + common_prefix(&searched[at..], &searched[candidate..]);
            let mut start = at;
            while start > encoded.max(distance) && input[start - 1] == input[start - 1 - distance] {
                start -= 1;
            }
            if distance >= FAR && end - start < MIN_FAR_LENGTH {
                at += 1;
                continue;
            }
            push_literals(out, &input[encoded..start]);
            push_match(out, end - start, distance);
            at = end;
            encoded = end;
        }
        push_literals(out, &input[encoded..]);
        if let Some(control) = out.get_mut(first_control) {
            *control |= LEVEL_2_MARK;
        }
    }
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

#[inline(always)]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let (a_words, _) = a.as_chunks();
    let (b_words, _) = b.as_chunks();
    let mut length = 0;
    for (a, b) in a_words.iter().zip(b_words) {
        let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += size_of::<u128>();
    }
    let rest = a[length..].iter().zip(&b[length..]);
    length + rest.take_while(|(a, b)| a == b).count()
}

#[inline(always)]
fn push_literals(out: &mut Vec<u8>, literals: &[u8]) {
    for run in literals.chunks(MAX_LITERALS) {
        out.push(run.len() as u8 - 1);
        out.extend_from_slice(run);
    }
}

#[inline(always)]
fn push_match(out: &mut Vec<u8>, length: usize, distance: usize) {
    let length = length - 2;
    let near = distance.min(FAR) - 1;
    out.push((length.min(LONG) << 5 | near >> 8) as u8);
    push_long_length(out, length, LONG);
    out.push(near as u8);
    if let Some(far) = distance.checked_sub(FAR) {
        out.extend_from_slice(&(far as u16).to_be_bytes());
    }
}
