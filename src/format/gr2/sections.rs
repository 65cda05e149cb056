//! The container: sections of bytes, and the links that say where their pointers lead.

use std::collections::HashMap;

use crate::format::read::{ReadAt, check_range, until_nul};
use crate::format::{FormatError, require};
use crate::limits;

/// Gives that many bytes of a BitKnit stream.
pub type Decompress = fn(&[u8], u64) -> Result<Vec<u8>, FormatError>;

const SIGNATURES: [u128; 2] = [
    0xE59B495E_6F631F14_1E13EBA9_90BEEDC4,
    0xE52F4AE1_6FC28AEE_1ED2B44C_90D755AF,
];
const HEADER_AT: u64 = 32;
const SECTION_BYTES: u64 = 44;
const LINK_BYTES: u64 = 12;
const STORED: u32 = 0;
const BITKNIT_2: u32 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    section: u32,
    offset: u64,
}

impl Place {
    fn new(section: u32, offset: u32) -> Self {
        Self {
            section,
            offset: offset.into(),
        }
    }

    #[must_use]
    pub fn plus(self, bytes: u64) -> Self {
        Self {
            offset: self.offset.saturating_add(bytes),
            ..self
        }
    }
}

pub struct Sections {
    pub bytes: Vec<Vec<u8>>,
    links: HashMap<Place, Place>,
    pub root_type: Place,
    pub root: Place,
}

fn words<const N: usize>(
    file: &[u8],
    what: &'static str,
    offset: u64,
) -> Result<[u32; N], FormatError> {
    let bytes = file.bytes(what, offset, 4 * N as u64)?;
    let (words, _) = bytes.as_chunks();
    Ok(std::array::from_fn(|at| u32::from_le_bytes(words[at])))
}

fn part<'a>(
    file: &'a [u8],
    what: &'static str,
    offset: u64,
    size: u64,
) -> Result<&'a [u8], FormatError> {
    check_range(what, offset, size, file.size())?;
    Ok(&file[offset as usize..][..size as usize])
}

impl Sections {
    pub fn parse(file: &[u8], decompress: Decompress) -> Result<Self, FormatError> {
        let signature = file.first_chunk().copied().map(u128::from_be_bytes);
        if !signature.is_some_and(|found| SIGNATURES.contains(&found)) {
            return Err(FormatError::WrongKind {
                expected: "a GR2 file of the game's kind, which is little-endian and has 8-byte \
                           pointers",
            });
        }
        let [
            version,
            size,
            checksum,
            table,
            count,
            type_section,
            type_offset,
            root_section,
            root_offset,
        ] = words(file, "the header", HEADER_AT)?;
        if version != 7 {
            return Err(FormatError::Version {
                found: version,
                known: "7",
            });
        }
        limits::MESH_SECTIONS.check(count)?;
        let table = HEADER_AT + u64::from(table);
        let mut sections = Self {
            bytes: Vec::new(),
            links: HashMap::new(),
            root_type: Place::new(type_section, type_offset),
            root: Place::new(root_section, root_offset),
        };
        let mut total = 0;
        for index in 0..count {
            let entry: [u32; 11] = words(
                file,
                "the sections",
                table + u64::from(index) * SECTION_BYTES,
            )?;
            let [_, _, _, full_size, .., link_count, _, _] = entry;
            // A link takes four times as much in memory.
            total += u64::from(full_size) + 4 * LINK_BYTES * u64::from(link_count);
            limits::MESH_BYTES.check(total)?;
            sections.add(file, entry, decompress)?;
        }
        let mut sum = flate2::Crc::new();
        sum.update(part(
            file,
            "the file",
            table,
            u64::from(size).saturating_sub(table),
        )?);
        require!(
            checksum == 0 || checksum == sum.sum(),
            "it is damaged, since its checksum is wrong"
        );
        Ok(sections)
    }

    fn add(
        &mut self,
        file: &[u8],
        entry: [u32; 11],
        decompress: Decompress,
    ) -> Result<(), FormatError> {
        let [compression, ..] = entry;
        let [
            _,
            start,
            stored_size,
            full_size,
            _,
            _,
            _,
            links_at,
            link_count,
            ..,
        ] = entry.map(u64::from);
        let link_bytes = LINK_BYTES * link_count;
        let (bytes, links) = match compression {
            _ if full_size == 0 => Default::default(),
            STORED => (
                part(file, "a section", start, full_size)?.to_vec(),
                part(file, "the links", links_at, link_bytes)?.to_vec(),
            ),
            BITKNIT_2 => {
                let stream = match link_count {
                    0 => &[][..],
                    _ => part(
                        file,
                        "the links",
                        links_at + 4,
                        file.u32("the links", links_at)?.into(),
                    )?,
                };
                (
                    decompress(part(file, "a section", start, stored_size)?, full_size)?,
                    decompress(stream, link_bytes)?,
                )
            }
            other => {
                let name = ["Oodle 0", "Oodle 1", "BitKnit 1"]
                    .get(other as usize - 1)
                    .unwrap_or(&"an unknown method");
                return Err(FormatError::invalid(format!(
                    "it is compressed with {name}, which vtex does not read"
                )));
            }
        };
        let own = self.bytes.len() as u32;
        for link in links.chunks(LINK_BYTES as usize) {
            let [pointer, section, offset] = words(link, "a link", 0)?;
            self.links
                .insert(Place::new(own, pointer), Place::new(section, offset));
        }
        self.bytes.push(bytes);
        Ok(())
    }

    /// Where the pointer at `place` leads. Its own bytes mean nothing.
    pub fn follow(&self, place: Place) -> Option<Place> {
        self.links.get(&place).copied()
    }

    fn section(&self, place: Place) -> &[u8] {
        self.bytes
            .get(place.section as usize)
            .map_or(&[], Vec::as_slice)
    }

    pub fn at(&self, place: Place, size: u64) -> Result<&[u8], FormatError> {
        part(self.section(place), "a record", place.offset, size)
    }

    pub fn u32(&self, place: Place) -> Result<u32, FormatError> {
        self.section(place).u32("a record", place.offset)
    }

    /// What the pointer at `place` leads to, or nothing.
    pub fn text(&self, place: Place) -> String {
        let bytes = self
            .follow(place)
            .and_then(|start| self.section(start).get(start.offset as usize..))
            .unwrap_or_default();
        until_nul(&bytes[..bytes.len().min(limits::NAME_CHARS.most as usize)]).into_owned()
    }
}
