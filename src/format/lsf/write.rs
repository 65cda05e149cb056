//! Making an [`Lsf`], and turning one into bytes.

use std::io::Cursor;

use binrw::BinWrite;

use super::records::{Header, LinkedAttribute, LinkedNode, NONE, SectionSizes, ValueShape};
use super::{Lsf, NodeIndex, StoredAttribute, StoredNode, Strings, slice};
use crate::format::FormatError;
use crate::format::read::Record;

const VERSION: u32 = 7;
/// 4.8.0.500, which Patch 8's files have.
const ENGINE_VERSION: u64 = 145_241_087_982_698_996;
const LINKED_LAYOUT: u32 = 1;

/// A value to write. The constructors have the game's names for the types.
#[derive(Debug, Clone)]
pub struct NewValue {
    /// The number of its type.
    pub type_id: u8,
    /// As the file has them.
    pub bytes: Vec<u8>,
}

impl NewValue {
    fn new(type_id: u8, bytes: impl IntoIterator<Item = u8>) -> Self {
        let bytes = bytes.into_iter().collect();
        Self { type_id, bytes }
    }

    /// A `uint32`.
    pub fn uint32(number: u32) -> Self {
        Self::new(5, number.to_le_bytes())
    }

    /// A `bool`.
    pub fn bool(is_true: bool) -> Self {
        Self::new(19, [u8::from(is_true)])
    }

    /// A `FixedString`, which IDs are.
    pub fn fixed_string(text: &str) -> Self {
        Self::new(22, text.bytes().chain([0]))
    }

    /// An `LSString`, which names are.
    pub fn ls_string(text: &str) -> Self {
        Self::new(23, text.bytes().chain([0]))
    }

    /// An `int8`.
    pub fn int8(number: i8) -> Self {
        Self::new(27, number.to_le_bytes())
    }
}

/// A node to write, with all that is under it.
#[derive(Debug, Clone)]
pub struct NewNode {
    name: &'static str,
    attributes: Vec<(&'static str, NewValue)>,
    children: Vec<NewNode>,
}

impl NewNode {
    /// With no attributes or children yet.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            attributes: Vec::new(),
            children: Vec::new(),
        }
    }

    /// With one more attribute.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: NewValue) -> Self {
        self.attributes.push((name, value));
        self
    }

    /// With more children.
    #[must_use]
    pub fn above(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    fn gather_names(&self, names: &mut Vec<&'static str>) {
        names.push(self.name);
        names.extend(self.attributes.iter().map(|&(name, _)| name));
        for child in &self.children {
            child.gather_names(names);
        }
    }
}

impl Lsf {
    pub fn of(regions: &[NewNode]) -> Self {
        let mut names = Vec::new();
        for region in regions {
            region.gather_names(&mut names);
        }
        let mut lsf = Self {
            strings: Strings::of(names),
            nodes: Vec::new(),
            attributes: Vec::new(),
            values: Vec::new(),
        };
        for region in regions {
            lsf.append(region);
        }
        lsf
    }

    fn append(&mut self, node: &NewNode) -> NodeIndex {
        let index = self.nodes.len() as NodeIndex;
        let first_attribute = self.attributes.len() as u32;
        for (name, value) in &node.attributes {
            let start = self.values.len() as u32;
            self.values.extend(&value.bytes);
            self.attributes.push(StoredAttribute {
                node: index,
                name: self.strings.find(name),
                type_id: value.type_id,
                value: start..self.values.len() as u32,
            });
        }
        self.nodes.push(StoredNode {
            name: self.strings.find(node.name),
            first_child: None,
            next_sibling: None,
            attributes: first_attribute..self.attributes.len() as u32,
        });
        let mut previous: Option<NodeIndex> = None;
        for child in &node.children {
            let child = self.append(child);
            match previous.replace(child) {
                Some(sibling) => self.nodes[sibling as usize].next_sibling = Some(child),
                None => self.nodes[index as usize].first_child = Some(child),
            }
        }
        index
    }

    /// Version 7, linked and not compressed, as nearly all published banks are.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FormatError> {
        let mut nodes = Vec::new();
        let mut attributes = Vec::new();
        let mut values = Vec::new();
        for (node, parent) in self.nodes.iter().zip(self.parents()) {
            let own = slice(&self.attributes, &node.attributes);
            let first = (attributes.len() as u64 / LinkedAttribute::SIZE) as u32;
            let end = first + own.len() as u32;
            let linked = |index: u32| if index < end { index } else { NONE };
            let record = LinkedNode {
                name: node.name,
                parent,
                next_sibling: node.next_sibling.unwrap_or(NONE),
                first_attribute: linked(first),
            };
            record.append_to(&mut nodes)?;
            for (index, attribute) in (first..).zip(own) {
                let record = LinkedAttribute {
                    name: attribute.name,
                    shape: ValueShape::new(attribute.type_id, attribute.value.len() as u32),
                    next_attribute: linked(index + 1),
                    value_offset: values.len() as u32,
                };
                record.append_to(&mut attributes)?;
                values.extend(slice(&self.values, &attribute.value));
            }
        }
        file_of([self.strings.to_bytes(), nodes, attributes, values])
    }

    pub(super) fn parents(&self) -> Vec<u32> {
        let mut parents = vec![NONE; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some(child) = node.first_child {
                parents[child as usize] = index as u32;
            }
            if let Some(sibling) = node.next_sibling {
                parents[sibling as usize] = parents[index];
            }
        }
        parents
    }
}

fn file_of(sections: [Vec<u8>; 4]) -> Result<Vec<u8>, FormatError> {
    let [strings, nodes, attributes, values] = sections.each_ref().map(|section| SectionSizes {
        full: section.len() as u32,
        stored: 0,
    });
    let header = Header {
        version: VERSION,
        engine_version_low: ENGINE_VERSION as u32,
        engine_version_high: (ENGINE_VERSION >> 32) as u32,
        strings,
        keys: SectionSizes::default(),
        nodes,
        attributes,
        values,
        compression: 0,
        layout: LINKED_LAYOUT,
    };
    let mut file = Cursor::new(Vec::new());
    header.write(&mut file)?;
    Ok([file.into_inner(), sections.concat()].concat())
}
