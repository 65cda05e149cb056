//! One view of a resource tree, whether it is an `.lsf` or an `.lsx`.

use std::borrow::Cow;

use super::lsf::{self, Lsf};
use super::pak::Unpack;
use super::{FormatError, lsx, text};
use crate::limits;

const MAX_TEXT_BYTES: usize = limits::NAME_CHARS.most as usize;

pub trait ResourceNode<'a>: Copy {
    fn name(self) -> &'a str;

    fn all_children(self) -> impl Iterator<Item = Self>;

    /// An attribute as text, cut short if it is huge. Of a translated text, this is its handle.
    fn spelt(self, attribute: &str) -> Option<Cow<'a, str>>;

    fn children_called(self, name: &str) -> impl Iterator<Item = Self> {
        self.all_children()
            .filter(move |child| child.name() == name)
    }

    fn child(self, name: &str) -> Option<Self> {
        self.children_called(name).next()
    }

    fn is_disabled(self) -> bool {
        self.is_false("Enabled")
    }

    fn is_false(self, attribute: &str) -> bool {
        self.spelt(attribute)
            .is_some_and(|text| text == "0" || text.eq_ignore_ascii_case("false"))
    }
}

/// What is gathered from a tree.
pub trait FromResource: Default {
    /// An `.lsx` that has none of these words is of no interest, and neither are its faults.
    const KEYWORDS: &[&str];

    /// Is called for each node, at every depth.
    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError>;

    fn parse(file: &[u8], is_named_lsx: bool, unpack: Unpack) -> Result<Self, FormatError> {
        let mut found = Self::default();
        if file.starts_with(lsf::MAGIC) || !is_named_lsx {
            let lsf = Lsf::parse(file, unpack)?;
            lsf.nodes().try_for_each(|node| found.visit(node))?;
            return Ok(found);
        }
        let text = text::decode(file);
        let is_of_interest = Self::KEYWORDS.iter().any(|word| text.contains(word));
        if is_of_interest || !text.trim_start().starts_with('<') {
            lsx::read(&text, |root| {
                let mut nodes = root.descendants().filter(|node| node.has_tag_name("node"));
                nodes.try_for_each(|node| found.visit(node))
            })??;
        }
        Ok(found)
    }
}

impl<'a> ResourceNode<'a> for lsf::Node<'a> {
    fn name(self) -> &'a str {
        self.name()
    }

    fn all_children(self) -> impl Iterator<Item = Self> {
        self.children()
    }

    fn spelt(self, attribute: &str) -> Option<Cow<'a, str>> {
        Some(self.attribute(attribute)?.to_short_text(MAX_TEXT_BYTES))
    }
}

impl<'a> ResourceNode<'a> for roxmltree::Node<'a, '_> {
    fn name(self) -> &'a str {
        self.attribute("id").unwrap_or_default()
    }

    fn all_children(self) -> impl Iterator<Item = Self> {
        lsx::children(self)
    }

    fn spelt(self, attribute: &str) -> Option<Cow<'a, str>> {
        let text = lsx::value(self, attribute)?;
        let end = text.char_indices().nth(MAX_TEXT_BYTES);
        Some(text[..end.map_or(text.len(), |(end, _)| end)].into())
    }
}
