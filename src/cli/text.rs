//! Numbers and tables as text.

use comfy_table::{CellAlignment, Table, presets};

use crate::words::printable;

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

pub fn bytes(bytes: u64) -> String {
    let in_units_of = |unit: u64| bytes as f64 / unit as f64;
    match bytes {
        ..KIB => format!("{bytes} B"),
        KIB..MIB => format!("{:.1} KiB", in_units_of(KIB)),
        MIB..GIB => format!("{:.1} MiB", in_units_of(MIB)),
        GIB.. => format!("{:.2} GiB", in_units_of(GIB)),
    }
}

pub fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// One line a row and no frame, so that hundreds of rows can be read and searched.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let mut table = Table::new();
    table.load_style(presets::NOTHING).force_no_tty();
    table.set_header(header.iter().map(|title| printable(title)));
    for row in &rows {
        table.add_row(row.iter().map(|cell| printable(cell)));
    }
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        let mut cells = rows.iter().filter_map(|row| row.get(index));
        if cells.all(|cell| is_number(cell)) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A GTex name can be all digits, but it is longer.
fn is_number(cell: &str) -> bool {
    cell.len() < 16 && cell.trim_end_matches('%').parse::<f64>().is_ok()
}
