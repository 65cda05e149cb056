//! Keeps a tiny set from claiming gigabytes of output or work unnoticed.

use std::collections::HashSet;

use super::{Texture, TileSet};
use crate::format::{FormatError, require};
use crate::geometry::Tiles;
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result, limits};

/// How many times over the textures may cover the atlas.
const MAX_COVER: u64 = 16;

impl TileSet {
    /// Textures that lie on top of each other would let one grid stand for any amount of work.
    pub(super) fn check_crowding(&self) -> Result<(), FormatError> {
        let atlas = self.index.atlas();
        let mut covered_tiles = 0;
        for texture in self.textures() {
            let tiles = texture.area.covered::<Tiles>(self.shape.inner_pixels());
            let inside = tiles.intersection(atlas.whole());
            covered_tiles += inside.map_or(0, |tiles| tiles.size().area());
        }
        require!(
            covered_tiles <= MAX_COVER * atlas.area(),
            "its textures overlap, covering the atlas over the limit of {MAX_COVER} times"
        );
        Ok(())
    }

    /// Refuses, or warns of, `textures` that are out of all proportion to the set's files.
    pub(crate) fn check_claim<'a>(
        &self,
        textures: impl IntoIterator<Item = &'a Texture>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut tile_count: u64 = 0;
        for texture in textures {
            if texture.check_place(self).is_ok() {
                let tiles = texture.area.touched::<Tiles>(self.shape.inner_pixels());
                tile_count += tiles.size().area();
            }
        }
        let formats = self.layers().iter().map(|layer| layer.format);
        let bytes_per_tile: usize = formats.map(|format| self.shape.tile_bytes(format)).sum();
        self.check_claimed_bytes(tile_count.saturating_mul(bytes_per_tile as u64), observer)
    }

    pub(crate) fn check_claimed_bytes(&self, claimed: u64, observer: &dyn Observer) -> Result<()> {
        let stored = self.stored_bytes(claimed)?;
        if let Err(error) = limits::texture_bytes(stored).check(claimed) {
            let problem = format!(
                "{error} for {stored} bytes of files. If you trust it, extract a few textures at \
                a time, by name"
            );
            return Err(Error::format(self.path(), FormatError::invalid(problem)));
        }
        if limits::is_surprising_growth(stored, claimed) {
            observer.tell(SourceWarning::SurprisingGrowth {
                set: self.path().to_owned(),
                stored_bytes: stored,
                claimed_bytes: claimed,
            });
        }
        Ok(())
    }

    /// The size of the set's files, counted only until it accounts for `claimed` bytes.
    ///
    /// Each file on disk counts once, since listings and archive entries can repeat the same bytes.
    fn stored_bytes(&self, claimed: u64) -> Result<u64> {
        let mut stored = self.file.blob.disk_size()?;
        let mut counted = HashSet::from([self.file.blob.disk_path()]);
        for page_file in &self.page_files {
            if !limits::is_surprising_growth(stored, claimed) {
                break;
            }
            if let Ok(blob) = page_file.blob(self)
                && counted.insert(blob.disk_path())
            {
                stored += blob.disk_size().unwrap_or(0);
            }
        }
        Ok(stored)
    }
}
