//! Larian's binary resource tree, `.lsf`: named nodes with typed attributes.

mod compile;
mod edit;
mod fingerprint;
mod read;
mod records;
mod spelling;
mod strings;
mod value;
mod write;

use std::ops::Range;

pub use compile::compile;
use strings::{NameRef, Strings};
pub use value::Value;
pub use write::{NewNode, NewValue};

pub const MAGIC: &[u8] = b"LSOF";

/// An index into [`Lsf`]'s nodes.
type NodeIndex = u32;

/// A whole file. Its values stay as bytes until they are asked for, since few of them ever are.
#[derive(Debug)]
pub struct Lsf {
    strings: Strings,
    /// A parent comes before its children.
    nodes: Vec<StoredNode>,
    /// Node by node.
    attributes: Vec<StoredAttribute>,
    values: Vec<u8>,
}

#[derive(Debug)]
struct StoredNode {
    name: NameRef,
    /// The attribute that tells it from its siblings. A file's keys are not read.
    key: Option<NameRef>,
    first_child: Option<NodeIndex>,
    next_sibling: Option<NodeIndex>,
    attributes: Range<u32>,
}

#[derive(Debug)]
struct StoredAttribute {
    node: NodeIndex,
    name: NameRef,
    type_id: u8,
    value: Range<u32>,
}

/// A node of an [`Lsf`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    lsf: &'a Lsf,
    stored: &'a StoredNode,
}

impl Lsf {
    /// The nodes at every depth, in the file's order.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes.iter().map(|stored| Node { lsf: self, stored })
    }

    fn value(&self, attribute: &StoredAttribute) -> Value<'_> {
        Value::parse(attribute.type_id, slice(&self.values, &attribute.value))
    }
}

impl<'a> Node<'a> {
    pub fn name(self) -> &'a str {
        self.lsf.strings.get(self.stored.name)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let node_at = move |index: NodeIndex| Self {
            lsf: self.lsf,
            stored: &self.lsf.nodes[index as usize],
        };
        let first = self.stored.first_child.map(node_at);
        std::iter::successors(first, move |child| child.stored.next_sibling.map(node_at))
    }

    /// The value of the first attribute called `name`.
    pub fn attribute(self, name: &str) -> Option<Value<'a>> {
        let mut attributes = slice(&self.lsf.attributes, &self.stored.attributes).iter();
        let found = attributes.find(|attribute| self.lsf.strings.get(attribute.name) == name)?;
        Some(self.lsf.value(found))
    }
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}
