//! Writes a `.gts` with its sections in LSLib's order.

use super::Gts;
use super::records::{Header, LevelRecord, ParameterRecord, Table};
use crate::format::read::Record;
use crate::format::{FormatError, metadata};

impl Gts {
    /// The bytes of the file. For a set that LSLib or vtex wrote, they are those that were parsed.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FormatError> {
        let mut out = vec![0; Header::SIZE as usize];
        let layers = append_table(&mut out, &self.layers)?;
        let levels = self.append_levels(&mut out)?;
        let parameter_blocks = self.append_parameter_blocks(&mut out)?;
        let page_files = self.append_page_files(&mut out)?;
        let metadata = self.append_metadata(&mut out)?;
        let thumbnails_offset = self.append_thumbnails(&mut out);
        let tile_positions = append_table(&mut out, &self.tile_positions)?;
        let flat_tiles = append_table(&mut out, &self.flat_tiles)?;
        let header = Header {
            version: self.version,
            guid: self.guid,
            layers,
            levels,
            tile_width: self.tile_width,
            tile_height: self.tile_height,
            tile_border: self.tile_border,
            largest_tile_size: self.largest_tile_size,
            flat_tiles,
            tile_positions,
            page_size: self.page_size,
            page_files,
            metadata,
            parameter_blocks,
            thumbnails_offset,
        };
        header.write_over_start(&mut out)?;
        Ok(out)
    }

    fn append_levels(&self, out: &mut Vec<u8>) -> Result<Table, FormatError> {
        let mut records = Vec::new();
        for grid in &self.levels {
            records.push(LevelRecord {
                width: grid.width,
                height: grid.height,
                grid_offset: append_table(out, &grid.entries)?.offset,
            });
        }
        append_table(out, &records)
    }

    fn append_parameter_blocks(&self, out: &mut Vec<u8>) -> Result<Table, FormatError> {
        let records_bytes = self.parameter_blocks.len() * ParameterRecord::SIZE as usize;
        let mut body_offset = out.len() + records_bytes;
        let mut records = Vec::new();
        for block in &self.parameter_blocks {
            records.push(ParameterRecord {
                id: block.id,
                codec: block.codec,
                body: table(block.body.len(), body_offset)?,
            });
            body_offset += block.body.len();
        }
        let table = append_table(out, &records)?;
        out.extend(self.parameter_blocks.iter().flat_map(|block| &block.body));
        Ok(table)
    }

    fn append_page_files(&self, out: &mut Vec<u8>) -> Result<Table, FormatError> {
        let table = table(self.page_files.len(), out.len())?;
        for page_file in &self.page_files {
            page_file.append_to(out)?;
            if self.version == 6 {
                out.extend(page_file.file_size.unwrap_or(0).to_le_bytes());
            }
        }
        Ok(table)
    }

    fn append_metadata(&self, out: &mut Vec<u8>) -> Result<Table, FormatError> {
        let offset = out.len().next_multiple_of(metadata::ALIGNMENT);
        out.resize(offset, 0);
        metadata::append(out, &self.metadata)?;
        table(out.len() - offset, offset)
    }

    /// Returns their offset, which is 0 for none.
    fn append_thumbnails(&self, out: &mut Vec<u8>) -> u64 {
        let offset = if self.thumbnails.is_empty() {
            0
        } else {
            out.len()
        };
        out.extend(&self.thumbnails);
        offset as u64
    }
}

fn table(count: usize, offset: usize) -> Result<Table, FormatError> {
    let count = count
        .try_into()
        .map_err(|_| FormatError::invalid("a table is too long for the format"))?;
    Ok(Table {
        count,
        offset: offset as u64,
    })
}

fn append_table<T: Record>(out: &mut Vec<u8>, records: &[T]) -> Result<Table, FormatError> {
    let table = table(records.len(), out.len())?;
    out.reserve_exact(records.len() * T::SIZE as usize);
    records
        .iter()
        .try_for_each(|record| record.append_to(out))?;
    Ok(table)
}
