//! Changes XML in its text, so that the user's comments and layout stay.

use std::ops::Range;

use roxmltree::Node;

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

impl<'a> TextEditor<'a> {
    pub fn new(text: &'a str) -> Self {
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

    /// Adds `lines` as the last children of `parent`.
    pub fn append(&mut self, parent: Node<'_, '_>, lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let Range { start, end } = parent.range();
        let margin_start = self.text[..start].trim_end_matches([' ', '\t']).len();
        let next_line = format!("{}{}", self.newline, &self.text[margin_start..start]);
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

    pub fn finish(mut self) -> String {
        self.changes.sort_by_key(|change| change.range.start);
        let mut out = String::new();
        let mut copied = 0;
        for Change { range, replacement } in self.changes {
            out += &self.text[copied.min(range.start)..range.start];
            out += &replacement;
            copied = range.end;
        }
        out += &self.text[copied..];
        // Other parsers, LSLib's among them, take nothing before the declaration.
        out.trim_start().to_owned()
    }
}
