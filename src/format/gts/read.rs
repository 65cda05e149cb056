//! Reads a `.gts` one table at a time, so that a caller pays only for those that it needs.

use super::records::{Header, LevelRecord, ParameterRecord, Table};
use super::{Grid, Gts, ParameterBlock};
use crate::format::metadata::{self, Span};
use crate::format::read::{ReadAt, Record};
use crate::format::{
    FlatTile, FormatError, GridEntry, LayerRecord, PageFileRecord, TilePosition, require,
};
use crate::limits;

/// The header and the small tables: all that is needed to find anything else.
#[derive(Debug)]
pub struct Outline {
    pub header: Header,
    pub layers: Vec<LayerRecord>,
    pub levels: Vec<LevelRecord>,
    pub parameters: Vec<ParameterRecord>,
    pub page_files: Vec<PageFileRecord>,
}

impl Outline {
    pub fn read(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        let header = Header::parse(file)?;
        Ok(Self {
            layers: header.layers.read(file, "the layers")?,
            levels: header.read_levels(file)?,
            parameters: header.parameter_blocks.read(file, "the parameter blocks")?,
            page_files: header.read_page_files(file)?,
            header,
        })
    }

    /// Fails if a grid of `gts`, which was read from this, names a flat tile that is not there.
    pub fn check_grids(&self, gts: &Gts) -> Result<(), FormatError> {
        let count = gts.flat_tiles.len();
        for (level, (grid, record)) in gts.levels.iter().zip(&self.levels).enumerate() {
            let offsets = (record.grid_offset..).step_by(GridEntry::SIZE as usize);
            for (entry, offset) in grid.entries.iter().zip(offsets) {
                let Some(index) = entry.stored() else {
                    continue;
                };
                require!(
                    (index as usize) < count,
                    "the grid of level {level} names flat tile {index} at {offset}, but there are \
                     only {count}"
                );
            }
        }
        Ok(())
    }

    /// The thumbnails have no stated size, so they run up to whatever comes next.
    fn read_thumbnails(&self, file: &(impl ReadAt + ?Sized)) -> Result<Vec<u8>, FormatError> {
        let header = &self.header;
        let start = header.thumbnails_offset;
        if start == 0 {
            return Ok(Vec::new());
        }
        let tables = header.tables().map(|described| described.table.offset);
        let grids = self.levels.iter().map(|level| level.grid_offset);
        let later = grids.chain(tables).filter(|&offset| offset > start);
        let size = later.fold(file.size(), u64::min).saturating_sub(start);
        limits::THUMBNAIL_BYTES.check(size)?;
        file.bytes("the thumbnails", start, size)
    }
}

struct DescribedTable {
    what: &'static str,
    table: Table,
    record_bytes: u64,
    limit: limits::Limit,
}

impl Header {
    /// Reads the header, and checks each table that it names against its limit and the file's size.
    pub fn parse(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        file.expect_magic(super::MAGIC, "a tile set (.gts)")?;
        let header: Self = file.record("the header", 0)?;
        if !matches!(header.version, 5 | 6) {
            return Err(FormatError::Version {
                found: header.version,
                known: "5 and 6",
            });
        }
        for described in header.tables() {
            let Table { count, offset } = described.table;
            described
                .limit
                .check(count)
                .map_err(|error| error.in_table(described.what, offset))?;
            file.check(
                described.what,
                offset,
                u64::from(count) * described.record_bytes,
            )?;
        }
        let tile_side = header.tile_width.max(header.tile_height);
        limits::TILE_SIDE
            .check(tile_side)
            .and(limits::PAGE_BYTES.check(header.page_size))
            .map_err(|error| error.in_table("the header", 0))?;
        Ok(header)
    }

    #[rustfmt::skip]
    fn tables(&self) -> [DescribedTable; 7] {
        use limits::{FLAT_TILES, LAYERS, LEVELS, METADATA_BYTES, PAGE_FILES, PARAMETER_BLOCKS};
        let row = |what, table, record_bytes, limit| DescribedTable { what, table, record_bytes, limit };
        [
            row("the layers",             self.layers,           LayerRecord::SIZE,      LAYERS),
            row("the levels",             self.levels,           LevelRecord::SIZE,      LEVELS),
            row("the parameter blocks",   self.parameter_blocks, ParameterRecord::SIZE,  PARAMETER_BLOCKS),
            row("the list of page files", self.page_files,       self.page_file_bytes(), PAGE_FILES),
            row("the metadata",           self.metadata,         1,                      METADATA_BYTES),
            row("the tile positions",     self.tile_positions,   TilePosition::SIZE,     FLAT_TILES),
            row("the flat tiles",         self.flat_tiles,       FlatTile::SIZE,         FLAT_TILES),
        ]
    }

    /// Version 6 has the file's size after each record.
    fn page_file_bytes(&self) -> u64 {
        PageFileRecord::SIZE + if self.version == 6 { 8 } else { 0 }
    }

    pub fn metadata_span(&self) -> Span {
        self.metadata.offset..self.metadata.offset + u64::from(self.metadata.count)
    }

    pub fn grid_entry_count(&self, level: &LevelRecord) -> u64 {
        u64::from(level.width) * u64::from(level.height) * u64::from(self.layers.count)
    }

    fn read_levels(&self, file: &(impl ReadAt + ?Sized)) -> Result<Vec<LevelRecord>, FormatError> {
        let levels: Vec<LevelRecord> = self.levels.read(file, "the levels")?;
        let mut all_entries = 0;
        for level in &levels {
            limits::ATLAS_SIDE
                .check(level.width.max(level.height))
                .map_err(|error| error.in_table("the levels", self.levels.offset))?;
            let entries = self.grid_entry_count(level);
            file.check(
                "a level's grid",
                level.grid_offset,
                entries * GridEntry::SIZE,
            )?;
            all_entries += entries;
        }
        limits::GRID_ENTRIES
            .check(all_entries)
            .map_err(|error| error.in_table("the levels", self.levels.offset))?;
        let do_fit = all_entries * GridEntry::SIZE <= file.size();
        require!(
            do_fit,
            "the levels' grids overlap, in the levels at {}",
            self.levels.offset
        );
        Ok(levels)
    }

    pub fn read_page_files(
        &self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<PageFileRecord>, FormatError> {
        let Table { count, offset } = self.page_files;
        let stride = self.page_file_bytes();
        let table = file.bytes("the list of page files", offset, u64::from(count) * stride)?;
        let mut records = Vec::new();
        for bytes in table.chunks(stride as usize) {
            let mut record: PageFileRecord = bytes.record("a page file", 0)?;
            let size = bytes.array("the size", PageFileRecord::SIZE);
            record.file_size = size.ok().map(u64::from_le_bytes);
            records.push(record);
        }
        Ok(records)
    }

    fn read_grid(
        &self,
        file: &(impl ReadAt + ?Sized),
        level: &LevelRecord,
    ) -> Result<Grid, FormatError> {
        let count = self.grid_entry_count(level);
        Ok(Grid {
            width: level.width,
            height: level.height,
            entries: file.records("a level's grid", level.grid_offset, count)?,
        })
    }
}

impl Table {
    fn read<T: Record>(
        self,
        file: &(impl ReadAt + ?Sized),
        what: &'static str,
    ) -> Result<Vec<T>, FormatError> {
        file.records(what, self.offset, self.count.into())
    }
}

impl ParameterRecord {
    pub fn read_block(&self, file: &(impl ReadAt + ?Sized)) -> Result<ParameterBlock, FormatError> {
        limits::PARAMETER_BYTES
            .check(self.body.count)
            .map_err(|error| error.in_table("a parameter block", self.body.offset))?;
        Ok(ParameterBlock {
            id: self.id,
            codec: self.codec,
            body: file.bytes(
                "a parameter block",
                self.body.offset,
                self.body.count.into(),
            )?,
        })
    }
}

impl Gts {
    /// Parses a whole `.gts`. Counts and offsets are checked before anything is allocated.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        Self::read(bytes, &Outline::read(bytes)?)
    }

    pub(crate) fn read(
        file: &(impl ReadAt + ?Sized),
        outline: &Outline,
    ) -> Result<Self, FormatError> {
        let header = &outline.header;
        let grids = outline
            .levels
            .iter()
            .map(|level| header.read_grid(file, level));
        let blocks = outline
            .parameters
            .iter()
            .map(|record| record.read_block(file));
        Ok(Self {
            version: header.version,
            guid: header.guid,
            tile_width: header.tile_width,
            tile_height: header.tile_height,
            tile_border: header.tile_border,
            largest_tile_size: header.largest_tile_size,
            page_size: header.page_size,
            layers: outline.layers.clone(),
            levels: grids.collect::<Result<_, _>>()?,
            parameter_blocks: blocks.collect::<Result<_, _>>()?,
            page_files: outline.page_files.clone(),
            metadata: metadata::read(file, header.metadata_span())?,
            thumbnails: outline.read_thumbnails(file)?,
            tile_positions: header.tile_positions.read(file, "the tile positions")?,
            flat_tiles: header.flat_tiles.read(file, "the flat tiles")?,
        })
    }
}
