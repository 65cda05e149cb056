//! Writes a `.gts` with its sections in LSLib's order.

use super::Gts;
use super::records::{Header, LevelRecord, ParameterRecord, Table};
use crate::format::read::Record;
use crate::format::{FormatError, metadata};

impl Gts {
    /// The bytes of the file. For a set that LSLib or vtex wrote, these are the bytes that were parsed.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FormatError> {
        let mut out = vec![0; Header::SIZE as usize];
        let layers = append_table(&mut out, &self.layers)?;

        let mut levels = Vec::new();
        for grid in &self.levels {
            let grid_offset = append_table(&mut out, &grid.entries)?.offset;
            levels.push(LevelRecord {
                width: grid.width,
                height: grid.height,
                grid_offset,
            });
        }
        let levels = append_table(&mut out, &levels)?;

        let mut body_offset =
            out.len() + self.parameter_blocks.len() * ParameterRecord::SIZE as usize;
        let mut records = Vec::new();
        for block in &self.parameter_blocks {
            records.push(ParameterRecord {
                id: block.id,
                codec: block.codec,
                body: table(block.body.len(), body_offset)?,
            });
            body_offset += block.body.len();
        }
        let parameter_blocks = append_table(&mut out, &records)?;
        out.extend(self.parameter_blocks.iter().flat_map(|block| &block.body));

        let page_files = table(self.page_files.len(), out.len())?;
        for page_file in &self.page_files {
            page_file.append_to(&mut out)?;
            if self.version == 6 {
                out.extend(page_file.file_size.unwrap_or(0).to_le_bytes());
            }
        }

        out.resize(out.len().next_multiple_of(metadata::ALIGNMENT), 0);
        let metadata_offset = out.len();
        metadata::append(&mut out, &self.metadata);
        let metadata = table(out.len() - metadata_offset, metadata_offset)?;

        let thumbnails_offset = if self.thumbnails.is_empty() {
            0
        } else {
            out.len() as u64
        };
        out.extend(&self.thumbnails);

        let header = Header {
            version: self.version,
            guid: self.guid,
            layers,
            levels,
            tile_width: self.tile_width,
            tile_height: self.tile_height,
            tile_border: self.tile_border,
            largest_tile_size: self.largest_tile_size,
            tile_positions: append_table(&mut out, &self.tile_positions)?,
            flat_tiles: append_table(&mut out, &self.flat_tiles)?,
            page_size: self.page_size,
            page_files,
            metadata,
            parameter_blocks,
            thumbnails_offset,
        };
        let mut header_bytes = Vec::new();
        header.append_to(&mut header_bytes)?;
        out[..header_bytes.len()].copy_from_slice(&header_bytes);
        Ok(out)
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
