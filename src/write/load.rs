//! A loader's job: opening a layer, and saying where the rows of its tiles are to come from.

use std::sync::Arc;

use super::LayerContent;
use super::job::{Origin, Row, TileJob};

use super::plan::{PlacedLayer, Plan};
use super::reuse::Reuse;
use super::shared::SharedTiles;
use crate::geometry::Mip;
use crate::observer::Share;
use crate::texture::{FullChain, Mips};
use crate::tileset::{Extent, StoredLayer, TileSet};
use crate::{Observer, Result, parallel};

/// Opens the layers of a plan, from the earlier build where it can.
#[derive(Clone, Copy)]
pub struct Loader<'a> {
    pub plan: &'a Plan<'a>,
    pub reuse: Option<&'a Reuse>,
    pub observer: &'a dyn Observer,
}

impl<'a> Loader<'a> {
    fn earlier(self, placed: PlacedLayer<'_>) -> Option<(&'a TileSet, Extent)> {
        let reuse = self.reuse?;
        Some((&reuse.set, reuse.extent_of(placed)?))
    }

    /// The layers that the earlier build does not have.
    pub fn new_layers(self) -> impl Iterator<Item = PlacedLayer<'a>> {
        let layers = self.plan.placed_layers();
        layers.filter(move |&placed| self.earlier(placed).is_none())
    }

    /// How many steps loading all layers counts.
    pub fn steps(self) -> u64 {
        self.new_layers().map(|placed| placed.content.steps()).sum()
    }

    /// Opening a layer is work only if it must be converted. Otherwise a worker does it in passing.
    pub fn thread_count(self) -> usize {
        match self
            .new_layers()
            .map(|placed| placed.content.memory())
            .max()
        {
            None | Some(0) => 1,
            Some(memory) => parallel::heavy_workers(memory),
        }
    }

    /// Opens a layer, paints it into the shared tiles, and returns the rows of its own.
    pub fn load(
        self,
        placed: PlacedLayer<'a>,
        shared: &SharedTiles<'_>,
    ) -> Result<Vec<TileJob<'a>>> {
        let mut mips = self.open(placed)?;
        // Judged now, while its pixels are at hand.
        if let Some(file) = placed
            .content
            .picture()
            .filter(|_| self.plan.layers[placed.layer].has_x_in_alpha())
        {
            file.normal_flaw(Some(&mips))?;
        }
        mips.hold_from(self.plan.own_levels(placed).count() as Mip)?;
        shared.add(placed, &mips)?;

        let mips = Arc::new(mips);
        let mut rows = Vec::new();
        for (level, tiles) in self.plan.own_levels(placed) {
            let row = |index| Row {
                placed,
                mips: Arc::clone(&mips),
                origin: self.origin(placed),
                level,
                tiles,
                index,
            };
            rows.extend((0..tiles.height).map(row).map(TileJob::Row));
        }
        Ok(rows)
    }

    fn open(self, placed: PlacedLayer<'a>) -> Result<FullChain<'a>> {
        if let Some((set, extent)) = self.earlier(placed) {
            let stored: Box<dyn Mips> = Box::new(StoredLayer::open(set, extent)?);
            return FullChain::new(stored, placed.light, &());
        }
        let steps = placed.content.steps();
        let share = Share::of(self.observer, steps, steps);
        FullChain::new(
            placed.content.open(placed.light, &share)?,
            placed.light,
            &share,
        )
    }

    fn origin(self, placed: PlacedLayer<'a>) -> Origin<'a> {
        match (self.earlier(placed), placed.content) {
            (Some((set, extent)), _) => Origin::Earlier(set, extent),
            (None, LayerContent::Stored(set, extent)) => Origin::Input(set, *extent),
            (None, LayerContent::Picture(_) | LayerContent::Memory(_)) => Origin::Picture,
        }
    }
}
