//! FastLZ, which the whole base game is stored in.
//!
//! A stream is a row of instructions, each starting with a control byte. Under 32, that many literals and one
//! more follow. Otherwise its top 3 bits are a match's length less 2, and its low 5 the high bits of the
//! distance less 1. The first control byte is always for literals, and its top bits give the level.

use super::table;

/// Copies are this wide whatever their length, so the output needs this much spare room.
pub const SLACK: usize = 32;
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
    let (mut control, mut read, mut written) = (usize::from(input.first()? & 31), 1, 0);
    let next = |read: &mut usize| {
        *read += 1;
        input.get(*read - 1).copied().map(usize::from)
    };
    loop {
        if control < MAX_LITERALS {
            let count = control + 1;
            let target = out.get_mut(written..written + MAX_LITERALS)?;
            match input.get(read..read + MAX_LITERALS) {
                Some(wide) => target.copy_from_slice(wide),
                None => target[..count].copy_from_slice(input.get(read..read + count)?),
            }
            read += count;
            written += count;
        } else {
            let mut length = (control >> 5) + 2;
            if control >> 5 == LONG {
                loop {
                    let more = next(&mut read)?;
                    length += more;
                    if !LEVEL_2 || more != 255 {
                        break;
                    }
                }
            }
            let mut distance = ((control & 31) << 8 | next(&mut read)?) + 1;
            if LEVEL_2 && distance == FAR {
                distance += next(&mut read)? << 8 | next(&mut read)?;
            }
            copy_match(out, written.checked_sub(distance)?, written, length)?;
            written += length;
        }
        match next(&mut read) {
            Some(byte) => control = byte,
            None => return Some(written),
        }
    }
}

#[inline(always)]
fn copy_match(out: &mut [u8], from: usize, to: usize, length: usize) -> Option<()> {
    const WIDE: usize = 16;
    let out = out.get_mut(from..to + length + WIDE)?;
    let distance = to - from;
    if distance >= WIDE {
        let mut done = 0;
        while done < length {
            out.copy_within(done..done + WIDE, distance + done);
            done += WIDE;
        }
    } else {
        for at in 0..length {
            out[distance + at] = out[at];
        }
    }
    Some(())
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
        let word = |at: usize| searched.get(at..)?.first_chunk().copied().map(u32::from_le_bytes);
        let first_control = out.len();
        self.latest.fill(0);

        let (mut at, mut written) = (1, 0);
        while let Some(here) = word(at) {
            let slot = &mut self.latest[(here.wrapping_mul(0x9E37_79B1) >> (32 - HASH_BITS)) as usize];
            let candidate = std::mem::replace(slot, at as u32) as usize;
            let distance = at.wrapping_sub(candidate);
            if word(candidate) != Some(here) || distance > MAX_DISTANCE {
                at += 1;
                continue;
            }
            let (mut start, end) = (at, at + common_prefix(&searched[at..], &searched[candidate..]));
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
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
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
