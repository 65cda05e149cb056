//! Picks the matches that give the shortest stream.
//!
//! A literal costs 1 byte and a match 3, so the furthest that `n` bytes of output can get is the better of a
//! literal after `n - 1` and a match after `n - 3`. The rare bytes of long lengths are left out of the count.

use std::hint::select_unpredictable;

use super::search::{POSITIONS, Reach};
use super::{LAST_MATCH_MARGIN, MIN_MATCH};
use crate::codec::table;

const MATCH_COST: u16 = 3;

#[derive(Clone, Copy)]
pub struct Match {
    pub start: u16,
    pub end: u16,
    pub distance: u16,
}

/// The best that some number of output bytes can do.
#[derive(Clone, Copy, Default)]
struct Step {
    position: u16,
    /// The cost at the end of the last match on the way, or 0.
    last_match: u16,
}

pub struct Parser {
    by_cost: Box<[Step; POSITIONS]>,
    backwards: Vec<Match>,
}

impl Default for Parser {
    fn default() -> Self {
        Self {
            by_cost: table(),
            backwards: Vec::new(),
        }
    }
}

impl Parser {
    pub fn parse(
        &mut self,
        reach: &[Reach; POSITIONS],
        length: usize,
    ) -> impl Iterator<Item = Match> {
        let goal = length.saturating_sub(LAST_MATCH_MARGIN) as u32;
        let mut recent: [u32; MATCH_COST as usize] = [0, 1, 2];
        for (step, position) in self.by_cost.iter_mut().zip(recent) {
            *step = Step {
                position: position as u16,
                last_match: 0,
            };
        }
        let (mut cost, mut last_match) = (MATCH_COST - 1, 0);
        while recent[2] < goal {
            cost += 1;
            let (by_match, by_literal) =
                (reach[usize::from(recent[0] as u16)] >> 16, recent[2] + 1);
            // A tie goes to the match, which also breaks up a long run of literals.
            // Signs, not comparisons, which would be compiled to a branch that cannot be predicted.
            let is_match = (by_match.wrapping_sub(by_literal)
                | by_match.wrapping_sub(recent[0] + MIN_MATCH as u32))
            .cast_signed()
                >= 0;
            last_match = select_unpredictable(is_match, cost, last_match);
            recent = [recent[1], recent[2], by_match.max(by_literal)];
            self.by_cost[usize::from(cost)] = Step {
                position: recent[2] as u16,
                last_match,
            };
        }

        self.backwards.clear();
        while last_match != 0 {
            let before = self.by_cost[usize::from(last_match - MATCH_COST)];
            let found = reach[usize::from(before.position)];
            self.backwards.push(Match {
                start: before.position,
                end: (found >> 16) as u16,
                distance: found as u16,
            });
            last_match = before.last_match;
        }
        self.backwards.iter().rev().copied()
    }
}
