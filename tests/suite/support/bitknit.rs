//! A plain BitKnit 2 encoder. Its streams are for tests and benchmarks, which have no real ones.

use std::collections::HashMap;

struct Table {
    edges: Vec<u32>,
    counts: Vec<u32>,
    uses: u32,
}

/// What a decoder reads: some of 32768 codes, or some bits.
enum Step {
    Symbol { start: u32, width: u32 },
    Bits { count: u32, value: u32 },
}

impl Table {
    fn new(symbols: u32, rare: u32) -> Self {
        let edge = |at| {
            if at < symbols - rare {
                (32768 - rare) * at / (symbols - rare)
            } else {
                32768 - symbols + at
            }
        };
        Self {
            edges: (0..=symbols).map(edge).collect(),
            counts: vec![1; symbols as usize],
            uses: 0,
        }
    }

    fn step(&mut self, symbol: usize) -> Step {
        let step = Step::Symbol {
            start: self.edges[symbol],
            width: self.edges[symbol + 1] - self.edges[symbol],
        };
        self.counts[symbol] += 31;
        self.uses += 1;
        if self.uses.is_multiple_of(1024) {
            self.counts[symbol] += 1025 - self.counts.len() as u32;
            let mut sum = 0;
            for (edge, count) in self.edges[1..].iter_mut().zip(&mut self.counts) {
                sum += std::mem::replace(count, 1);
                *edge = (*edge + sum) / 2;
            }
        }
        step
    }
}

fn bits(count: u32, value: usize) -> Step {
    Step::Bits {
        count,
        value: value as u32 % (1 << count),
    }
}

/// The state from which a decoder, taking `step`, comes to `state`.
fn undone(step: &Step, mut state: u32, words: &mut Vec<u16>) -> u32 {
    let limit = match *step {
        Step::Symbol { width, .. } => u64::from(width) << 17,
        Step::Bits { count, .. } => 1 << (32 - count),
    };
    if u64::from(state) >= limit {
        words.push(state as u16);
        state >>= 16;
    }
    match *step {
        Step::Symbol { start, width } => ((state / width) << 15) + state % width + start,
        Step::Bits { count, value } => state << count | value,
    }
}

/// rANS is written from its end.
fn block(steps: &[Step]) -> impl Iterator<Item = u16> + use<> {
    let mut words = Vec::new();
    let [first, second] = steps.iter().rfold([1 << 16; 2], |[first, second], step| {
        [undone(step, second, &mut words), first]
    });
    words.push(second as u16);
    let split = (second >> 16).ilog2();
    let rest = undone(&bits(split, second as usize >> 16), first, &mut words);
    let both = undone(&bits(4, split as usize), rest, &mut words);
    words.extend([both as u16, (both >> 16) as u16]);
    words.into_iter().rev()
}

pub fn compress(data: &[u8]) -> Vec<u8> {
    let [mut operations, mut distances] =
        [(300, 36), (40, 0)].map(|(symbols, rare)| [(); 4].map(|()| Table::new(symbols, rare)));
    let mut widths = Table::new(21, 0);
    let mut seen = HashMap::new();
    let mut recent = [1; 8];
    let mut last = 1;
    let mut words = vec![0x75B1];
    let mut steps = vec![bits(8, data[0].into())];
    let mut at = 1;
    while at < data.len() || !steps.is_empty() {
        let end = data.len().min((at / 65536 + 1) * 65536);
        while at < end {
            let earlier = data
                .get(at..at + 4)
                .and_then(|start| seen.insert(start, at));
            let length_at = |distance: usize| {
                (at..data.len().min(at + 4000))
                    .take_while(|&to| data[to] == data[to - distance])
                    .count()
            };
            let candidates = earlier
                .map(|from| at - from)
                .filter(|&distance| distance < 1 << 20)
                .into_iter()
                .chain(recent);
            let (length, distance) = candidates
                .map(|distance| (length_at(distance), distance))
                .max()
                .unwrap();
            if length < 3 {
                steps.push(operations[at % 4].step(data[at].wrapping_sub(data[at - last]).into()));
                at += 1;
                continue;
            }
            if length < 34 {
                steps.push(operations[at % 4].step(length + 254));
            } else {
                let extra = (length - 32).ilog2();
                steps.extend([
                    operations[at % 4].step(287 + extra as usize),
                    bits(extra, length - 32),
                ]);
            }
            if let Some(place) = recent.iter().position(|&known| known == distance) {
                steps.push(distances[at % 4].step(place));
                recent[..=place].rotate_right(1);
            } else {
                let high = (distance - 1) / 32 + 1;
                steps.extend([
                    distances[at % 4].step((distance - 1) % 32 + 8),
                    widths.step(high.ilog2() as usize),
                    bits(high.ilog2(), high),
                ]);
                recent[7] = std::mem::replace(&mut recent[6], distance);
            }
            last = distance;
            at += length;
        }
        words.extend(block(&std::mem::take(&mut steps)));
    }
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}
