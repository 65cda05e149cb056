//! The metadata tree as text.

use vtex::format::{Element, Value};

use crate::words::{counted, quoted};

const MAX_VALUE_CHARS: usize = 160;
const MAX_RAW_BYTES: usize = 16;

pub fn tree(elements: &[Element]) -> String {
    let mut lines = Vec::new();
    add_lines(elements, "", &mut lines);
    lines.join("\n")
}

fn add_lines(elements: &[Element], margin: &str, lines: &mut Vec<String>) {
    for element in elements {
        let value = spelt(&element.value);
        let is_cut = value.chars().count() > MAX_VALUE_CHARS;
        let ellipsis = if is_cut { "..." } else { "" };
        let line = format!(
            "{margin}{} {value:.MAX_VALUE_CHARS$}{ellipsis}",
            element.tag
        );
        lines.push(line.trim_end().to_owned());
        add_lines(element.children(), &format!("{margin}  "), lines);
    }
}

fn spelt(value: &Value) -> String {
    match value {
        Value::Children(_) => String::new(),
        Value::Text(text) => quoted(text.trim_end()),
        Value::Int(number) => number.to_string(),
        Value::Ints(numbers) => format!("{numbers:?}"),
        Value::Guids(guids) => {
            let guids: Vec<_> = guids.iter().map(ToString::to_string).collect();
            guids.join(" ")
        }
        Value::Raw { kind, bytes } => {
            let start = &bytes[..bytes.len().min(MAX_RAW_BYTES)];
            format!(
                "kind {kind}, {}: {start:02x?}",
                counted(bytes.len(), "byte")
            )
        }
        other => format!("{other:?}"),
    }
}
