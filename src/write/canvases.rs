//! Where the shared tiles wait while they are painted. Only the latest stay in memory.

use std::collections::{HashMap, VecDeque};

use crate::Result;
use crate::storage::Spool;

/// Enough for the tiles along a row of the widest atlas that small textures fill.
const MAX_RESIDENT_BYTES: usize = 48 << 20;

/// Which of the tiles is meant, counted from 0.
pub type Slot = usize;

pub struct Canvases {
    tile_bytes: usize,
    most_resident: usize,
    resident: HashMap<Slot, Vec<u8>>,
    oldest_first: VecDeque<Slot>,
    /// For each slot, whether the spool has had its tile.
    was_spooled: Vec<bool>,
    spool: Option<Spool>,
}

impl Canvases {
    /// They start as zeros.
    pub fn new(count: usize, tile_bytes: usize) -> Self {
        Self {
            tile_bytes,
            most_resident: MAX_RESIDENT_BYTES.div_ceil(tile_bytes),
            resident: HashMap::new(),
            oldest_first: VecDeque::new(),
            was_spooled: vec![false; count],
            spool: None,
        }
    }

    pub fn get_mut(&mut self, slot: Slot) -> Result<&mut [u8]> {
        if !self.resident.contains_key(&slot) {
            self.make_room()?;
            self.oldest_first.push_back(slot);
        }
        let tile = self.take(slot)?;
        Ok(self.resident.entry(slot).or_insert(tile))
    }

    pub fn take(&mut self, slot: Slot) -> Result<Vec<u8>> {
        if let Some(tile) = self.resident.remove(&slot) {
            return Ok(tile);
        }
        let mut tile = vec![0; self.tile_bytes];
        let offset = self.offset(slot);
        if let Some(spool) = &mut self.spool
            && self.was_spooled[slot]
        {
            spool.read_at(offset, &mut tile)?;
        }
        Ok(tile)
    }

    fn offset(&self, slot: Slot) -> u64 {
        slot as u64 * self.tile_bytes as u64
    }

    fn make_room(&mut self) -> Result<()> {
        if self.resident.len() < self.most_resident {
            return Ok(());
        }
        let Some(oldest) = self.oldest_first.pop_front() else {
            return Ok(());
        };
        let tile = self.take(oldest)?;
        let offset = self.offset(oldest);
        let spool = match self.spool.take() {
            Some(spool) => spool,
            None => Spool::new(self.offset(self.was_spooled.len()))?,
        };
        self.was_spooled[oldest] = true;
        self.spool.insert(spool).write_at(offset, &tile)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_keep_their_paint_on_the_way_through_the_spool() {
        const TILE_BYTES: usize = 100_000;
        let mut canvases = Canvases::new(40, TILE_BYTES);
        canvases.most_resident = 3;
        let mut expected = vec![vec![0; TILE_BYTES]; 40];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let slot = random.usize(..39);
            let at = random.usize(..TILE_BYTES);
            expected[slot][at] = random.u8(1..);
            canvases.get_mut(slot).unwrap()[at] = expected[slot][at];
            assert!(canvases.resident.len() <= 3);
        }
        for (slot, expected) in expected.iter().enumerate() {
            assert!(canvases.take(slot).unwrap() == *expected, "{slot}");
        }
    }
}
