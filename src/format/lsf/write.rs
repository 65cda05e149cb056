//! Making an [`Lsf`], and turning one into bytes.

use std::io::Cursor;

use binrw::BinWrite;

use super::records::{
    Header, LinkedAttribute, LinkedNode, NONE, NodeKey, PlainAttribute, PlainNode, SectionSizes,
    ValueShape,
};
use super::{Lsf, NodeIndex, StoredAttribute, StoredNode, Strings, slice};
use crate::format::FormatError;
use crate::format::read::Record;

const VERSION: u32 = 7;

/// How a file is written, which leaves its tree the same.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub engine_version: u64,
    pub layout: Layout,
}

/// By its number in the header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Plain = 0,
    /// The only one that has keys.
    Linked = 1,
    /// Its records are the plain ones.
    Adjacent = 2,
}

impl Form {
    /// That of nearly all published banks, from Patch 8's engine, 4.8.0.500.
    pub const USUAL: Self = Self {
        engine_version: 145_241_087_982_698_996,
        layout: Layout::Linked,
    };
}

/// A value to write. The constructors have the game's names for the types.
#[derive(Debug, Clone)]
pub struct NewValue {
    /// The number of its type.
    pub type_id: u8,
    /// As the file has them.
    pub bytes: Vec<u8>,
}

impl NewValue {
    pub(super) fn new(type_id: u8, bytes: impl IntoIterator<Item = u8>) -> Self {
        let bytes = bytes.into_iter().collect();
        Self { type_id, bytes }
    }

    /// A `uint32`.
    pub fn uint32(number: u32) -> Self {
        Self::new(5, number.to_le_bytes())
    }

    /// An `int32`.
    pub fn int32(number: i32) -> Self {
        Self::new(4, number.to_le_bytes())
    }

    /// An `int64`.
    pub fn int64(number: i64) -> Self {
        Self::new(32, number.to_le_bytes())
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
    pub(super) name: String,
    pub(super) key: Option<String>,
    attributes: Vec<(String, NewValue)>,
    children: Vec<NewNode>,
}

impl NewNode {
    /// With no attributes or children yet.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            key: None,
            attributes: Vec::new(),
            children: Vec::new(),
        }
    }

    /// With one more attribute.
    #[must_use]
    pub fn with(mut self, name: &str, value: NewValue) -> Self {
        self.attributes.push((name.to_owned(), value));
        self
    }

    /// With more children.
    #[must_use]
    pub fn above(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    fn gather_names<'a>(&'a self, names: &mut Vec<&'a str>) {
        names.push(&self.name);
        names.extend(self.key.as_deref());
        names.extend(self.attributes.iter().map(|(name, _)| &**name));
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
        let roots: Vec<_> = regions.iter().map(|region| lsf.append(region)).collect();
        lsf.link_siblings(&roots);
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
            name: self.strings.find(&node.name),
            key: node.key.as_ref().map(|key| self.strings.find(key)),
            first_child: None,
            next_sibling: None,
            attributes: first_attribute..self.attributes.len() as u32,
        });
        let children: Vec<_> = node
            .children
            .iter()
            .map(|child| self.append(child))
            .collect();
        self.nodes[index as usize].first_child = children.first().copied();
        self.link_siblings(&children);
        index
    }

    fn link_siblings(&mut self, siblings: &[NodeIndex]) {
        for pair in siblings.windows(2) {
            self.nodes[pair[0] as usize].next_sibling = Some(pair[1]);
        }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, FormatError> {
        self.to_bytes_in(Form::USUAL)
    }

    /// Version 7, and not compressed.
    pub(super) fn to_bytes_in(&self, form: Form) -> Result<Vec<u8>, FormatError> {
        let is_linked = form.layout == Layout::Linked;
        let [mut nodes, mut attributes, mut values, mut keys] = [const { Vec::new() }; 4];
        let mut end = 0;
        for ((node, stored), parent) in (0..).zip(&self.nodes).zip(self.parents()) {
            let own = slice(&self.attributes, &stored.attributes);
            let first = end;
            end += own.len() as u32;
            let if_own = |index: u32| if index < end { index } else { NONE };

            let name = stored.name;
            let first_attribute = if_own(first);
            if is_linked {
                let next_sibling = stored.next_sibling.unwrap_or(NONE);
                LinkedNode {
                    name,
                    parent,
                    next_sibling,
                    first_attribute,
                }
                .append_to(&mut nodes)?;
            } else {
                PlainNode {
                    name,
                    first_attribute,
                    parent,
                }
                .append_to(&mut nodes)?;
            }
            if let Some(name) = stored.key.filter(|_| is_linked) {
                NodeKey { node, name }.append_to(&mut keys)?;
            }

            for (index, attribute) in (first..).zip(own) {
                let name = attribute.name;
                let shape = ValueShape::new(attribute.type_id, attribute.value.len() as u32);
                if is_linked {
                    let record = LinkedAttribute {
                        name,
                        shape,
                        next_attribute: if_own(index + 1),
                        value_offset: values.len() as u32,
                    };
                    record.append_to(&mut attributes)?;
                } else {
                    PlainAttribute { name, shape, node }.append_to(&mut attributes)?;
                }
                values.extend(slice(&self.values, &attribute.value));
            }
        }
        file_of(
            [self.strings.to_bytes(), nodes, attributes, values, keys],
            form,
        )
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

fn file_of(sections: [Vec<u8>; 5], form: Form) -> Result<Vec<u8>, FormatError> {
    let [strings, nodes, attributes, values, keys] =
        sections.each_ref().map(|section| SectionSizes {
            full: section.len() as u32,
            stored: 0,
        });
    let header = Header {
        version: VERSION,
        engine_version_low: form.engine_version as u32,
        engine_version_high: (form.engine_version >> 32) as u32,
        strings,
        keys,
        nodes,
        attributes,
        values,
        compression: 0,
        layout: form.layout as u32,
    };
    let mut file = Cursor::new(Vec::new());
    header.write(&mut file)?;
    Ok([file.into_inner(), sections.concat()].concat())
}
