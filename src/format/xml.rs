//! XML within limits, with no entities.

use std::ops::Range;

use roxmltree::{Document, Node, TextPos};

use super::FormatError;
use crate::limits;
use crate::words::quoted;

/// XML text that is safe to parse, at the same offsets as the text that it was made from.
pub struct Xml {
    text: String,
}

impl Xml {
    pub fn new(text: &str) -> Result<Self, FormatError> {
        check_shape(text)?;
        let mut text = text.to_owned();
        // The parser wants the declaration first, but people put blank lines and comments before
        // it.
        if let Some(declaration) = declaration(&text) {
            let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
            let spaces: String = text[declaration.clone()].bytes().map(blank).collect();
            text.replace_range(declaration, &spaces);
        }
        Ok(Self { text })
    }

    /// The parser refuses a DTD, so no entity is ever expanded or fetched.
    pub fn parse(&self) -> Result<Document<'_>, SyntaxError> {
        Document::parse(&self.text).map_err(|error| SyntaxError::new(&error, &self.text))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("there is a mistake in line {line}, column {column}. {problem}")]
pub struct SyntaxError {
    pub line: u32,
    pub column: u32,
    /// One or more sentences.
    pub problem: String,
}

impl SyntaxError {
    fn new(error: &roxmltree::Error, text: &str) -> Self {
        use roxmltree::Error::*;
        let position = match error {
            DtdDetected => position_after(text.split("<!DOCTYPE").next().unwrap_or("")),
            UnclosedRootNode | UnexpectedEndOfStream => position_after(text.trim_end()),
            _ => error.pos(),
        };
        let problem = match error {
            DtdDetected => "A DOCTYPE is not allowed here. Remove it.".to_owned(),
            NoRootNode => "The file has no XML in it.".to_owned(),
            MalformedEntityReference(_) => {
                "A plain & is not allowed. Write &amp; for it.".to_owned()
            }
            _ => {
                let own_words = error
                    .to_string()
                    .replace(&format!(" at {}", error.pos()), "");
                format!("The XML is not well formed: {own_words}.")
            }
        };
        Self {
            line: position.row,
            column: position.col,
            problem,
        }
    }
}

fn position_after(text: &str) -> TextPos {
    let last_line = text.rsplit('\n').next().unwrap_or("");
    let line = text.matches('\n').count() + 1;
    TextPos::new(line as u32, last_line.chars().count() as u32 + 1)
}

/// Where the `<?xml … ?>` is, if only spaces and comments come before it.
pub fn declaration(text: &str) -> Option<Range<usize>> {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        let (_, after) = comment.split_once("-->")?;
        rest = after.trim_start();
    }
    let start = text.len() - rest.len();
    rest.get(..5)
        .filter(|opening| opening.eq_ignore_ascii_case("<?xml"))?;
    Some(start..start + rest.find("?>")? + 2)
}

/// The parser recurses on depth and is quadratic in attributes and namespaces, so they are counted.
fn check_shape(text: &str) -> Result<(), FormatError> {
    limits::TEXT_BYTES.check(text.len())?;
    limits::XML_NAMESPACES.check(text.matches("xmlns").count())?;
    let tags_and_attributes = text.bytes().filter(|byte| matches!(byte, b'<' | b'='));
    limits::XML_NODES.check(tags_and_attributes.count())?;

    let mut rest = text;
    let mut depth = 0u64;
    while let Some((_, tag)) = rest.split_once('<') {
        if let Some(after) = after_unparsed(tag) {
            rest = after;
            continue;
        }
        let (length, attributes) = measure_tag(tag);
        limits::XML_ATTRIBUTES.check(attributes)?;
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag[..length].ends_with('/') {
            depth += 1;
            limits::XML_DEPTH.check(depth)?;
        }
        rest = &tag[length..];
    }
    Ok(())
}

/// What follows a comment, CDATA or processing instruction, if `tag` starts one.
fn after_unparsed(tag: &str) -> Option<&str> {
    for (start, end) in [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")] {
        if let Some(body) = tag.strip_prefix(start) {
            return Some(body.split_once(end).map_or("", |(_, after)| after));
        }
    }
    None
}

/// The bytes before the `>` that ends a tag, and how many attributes are among them.
fn measure_tag(tag: &str) -> (usize, u64) {
    let mut open_quote = None;
    let mut attributes = 0;
    for (at, byte) in tag.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>') => return (at, attributes),
            (None, b'=') => attributes += 1,
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    (tag.len(), attributes)
}

/// Whether XML 1.0 has any way to hold `c`.
pub fn can_hold(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// `text` as an attribute's value or an element's content.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        _ if !can_hold(c) => "_".to_owned(),
        _ if c.is_control() => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// Why a text has no compiled form.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flaw {
    pub line: u32,
    /// One or more sentences.
    pub problem: String,
}

impl Flaw {
    pub fn at(node: Node<'_, '_>, problem: impl Into<String>) -> Self {
        Self {
            line: node.document().text_pos_at(node.range().start).row,
            problem: problem.into(),
        }
    }
}

impl From<FormatError> for Flaw {
    fn from(error: FormatError) -> Self {
        Self {
            line: 1,
            problem: format!("vtex cannot use it, since {error}."),
        }
    }
}

/// What `make` makes of the outer element of `text`, which must be called `tag`.
pub fn compile<T>(
    text: &str,
    tag: &str,
    make: impl FnOnce(Node<'_, '_>) -> Result<T, Flaw>,
) -> Result<T, Flaw> {
    let xml = Xml::new(text)?;
    let document = xml
        .parse()
        .map_err(|SyntaxError { line, problem, .. }| Flaw { line, problem })?;
    let root = document.root_element();
    if !root.has_tag_name(tag) {
        return Err(Flaw::at(
            root,
            format!("Its outer element must be \"{tag}\"."),
        ));
    }
    make(root)
}

/// The elements in `parent`. One that is not among `tags` would be lost, so it is a flaw.
pub fn elements_among<'a, 'input>(
    parent: Node<'a, 'input>,
    tags: &[&str],
) -> Result<Vec<Node<'a, 'input>>, Flaw> {
    let elements: Vec<_> = parent.children().filter(Node::is_element).collect();
    let is_known = |element: &Node<'_, '_>| tags.contains(&element.tag_name().name());
    match elements.iter().find(|element| !is_known(element)) {
        Some(&other) => {
            let tag = quoted(other.tag_name().name());
            Err(Flaw::at(
                other,
                format!("An element called {tag} does not belong there."),
            ))
        }
        None => Ok(elements),
    }
}

pub fn required<'a>(element: Node<'a, '_>, name: &str) -> Result<&'a str, Flaw> {
    let missing = || {
        Flaw::at(
            element,
            format!("The {} has no {name}.", element.tag_name().name()),
        )
    };
    element.attribute(name).ok_or_else(missing)
}
