//! Decodes both levels.

use std::hint::select_unpredictable;

use super::{FAR, LONG, MAX_LITERALS};

/// Copies are this wide whatever their length, so the output needs this much spare room.
pub const SLACK: usize = 32;
const HALF_COPY: usize = SLACK / 2;

/// Decodes into `out`, whose last [`SLACK`] bytes are spare. Returns the length, unless damaged.
pub fn decompress(input: &[u8], out: &mut [u8]) -> Option<usize> {
    match input.first()? >> 5 {
        0 => decode::<false>(input, out),
        1 => decode::<true>(input, out),
        _ => None,
    }
}

fn decode<const LEVEL_2: bool>(input: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut cursor = Cursor {
        read: 0,
        written: 0,
    };
    cursor.step::<LEVEL_2>(input, out, input.first()? & 31)?;
    loop {
        cursor.quick_steps::<LEVEL_2>(input, out);
        let Some(&control) = input.get(cursor.read) else {
            return Some(cursor.written);
        };
        cursor.step::<LEVEL_2>(input, out, control)?;
    }
}

/// An instruction to copy earlier output.
struct BackReference {
    length: usize,
    distance: usize,
    /// The size of the instruction itself.
    encoded_bytes: usize,
}

impl BackReference {
    /// Parses the instruction at the top of `word` without a branch, if it has one length byte at
    /// most. With more, the length that it gives is too long for a quick step all the same.
    #[inline(always)]
    fn from_word<const LEVEL_2: bool>(word: u64) -> Self {
        let control = (word >> 56) as usize;
        let is_long = control >> 5 == LONG;
        let extra_length = select_unpredictable(is_long, (word >> 48) as usize & 0xFF, 0);
        // The distance's low byte, and the two after it.
        let tail = select_unpredictable(is_long, word >> 24, word >> 32) as usize & 0xFF_FFFF;
        let near = (control & 31) << 8 | tail >> 16;
        let is_far = LEVEL_2 && near == FAR - 1;
        Self {
            length: (control >> 5) + 2 + extra_length,
            distance: near + 1 + select_unpredictable(is_far, tail & 0xFFFF, 0),
            encoded_bytes: 2 + usize::from(is_long) + 2 * usize::from(is_far),
        }
    }

    /// Parses any instruction. `rest` follows its control byte.
    #[inline(always)]
    fn parse<const LEVEL_2: bool>(control: usize, rest: &[u8]) -> Option<Self> {
        let mut bytes = rest.iter();
        let mut next = || bytes.next().copied().map(usize::from);
        let mut length = (control >> 5) + 2;
        let mut goes_on = control >> 5 == LONG;
        while goes_on {
            let more = next()?;
            length += more;
            goes_on = LEVEL_2 && more == 255;
        }
        let mut distance = ((control & 31) << 8 | next()?) + 1;
        if LEVEL_2 && distance == FAR {
            distance += next()? << 8 | next()?;
        }
        Some(Self {
            length,
            distance,
            encoded_bytes: 1 + rest.len() - bytes.len(),
        })
    }
}

struct Cursor {
    read: usize,
    written: usize,
}

impl Cursor {
    /// Does instructions with wide copies, up to one that is near an end, long, or overlaps itself.
    ///
    /// A turn is any literals and then one match. Whether literals come, and what form the match
    /// has, cannot be predicted, so neither is a branch.
    #[inline(never)]
    fn quick_steps<const LEVEL_2: bool>(&mut self, input: &[u8], out: &mut [u8]) {
        const TURN_BYTES: usize = 1 + MAX_LITERALS + 8;
        let Some(last_read) = input.len().checked_sub(TURN_BYTES) else {
            return;
        };
        let Some(last_written) = out.len().checked_sub(MAX_LITERALS + SLACK) else {
            return;
        };
        let Self {
            mut read,
            mut written,
        } = *self;
        while read <= last_read && written <= last_written {
            let bytes = &input[read..read + TURN_BYTES];
            let control = usize::from(bytes[0]);
            let taken = select_unpredictable(control < MAX_LITERALS, control + 2, 0);
            out[written..written + MAX_LITERALS].copy_from_slice(&bytes[1..1 + MAX_LITERALS]);
            read += taken;
            written += taken.saturating_sub(1);

            let word = u64::from_be_bytes(std::array::from_fn(|at| bytes[taken + at]));
            if ((word >> 56) as usize) < MAX_LITERALS {
                continue;
            }
            let copy = BackReference::from_word::<LEVEL_2>(word);
            if copy.length > SLACK || copy.distance < HALF_COPY || copy.distance > written {
                break;
            }
            let from = written - copy.distance;
            out.copy_within(from..from + HALF_COPY, written);
            if copy.length > HALF_COPY {
                out.copy_within(from + HALF_COPY..from + SLACK, written + HALF_COPY);
            }
            read += copy.encoded_bytes;
            written += copy.length;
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
        let rest = input.get(self.read + 1..)?;
        if control < MAX_LITERALS {
            let count = control + 1;
            let target = out.get_mut(self.written..self.written + count)?;
            target.copy_from_slice(rest.get(..count)?);
            self.read += 1 + count;
            self.written += count;
        } else {
            let copy = BackReference::parse::<LEVEL_2>(control, rest)?;
            let from = self.written.checked_sub(copy.distance)?;
            repeat(
                out.get_mut(from..self.written + copy.length)?,
                copy.distance,
            );
            self.read += copy.encoded_bytes;
            self.written += copy.length;
        }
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
