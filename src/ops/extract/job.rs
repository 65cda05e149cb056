//! Writes one texture's files aside, so that it appears whole or not at all.

use std::path::PathBuf;

use rayon::prelude::*;

use super::{ExtractedFile, Outcome};
use crate::geometry::{LayerIndex, Mip, Size};
use crate::observer::Share;
use crate::project::{FoundLayer, FoundPlain};
use crate::storage::{Blob, Output, StagedFile};
use crate::texture::{FileFormat, Mips, PictureFile, Reading, Recipe, Sink, have_equal_blocks};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::{Observer, Result};

pub struct TextureJob<'a> {
    pub texture: &'a Texture,
    pub layers: Vec<LayerJob>,
}

pub struct LayerJob {
    pub layer: LayerIndex,
    pub path: PathBuf,
    pub recipe: Recipe,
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
    /// How many of its mips are not computed.
    stored_mips: Mip,
}

impl StagedLayer {
    /// A file's bytes depend on the program that wrote it, and so do the mips that were computed.
    pub fn is_there_already(&self) -> bool {
        let is_alike = || {
            let old = PictureFile::probe(&self.file.path, Reading::default())?;
            let new = PictureFile::probe(self.staged.path(), Reading::default())?;
            if FileFormat::of(&self.file.path) != Some(FileFormat::Dds) {
                return new.has_pixels_of(&old);
            }
            let old = old.stored_mips()?;
            let new = new.stored_mips()?;
            Ok(old.count() == new.count()
                && have_equal_blocks(&old, &new, self.stored_mips.min(new.count()))?)
        };
        let has_equal_bytes =
            Blob::loose(&self.file.path).has_bytes_of(&Blob::loose(self.staged.path()));
        has_equal_bytes.unwrap_or(false) || is_alike().unwrap_or(false)
    }
}

impl LayerJob {
    pub fn stage_plain(self, found: &FoundPlain, output: &Output) -> Result<StagedLayer> {
        let staged = output.stage(&self.path)?;
        let file = ExtractedFile {
            texture: found.plain.resource.id.clone(),
            layer: self.layer,
            path: self.path,
            size: FoundLayer::Plain(found).write(self.recipe, Sink::File(&staged), &())?,
            outcome: Outcome::Written,
        };
        Ok(StagedLayer {
            file,
            staged,
            reading: self.recipe.reading,
            stored_mips: 1,
        })
    }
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
                None => absent_layers.push(job.layer),
            }
        }
        if present.is_empty() {
            Extent::check_any(set, self.texture)?;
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
            let first_mip = job.recipe.mips_of(extent.size()).start;
            Ok(StagedLayer {
                file,
                staged,
                reading: job.recipe.reading,
                stored_mips: extent.level_count.saturating_sub(first_mip).max(1),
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
