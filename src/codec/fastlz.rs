//! FastLZ, which the whole base game is stored in.
//!
//! A stream is a row of instructions, each starting with a control byte. Under 32, that many literals and one
//! more follow. Otherwise its top 3 bits are a match's length less 2, and its low 5 the high bits of the
//! distance less 1. The first control byte is always for literals, and its top bits give the level.

use std::hint::select_unpredictable;

use super::table;

/// Copies are this wide whatever their length, so the output needs this much spare room.
pub const SLACK: usize = 32;
const WIDE: usize = SLACK / 2;
const MAX_LITERALS: usize = 32;
/// A length field that is this large goes on in further bytes.
const LONG: usize = 7;
/// In level 2, this distance means that 16 more bits follow.
const FAR: usize = 8192;
const MAX_DISTANCE: usize = FAR + u16::MAX as usize;

/// Decodes either level into `out`, whose last [`SLACK`] bytes are spare. Returns the length, or `None` if damaged.
pub fn decompress(input: &[u8], out: &mut [u8]) -> Option<usize> {
    match input.first()? >> 5 {
        0 => decode::<false>(input, out),
        1 => decode::<true>(input, out),
        _ => None,
    }
}

fn decode<const LEVEL_2: bool>(input: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut at = Cursor {
        read: 0,
        written: 0,
    };
    at.step::<LEVEL_2>(input, out, input.first()? & 31)?;
    loop {
        at.quick_steps::<LEVEL_2>(input, out);
        let Some(&control) = input.get(at.read) else {
            return Some(at.written);
        };
        at.step::<LEVEL_2>(input, out, control)?;
    }
}

struct Cursor {
    read: usize,
    written: usize,
}

impl Cursor {
    /// Does instructions with wide copies, up to one that is near an end, long, or overlaps itself.
    ///
    /// A turn is any literals and then one match. Whether literals come, and what form the match has, cannot be
    /// predicted, so neither is a branch.
    #[inline(never)]
    fn quick_steps<const LEVEL_2: bool>(&mut self, input: &[u8], out: &mut [u8]) {
        const AHEAD: usize = 1 + MAX_LITERALS + 8;
        let (Some(last_read), Some(last_written)) = (
            input.len().checked_sub(AHEAD),
            out.len().checked_sub(MAX_LITERALS + SLACK),
        ) else {
            return;
        };
        let Self {
            mut read,
            mut written,
        } = *self;
        while read <= last_read && written <= last_written {
            let bytes = &input[read..read + AHEAD];
            let first = usize::from(bytes[0]);
            let taken = select_unpredictable(first < MAX_LITERALS, first + 2, 0);
            out[written..written + MAX_LITERALS].copy_from_slice(&bytes[1..1 + MAX_LITERALS]);
            (read, written) = (read + taken, written + taken.saturating_sub(1));

            let word = u64::from_be_bytes(std::array::from_fn(|at| bytes[taken + at]));
            let control = (word >> 56) as usize;
            if control < MAX_LITERALS {
                continue;
            }
            let is_long = control >> 5 == LONG;
            let length =
                (control >> 5) + 2 + select_unpredictable(is_long, (word >> 48) as usize & 0xFF, 0);
            // The distance's low byte, and the two after it.
            let low = select_unpredictable(is_long, word >> 24, word >> 32) as usize & 0xFF_FFFF;
            let near = (control & 31) << 8 | low >> 16;
            let is_far = LEVEL_2 && near == FAR - 1;
            let distance = near + 1 + select_unpredictable(is_far, low & 0xFFFF, 0);
            if length > SLACK || distance < WIDE || distance > written {
                break;
            }
            out.copy_within(written - distance..written - distance + WIDE, written);
            if length > WIDE {
                out.copy_within(
                    written - distance + WIDE..written - distance + SLACK,
                    written + WIDE,
                );
            }
            (read, written) = (
                read + 2 + usize::from(is_long) + 2 * usize::from(is_far),
                written + length,
            );
        }
        *self = Self { read, written };
    }

    /// Does any instruction.
    #[inline(always)]
    fn step<const LEVEL_2: bool>(
        &mut self,
        input: &[u8],
        out: &mut [u8],
        control: u8,
    ) -> Option<()> {
        let control = usize::from(control);
        let mut next = || {
            self.read += 1;
            input.get(self.read).copied().map(usize::from)
        };
        let length = if control < MAX_LITERALS {
            let literals = input.get(self.read + 1..)?.get(..control + 1)?;
            out.get_mut(self.written..)?
                .get_mut(..literals.len())?
                .copy_from_slice(literals);
            self.read += literals.len();
            literals.len()
        } else {
            let (mut length, mut goes_on) = ((control >> 5) + 2, control >> 5 == LONG);
            while goes_on {
                let more = next()?;
                (length, goes_on) = (length + more, LEVEL_2 && more == 255);
            }
            let mut distance = ((control & 31) << 8 | next()?) + 1;
            if LEVEL_2 && distance == FAR {
                distance += next()? << 8 | next()?;
            }
            repeat(
                out.get_mut(self.written.checked_sub(distance)?..self.written + length)?,
                distance,
            );
            length
        };
        (self.read, self.written) = (self.read + 1, self.written + length);
        Some(())
    }
}

/// Fills `bytes` with its first `period` bytes, over and over.
fn repeat(bytes: &mut [u8], period: usize) {
    let mut filled = period;
    while filled < bytes.len() {
        let count = filled.min(bytes.len() - filled);
        bytes.copy_within(..count, filled);
        filled += count;
    }
}

const HASH_BITS: u32 = 14;

/// A greedy level 2 encoder.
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
        // Some versions of the reference decoder refuse a match at the very end.
        const LAST_LITERALS: usize = 5;
        let searched = &input[..input.len().saturating_sub(LAST_LITERALS)];
        let word = |at: usize| {
            searched
                .get(at..)?
                .first_chunk()
                .copied()
                .map(u32::from_le_bytes)
        };
        let first_control = out.len();
        self.latest.fill(0);

        let (mut at, mut written) = (1, 0);
        while let Some(here) = word(at) {
            let slot =
                &mut self.latest[(here.wrapping_mul(0x9E37_79B1) >> (32 - HASH_BITS)) as usize];
            let candidate = std::mem::replace(slot, at as u32) as usize;
            let distance = at.wrapping_sub(candidate);
            if word(candidate) != Some(here) || distance > MAX_DISTANCE {
                at += 1;
                continue;
            }
            let (mut start, end) = (
                at,
                at + common_prefix(&searched[at..], &searched[candidate..]),
            );
            while start > written.max(distance) && input[start - 1] == input[start - 1 - distance] {
                start -= 1;
            }
            // A far match takes 4 bytes, and 1 more to take up the literals again.
            if distance >= FAR && end - start < 5 {
                at += 1;
                continue;
            }
            push_literals(out, &input[written..start]);
            push_match(out, end - start, distance);
            (at, written) = (end, end);
        }
        push_literals(out, &input[written..]);
        if let Some(control) = out.get_mut(first_control) {
            *control |= 1 << 5;
        }
    }
}

#[inline(always)]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += size_of::<u128>();
    }
    length
        + a[length..]
            .iter()
            .zip(&b[length..])
            .take_while(|(a, b)| a == b)
            .count()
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
    let (length, near) = (length - 2, distance.min(FAR) - 1);
    out.push((length.min(LONG) << 5 | near >> 8) as u8);
    if let Some(mut rest) = length.checked_sub(LONG) {
        while rest >= 255 {
            out.push(255);
            rest -= 255;
        }
        out.push(rest as u8);
    }
    out.push(near as u8);
    if let Some(far) = distance.checked_sub(FAR) {
        out.extend_from_slice(&(far as u16).to_be_bytes());
    }
}
