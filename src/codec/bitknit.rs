//! BitKnit 2, in which the game's meshes are packed: matches and differences, in two interleaved
//! rANS streams whose tables adapt.

use crate::format::FormatError;
use crate::format::read::zeroed;

const SIGNATURE: u32 = 0x75B1;
const BLOCK_BYTES: usize = 1 << 16;
const PROBABILITY_BITS: u32 = 15;
const TOTAL: u32 = 1 << PROBABILITY_BITS;
/// A state is never less, and is just this at a block's end.
const LEAST_STATE: u32 = 1 << 16;
const USES_PER_UPDATE: u32 = 1024;
/// A table has a first guess for each run of this many bits of a code.
const GUESS_SHIFT: u32 = 5;
const GUESSES: usize = (TOTAL >> GUESS_SHIFT) as usize;

/// The stream does not say how many bytes it gives, so `size` does.
pub fn decompress(stream: &[u8], size: u64) -> Result<Vec<u8>, FormatError> {
    let mut out = zeroed(size)?;
    let is_sound = out.is_empty() || Decoder::new().fill(&mut out, stream).is_some();
    is_sound
        .then_some(out)
        .ok_or_else(|| FormatError::invalid("its compressed data is damaged"))
}

struct Table<const SYMBOLS: usize> {
    /// Where each symbol's codes end. They start where those of the one before it end.
    ends: [u16; SYMBOLS],
    starts: [u16; SYMBOLS],
    counts: [u16; SYMBOLS],
    guesses: [u16; GUESSES],
    uses: u32,
}

impl<const SYMBOLS: usize> Table<SYMBOLS> {
    /// The last `rare` symbols start with one code each.
    fn new(rare: usize) -> Self {
        let total = TOTAL as usize;
        let edge = |at: usize| match at < SYMBOLS - rare {
            true => (total - rare) * at / (SYMBOLS - rare),
            false => total - SYMBOLS + at,
        };
        let ends = std::array::from_fn(|symbol| edge(symbol + 1) as u16);
        let mut table = Self {
            ends,
            starts: [0; SYMBOLS],
            counts: [1; SYMBOLS],
            guesses: [0; GUESSES],
            uses: 0,
        };
        table.index();
        table
    }

    fn index(&mut self) {
        self.starts[1..].copy_from_slice(&self.ends[..SYMBOLS - 1]);
        // Each guess is the number of symbols that end before its run.
        let mut endings = [0; GUESSES + 1];
        for &end in &self.ends {
            endings[usize::from(end).div_ceil(1 << GUESS_SHIFT)] += 1;
        }
        let mut symbol = 0;
        for (guess, ending) in self.guesses.iter_mut().zip(endings) {
            symbol += ending;
            *guess = symbol;
        }
    }

    #[inline(always)]
    fn count(&mut self, symbol: usize) {
        self.counts[symbol] += 31;
        self.uses += 1;
        if self.uses == USES_PER_UPDATE {
            self.update(symbol);
        }
    }

    #[inline(never)]
    fn update(&mut self, last: usize) {
        self.counts[last] += (USES_PER_UPDATE + 1) as u16 - SYMBOLS as u16;
        let mut sum = 0;
        for (end, count) in self.ends.iter_mut().zip(self.counts) {
            sum += u32::from(count);
            *end = ((u32::from(*end) + sum) / 2) as u16;
        }
        self.counts = [1; SYMBOLS];
        self.uses = 0;
        self.index();
    }
}

struct Input<'a> {
    words: &'a [[u8; 2]],
    /// It may pass the end, which gives zeros until the block is checked.
    next: usize,
    states: [u32; 2],
}

impl Input<'_> {
    #[inline(always)]
    fn peek(&self) -> u32 {
        self.words
            .get(self.next)
            .map_or(0, |&word| u16::from_le_bytes(word).into())
    }

    #[inline(always)]
    fn word(&mut self) -> u32 {
        let word = self.peek();
        self.next += 1;
        word
    }

    /// Without a branch, which would be guessed wrong half the time.
    #[inline(always)]
    fn topped_up(&mut self, state: u32) -> u32 {
        let is_low = state < LEAST_STATE;
        let refilled = state << 16 | self.peek();
        self.next += usize::from(is_low);
        std::hint::select_unpredictable(is_low, refilled, state)
    }

    #[inline(always)]
    fn go_on_with(&mut self, state: u32) {
        self.states = [self.states[1], self.topped_up(state)];
    }

    #[inline(always)]
    fn bits(&mut self, count: u32) -> u32 {
        let [state, _] = self.states;
        self.go_on_with(state >> count);
        state % (1 << count)
    }

    #[inline(always)]
    fn symbol<const SYMBOLS: usize>(&mut self, table: &mut Table<SYMBOLS>) -> usize {
        let [state, _] = self.states;
        let code = state % TOTAL;
        let mut symbol = usize::from(table.guesses[(code >> GUESS_SHIFT) as usize]);
        while u32::from(table.ends[symbol]) <= code {
            symbol += 1;
        }
        let start = u32::from(table.starts[symbol]);
        let width = u32::from(table.ends[symbol]) - start;
        self.go_on_with(width * (state >> PROBABILITY_BITS) + (code - start));
        table.count(symbol);
        symbol
    }

    fn start_block(&mut self) {
        let both = self.word() << 16 | self.word();
        let split = both % 16;
        let rest = self.topped_up(both >> 4);
        let first = self.topped_up(rest >> split);
        self.states = [
            first,
            ((1 << split) + rest % (1 << split)) << 16 | self.word(),
        ];
    }
}

struct Decoder {
    /// One for each place within four bytes, as are the distances.
    operations: Box<[Table<300>; 4]>,
    distances: Box<[Table<40>; 4]>,
    widths: Table<21>,
    recent: [usize; 8],
    last_distance: usize,
}

impl Decoder {
    fn new() -> Self {
        Self {
            operations: Box::new([36; 4].map(Table::new)),
            distances: Box::new([0; 4].map(Table::new)),
            widths: Table::new(0),
            recent: [1; 8],
            last_distance: 1,
        }
    }

    fn fill(&mut self, out: &mut [u8], stream: &[u8]) -> Option<()> {
        let mut input = Input {
            words: stream.as_chunks().0,
            next: 0,
            states: [0; 2],
        };
        (input.word() == SIGNATURE).then_some(())?;
        let mut position = 0;
        while position < out.len() {
            let end = out.len().min((position / BLOCK_BYTES + 1) * BLOCK_BYTES);
            if input.peek() == 0 {
                let stored = stream.get(2 * (input.next + 1)..)?.get(..end - position)?;
                out[position..end].copy_from_slice(stored);
                input.next += 1 + stored.len().div_ceil(2);
                position = end;
            } else {
                position = self.block(&mut input, out, position, end)?;
                (input.states == [LEAST_STATE; 2] && input.next <= input.words.len())
                    .then_some(())?;
            }
        }
        Some(())
    }

    /// Returns where it ends, since a copy may pass `end`.
    #[inline(always)]
    fn block(
        &mut self,
        input: &mut Input<'_>,
        out: &mut [u8],
        mut position: usize,
        end: usize,
    ) -> Option<usize> {
        input.start_block();
        if position == 0 {
            out[0] = input.bits(8) as u8;
            position = 1;
        }
        while position < end {
            let length = match input.symbol(&mut self.operations[position % 4]) {
                difference @ ..256 => {
                    out[position] =
                        out[position - self.last_distance].wrapping_add(difference as u8);
                    position += 1;
                    continue;
                }
                short @ ..288 => short - 254,
                long => (1 << (long - 287)) + input.bits(long as u32 - 287) as usize + 32,
            };
            self.last_distance = self.distance(input, position);
            copy(out, position, self.last_distance, length)?;
            position += length;
        }
        Some(position)
    }

    #[inline(always)]
    fn distance(&mut self, input: &mut Input<'_>, position: usize) -> usize {
        let symbol = input.symbol(&mut self.distances[position % 4]);
        if let Some(&distance) = self.recent.get(symbol) {
            let old = self.recent;
            self.recent = std::array::from_fn(|at| match at {
                0 => distance,
                _ => old[at - usize::from(at <= symbol)],
            });
            return distance;
        }
        let width = input.symbol(&mut self.widths) as u32;
        let mut value = input.bits(width % 16);
        if width >= 16 {
            value = value << 16 | input.word();
        }
        let distance = 32 * ((1 << width) + value - 1) as usize + symbol - 7;
        self.recent[7] = std::mem::replace(&mut self.recent[6], distance);
        distance
    }
}

#[inline(always)]
fn copy(out: &mut [u8], position: usize, distance: usize, length: usize) -> Option<()> {
    /// A copy of a fixed size is many times quicker. What it spills is written over later.
    const WIDE: usize = 16;
    let from = position.checked_sub(distance)?;
    if length <= distance.min(WIDE) && position + WIDE <= out.len() {
        out.copy_within(from..from + WIDE, position);
        return Some(());
    }
    let both = out.get_mut(from..position + length)?;
    for at in distance..both.len() {
        both[at] = both[at - distance];
    }
    Some(())
}
