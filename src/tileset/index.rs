//! The large tables of a `.gts`, read a piece at a time.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::format::gts::records::ParameterRecord;
use crate::format::gts::{Outline, grid_index};
use crate::format::parameters::Parameters;
use crate::format::read::{ReadAt, Record};
use crate::format::{ChunkAddress, Codec, FlatTile, FormatError, GridEntry, require};
use crate::geometry::{LayerIndex, Level, Point, Size, Tiles};
use crate::storage::Blob;
use crate::{Error, Result};

const RECORDS_PER_PIECE: usize = 1024;

/// A table whose pieces are parsed when they are first used.
#[derive(Debug)]
struct LazyTable<T> {
    offset: u64,
    count: usize,
    pieces: Vec<OnceLock<Vec<T>>>,
}

impl<T: Record + Copy> LazyTable<T> {
    fn new(offset: u64, count: u64) -> Self {
        let count = count as usize;
        let mut pieces = Vec::new();
        pieces.resize_with(count.div_ceil(RECORDS_PER_PIECE), OnceLock::new);
        Self {
            offset,
            count,
            pieces,
        }
    }

    fn get(&self, blob: &Blob, index: usize) -> Result<Option<T>> {
        let Some(piece) = self.pieces.get(index / RECORDS_PER_PIECE) else {
            return Ok(None);
        };
        let within = index % RECORDS_PER_PIECE;
        let first = index - within;
        let count = RECORDS_PER_PIECE.min(self.count - first);
        let records = cached(piece, || self.read(blob, first, count))?;
        Ok(records.get(within).copied())
    }

    fn read(&self, blob: &Blob, first: usize, count: usize) -> Result<Vec<T>> {
        let offset = self.offset + first as u64 * T::SIZE;
        blob.parse(|file| file.records("a table", offset, count as u64))
    }
}

/// The value in `cell`, made if need be. A failure is not kept, so each caller gets its own error.
pub fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

#[derive(Debug)]
struct LazyGrid {
    size: Size<Tiles>,
    entries: LazyTable<GridEntry>,
}

#[derive(Debug)]
struct LazyParameters {
    record: ParameterRecord,
    parsed: OnceLock<Parameters>,
}

/// Says which chunk holds a tile, and how it is encoded.
#[derive(Debug)]
pub struct Index {
    blob: Blob,
    layer_count: usize,
    /// One for each level, and at least one.
    grids: Vec<LazyGrid>,
    flat_tiles: LazyTable<FlatTile>,
    parameters_by_id: HashMap<u32, LazyParameters>,
}

impl Index {
    pub(super) fn new(blob: &Blob, outline: &Outline) -> Result<Self, FormatError> {
        let header = &outline.header;
        let mut grids: Vec<LazyGrid> = Vec::new();
        for (level, record) in outline.levels.iter().enumerate() {
            let size = Size::new(record.width, record.height);
            require!(size.area() > 0, "level {level} has no tiles");
            if let Some(finer) = grids.last().map(|grid| grid.size) {
                require!(
                    is_half(finer.width, size.width) && is_half(finer.height, size.height),
                    "level {level} ({size} tiles) is not half of the one before ({finer})"
                );
            }
            let entries = LazyTable::new(record.grid_offset, header.grid_entry_count(record));
            grids.push(LazyGrid { size, entries });
        }
        let parameters = outline.parameters.iter().map(|&record| {
            let parsed = OnceLock::new();
            (record.id, LazyParameters { record, parsed })
        });
        Ok(Self {
            blob: blob.clone(),
            layer_count: outline.layers.len(),
            grids,
            flat_tiles: LazyTable::new(header.flat_tiles.offset, header.flat_tiles.count.into()),
            parameters_by_id: parameters.collect(),
        })
    }

    pub fn level_count(&self) -> Level {
        self.grids.len() as Level
    }

    pub fn level_sizes(&self) -> impl Iterator<Item = Size<Tiles>> {
        self.grids.iter().map(|grid| grid.size)
    }

    pub fn atlas(&self) -> Size<Tiles> {
        self.grids[0].size
    }

    /// The chunk that is stored for this very place, if any.
    pub fn address(
        &self,
        level: Level,
        layer: LayerIndex,
        tile: Point<Tiles>,
    ) -> Result<Option<ChunkAddress>> {
        let Some(index) = self.entry(level, layer, tile)?.and_then(GridEntry::stored) else {
            return Ok(None);
        };
        let Some(flat) = self.flat_tiles.get(&self.blob, index as usize)? else {
            let count = self.flat_tiles.count;
            let problem = format!("a grid names flat tile {index}, but there are only {count}");
            return Err(Error::format(
                self.blob.path(),
                FormatError::invalid(problem),
            ));
        };
        Ok(Some(flat.address))
    }

    fn entry(
        &self,
        level: Level,
        layer: LayerIndex,
        tile: Point<Tiles>,
    ) -> Result<Option<GridEntry>> {
        let Some(grid) = self.grids.get(level as usize) else {
            return Ok(None);
        };
        match grid_index(grid.size, self.layer_count, layer, tile) {
            Some(index) => grid.entries.get(&self.blob, index),
            None => Ok(None),
        }
    }

    /// The chunk of every flat tile, in order.
    pub fn addresses(&self) -> Result<Vec<ChunkAddress>> {
        let tiles = self.flat_tiles.read(&self.blob, 0, self.flat_tiles.count)?;
        Ok(tiles.into_iter().map(|tile| tile.address).collect())
    }

    pub fn codec(&self, id: u32) -> Option<Codec> {
        Some(self.parameters_by_id.get(&id)?.record.codec)
    }

    pub fn parameters(&self, id: u32) -> Result<Option<Parameters>> {
        let Some(LazyParameters { record, parsed }) = self.parameters_by_id.get(&id) else {
            return Ok(None);
        };
        let parse = || {
            self.blob
                .parse(|file| Parameters::parse(&record.read_block(file)?))
        };
        Ok(Some(*cached(parsed, parse)?))
    }

    /// Every parameter block that can be read, in the order of their ids.
    pub fn all_parameters(&self) -> impl Iterator<Item = Parameters> {
        let mut ids: Vec<u32> = self.parameters_by_id.keys().copied().collect();
        ids.sort_unstable();
        ids.into_iter().filter_map(|id| self.parameters(id).ok()?)
    }
}

/// Rounded either way.
fn is_half(whole: u32, half: u32) -> bool {
    half == whole / 2 || half == whole.div_ceil(2)
}
