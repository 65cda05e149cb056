//! Writes one texture's files aside, so that it appears whole or not at all.

use std::path::PathBuf;

use rayon::prelude::*;

use super::{ExtractedFile, Outcome};
use crate::error::refuse;
use crate::geometry::{LayerIndex, Size};
use crate::observer::Share;
use crate::storage::{Output, StagedFile};
use crate::texture::{Reading, Recipe, Sink};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::words::shown;
use crate::{Observer, Result};

pub struct TextureJob<'a> {
    pub texture: &'a Texture,
    pub layers: Vec<LayerJob>,
    /// Whether a texture without any of them is damaged.
    pub wants_all_layers: bool,
}

pub struct LayerJob {
    pub layer: LayerIndex,
    pub path: PathBuf,
    pub recipe: Recipe,
    /// `false` for a layer that comes along only because a mod needs it.
    pub was_asked_for: bool,
}

pub struct StagedTexture {
    pub name: String,
    pub layers: Vec<StagedLayer>,
    /// Those that were asked for, but that the texture lacks.
    pub absent_layers: Vec<LayerIndex>,
}

pub struct StagedLayer {
    pub file: ExtractedFile,
    pub staged: StagedFile,
    /// How a build gets the layer back from the file.
    pub reading: Reading,
}

impl TextureJob<'_> {
    /// About the most memory that it takes, in bytes.
    pub fn memory(&self, set: &TileSet) -> u64 {
        let band = Size::new(self.texture.area.width, set.shape.inner_pixels().height);
        self.layers.iter().map(|job| job.recipe.memory(band)).sum()
    }

    /// Counts the texture's steps, whether or not it succeeds.
    pub fn stage(
        &self,
        set: &TileSet,
        output: &Output,
        observer: &dyn Observer,
    ) -> Result<StagedTexture> {
        let mut share = Share::of(observer, self.texture.steps(), 0);
        let mut present = Vec::new();
        let mut absent_layers = Vec::new();
        for job in &self.layers {
            match Extent::find(set, self.texture, job.layer)? {
                Some(extent) => present.push((job, extent)),
                None if job.was_asked_for => absent_layers.push(job.layer),
                None => {}
            }
        }
        if present.is_empty() && self.wants_all_layers {
            refuse!(
                "{} stores none of its layers. Build the set again.",
                shown(set.path())
            );
        }
        if !present.iter().any(|(job, _)| job.was_asked_for) {
            present.clear();
        }

        let steps = |(job, extent): &(&LayerJob, Extent)| job.recipe.steps(extent.size());
        share.expect_steps(present.iter().map(steps).sum());
        let stage = |(job, extent): (&LayerJob, Extent)| {
            let staged = output.stage(&job.path)?;
            let file = ExtractedFile {
                texture: self.texture.name.clone(),
                layer: job.layer,
                path: job.path.clone(),
                size: StoredLayer::write(set, extent, job.recipe, Sink::File(&staged), &share)?,
                outcome: Outcome::Written,
            };
            let reading = job.recipe.reading;
            Ok(StagedLayer {
                file,
                staged,
                reading,
            })
        };
        // In two steps, so that the error is always that of the first layer to have one.
        let layers: Vec<Result<StagedLayer>> = present.into_par_iter().map(stage).collect();
        Ok(StagedTexture {
            name: self.texture.name.clone(),
            layers: layers.into_iter().collect::<Result<_>>()?,
            absent_layers,
        })
    }
}
