//! Keeps a tiny set from claiming gigabytes of output or work unnoticed.

use std::collections::HashSet;

use super::{Texture, TileSet};
use crate::error::InFile;
use crate::format::{FormatError, require};
use crate::geometry::Tiles;
use crate::names::shown;
use crate::{Observer, Result, limits};

impl TileSet {
    /// Textures that lie on top of each other would let one grid stand for any amount of work.
    pub(super) fn check_crowding(&self) -> Result<(), FormatError> {
        let atlas = self.index.atlas().whole();
        let tiles = |texture: &Texture| {
            texture
                .area
                .covered::<Tiles>(self.shape.inner_pixels())
                .intersection(atlas)
        };
        let claimed: u64 = self
            .textures()
            .iter()
            .filter_map(tiles)
            .map(|tiles| tiles.size().area())
            .sum();
        require!(
            claimed <= 16 * atlas.size().area(),
            "its textures overlap, covering the atlas over the limit of 16 times"
        );
        Ok(())
    }

    /// Refuses, or warns of, `textures` that are out of all proportion to the set's files.
    pub(crate) fn check_claim<'a>(
        &self,
        textures: impl IntoIterator<Item = &'a Texture>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let tiles = |texture: &Texture| {
            texture
                .area
                .touched::<Tiles>(self.shape.inner_pixels())
                .size()
                .area()
        };
        let tiles: u64 = textures
            .into_iter()
            .filter(|texture| texture.check_place(self).is_ok())
            .map(tiles)
            .sum();
        let tile_bytes: usize = self
            .layers()
            .iter()
            .map(|layer| self.shape.tile_bytes(layer.format))
            .sum();
        self.check_claimed_bytes(tiles.saturating_mul(tile_bytes as u64), observer)
    }

    pub(crate) fn check_claimed_bytes(&self, claimed: u64, observer: &dyn Observer) -> Result<()> {
        let (mut stored, mut counted) = (
            self.file.blob.disk_size()?,
            HashSet::from([self.file.blob.disk_path()]),
        );
        // Files on disk are counted, each once, since listings and archive entries can repeat the same bytes.
        for page_file in &self.page_files {
            if !limits::is_surprising_growth(stored, claimed) {
                break;
            }
            if let Some(blob) = page_file
                .blob(self)
                .ok()
                .filter(|blob| counted.insert(blob.disk_path()))
            {
                stored += blob.disk_size().unwrap_or(0);
            }
        }
        let advice = |error| {
            FormatError::invalid(format!(
                "{error} for {stored} bytes of files; if you trust it, extract a few textures at a time, by name"
            ))
        };
        limits::texture_bytes(stored)
            .check(claimed)
            .map_err(advice)
            .in_file(self.path())?;
        if limits::is_surprising_growth(stored, claimed) {
            observer.warn(&format!(
                "{} has only {} KiB of files, but claims {} MiB of tiles",
                shown(self.path()),
                stored >> 10,
                claimed >> 20
            ));
        }
        Ok(())
    }
}
