//! Numbers, paths and tables as text.

use std::path::Path;

use comfy_table::{CellAlignment, Table, presets};
use vtex::printable;

pub fn path(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// "1 tile" or "2 tiles".
pub fn count<N: std::fmt::Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!(
        "{count} {noun}{}",
        if count == N::from(1) { "" } else { "s" }
    )
}

pub fn bytes(bytes: u64) -> String {
    match bytes {
        ..0x400 => format!("{bytes} B"),
        0x400..0x10_0000 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        0x10_0000..0x4000_0000 => format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20)),
        _ => format!("{:.2} GiB", bytes as f64 / f64::from(1 << 30)),
    }
}

pub fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// One line a row and no frame, so that hundreds of rows can be read and searched. Numbers go to the right.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .force_no_tty()
        .set_header(header.iter().map(|title| printable(title)));
    table.add_rows(
        rows.iter()
            .map(|row| row.iter().map(|cell| printable(cell))),
    );
    for (index, column) in table.column_iter_mut().enumerate() {
        let is_number =
            |cell: &String| cell.trim_end_matches('%').parse::<f64>().is_ok() && cell.len() < 16;
        column.set_padding((0, 2));
        if rows.iter().filter_map(|row| row.get(index)).all(is_number) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A path as one word of a command to copy.
pub fn argument(file: &Path) -> String {
    let text = path(file);
    if text.contains([' ', '&', '(', '\'']) {
        format!("\"{text}\"")
    } else {
        text
    }
}
