//! Decodes one LZ4 block a piece at a time, which `lz4_flex` cannot. An archive's list of files is one
//! block, of up to 100 MB.

use std::io::Read;

use crate::format::{FormatError, require};

/// A match lies at most this far back.
const WINDOW: usize = 1 << 16;
/// It stays in a core's cache until it has been looked at.
const PIECE: usize = 1 << 17;
/// Short runs are copied as this many bytes, which is quicker than copying a varying number.
const WIDE: usize = 32;
const MIN_MATCH: usize = 4;
const TOKEN_MAX: usize = 15;

/// Gives `take` the `size` bytes that `stored` unpacks to, in pieces that are multiples of `unit`.
pub fn unpack_in_pieces(
    stored: &mut dyn Read,
    size: u64,
    unit: usize,
    take: &mut dyn FnMut(&[u8]) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    if size == 0 {
        return Ok(());
    }
    let mut input = Input {
        source: stored,
        bytes: vec![0; PIECE + WIDE],
        next: 0,
        end: 0,
    };
    let mut output = Output {
        bytes: vec![0; WINDOW + PIECE + WIDE],
        end: 0,
        handed: 0,
        size_left: size,
        unit,
        take,
    };
    loop {
        let token = usize::from(input.byte()?);
        let literals = input.length(token >> 4)?;
        output.copy_from(&mut input, literals)?;
        if input.is_at_end()? {
            break;
        }
        let distance = u16::from_le_bytes([input.byte()?, input.byte()?]);
        output.repeat(
            distance.into(),
            input.length(token & TOKEN_MAX)? + MIN_MATCH,
        )?;
    }
    output.hand_over()?;
    require!(
        output.size_left == 0 && output.handed == output.end,
        "it does not unpack to the {size} bytes that it should"
    );
    Ok(())
}

fn damaged() -> FormatError {
    FormatError::invalid("its compressed data is damaged")
}

struct Input<'a> {
    source: &'a mut dyn Read,
    bytes: Vec<u8>,
    next: usize,
    end: usize,
}

impl Input<'_> {
    #[inline]
    fn is_at_end(&mut self) -> Result<bool, FormatError> {
        if self.next == self.end {
            self.end = self.source.read(&mut self.bytes[..PIECE])?;
            self.next = 0;
        }
        Ok(self.end == 0)
    }

    #[inline]
    fn byte(&mut self) -> Result<u8, FormatError> {
        if self.is_at_end()? {
            return Err(damaged());
        }
        self.next += 1;
        Ok(self.bytes[self.next - 1])
    }

    /// `field` is the token's part of it.
    #[inline]
    fn length(&mut self, field: usize) -> Result<usize, FormatError> {
        let mut length = field;
        let mut goes_on = field == TOKEN_MAX;
        while goes_on {
            let more = self.byte()?;
            length = length.checked_add(more.into()).ok_or_else(damaged)?;
            goes_on = more == u8::MAX;
        }
        Ok(length)
    }
}

struct Output<'a> {
    bytes: Vec<u8>,
    end: usize,
    /// Where the bytes start that `take` has yet to get.
    handed: usize,
    size_left: u64,
    unit: usize,
    take: &'a mut dyn FnMut(&[u8]) -> Result<(), FormatError>,
}

impl Output<'_> {
    fn hand_over(&mut self) -> Result<(), FormatError> {
        let length = (self.end - self.handed) / self.unit * self.unit;
        self.size_left = self
            .size_left
            .checked_sub(length as u64)
            .ok_or_else(damaged)?;
        (self.take)(&self.bytes[self.handed..][..length])?;
        self.handed += length;
        Ok(())
    }

    /// How many bytes can be put out at once: at least one.
    #[inline]
    fn room(&mut self) -> Result<usize, FormatError> {
        if self.end == WINDOW + PIECE {
            self.hand_over()?;
            self.bytes.copy_within(PIECE..self.end, 0);
            self.end -= PIECE;
            self.handed -= PIECE;
        }
        Ok(WINDOW + PIECE - self.end)
    }

    #[inline]
    fn copy_from(&mut self, input: &mut Input<'_>, mut length: usize) -> Result<(), FormatError> {
        while length > 0 {
            if input.is_at_end()? {
                return Err(damaged());
            }
            let step = length
                .min(self.room()?)
                .min(input.end - input.next)
                .min(WIDE);
            self.bytes[self.end..][..WIDE].copy_from_slice(&input.bytes[input.next..][..WIDE]);
            input.next += step;
            self.end += step;
            length -= step;
        }
        Ok(())
    }

    #[inline]
    fn repeat(&mut self, mut distance: usize, mut length: usize) -> Result<(), FormatError> {
        if !(1..=self.end).contains(&distance) {
            return Err(damaged());
        }
        while length > 0 {
            let step = length.min(self.room()?).min(distance);
            let start = self.end - distance;
            if step <= WIDE {
                self.bytes.copy_within(start..start + WIDE, self.end);
            } else {
                self.bytes.copy_within(start..start + step, self.end);
            }
            self.end += step;
            length -= step;
            // What has been repeated once can be repeated in one step of twice the length.
            if step == distance && distance < WINDOW / 2 {
                distance *= 2;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpacked(block: &[u8], size: usize, unit: usize) -> Result<Vec<u8>, FormatError> {
        let mut out = Vec::new();
        unpack_in_pieces(&mut &block[..], size as u64, unit, &mut |piece| {
            assert_eq!(piece.len() % unit, 0);
            out.extend(piece);
            Ok(())
        })?;
        Ok(out)
    }

    #[test]
    fn it_agrees_with_the_crate_on_sound_and_damaged_blocks() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut data = vec![0];
            while data.len() < 3 * PIECE {
                let distance = random.usize(1..=data.len().min(1 << random.clone().u8(..18)));
                for _ in 0..random.usize(..1 << random.clone().u8(..17)) {
                    data.push(if distance.is_multiple_of(3) {
                        random.u8(..)
                    } else {
                        data[data.len() - distance]
                    });
                }
            }
            let unit = random.usize(1..300);
            data.truncate(data.len() / unit * unit);
            let mut block = lz4_flex::block::compress(&data);
            assert!(unpacked(&block, data.len(), unit).unwrap() == data);
            assert!(unpacked(&block, data.len() + unit, unit).is_err());

            let place = random.usize(..block.len());
            block[place] = random.u8(..);
            if let Ok(ours) = unpacked(&block, data.len(), unit) {
                assert!(ours == lz4_flex::block::decompress(&block, data.len()).unwrap());
            }
        }
    }
}
