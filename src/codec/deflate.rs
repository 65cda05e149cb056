//! A zlib stream for the filtered rows of a picture: Huffman codes, and runs of zeros.
//!
//! Such rows have next to no other matches. `fdeflate` does the same with one fixed code, but takes a
//! slow way for every eight bytes that end in a zero, as all do where alpha is even.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simd_adler32::Adler32;

const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
const FIRST_LENGTH: usize = 257;
const MAX_RUN: usize = 258;
/// Four codes then fit into a word, beside the bits that wait there.
const MAX_CODE_BITS: u8 = 14;
const WORD: usize = 8;
/// The code is made for every so-manieth piece of a block.
const SAMPLE_BYTES: usize = 256;
const SAMPLE_STRIDE: usize = 11;

pub struct Deflater {
    checksum: Adler32,
    bits: BitWriter,
}

impl Default for Deflater {
    fn default() -> Self {
        let bits = BitWriter {
            bytes: ZLIB_HEADER.into(),
            length: ZLIB_HEADER.len(),
            waiting: 0,
            waiting_count: 0,
        };
        Self {
            checksum: Adler32::new(),
            bits,
        }
    }
}

impl Deflater {
    /// Packs `data` with a code of its own. Returns the stream's next bytes.
    pub fn block(&mut self, data: &[u8], is_last: bool) -> &[u8] {
        self.checksum.write(data);
        let code = Code::for_sample_of(data);
        self.bits
            .bytes
            .resize(self.bits.bytes.len().max(2 * data.len() + SYMBOLS), 0);
        code.describe(is_last, &mut self.bits);
        self.bits = code.write_all(data, std::mem::take(&mut self.bits));
        self.bits.push(code.of(END_OF_BLOCK));
        if is_last {
            self.bits
                .push(Bits::new(0, (8 - self.bits.waiting_count) % 8));
            self.bits
                .push(Bits::new(self.checksum.finish().swap_bytes().into(), 32));
        }
        &self.bits.bytes[..std::mem::take(&mut self.bits.length)]
    }
}

#[derive(Clone, Copy)]
enum Piece<'a> {
    Word(&'a [u8; WORD]),
    Byte(u8),
    /// That many more of the last byte.
    Run(usize),
}

#[inline(always)]
fn each_piece(data: &[u8], mut take: impl FnMut(Piece<'_>)) {
    let (mut words, rest) = data.as_chunks::<WORD>();
    while let [word, later @ ..] = words {
        if *word != [0; WORD] {
            take(Piece::Word(word));
            words = later;
            continue;
        }
        let count = words.iter().take_while(|word| **word == [0; WORD]).count();
        words = &words[count..];
        take(Piece::Byte(0));
        let mut left = count * WORD - 1;
        while left >= 3 {
            take(Piece::Run(left.min(MAX_RUN)));
            left -= left.min(MAX_RUN);
        }
        (0..left).for_each(|_| take(Piece::Byte(0)));
    }
    rest.iter().for_each(|&byte| take(Piece::Byte(byte)));
}

/// The symbol of a run, and the bits that follow it.
fn symbol_of_run(length: usize) -> (usize, Bits) {
    let over = length - 3;
    let extra_bits = (over | 4).ilog2() - 2;
    match length {
        MAX_RUN => (SYMBOLS - 1, Bits::new(0, 0)),
        _ => (
            FIRST_LENGTH + 4 * extra_bits as usize + (over >> extra_bits),
            Bits::new(over as u64 & ((1 << extra_bits) - 1), extra_bits),
        ),
    }
}

/// The first is lowest.
#[derive(Clone, Copy)]
struct Bits {
    value: u64,
    count: u32,
}

impl Bits {
    fn new(value: u64, count: u32) -> Self {
        Self { value, count }
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self::new(
            self.value | next.value << self.count,
            self.count + next.count,
        )
    }

    /// Huffman codes start with their highest bit.
    fn of_code(code: u16, count: u8) -> Self {
        Self::new((code.reverse_bits() >> (16 - count)).into(), count.into())
    }
}

#[derive(Default)]
struct BitWriter {
    /// With room to spare after `length`.
    bytes: Vec<u8>,
    length: usize,
    waiting: u64,
    waiting_count: u32,
}

impl BitWriter {
    /// Takes at most 56 bits.
    #[inline(always)]
    fn push(&mut self, bits: Bits) {
        let all = Bits::new(self.waiting, self.waiting_count).then(bits);
        self.bytes[self.length..][..WORD].copy_from_slice(&all.value.to_le_bytes());
        self.length += all.count as usize / 8;
        self.waiting = all.value >> (all.count & !7);
        self.waiting_count = all.count % 8;
    }
}

struct Code([Bits; SYMBOLS]);

impl Code {
    /// Every symbol has a code, since the rest of `data` may have any.
    fn for_sample_of(data: &[u8]) -> Self {
        let mut counts = [0u64; SYMBOLS];
        for sample in data.chunks(SAMPLE_BYTES).step_by(SAMPLE_STRIDE) {
            each_piece(sample, |piece| match piece {
                Piece::Word(word) => word.iter().for_each(|&byte| counts[usize::from(byte)] += 1),
                Piece::Byte(byte) => counts[usize::from(byte)] += 1,
                Piece::Run(length) => counts[symbol_of_run(length).0] += 1,
            });
        }
        // A sample is too short to have the longest run, which is the usual one.
        let (whole_sample, _) = symbol_of_run(SAMPLE_BYTES - 1);
        counts[SYMBOLS - 1] += counts[whole_sample];

        let mut least_count = (counts.iter().sum::<u64>() >> MAX_CODE_BITS).max(1);
        loop {
            let lengths = code_lengths(counts.map(|count| count.max(least_count)));
            if lengths.iter().all(|&length| length <= MAX_CODE_BITS) {
                return Self::of_lengths(lengths);
            }
            least_count *= 2;
        }
    }

    fn of_lengths(lengths: [u8; SYMBOLS]) -> Self {
        let mut codes = [Bits::new(0, 0); SYMBOLS];
        let mut next = 0;
        for length in 1..=MAX_CODE_BITS {
            next <<= 1;
            for symbol in (0..SYMBOLS).filter(|&symbol| lengths[symbol] == length) {
                codes[symbol] = Bits::of_code(next, length);
                next += 1;
            }
        }
        Self(codes)
    }

    #[inline(always)]
    fn of(&self, symbol: usize) -> Bits {
        self.0[symbol]
    }

    /// The block's header. Each length in it takes four plain bits.
    fn describe(&self, is_last: bool, out: &mut BitWriter) {
        const HAS_OWN_CODE: u64 = 2;
        const LENGTH_SYMBOLS: u64 = 19;
        out.push(Bits::new(is_last.into(), 1).then(Bits::new(HAS_OWN_CODE, 2)));
        out.push(Bits::new((SYMBOLS - FIRST_LENGTH) as u64, 5));
        out.push(Bits::new(0, 5).then(Bits::new(LENGTH_SYMBOLS - 4, 4)));
        for place in 0..LENGTH_SYMBOLS {
            // The first three stand for repeats.
            out.push(Bits::new(if place < 3 { 0 } else { 4 }, 3));
        }
        let only_distance = 1;
        for length in self.0.iter().map(|code| code.count).chain([only_distance]) {
            out.push(Bits::of_code(length as u16, 4));
        }
    }

    /// By value, so that the writer's state stays in registers.
    fn write_all(&self, data: &[u8], mut out: BitWriter) -> BitWriter {
        each_piece(
            data,
            #[inline(always)]
            |piece| self.write(piece, &mut out),
        );
        out
    }

    #[inline(always)]
    fn write(&self, piece: Piece<'_>, out: &mut BitWriter) {
        match piece {
            Piece::Word(word) => {
                let [a, b, c, d, e, f, g, h] = word.map(|byte| self.of(byte.into()));
                out.push(a.then(b).then(c.then(d)));
                out.push(e.then(f).then(g.then(h)));
            }
            Piece::Byte(byte) => out.push(self.of(byte.into())),
            Piece::Run(length) => {
                let (symbol, extra) = symbol_of_run(length);
                let one_back = Bits::new(0, 1);
                out.push(self.of(symbol).then(extra).then(one_back));
            }
        }
    }
}

/// Huffman's.
fn code_lengths(counts: [u64; SYMBOLS]) -> [u8; SYMBOLS] {
    let mut trees: BinaryHeap<_> = counts.into_iter().zip(0..).map(Reverse).collect();
    let mut parents = [0; 2 * SYMBOLS - 1];
    let mut joined = SYMBOLS;
    while let (Some(Reverse((first_count, first))), Some(Reverse((second_count, second)))) =
        (trees.pop(), trees.pop())
    {
        parents[first] = joined;
        parents[second] = joined;
        trees.push(Reverse((first_count + second_count, joined)));
        joined += 1;
    }
    let mut depths = [0; 2 * SYMBOLS - 1];
    for node in (0..joined - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    std::array::from_fn(|symbol| depths[symbol])
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn another_decoder_gives_the_blocks_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut deflater = Deflater::default();
            let [mut all, mut packed] = [Vec::new(), Vec::new()];
            for blocks_left in (0..random.u8(1..4)).rev() {
                let mut data = Vec::new();
                for _ in 0..random.u8(..30) {
                    let most = [0, 1, 255][random.usize(..3)];
                    data.extend(
                        (0..random.usize(..3000)).map(|_| random.u8(..=most) >> random.u8(..8)),
                    );
                }
                packed.extend(deflater.block(&data, blocks_left == 0));
                all.extend(data);
            }
            let mut unpacked = Vec::new();
            flate2::read::ZlibDecoder::new(&packed[..])
                .read_to_end(&mut unpacked)
                .unwrap();
            assert!(unpacked == all);
        }
    }
}
