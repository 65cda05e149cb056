//! Larian's resource tree as XML, `.lsx`.

use roxmltree::Node;

use super::FormatError;
use super::xml::Xml;

/// What `read` makes of the outer element of `text`.
pub fn read<T>(text: &str, read: impl FnOnce(Node<'_, '_>) -> T) -> Result<T, FormatError> {
    let xml = Xml::new(text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    Ok(read(document.root_element()))
}

/// The nodes called `id` at any depth under `parent`.
pub fn nodes<'a, 'input>(
    parent: Node<'a, 'input>,
    id: &str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    parent
        .descendants()
        .filter(move |&node| is(node, "node", id))
}

/// The nodes directly under the node `parent`.
pub fn children<'a, 'input>(parent: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    let lists = parent
        .children()
        .filter(|list| list.has_tag_name("children"));
    let candidates = parent
        .children()
        .chain(lists.flat_map(|list| list.children()));
    candidates.filter(|node| node.has_tag_name("node"))
}

/// The element of a node's attribute.
pub fn attribute<'a, 'input>(node: Node<'a, 'input>, id: &str) -> Option<Node<'a, 'input>> {
    node.children().find(|&child| is(child, "attribute", id))
}

/// The value of a node's attribute, or the handle of one that is translated.
pub fn value<'a>(node: Node<'a, '_>, id: &str) -> Option<&'a str> {
    let attribute = attribute(node, id)?;
    attribute
        .attribute("handle")
        .or(attribute.attribute("value"))
}

fn is(element: Node<'_, '_>, tag: &str, id: &str) -> bool {
    element.has_tag_name(tag) && element.attribute("id") == Some(id)
}
