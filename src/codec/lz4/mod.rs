//! An LZ4 block encoder for tiles of 16-byte blocks: near liblz4's HC 6 in size, and much faster.
//!
//! It wins by knowing its input. [`search`] looks for matches only a whole number of blocks back,
//! where nearly all are, and [`parse`] then picks the cheapest way through them. Any input gives a
//! valid stream.

mod group;
mod parse;
mod probes;
mod reach;
mod search;
mod window;

use fearless_simd::Level;
use parse::Parser;
use search::Searcher;
use window::Window;

use super::push_long_length;

const BLOCK: usize = 16;
/// As many as a `u16` can tell apart.
const POSITIONS: usize = 1 << 16;
const MIN_MATCH: usize = 4;
/// The format wants a block to end in this many literals,
const LAST_LITERALS: usize = 5;
/// and its last match to start at least this far from the end.
const LAST_MATCH_MARGIN: usize = 12;
/// A length in a token that is this large goes on in further bytes.
const TOKEN_MAX: usize = 15;

#[derive(Default)]
pub struct Encoder {
    searcher: Searcher,
    parser: Parser,
}

impl Encoder {
    /// Appends `input` to `out` as one LZ4 block.
    pub fn compress(&mut self, input: &[u8], out: &mut Vec<u8>) {
        self.compress_with(Level::new(), input, out);
    }

    /// Every `level` gives the same bytes.
    fn compress_with(&mut self, level: Level, input: &[u8], out: &mut Vec<u8>) {
        let mut encoded = 0;
        let bases = (0..).step_by(Window::MAX_LENGTH);
        for (window, base) in input.chunks(Window::MAX_LENGTH).zip(bases) {
            let reaches = self.searcher.search(level, window);
            for found in self.parser.parse(reaches, window.len()) {
                let start = base + usize::from(found.start);
                if start + LAST_MATCH_MARGIN > input.len() {
                    break;
                }
                let end_in_window = window.len().min(found.end.into());
                let end = (base + end_in_window).min(input.len() - LAST_LITERALS);
                let extra = end - start - MIN_MATCH;
                push_literals(out, &input[encoded..], start - encoded, extra);
                out.extend_from_slice(&found.distance.to_le_bytes());
                push_long_length(out, extra, TOKEN_MAX);
                encoded = end;
            }
        }
        push_literals(out, &input[encoded..], input.len() - encoded, 0);
    }
}

/// Pushes a token and the first `count` bytes of `rest`.
#[inline(always)]
fn push_literals(out: &mut Vec<u8>, rest: &[u8], count: usize, match_extra: usize) {
    out.push((count.min(TOKEN_MAX) << 4 | match_extra.min(TOKEN_MAX)) as u8);
    push_long_length(out, count, TOKEN_MAX);
    match rest.first_chunk::<32>() {
        // Copying a fixed size and cutting it back is quicker than copying a varying one.
        Some(wide) if count <= wide.len() => {
            out.extend_from_slice(wide);
            out.truncate(out.len() - (wide.len() - count));
        }
        _ => out.extend_from_slice(&rest[..count]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::every_level;

    #[test]
    fn every_processor_gives_the_same_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut encoder = Encoder::default();
        for values in 1..20 {
            let length = random.usize(..2 * POSITIONS);
            let input: Vec<u8> = (0..length).map(|_| random.u8(..values)).collect();
            let mut expected = Vec::new();
            Encoder::default().compress(&input, &mut expected);
            for level in every_level() {
                let mut out = Vec::new();
                encoder.compress_with(level, &input, &mut out);
                assert!(out == expected, "{level:?} with {values} values");
            }
        }
    }
}
