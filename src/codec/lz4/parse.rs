//! Picks the matches that give the shortest stream.
//!
//! A literal costs 1 byte and a match 3, so the furthest that `n` bytes of output can get is the
//! better of a literal after `n - 1` and a match after `n - 3`. The rare bytes of long lengths are
//! left out of the count.

use std::hint::select_unpredictable;

use super::reach::Reaches;
use super::{LAST_MATCH_MARGIN, MIN_MATCH, POSITIONS};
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
    pub fn parse(&mut self, reaches: &Reaches, length: usize) -> impl Iterator<Item = Match> {
        let goal = length.saturating_sub(LAST_MATCH_MARGIN) as u32;
        let mut last_match = self.find_cheapest_way(reaches, goal);

        self.backwards.clear();
        while last_match != 0 {
            let before = self.by_cost[usize::from(last_match - MATCH_COST)];
            self.backwards.push(Match {
                start: before.position,
                end: reaches.end(before.position) as u16,
                distance: reaches.distance(before.position),
            });
            last_match = before.last_match;
        }
        self.backwards.iter().rev().copied()
    }

    /// Fills `by_cost` until `goal` is reached. Returns the cost at the end of the last match.
    #[inline(always)]
    fn find_cheapest_way(&mut self, reaches: &Reaches, goal: u32) -> u16 {
        for position in 0..MATCH_COST {
            self.by_cost[usize::from(position)] = Step {
                position,
                last_match: 0,
            };
        }
        // How far the last three costs get.
        let [mut three_back, mut two_back, mut one_back] = [0u32, 1, 2];
        let mut cost = MATCH_COST - 1;
        let mut last_match = 0;
        while one_back < goal {
            cost += 1;
            let by_match = reaches.end(three_back as u16);
            let by_literal = one_back + 1;
            // A tie goes to the match, which also breaks up a long run of literals.
            let lead = by_match.wrapping_sub(by_literal);
            let spare_length = by_match.wrapping_sub(three_back + MIN_MATCH as u32);
            // Signs, since comparisons would be compiled to a branch that cannot be predicted.
            let is_match = (lead | spare_length).cast_signed() >= 0;
            last_match = select_unpredictable(is_match, cost, last_match);
            three_back = two_back;
            two_back = one_back;
            one_back = by_match.max(by_literal);
            self.by_cost[usize::from(cost)] = Step {
                position: one_back as u16,
                last_match,
            };
        }
        last_match
    }
}
