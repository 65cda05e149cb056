//! Changes XML in its text, so that the user's comments and layout stay.

use std::ops::Range;

use roxmltree::Node;

use super::FormatError;
use super::xml::{Xml, escaped};

struct Change {
    range: Range<usize>,
    replacement: String,
}

pub struct TextEditor<'a> {
    text: &'a str,
    newline: &'static str,
    pub indent: &'static str,
    changes: Vec<Change>,
}

/// `text` with the changes that `change` asks for, given its outer element.
pub fn edited(
    text: &str,
    change: impl FnOnce(&mut TextEditor<'_>, Node<'_, '_>),
) -> Result<String, FormatError> {
    let xml = Xml::new(text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    let mut editor = TextEditor::new(text);
    change(&mut editor, document.root_element());
    Ok(editor.finish())
}

impl<'a> TextEditor<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            newline: if text.contains("\r\n") { "\r\n" } else { "\n" },
            indent: if text.contains("\n\t") { "\t" } else { "  " },
            changes: Vec::new(),
        }
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: String) {
        self.changes.push(Change { range, replacement });
    }

    /// Sets the attribute `name`, in whatever letter case it is there, or with `None` removes it.
    pub fn set_attribute(&mut self, element: Node<'_, '_>, name: &str, value: Option<&str>) {
        let mut attributes = element.attributes();
        let old = attributes.find(|found| found.name().eq_ignore_ascii_case(name));
        let spelt = |name: &str, value| format!("{name}=\"{}\"", escaped(value));
        match (old, value) {
            (None, None) => {}
            (Some(old), Some(value)) if old.value() == value => {}
            (Some(old), Some(value)) => self.replace(old.range(), spelt(old.name(), value)),
            (Some(old), None) => self.remove(old.range()),
            (None, Some(value)) => {
                let after_tag = element.range().start + 1 + element.tag_name().name().len();
                let end = element
                    .attributes()
                    .next_back()
                    .map_or(after_tag, |last| last.range().end);
                self.replace(end..end, format!(" {}", spelt(name, value)));
            }
        }
    }

    /// With the white space before it, so that no empty line is left.
    pub fn remove(&mut self, range: Range<usize>) {
        let start = self.text[..range.start].trim_end().len();
        self.replace(start..range.end, String::new());
    }

    /// Adds `lines` as the first children of `parent`.
    pub fn prepend(&mut self, parent: Node<'_, '_>, lines: &[String]) {
        let Some(first) = parent.first_element_child() else {
            return self.append(parent, lines);
        };
        let start = first.range().start;
        let next_line = self.line_break_before(start);
        self.replace(
            start..start,
            lines
                .iter()
                .map(|line| format!("{line}{next_line}"))
                .collect(),
        );
    }

    /// The end of a line, and the margin that `position` has.
    fn line_break_before(&self, position: usize) -> String {
        let margin_start = self.text[..position].trim_end_matches([' ', '\t']).len();
        format!("{}{}", self.newline, &self.text[margin_start..position])
    }

    /// Adds `lines` as the last children of `parent`.
    pub fn append(&mut self, parent: Node<'_, '_>, lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let Range { start, end } = parent.range();
        let next_line = self.line_break_before(start);
        let mut inside = String::new();
        for line in lines {
            inside.extend([&next_line, self.indent, line]);
        }
        inside += &next_line;

        if let Some(opening) = self.text[..end].strip_suffix("/>") {
            let tag_and_rest = &self.text[start + 1..];
            let is_end_of_tag = |c: char| c == '/' || c.is_ascii_whitespace();
            let tag = tag_and_rest.split(is_end_of_tag).next().unwrap_or_default();
            self.replace(opening.trim_end().len()..end, format!(">{inside}</{tag}>"));
        } else {
            let closing = self.text[..end].rfind("</").unwrap_or(end);
            self.replace(self.text[..closing].trim_end().len()..closing, inside);
        }
    }

    fn finish(mut self) -> String {
        self.changes.sort_by_key(|change| change.range.start);
        let mut out = String::new();
        let mut copied = 0;
        for Change { range, replacement } in self.changes {
            out += &self.text[copied.min(range.start)..range.start];
            out += &replacement;
            copied = copied.max(range.end);
        }
        out += &self.text[copied..];
        // Other parsers, LSLib's among them, take nothing before the declaration.
        out.trim_start().to_owned()
    }
}
