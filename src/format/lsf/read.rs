//! From bytes to an [`Lsf`].

use std::io::Cursor;

use binrw::BinRead;

use super::records::{
    Header, LinkedAttribute, LinkedNode, MAX_HEADER_BYTES, NONE, PlainAttribute, PlainNode,
    SectionSizes, ValueShape,
};
use super::{Lsf, NameRef, NodeIndex, StoredAttribute, StoredNode, Strings};
use crate::format::pak::{Packing, Unpack};
use crate::format::read::{ReadAt, Record, check_range};
use crate::format::{FormatError, require};
use crate::limits;

impl Lsf {
    pub fn parse(file: &[u8], unpack: Unpack) -> Result<Self, FormatError> {
        let (header, header_bytes) = read_header(file)?;
        limits::LSF_NODE_BYTES.check(header.nodes.full)?;
        limits::LSF_ATTRIBUTE_BYTES.check(header.attributes.full)?;
        let packing = Packing::from_byte(header.compression);
        let later_packing = match packing {
            Packing::Lz4Block if header.version >= 2 => Packing::Lz4Frame,
            other => other,
        };
        let mut sections = SectionReader {
            file,
            offset: header_bytes,
            unpack,
        };
        let strings = sections.next(header.strings, packing)?;
        let nodes = sections.next(header.nodes, later_packing)?;
        let attributes = sections.next(header.attributes, later_packing)?;
        let values = sections.next(header.values, later_packing)?;

        let mut lsf = Self {
            strings: Strings::parse(&strings)?,
            nodes: Vec::new(),
            attributes: Vec::new(),
            values,
        };
        if header.is_linked() {
            lsf.add_linked(&all_records(&nodes)?, &all_records(&attributes)?)?;
        } else {
            lsf.add_plain(&all_records(&nodes)?, &all_records(&attributes)?)?;
        }
        lsf.hand_out_attributes();
        Ok(lsf)
    }

    fn add_linked(
        &mut self,
        nodes: &[LinkedNode],
        attributes: &[LinkedAttribute],
    ) -> Result<(), FormatError> {
        self.add_nodes(nodes.iter().map(|node| (node.name, node.parent)))?;
        for (index, node) in (0..).zip(nodes) {
            let mut next = node.first_attribute;
            while let Some(attribute) = attributes.get(next as usize) {
                let is_visited_again = self.attributes.len() == attributes.len();
                require!(!is_visited_again, "its attributes form a loop");
                self.add_attribute(
                    index,
                    attribute.name,
                    attribute.shape,
                    attribute.value_offset,
                )?;
                next = attribute.next_attribute;
            }
        }
        Ok(())
    }

    fn add_plain(
        &mut self,
        nodes: &[PlainNode],
        attributes: &[PlainAttribute],
    ) -> Result<(), FormatError> {
        self.add_nodes(nodes.iter().map(|node| (node.name, node.parent)))?;
        let mut value_offset = 0;
        for attribute in attributes {
            self.add_attribute(
                attribute.node,
                attribute.name,
                attribute.shape,
                value_offset,
            )?;
            value_offset += attribute.shape.length();
        }
        self.attributes.sort_by_key(|attribute| attribute.node);
        Ok(())
    }

    /// `nodes` are each one's name and parent.
    fn add_nodes(
        &mut self,
        nodes: impl ExactSizeIterator<Item = (NameRef, u32)>,
    ) -> Result<(), FormatError> {
        let mut last_children: Vec<Option<NodeIndex>> = vec![None; nodes.len()];
        for (index, (name, parent)) in (0..).zip(nodes) {
            self.nodes.push(StoredNode {
                name,
                key: None,
                first_child: None,
                next_sibling: None,
                attributes: 0..0,
            });
            if parent == NONE {
                continue;
            }
            require!(parent < index, "a node comes before its parent");
            match last_children[parent as usize].replace(index) {
                Some(sibling) => self.nodes[sibling as usize].next_sibling = Some(index),
                None => self.nodes[parent as usize].first_child = Some(index),
            }
        }
        Ok(())
    }

    fn add_attribute(
        &mut self,
        node: NodeIndex,
        name: NameRef,
        shape: ValueShape,
        offset: u32,
    ) -> Result<(), FormatError> {
        let available = self.values.size();
        check_range("a value", offset.into(), shape.length().into(), available)?;
        self.attributes.push(StoredAttribute {
            node,
            name,
            type_id: shape.type_id(),
            value: offset..offset + shape.length(),
        });
        Ok(())
    }

    /// Tells each node where its attributes are.
    fn hand_out_attributes(&mut self) {
        let mut start = 0;
        for of_one_node in self.attributes.chunk_by(|a, b| a.node == b.node) {
            let end = start + of_one_node.len() as u32;
            if let Some(node) = self.nodes.get_mut(of_one_node[0].node as usize) {
                node.attributes = start..end;
            }
            start = end;
        }
    }
}

/// The header, and its size in bytes, which depends on its version.
fn read_header(file: &[u8]) -> Result<(Header, u64), FormatError> {
    file.expect_magic(b"LSOF", "a resource file (.lsf)")?;
    let version = file.u32("the header", 4)?;
    if !(1..=7).contains(&version) {
        return Err(FormatError::Version {
            found: version,
            known: "1 to 7",
        });
    }
    let mut start = Cursor::new(file.bytes("the header", 0, MAX_HEADER_BYTES.min(file.size()))?);
    let header = Header::read(&mut start)?;
    let sections = [
        header.strings,
        header.nodes,
        header.attributes,
        header.values,
    ];
    let total: u64 = sections.iter().map(|sizes| u64::from(sizes.full)).sum();
    limits::BANK_BYTES.check(total)?;
    Ok((header, start.position()))
}

struct SectionReader<'a> {
    file: &'a [u8],
    offset: u64,
    unpack: Unpack,
}

impl SectionReader<'_> {
    fn next(&mut self, sizes: SectionSizes, packing: Packing) -> Result<Vec<u8>, FormatError> {
        let packing = if sizes.stored == 0 {
            Packing::None
        } else {
            packing
        };
        let stored_size = match packing {
            Packing::None => sizes.full,
            _ => sizes.stored,
        };
        let stored = self
            .file
            .bytes("a section", self.offset, stored_size.into())?;
        self.offset += u64::from(stored_size);
        (self.unpack)(packing, stored, sizes.full.into())
    }
}

fn all_records<T: Record>(section: &[u8]) -> Result<Vec<T>, FormatError> {
    section.records("a section", 0, section.size() / T::SIZE)
}
