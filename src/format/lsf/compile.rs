//! From the text of an `.lsx` to the bytes of its `.lsf`.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::Lsf;
use super::spelling::{GuidOrder, value_of};
use super::write::{Form, Layout, NewNode};
use crate::format::xml::{self, Flaw, elements_among, required};
use crate::limits;
use crate::words::quoted;

/// The parts of an engine's version, each with its lowest bit and its number of bits.
const VERSION_PARTS: [(&str, u32, u32); 4] = [
    ("major", 55, 7),
    ("minor", 47, 8),
    ("revision", 31, 16),
    ("build", 0, 31),
];

pub fn compile(text: &str) -> Result<Vec<u8>, Flaw> {
    xml::compile(text, "save", |root| {
        let elements = elements_among(root, &["header", "version", "region"])?;
        let version = elements
            .iter()
            .copied()
            .find(|element| element.has_tag_name("version"));
        let marks = Marks(version.and_then(|version| version.attribute("lslib_meta")));
        let form = Form {
            engine_version: version.map_or(Ok(Form::USUAL.engine_version), engine_version)?,
            layout: marks.layout(),
        };

        let mut roots = Vec::new();
        for &region in elements
            .iter()
            .filter(|element| element.has_tag_name("region"))
        {
            let [root] = elements_among(region, &["node"])?[..] else {
                return Err(Flaw::at(region, "A region must have just one node."));
            };
            roots.push(node_of(root, marks.guid_order())?);
        }
        Ok(Lsf::of(&roots).to_bytes_in(form)?)
    })
}

/// The list in which LSLib says how it wrote the text.
#[derive(Clone, Copy)]
struct Marks<'a>(Option<&'a str>);

impl Marks<'_> {
    fn has(self, mark: &str) -> bool {
        self.0
            .is_some_and(|list| list.split(',').any(|word| word.trim() == mark))
    }

    fn layout(self) -> Layout {
        if self.has("lsf_keys_adjacency") {
            Layout::Linked
        } else if self.has("lsf_adjacency") {
            Layout::Adjacent
        } else {
            Layout::Plain
        }
    }

    fn guid_order(self) -> GuidOrder {
        if self.0.is_none() || self.has("bswap_guids") {
            GuidOrder::Swapped
        } else {
            GuidOrder::AsWritten
        }
    }
}

fn engine_version(version: Node<'_, '_>) -> Result<u64, Flaw> {
    let mut packed = 0;
    for (name, shift, bits) in VERSION_PARTS {
        let number = version.attribute(name).unwrap_or("0").trim().parse::<u64>();
        let number = number.ok().filter(|number| number >> bits == 0);
        let problem = || {
            format!(
                "The version's {name} must be a whole number under {}.",
                1u64 << bits
            )
        };
        packed |= number.ok_or_else(|| Flaw::at(version, problem()))? << shift;
    }
    Ok(packed)
}

fn name_in<'a>(element: Node<'a, '_>, attribute: &str) -> Result<&'a str, Flaw> {
    let name = required(element, attribute)?;
    let within_limit = limits::NAME_CHARS.check(name.chars().count());
    within_limit.map_err(|_| Flaw::at(element, format!("The {attribute} is too long.")))?;
    Ok(name)
}

fn node_of(element: Node<'_, '_>, order: GuidOrder) -> Result<NewNode, Flaw> {
    let mut node = NewNode::new(name_in(element, "id")?);
    if element.has_attribute("key") {
        node.key = Some(name_in(element, "key")?.to_owned());
    }

    let mut names = HashSet::new();
    let mut children = Vec::new();
    for part in elements_among(element, &["attribute", "children", "node"])? {
        if part.has_tag_name("attribute") {
            let name = name_in(part, "id")?;
            if !names.insert(name) {
                return Err(Flaw::at(
                    part,
                    format!("The node has the attribute {} twice.", quoted(name)),
                ));
            }
            node = node.with(name, value_of(part, order)?);
        } else if part.has_tag_name("node") {
            children.push(node_of(part, order)?);
        } else {
            for child in elements_among(part, &["node"])? {
                children.push(node_of(child, order)?);
            }
        }
    }
    gather_by_name(&mut children);
    Ok(node.above(children))
}

/// In the order in which each name first comes, as LSLib has them.
fn gather_by_name(nodes: &mut [NewNode]) {
    let mut first_places = HashMap::new();
    for (place, node) in nodes.iter().enumerate() {
        first_places.entry(node.name.clone()).or_insert(place);
    }
    nodes.sort_by_cached_key(|node| first_places[&node.name]);
}
