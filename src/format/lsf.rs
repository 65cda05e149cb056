//! Larian's binary resource tree, `.lsf`, as far as banks need it: node names and text attributes.

use std::ops::Range;

use super::pak::{Packing, Unpack};
use super::read::{ReadAt, check_range, until_nul};
use super::{FormatError, require};
use crate::limits;

const TEXT_TYPES: [u32; 6] = [20, 21, 22, 23, 29, 30];
const NONE: u32 = u32::MAX;

/// An index into [`Lsf`]'s nodes.
pub type NodeIndex = usize;

/// A name's place in the string table: its bucket in the high half, and its place there in the low.
type NameRef = u32;

#[derive(Debug)]
struct Node {
    name: NameRef,
    parent: Option<NodeIndex>,
}

#[derive(Debug)]
struct Attribute {
    node: NodeIndex,
    name: NameRef,
    value: Range<usize>,
}

#[derive(Debug)]
pub struct Lsf {
    strings: Vec<u8>,
    /// Where each bucket starts in `names`, and where the last one ends.
    buckets: Vec<u32>,
    names: Vec<Range<u32>>,
    nodes: Vec<Node>,
    /// Only those that hold text.
    attributes: Vec<Attribute>,
    values: Vec<u8>,
}

/// The four sections that matter here, unpacked.
struct Sections {
    strings: Vec<u8>,
    nodes: Vec<u8>,
    attributes: Vec<u8>,
    values: Vec<u8>,
    /// Layout 1: attributes are linked lists, and have their values' offsets.
    is_linked: bool,
}

impl Sections {
    fn read(file: &[u8], unpack: Unpack) -> Result<Self, FormatError> {
        const HEADER: &str = "the header";
        file.expect_magic(b"LSOF", "a resource file (.lsf)")?;
        let version = file.u32(HEADER, 4)?;
        if !(1..=7).contains(&version) {
            return Err(FormatError::Version {
                found: version,
                known: "1 to 7",
            });
        }
        let sizes_at = if version >= 5 { 16 } else { 12 };
        let mut words: Vec<u32> =
            file.records(HEADER, sizes_at, if version >= 6 { 12 } else { 10 })?;
        let mut offset = sizes_at + 4 * words.len() as u64;
        if version >= 6 {
            // The keys' sizes come second, but their section comes last.
            words.drain(2..4);
        }
        let (packing, layout) = (Packing::from_byte(words[8] as u8), words[9]);
        limits::BANK_BYTES.check(
            words[..8]
                .iter()
                .step_by(2)
                .map(|&size| u64::from(size))
                .sum::<u64>(),
        )?;

        let mut section = |index: usize| {
            let (size, stored_size) =
                (u64::from(words[2 * index]), u64::from(words[2 * index + 1]));
            let (packing, stored_size) = match packing {
                _ if stored_size == 0 => (Packing::None, size),
                Packing::None => (Packing::None, size),
                Packing::Lz4Block if index > 0 && version >= 2 => (Packing::Lz4Frame, stored_size),
                other => (other, stored_size),
            };
            let stored = file.bytes("a section", offset, stored_size)?;
            offset += stored_size;
            unpack(packing, stored, size)
        };
        Ok(Self {
            strings: section(0)?,
            nodes: section(1)?,
            attributes: section(2)?,
            values: section(3)?,
            is_linked: version >= 3 && layout == 1,
        })
    }

    fn rows(&self, section: &[u8]) -> Vec<[u32; 4]> {
        let word = |row: &[u8], at: usize| {
            row.as_chunks()
                .0
                .get(at)
                .map_or(0, |word| u32::from_le_bytes(*word))
        };
        let rows = section.chunks_exact(if self.is_linked { 16 } else { 12 });
        rows.map(|row| std::array::from_fn(|at| word(row, at)))
            .collect()
    }
}

impl Lsf {
    pub fn parse(file: &[u8], unpack: Unpack) -> Result<Self, FormatError> {
        let sections = Sections::read(file, unpack)?;
        let (node_rows, attribute_rows) = (
            sections.rows(&sections.nodes),
            sections.rows(&sections.attributes),
        );

        let mut attributes = Vec::new();
        let mut add = |node: usize, name, type_and_length: u32, offset: u64| {
            let length = u64::from(type_and_length >> 6);
            check_range("a value", offset, length, sections.values.len() as u64)?;
            if TEXT_TYPES.contains(&(type_and_length & 0x3F)) && node < node_rows.len() {
                attributes.push(Attribute {
                    node,
                    name,
                    value: offset as usize..(offset + length) as usize,
                });
            }
            Ok::<_, FormatError>(offset + length)
        };
        if sections.is_linked {
            let mut visits = 0;
            for (node, &[.., mut next]) in node_rows.iter().enumerate() {
                while let Some(&[name, type_and_length, after, offset]) =
                    attribute_rows.get(next as usize)
                {
                    visits += 1;
                    require!(visits <= attribute_rows.len(), "its attributes form a loop");
                    add(node, name, type_and_length, offset.into())?;
                    next = after;
                }
            }
        } else {
            let mut offset = 0;
            for &[name, type_and_length, node, _] in &attribute_rows {
                offset = add(node as usize, name, type_and_length, offset)?;
            }
        }

        let node = |row: &[u32; 4]| {
            let parent = row[if sections.is_linked { 1 } else { 2 }];
            Node {
                name: row[0],
                parent: (parent != NONE).then_some(parent as usize),
            }
        };
        let nodes = node_rows.iter().map(node).collect();
        let (buckets, names) = index_strings(&sections.strings)?;
        Ok(Self {
            strings: sections.strings,
            buckets,
            names,
            nodes,
            attributes,
            values: sections.values,
        })
    }

    fn name(&self, name: NameRef) -> Option<&[u8]> {
        let bucket = self
            .buckets
            .get((name >> 16) as usize..)?
            .first_chunk::<2>()?;
        let range =
            self.names[bucket[0] as usize..bucket[1] as usize].get((name & 0xFFFF) as usize)?;
        self.strings.get(range.start as usize..range.end as usize)
    }

    #[cfg(feature = "internals")]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether `node` is called `name`, and its parent `parent`.
    pub fn is_child(&self, node: NodeIndex, name: &str, parent: &str) -> bool {
        let called = |node: NodeIndex, name: &str| {
            self.nodes
                .get(node)
                .filter(|node| self.name(node.name) == Some(name.as_bytes()))
        };
        called(node, name)
            .and_then(|node| called(node.parent?, parent))
            .is_some()
    }

    /// The text attributes called `name`, with their nodes. Values are cut to the longest name that vtex takes.
    pub fn texts<'a>(
        &'a self,
        name: &'a str,
    ) -> impl Iterator<Item = (NodeIndex, impl Fn() -> String)> {
        self.attributes
            .iter()
            .filter(|attribute| self.name(attribute.name) == Some(name.as_bytes()))
            .map(|attribute| {
                let value = &self.values[attribute.value.clone()];
                (attribute.node, move || {
                    until_nul(&value[..value.len().min(limits::NAME_CHARS.most as usize)])
                        .into_owned()
                })
            })
    }
}

fn index_strings(strings: &[u8]) -> Result<(Vec<u32>, Vec<Range<u32>>), FormatError> {
    const WHAT: &str = "the string table";
    let (mut buckets, mut names, mut at) = (vec![0], Vec::new(), 4);
    let short = |at: &mut u32| {
        *at += 2;
        strings
            .array(WHAT, u64::from(*at - 2))
            .map(|bytes| u32::from(u16::from_le_bytes(bytes)))
    };
    for _ in 0..strings.u32(WHAT, 0)? {
        for _ in 0..short(&mut at)? {
            let length = short(&mut at)?;
            strings.check(WHAT, at.into(), length.into())?;
            names.push(at..at + length);
            at += length;
        }
        buckets.push(names.len() as u32);
    }
    Ok((buckets, names))
}
