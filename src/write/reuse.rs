//! The layers that an earlier build has just as this one would make them.

use std::collections::HashMap;

use super::plan::{LayerPlace, PlacedLayer, Plan};
use crate::Result;
use crate::parallel::map_files;
use crate::texture::Mips;
use crate::tileset::{Extent, StoredLayer, TileSet};

pub struct Reuse {
    /// It is known to be whole, so its chunks are taken without being decoded.
    pub set: TileSet,
    /// By the layers' places in the new set.
    extents: HashMap<LayerPlace, Extent>,
}

impl Reuse {
    /// `twin` says where in `set` a layer was made from the same picture, in the same way.
    pub fn new(
        plan: &Plan<'_>,
        set: TileSet,
        twin: impl Fn(LayerPlace) -> Option<LayerPlace> + Sync,
    ) -> Self {
        let found = map_files(plan.placed_layers(), |placed| {
            let extent = usable_extent(plan, placed, &set, twin(placed.place())?);
            Some((placed.place(), extent.ok()??))
        });
        let extents = found.into_iter().flatten().collect();
        Self { set, extents }
    }

    pub fn extent_of(&self, placed: PlacedLayer<'_>) -> Option<Extent> {
        self.extents.get(&placed.place()).copied()
    }
}

/// `None` unless `set` has all that is needed. A larger atlas can need smaller mips.
fn usable_extent(
    plan: &Plan<'_>,
    placed: PlacedLayer<'_>,
    set: &TileSet,
    twin: LayerPlace,
) -> Result<Option<Extent>> {
    let Some(texture) = set.textures().get(twin.texture) else {
        return Ok(None);
    };
    let Some(extent) = Extent::find(set, texture, twin.layer)? else {
        return Ok(None);
    };
    let mut own_mips = (0..).zip(plan.own_levels(placed));
    let is_usable = extent.size() == placed.content.size()
        && own_mips.all(|(mip, _)| extent.own_tiles(set.shape, mip).is_some())
        && StoredLayer::open(set, extent)?.count() >= plan.mips_needed(placed);
    Ok(is_usable.then_some(extent))
}
