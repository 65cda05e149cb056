//! Notices Normal pictures that the game would light wrongly, while their pixels are at hand.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::plan::{LayerPlace, PlacedLayer, Plan};
use crate::parallel::lock;
use crate::texture::{Mips, flaw_of};
use crate::warning::{NormalFlaw, PictureWarning};
use crate::{Observer, Result};

#[derive(Debug, Default)]
pub struct NormalMaps {
    flaws: Mutex<BTreeMap<LayerPlace, NormalFlaw>>,
}

impl NormalMaps {
    /// `mips` are those of `placed`.
    pub fn check(&self, plan: &Plan<'_>, placed: PlacedLayer<'_>, mips: &dyn Mips) -> Result<()> {
        if plan.layers[placed.layer].has_x_in_alpha()
            && let Some(file) = placed.content.picture()
            && let Some(flaw) = flaw_of(file, mips)?
        {
            self.note(placed.place(), flaw);
        }
        Ok(())
    }

    pub fn note(&self, place: LayerPlace, flaw: NormalFlaw) {
        lock(&self.flaws).insert(place, flaw);
    }

    pub fn flaw_at(&self, place: LayerPlace) -> Option<NormalFlaw> {
        lock(&self.flaws).get(&place).copied()
    }

    pub fn warn(&self, plan: &Plan<'_>, observer: &dyn Observer) {
        let flawed = plan.placed_layers().filter_map(|placed| {
            let flaw = self.flaw_at(placed.place())?;
            Some((flaw, placed.content.picture()?.path().to_owned()))
        });
        PictureWarning::of_normal_maps(flawed).for_each(|warning| observer.tell(warning));
    }
}
