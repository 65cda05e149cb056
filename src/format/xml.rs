//! XML within limits, with no entities.

use std::ops::Range;

use roxmltree::Document;

use super::FormatError;
use crate::limits;

/// XML text that is safe to parse, at the same offsets as the text that it was made from.
pub struct Xml(String);

impl Xml {
    pub fn new(text: &str) -> Result<Self, FormatError> {
        check_shape(text)?;
        let mut text = text.to_owned();
        // The parser wants the declaration first, but people put blank lines and comments before it.
        if let Some(declaration) = declaration(&text) {
            let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
            let spaces: String = text[declaration.clone()].bytes().map(blank).collect();
            text.replace_range(declaration, &spaces);
        }
        Ok(Self(text))
    }

    /// The parser refuses a DTD, so no entity is ever expanded or fetched.
    pub fn parse(&self) -> Result<Document<'_>, SyntaxError> {
        Document::parse(&self.0).map_err(|error| SyntaxError::new(&error, &self.0))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}, column {column}: {problem}")]
pub struct SyntaxError {
    pub line: u32,
    pub column: u32,
    pub problem: String,
}

impl SyntaxError {
    fn new(error: &roxmltree::Error, text: &str) -> Self {
        use roxmltree::Error::*;
        let position = |offset: usize| {
            let line = text[..offset].rsplit('\n').next().unwrap_or("");
            (
                text[..offset].matches('\n').count() as u32 + 1,
                line.chars().count() as u32 + 1,
            )
        };
        let (line, column) = match error {
            DtdDetected => position(text.find("<!DOCTYPE").unwrap_or(0)),
            UnclosedRootNode | UnexpectedEndOfStream => position(text.trim_end().len()),
            _ => (error.pos().row, error.pos().col),
        };
        let problem = match error {
            DtdDetected => {
                "a DOCTYPE is not allowed, since it can define entities; remove it".to_owned()
            }
            NoRootNode => "the file has no XML in it".to_owned(),
            MalformedEntityReference(_) => "a plain & is not allowed; write &amp;".to_owned(),
            _ => error
                .to_string()
                .replace(&format!(" at {}", error.pos()), ""),
        };
        Self {
            line,
            column,
            problem,
        }
    }
}

/// Where the `<?xml … ?>` is, if only spaces and comments come before it.
pub fn declaration(text: &str) -> Option<Range<usize>> {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let start = text.len() - rest.len();
    rest.get(..5)
        .filter(|opening| opening.eq_ignore_ascii_case("<?xml"))?;
    Some(start..start + rest.find("?>")? + 2)
}

/// The parser recurses on depth and is quadratic in attributes and namespaces, so they are counted first.
fn check_shape(text: &str) -> Result<(), FormatError> {
    limits::TEXT_BYTES.check(text.len())?;
    limits::XML_NAMESPACES.check(text.matches("xmlns").count())?;
    limits::XML_NODES.check(
        text.bytes()
            .filter(|byte| matches!(byte, b'<' | b'='))
            .count(),
    )?;
    let (mut rest, mut depth) = (text, 0u64);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        if let Some((body, end)) = skipped
            .iter()
            .find_map(|(start, end)| Some((tag.strip_prefix(start)?, end)))
        {
            rest = body.split_once(end).map_or("", |(_, after)| after);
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

/// The bytes before the `>` that ends a tag, and how many attributes are among them.
fn measure_tag(tag: &str) -> (usize, u64) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in tag.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (at, attributes),
            (None, b'=') => attributes += 1,
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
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
