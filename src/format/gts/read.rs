//! Reads a `.gts` one table at a time, so that a caller pays only for those that it needs.

use super::records::{Header, LevelRecord, ParameterRecord, Table};
use super::{Grid, Gts, ParameterBlock};
use crate::format::metadata::{self, Span};
use crate::format::read::{ReadAt, Record};
use crate::format::{FlatTile, FormatError, LayerRecord, PageFileRecord, TilePosition, require};
use crate::limits::{self, Limit};

impl Header {
    /// Reads the header, and checks every table that it names against the limits and the file's size.
    pub fn parse(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        file.expect_magic(b"GRPG", "a tile set (.gts)")?;
        let header: Self = file.record("the header", 0)?;
        if !matches!(header.version, 5 | 6) {
            return Err(FormatError::Version {
                found: header.version,
                known: "5 and 6",
            });
        }
        let tables: [(&str, Table, u64, Limit); 7] = [
            (
                "the layers",
                header.layers,
                LayerRecord::SIZE,
                limits::LAYERS,
            ),
            (
                "the levels",
                header.levels,
                LevelRecord::SIZE,
                limits::LEVELS,
            ),
            (
                "the parameter blocks",
                header.parameter_blocks,
                ParameterRecord::SIZE,
                limits::PARAMETER_BLOCKS,
            ),
            (
                "the list of page files",
                header.page_files,
                header.page_file_stride(),
                limits::PAGE_FILES,
            ),
            ("the metadata", header.metadata, 1, limits::METADATA_BYTES),
            (
                "the tile positions",
                header.tile_positions,
                TilePosition::SIZE,
                limits::FLAT_TILES,
            ),
            (
                "the flat tiles",
                header.flat_tiles,
                FlatTile::SIZE,
                limits::FLAT_TILES,
            ),
        ];
        for (what, table, record_size, limit) in tables {
            limit.check(table.count)?;
            file.check(what, table.offset, u64::from(table.count) * record_size)?;
        }
        limits::TILE_SIDE.check(header.tile_width.max(header.tile_height))?;
        limits::PAGE_BYTES.check(header.page_size)?;
        Ok(header)
    }

    fn page_file_stride(&self) -> u64 {
        PageFileRecord::SIZE + if self.version == 6 { 8 } else { 0 }
    }

    pub fn metadata_span(&self) -> Span {
        self.metadata.offset..self.metadata.offset + u64::from(self.metadata.count)
    }

    pub fn grid_entry_count(&self, level: &LevelRecord) -> u64 {
        u64::from(level.width) * u64::from(level.height) * u64::from(self.layers.count)
    }

    pub fn read_layers(
        &self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<LayerRecord>, FormatError> {
        self.layers.read(file, "the layers")
    }

    pub fn read_levels(
        &self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<LevelRecord>, FormatError> {
        let levels: Vec<LevelRecord> = self.levels.read(file, "the levels")?;
        let mut entries = 0;
        for level in &levels {
            limits::ATLAS_SIDE.check(level.width.max(level.height))?;
            file.check(
                "a level's grid",
                level.grid_offset,
                self.grid_entry_count(level) * 4,
            )?;
            entries += self.grid_entry_count(level);
        }
        limits::GRID_ENTRIES.check(entries)?;
        require!(entries * 4 <= file.size(), "the levels' grids overlap");
        Ok(levels)
    }

    pub fn read_page_files(
        &self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<PageFileRecord>, FormatError> {
        let (Table { count, offset }, stride) = (self.page_files, self.page_file_stride());
        let table = file.bytes("the list of page files", offset, u64::from(count) * stride)?;
        let parse = |bytes: &[u8]| {
            let file_size = bytes
                .array("the size", PageFileRecord::SIZE)
                .ok()
                .map(u64::from_le_bytes);
            Ok(PageFileRecord {
                file_size,
                ..bytes.record("a page file", 0)?
            })
        };
        table.chunks(stride as usize).map(parse).collect()
    }

    pub fn read_parameter_records(
        &self,
        file: &(impl ReadAt + ?Sized),
    ) -> Result<Vec<ParameterRecord>, FormatError> {
        self.parameter_blocks.read(file, "the parameter blocks")
    }

    /// The thumbnails have no stated size, so they run up to whatever comes next.
    fn read_thumbnails(
        &self,
        file: &(impl ReadAt + ?Sized),
        levels: &[LevelRecord],
    ) -> Result<Vec<u8>, FormatError> {
        let start = self.thumbnails_offset;
        if start == 0 {
            return Ok(Vec::new());
        }
        let tables = [
            self.layers,
            self.levels,
            self.parameter_blocks,
            self.page_files,
            self.metadata,
        ];
        let end = (tables
            .iter()
            .chain([&self.tile_positions, &self.flat_tiles])
            .map(|table| table.offset))
        .chain(levels.iter().map(|level| level.grid_offset))
        .filter(|&offset| offset > start)
        .fold(file.size(), u64::min);
        limits::THUMBNAIL_BYTES.check(end.saturating_sub(start))?;
        file.bytes("the thumbnails", start, end.saturating_sub(start))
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
        limits::PARAMETER_BYTES.check(self.body.count)?;
        let body = file.bytes(
            "a parameter block",
            self.body.offset,
            self.body.count.into(),
        )?;
        Ok(ParameterBlock {
            id: self.id,
            codec: self.codec,
            body,
        })
    }
}

impl Gts {
    /// Parses a whole `.gts`. Counts and offsets are checked against `bytes` before anything is allocated.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        Self::read(bytes)
    }

    pub(crate) fn read(file: &(impl ReadAt + ?Sized)) -> Result<Self, FormatError> {
        let header = Header::parse(file)?;
        let levels = header.read_levels(file)?;
        let grid = |level: &LevelRecord| {
            let entries = file.records(
                "a level's grid",
                level.grid_offset,
                header.grid_entry_count(level),
            )?;
            Ok::<_, FormatError>(Grid {
                width: level.width,
                height: level.height,
                entries,
            })
        };
        let parameters = header.read_parameter_records(file)?;
        Ok(Self {
            version: header.version,
            guid: header.guid,
            tile_width: header.tile_width,
            tile_height: header.tile_height,
            tile_border: header.tile_border,
            largest_tile_size: header.largest_tile_size,
            page_size: header.page_size,
            layers: header.read_layers(file)?,
            levels: levels.iter().map(grid).collect::<Result<_, _>>()?,
            parameter_blocks: parameters
                .iter()
                .map(|record| record.read_block(file))
                .collect::<Result<_, _>>()?,
            page_files: header.read_page_files(file)?,
            metadata: metadata::read(file, header.metadata_span())?,
            thumbnails: header.read_thumbnails(file, &levels)?,
            tile_positions: header.tile_positions.read(file, "the tile positions")?,
            flat_tiles: header.flat_tiles.read(file, "the flat tiles")?,
        })
    }
}
