//! An LZ4 block encoder for tiles of 16-byte blocks: smaller than liblz4's HC 6, and faster.
//!
//! It wins by knowing its input. [`search`] looks for matches only a whole number of blocks back,
//! where nearly all are, and [`parse`] then picks the cheapest way through them. Any input gives a
//! valid stream.

mod parse;
mod search;

use parse::Parser;
use search::{Searcher, WINDOW};

use super::push_long_length;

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
        let mut encoded = 0;
        for (window, base) in input.chunks(WINDOW).zip((0..).step_by(WINDOW)) {
            let reach = self.searcher.search(window);
            for found in self.parser.parse(reach, window.len()) {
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
