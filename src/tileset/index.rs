//! The large tables of a `.gts`, read a piece at a time.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Result;
use crate::error::InFile;
use crate::format::gts::grid_index;
use crate::format::gts::records::{Header, ParameterRecord};
use crate::format::parameters::Parameters;
use crate::format::read::{ReadAt, Record};
use crate::format::{ChunkAddress, Codec, FlatTile, FormatError, GridEntry, require};
use crate::geometry::{LayerIndex, Level, Point, Size, Tiles};
use crate::storage::{Blob, Reader};

/// A table whose pieces are parsed when they are first used.
#[derive(Debug)]
struct LazyTable<T> {
    offset: u64,
    count: usize,
    pieces: Vec<OnceLock<Vec<T>>>,
}

impl<T: Record + Copy> LazyTable<T> {
    const PIECE: usize = 1024;

    fn new(offset: u64, count: u64) -> Self {
        let count = count as usize;
        Self {
            offset,
            count,
            pieces: (0..count.div_ceil(Self::PIECE))
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    fn get(&self, blob: &Blob, index: usize) -> Result<Option<T>> {
        let (first, within) = (index - index % Self::PIECE, index % Self::PIECE);
        let Some(piece) = self.pieces.get(index / Self::PIECE) else {
            return Ok(None);
        };
        let (offset, count) = (
            self.offset + first as u64 * T::SIZE,
            Self::PIECE.min(self.count - first),
        );
        Ok(cached(piece, || {
            blob.parse(|file| file.records("a table", offset, count as u64))
        })?
        .get(within)
        .copied())
    }
}

/// The value in `cell`, made if need be. A failure is not kept, so each caller gets its own error.
pub fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// Says which chunk holds a tile, and how it is encoded.
#[derive(Debug)]
pub struct Index {
    blob: Blob,
    layers: usize,
    levels: Vec<(Size<Tiles>, LazyTable<GridEntry>)>,
    flat_tiles: LazyTable<FlatTile>,
    parameters: HashMap<u32, (ParameterRecord, OnceLock<Parameters>)>,
}

impl Index {
    pub(super) fn read(blob: &Blob, file: &Reader, header: &Header) -> Result<Self, FormatError> {
        let mut levels: Vec<(Size<Tiles>, _)> = Vec::new();
        for level in header.read_levels(file)? {
            let size = Size::new(level.width, level.height);
            require!(size.area() > 0, "level {} has no tiles", levels.len());
            if let Some(&(finer, _)) = levels.last() {
                let halves = |finer: u32, side: u32| side == finer / 2 || side == finer.div_ceil(2);
                let is_half = halves(finer.width, size.width) && halves(finer.height, size.height);
                require!(
                    is_half,
                    "level {} ({size} tiles) is not half of the one before ({finer})",
                    levels.len()
                );
            }
            levels.push((
                size,
                LazyTable::new(level.grid_offset, header.grid_entry_count(&level)),
            ));
        }
        let parameters = header.read_parameter_records(file)?;
        Ok(Self {
            blob: blob.clone(),
            layers: header.layers.count as usize,
            levels,
            flat_tiles: LazyTable::new(header.flat_tiles.offset, header.flat_tiles.count.into()),
            parameters: parameters
                .into_iter()
                .map(|record| (record.id, (record, OnceLock::new())))
                .collect(),
        })
    }

    pub fn level_count(&self) -> Level {
        self.levels.len() as Level
    }

    pub fn level_sizes(&self) -> impl Iterator<Item = Size<Tiles>> {
        self.levels.iter().map(|(size, _)| *size)
    }

    pub fn atlas(&self) -> Size<Tiles> {
        self.levels[0].0
    }

    /// The chunk that is stored for this very place, if any.
    pub fn address(
        &self,
        level: Level,
        layer: LayerIndex,
        tile: Point<Tiles>,
    ) -> Result<Option<ChunkAddress>> {
        let Some((size, grid)) = self.levels.get(level as usize) else {
            return Ok(None);
        };
        let Some(index) = grid_index(*size, self.layers, layer, tile) else {
            return Ok(None);
        };
        let Some(flat) = grid.get(&self.blob, index)?.and_then(GridEntry::stored) else {
            return Ok(None);
        };
        let missing = || {
            FormatError::invalid(format!(
                "a grid names flat tile {flat}, but there are only {}",
                self.flat_tiles.count
            ))
        };
        let flat = self
            .flat_tiles
            .get(&self.blob, flat as usize)?
            .ok_or_else(missing)
            .in_file(self.blob.path())?;
        Ok(Some(flat.address))
    }

    /// The chunk of every flat tile, in order.
    pub fn addresses(&self) -> Result<Vec<ChunkAddress>> {
        let LazyTable { offset, count, .. } = self.flat_tiles;
        let tiles: Vec<FlatTile> = self
            .blob
            .parse(|file| file.records("the flat tiles", offset, count as u64))?;
        Ok(tiles.into_iter().map(|tile| tile.address).collect())
    }

    pub fn codec(&self, id: u32) -> Option<Codec> {
        self.parameters.get(&id).map(|(record, _)| record.codec)
    }

    pub fn parameters(&self, id: u32) -> Result<Option<Parameters>> {
        let Some((record, cell)) = self.parameters.get(&id) else {
            return Ok(None);
        };
        cached(cell, || {
            self.blob
                .parse(|file| Parameters::parse(&record.read_block(file)?))
        })
        .map(|found| Some(*found))
    }

    /// Every parameter block that can be read, in the order of their ids.
    pub fn all_parameters(&self) -> impl Iterator<Item = Parameters> {
        let mut ids: Vec<u32> = self.parameters.keys().copied().collect();
        ids.sort_unstable();
        ids.into_iter()
            .filter_map(|id| self.parameters(id).ok().flatten())
    }
}
