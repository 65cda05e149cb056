//! Notices Normal pictures that the game would light wrongly, while their pixels are at hand.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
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
        let mut flawed = BTreeMap::<_, BTreeSet<PathBuf>>::new();
        for placed in plan.placed_layers() {
            if let Some((flaw, file)) = self.flaw_at(placed.place()).zip(placed.content.picture()) {
                flawed
                    .entry(flaw)
                    .or_default()
                    .insert(file.path().to_owned());
            }
        }
        for (flaw, pictures) in flawed {
            let pictures = Vec::from_iter(pictures);
            observer.tell(PictureWarning::NormalMaps { flaw, pictures });
        }
    }
}
